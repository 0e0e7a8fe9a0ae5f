// Traces the paths that a file works out from its own place, such as `join(__dirname, "templates", name)`.
import { asFolder, toPath, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { literalText } from "../../load/compiling/syntax.ts";
import {
  argumentsOf,
  bareName,
  type CallNode,
  isCallNode,
  isGlobalName,
  keyName,
  type Node,
  unwrap,
  walk,
} from "../../swc/ast.ts";

/** Text, as far as it can be worked out without running the code. */
export interface Traced {
  text: string;
  /** More follows, which is known only at run time. */
  isOpen?: boolean;
  /** It starts from the file's own place. */
  isPlaced?: boolean;
}

/** A file, or a folder with all that is in it, that the code may use. */
export interface NamedPath {
  url: string;
  /** The code adds a name to it at run time. */
  isOpen: boolean;
  /** It is the file's own place, or above that, and goes where it can't be followed. So any path may come of it. */
  isLost?: boolean;
}

const UNKNOWN: Traced = { text: "", isOpen: true };
const MOST_HOPS = 20;
const PATH_FUNCTION =
  /^(join|resolve|normalize|dirname|fileURLToPath|fromFileUrl|pathToFileURL|toFileUrl|realpathSync|String|URL)$/;
/** What these are given is all that they use. */
const READER = /^(Worker|fork|(read(Text)?File|read[dD]ir|opendir|l?stat|exists|access|createReadStream)(Sync)?)$/;

const variableKey = ({ value, ctxt }: Node): string => `${value} ${ctxt}`;

/** `join` for `join(…)`, `path.join(…)` and a compiler's `(0, path.join)(…)`. */
export function calleeName(call: Node): string | undefined {
  const outer = call.callee && unwrap(call.callee);
  const callee = outer?.expressions?.at(-1) ?? outer;
  return callee?.type === "MemberExpression" ? keyName(callee.property) : bareName(callee);
}

/** Whether a node is `__dirname`, `__filename`, or one of the members of `import.meta` that say the same. */
export function isOwnPlace(node: Node): boolean {
  if (node.object?.kind === "import.meta") {
    return /^(url|dirname|filename|dir|path)$/.test(keyName(node.property) ?? "");
  }
  return isGlobalName(node, "__dirname") || isGlobalName(node, "__filename");
}

/** Whether a declaration is like `const { dirname } = import.meta`. */
function takesMetaApart(pattern: Node, init: Node | undefined): boolean {
  return init?.kind === "import.meta" && Boolean(pattern.properties?.every(({ key }: Node) => key));
}

/** The parts of a node whose value is put to no use that needs a file: it is only compared, as a main guard does. */
function unusedIn(node: Node): (Node | undefined)[] {
  const name = calleeName(node) ?? "";
  if (/^[!=]==?$/.test(node.operator ?? "")) return [node.left, node.right];
  if (node.operator === "typeof") return [node.argument];
  return /^(endsWith|startsWith|basename|createRequire)$/.test(name) ? [node.callee?.object, ...argumentsOf(node)] : [];
}

function concatenated(parts: Traced[], separator = ""): Traced {
  const firstOpen = parts.findIndex(({ isOpen }) => isOpen);
  const known = firstOpen < 0 ? parts : parts.slice(0, firstOpen + 1);
  return { text: known.map(({ text }) => text).join(separator), isOpen: firstOpen >= 0, isPlaced: known[0]?.isPlaced };
}

/** A pattern such as `migrations/*.ts` stands for names that are known only at run time. */
function beforeGlob(traced: Traced): Traced {
  const start = traced.text.search(/[*{]/);
  return start < 0 ? traced : { ...traced, text: traced.text.slice(0, start), isOpen: true };
}

export class Tracer {
  /** What each variable starts as, for those that are declared with a value. */
  readonly #initial = new Map<string, Node>();
  readonly #path = runtime.builtIn<typeof import("node:path")>("path");

  constructor(private readonly url: string, private readonly body: Node[]) {
    walk(body, ({ type, id, init }) => {
      if (type !== "VariableDeclarator" || !init) return;
      if (id.type === "Identifier") this.#initial.set(variableKey(id), init);
      if (id.type !== "ObjectPattern" || !takesMetaApart(id, init)) return;
      for (const { key, value } of id.properties) {
        const variable = value?.type === "Identifier" ? value : key!;
        this.#initial.set(variableKey(variable), { type: "MemberExpression", object: init, property: key } as Node);
      }
    });
  }

  /** The expression that a variable was declared with, or any other expression itself. */
  origin(node: Node): Node {
    const inner = unwrap(node);
    return inner.type === "Identifier" ? this.#initial.get(variableKey(inner)) ?? inner : inner;
  }

  #ownPlace(node: Node): Traced {
    const name = keyName(node.property) ?? bareName(node) ?? "";
    if (name === "url") return { text: this.url, isPlaced: true };
    return { text: /dir/.test(name) ? this.#path.dirname(toPath(this.url)) : toPath(this.url), isPlaced: true };
  }

  #ofCall(call: CallNode, trace: (node: Node) => Traced): Traced {
    const name = calleeName(call);
    const receiver = call.callee.object;
    if (name === "toString" && receiver) return trace(receiver);
    if (!PATH_FUNCTION.test(name ?? "")) return UNKNOWN;
    const parts: Traced[] = (call.arguments ?? []).map(({ expression, spread }) =>
      spread ? UNKNOWN : trace(expression)
    );
    const [first = UNKNOWN, second] = parts;
    if (name === "URL" && second?.isPlaced && !second.isOpen) {
      return { ...first, text: new URL(first.text || "./", this.#asUrl(second.text)).href, isPlaced: true };
    }
    if (!first.isPlaced) return name === "join" ? concatenated(parts, "/") : UNKNOWN;
    if (name === "join" || name === "resolve") return concatenated(parts, "/");
    if (name === "dirname") {
      return first.isOpen ? first : { ...first, text: this.#path.dirname(this.#asPath(first.text)) };
    }
    return name === "fileURLToPath" || name === "fromFileUrl" ? { ...first, text: this.#asPath(first.text) } : first;
  }

  #asUrl(text: string): string {
    return text.startsWith("file:") ? new URL(text).href : toUrl(this.#path.normalize(text));
  }

  #asPath(text: string): string {
    return text.startsWith("file:") ? toPath(text) : this.#path.normalize(text);
  }

  trace(outer: Node, hops = 0): Traced {
    const node = unwrap(outer);
    const inner = (part: Node): Traced => this.trace(part, hops + 1);
    if (hops > MOST_HOPS) return UNKNOWN;
    if (node.kind === "import.meta") return { text: this.url, isPlaced: true };
    if (isOwnPlace(node)) return this.#ownPlace(node);
    if (literalText(node) !== undefined) return { text: literalText(node)! };
    if (node.type === "Identifier") return this.origin(node) === node ? UNKNOWN : inner(this.origin(node));
    if (node.type === "BinaryExpression" && node.operator === "+") {
      return concatenated([inner(node.left), inner(node.right)]);
    }
    if (node.type === "TemplateLiteral") {
      const parts = node.quasis.flatMap(({ cooked }: Node, at: number) => [
        ...cooked ? [{ text: cooked }] : [],
        ...node.expressions[at] ? [inner(node.expressions[at])] : [],
      ]);
      return concatenated(parts);
    }
    if (node.type === "MemberExpression" && /^(href|pathname)$/.test(keyName(node.property) ?? "")) {
      return inner(node.object);
    }
    return isCallNode(node) ? this.#ofCall(node, inner) : UNKNOWN;
  }

  /** What traced text names. Of an open one, that is the last folder that it spells out. */
  named(traced: Traced): NamedPath {
    const { text, isOpen = false, isPlaced } = beforeGlob(traced);
    const url = isPlaced ? this.#asUrl(text) : new URL(text, this.url).href;
    const isOwnFolder = `${url}/` === new URL("./", this.url).href;
    return { url: isOpen && !isOwnFolder ? new URL("./", url).href : url, isOpen };
  }

  /** `isRead` says that the path goes straight to a function that reads it. */
  #used(traced: Traced, isRead: boolean): NamedPath {
    const path = this.named(traced);
    const isAtOrAbove = path.url === this.url || this.url.startsWith(asFolder(path.url));
    // A name that is added at run time may begin with `..`.
    return { ...path, isLost: isAtOrAbove && (!isRead || Boolean(traced.isOpen)) };
  }

  /** Every path from the file's own place that is put to some use. */
  pathsUsed(): NamedPath[] {
    const paths: NamedPath[] = [];
    const passedOver = new Set<Node | undefined>();
    const read = new Set<Node>();
    const exported = new Set(this.body.flatMap(({ declaration }) => declaration?.declarations ?? []));
    walk(this.body, (node) => {
      for (const part of unusedIn(node)) passedOver.add(part);
      if (READER.test(calleeName(node) ?? "")) read.add(argumentsOf(node)[0]);
      // A variable counts where it is used, unless other files can use it too.
      const isLocal = node.type === "VariableDeclarator" && !exported.has(node);
      if (isLocal && takesMetaApart(node.id, node.init)) return false;
      if (node.type === "VariableDeclarator" && node.id.type === "Identifier") passedOver.add(node.id);
      if (isLocal && node.id.type === "Identifier") passedOver.add(node.init);

      const isKey = node.type === "Identifier" && node.ctxt === undefined;
      const traced = isKey ? UNKNOWN : this.trace(node);
      if (traced.isPlaced && !passedOver.has(node)) paths.push(this.#used(traced, read.has(node)));
      return !traced.isPlaced && node.object?.kind !== "import.meta";
    });
    return paths;
  }
}

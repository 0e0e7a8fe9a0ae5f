// A facade is a small ES module that stands for a CommonJS or JSON file. It gets the file from the runtime's `require`,
// and exports the names that its importer wants, which the runtime might not detect.
import { append } from "../../base/collections.ts";
import { orNothing } from "../../base/errors.ts";
import { isHolder } from "../../base/objects.ts";
import { disk } from "../../host/files.ts";
import { filesExporting, requireFrom } from "../../host/module_hooks.ts";
import { displayPath } from "../../host/paths.ts";
import { ALL, BRIDGE, type Compiled, type Import, isProjectCode } from "../compiling/compiled.ts";
import type { ProjectCode } from "../compiling/project_code.ts";
import { definedNames, namespaceOf } from "./namespace.ts";

/** What is known of an import when it is resolved. Of a package's import, or a computed one, nothing is. */
export interface Asking {
  /** The importing file, and its compiled form. */
  parent?: string;
  importer?: Compiled;
  statements?: Import[];
  /** The importer takes the whole namespace: by an import statement, or by `import()`. */
  takesAll?: boolean;
}

/** What a facade asks of the bridge when it runs. */
interface Request {
  url: string;
  /** It becomes the module's parent. Node gives none to what an ES module imports. */
  parent?: string;
  /** The default export is all of the exports, as in Node. */
  asNode: boolean;
  /** The names for which it is an error if the module lacks them. */
  needed: string[];
}

const DATA = "data:text/javascript,";
const START = "/* facade */";

/** Broken JSON has no names here. `require` reports it. */
function jsonKeys(url: string): string[] {
  const value = orNothing(() => JSON.parse(disk.text(url) ?? "")) ?? [];
  return Array.isArray(value) ? [] : Object.keys(value).filter((key) => key.isWellFormed() && key !== "then");
}

/** The names that a file shows without being run. */
function namesShownBy(code: ProjectCode, url: string): string[] {
  if (url.endsWith(".json")) return jsonKeys(url);
  return isProjectCode(url) && code.compiled(url, "commonjs").hasExports ? code.exportedNames(url) : [];
}

export function facadeText(code: ProjectCode, url: string, asking: Asking = {}): string {
  const { parent, importer, statements = [], takesAll } = asking;
  const wanted = statements.flatMap(({ names = [] }) => names);
  const wantsEveryName = statements.length ? statements.some(({ passesOn }) => passesOn) : !takesAll;
  const names = [...new Set(["default", ...wanted, ...wantsEveryName ? namesShownBy(code, url) : []])];

  const asNode = importer?.importsAsNode ?? true;
  const needed = wanted.filter((name) => !importer?.possibleTypes?.includes(name));
  const request = JSON.stringify({ url, parent: asNode ? undefined : parent, asNode, needed } satisfies Request);
  const quoted = names.map((name) => JSON.stringify(name));
  return [
    START,
    isProjectCode(url) && code.waits(url) ? `await ${BRIDGE}.finished(${JSON.stringify(url)});` : "",
    `const all = ${BRIDGE}.imported(${request});`,
    ...quoted.map((name, at) => `let $${at}; export { $${at} as ${name} };`),
    ...quoted.map((name, at) => `${BRIDGE}.follow(${name}, () => $${at} = all[${name}]);`),
    takesAll && statements.length ? `export { all as "${ALL}" };` : "",
    // `import()` resolves to what a module's `then` gives it.
    takesAll && !statements.length ? "export const then = (resolve) => resolve(all);" : "",
    "//# sourceURL=magicli:facade",
  ].join("\n");
}

export const urlOfFacade = (text: string): string => DATA + encodeURIComponent(text);

/** The text in a URL of the kind that `urlOfFacade` makes. */
export function facadeIn(url: string): string | undefined {
  return url.startsWith(urlOfFacade(START)) ? decodeURIComponent(url.slice(DATA.length)) : undefined;
}

/** Node lets a module import a name that a CommonJS file assigns anywhere, even if that has not happened yet. */
function assignsLater(url: string, name: string): boolean {
  return /^[\w$]+$/.test(name) && Boolean(disk.text(url)?.includes(`exports.${name}`));
}

const BUILT_IN_NAME = /^(__esModule|length|name|prototype|arguments|caller)$/;

/** The names that Node finds in a file's text, though they are not enumerable. */
function hiddenNames(exports: unknown): string[] {
  if (!isHolder(exports) || ArrayBuffer.isView(exports)) return [];
  const isListed = (name: string): boolean => Object.prototype.propertyIsEnumerable.call(exports, name);
  const hasHidden = Object.getOwnPropertyNames(exports).some((name) => !isListed(name) && !BUILT_IN_NAME.test(name));
  return hasHidden ? filesExporting(exports).flatMap((url) => definedNames(disk.text(url) ?? "")) : [];
}

export function imported({ url, parent, asNode, needed }: Request): unknown {
  const exports = requireFrom(parent, url);
  const all = namespaceOf(exports, asNode, hiddenNames(exports)) as object;
  const lacking = needed.find((name) => name !== "default" && !(name in all) && !assignsLater(url, name));
  if (lacking === undefined) return all;
  throw new SyntaxError(`The requested module '${displayPath(url)}' does not provide an export named '${lacking}'`);
}

/** The functions with which the facades take a variable's value, by the variable's name. */
const followers = new Map<string, (() => void)[]>();

export function follow(name: string, take: () => void): void {
  append(followers, name, take);
  take();
}

/** Compiled CommonJS calls this around each assignment to a variable that it exports. */
export function changed<T>(names: string[], value: T): T {
  for (const name of names) followers.get(name)?.forEach((take) => take());
  return value;
}

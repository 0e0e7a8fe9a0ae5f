// A module's exports as a tree that is opened only as far as a question needs.
import { orNothing } from "../base/errors.ts";
import type { Module } from "../base/module.ts";
import { isHolder, tagOf } from "../base/objects.ts";
import { isStandardSchema } from "../base/schemas.ts";
import type { FunctionRef } from "../base/signature.ts";
import { kebabCase } from "../base/text.ts";
import { isRouter, libraryOf, recordOfRouter } from "./procedures/recognize.ts";
import {
  assignedMethodsOf,
  type Holder,
  instanceMethodsOf,
  isClass,
  isPlainData,
  type Looking,
  mayConstruct,
  ownAncestors,
  runningMembersOf,
  sourceTextOf,
  worksBothWays,
} from "./reflect.ts";
import type { Settings } from "./settings.ts";

export interface Export {
  /** The keys that make its name. */
  keys: string[];
  /** The keys that lead to it in the source. A default export's members have `default` here, but not in `keys`. */
  path: string[];
  value: Holder;
  /** What `this` is for it; for an instance method, the class. */
  holder?: Holder;
  isInstanceMethod?: boolean;
  /** Whether it is called with `new`, where that is not left to `isClass`. */
  constructs?: boolean;
  parent?: Export;
  /** For a member of a tRPC router: that router, and the way from it. */
  router?: { value: Holder; path: string[] };
  /** For the root: the exports, where `value` is their default. */
  namespace?: Holder;
}

type Rules = Pick<Settings, "enumerability" | "delimiter">;

const DEEPEST_EXPORT = 16;

export function isCallable({ value }: Export): boolean {
  return typeof value === "function" ? !isClass(value) : libraryOf(value) !== undefined;
}

export const isConstructed = ({ value, constructs }: Export): boolean => constructs ?? isClass(value);

/** A function as it is called when a step follows it: with `new`, if it looks like a constructor. */
export function beforeStep(node: Export): Export {
  return !node.isInstanceMethod && mayConstruct(node.value, node.keys.at(-1)) ? { ...node, constructs: true } : node;
}

const isOnlyForNew = (value: unknown, key?: string): boolean =>
  isClass(value) || (mayConstruct(value, key) && !worksBothWays(value));

/** A router that is a module's only export lends its members, as a default export does. */
function loneRouterOf(namespace: Holder): Export | undefined {
  const [name, other] = Object.keys(namespace);
  const router = other === undefined ? orNothing(() => namespace[name]) : undefined;
  return isRouter(router)
    ? { keys: [], path: [name], value: router as Holder, holder: namespace, namespace }
    : undefined;
}

export function rootOf({ exports, isNamespace }: Module): Export {
  const value: Holder = isHolder(exports) ? exports : {};
  const isEsm = isNamespace || tagOf(value) === "Module" || Object.hasOwn(value, "__esModule");
  const looking: Looking = { enumerability: "all", wanted: (key) => key === "default", runsGetters: "own" };
  const inner = isEsm ? runningMembersOf(value, looking)[0]?.[1] : undefined;
  if (!isHolder(inner) || inner === value) {
    return (isEsm ? loneRouterOf(value) : undefined) ?? { keys: [], path: [], value };
  }
  return { keys: [], path: ["default"], value: inner, holder: value, namespace: value };
}

/** Whether a node's value also stands above it. The default export stands above only the members that it lends. */
function isCycle({ value, parent, path }: Export): boolean {
  for (let above = parent; above; above = above.parent) {
    const holds = !above.namespace || path[0] === above.path[0];
    if (above.namespace === value || (holds && above.value === value)) return true;
  }
  return false;
}

/** How a look at the exports goes. A name that is typed runs the getters on its way; a list runs only the top ones. */
export type Purpose = "listing" | "naming" | "naming values";

function childrenOf(node: Export, { enumerability }: Rules, wanted: Looking["wanted"], purpose: Purpose): Export[] {
  const { keys, path, value, namespace } = node;
  const library = libraryOf(value);
  // A tool can still be called by its method's name.
  if (library === "ai" && purpose === "naming" && wanted("execute")) {
    return [{ ...node, keys: [...keys, "execute"], parent: node }];
  }
  if (library && !namespace) return [];

  const children = new Map<string, Export>();
  const add = (members: [string, unknown][], holder: Holder, from: string[], isInstanceMethod?: boolean): void => {
    for (const [key, member] of members) {
      // CommonJS often repeats itself as `default`, for the sake of transpilers.
      const counts = purpose === "naming values" ? member !== undefined : isHolder(member);
      if (!counts || children.has(key) || (key === "default" && member === holder)) continue;
      const child = { keys: [...keys, key], path: [...from, key], value: member as Holder, holder, parent: node };
      children.set(key, { ...child, isInstanceMethod });
    }
  };
  if (namespace) {
    const isNamed = (key: string): boolean => key !== "default" && wanted(key);
    add(runningMembersOf(namespace, { enumerability, wanted: isNamed, runsGetters: "own" }), namespace, []);
  }
  const isFree = (key: string): boolean => wanted(key) && !(namespace && Object.hasOwn(namespace, key));
  const inLists = path.length ? undefined : "own";
  const runsGetters = purpose === "listing" ? inLists : "all";
  const record = recordOfRouter(value);
  const holder = record ?? (library ? undefined : value);
  if (isHolder(holder)) add(runningMembersOf(holder, { enumerability, wanted: isFree, runsGetters }), holder, path);

  const router = record ? { value, path: [] } : node.router;
  for (const child of router ? children.values() : []) {
    if (child.holder === holder) child.router = { value: router!.value, path: [...router!.path, child.keys.at(-1)!] };
  }
  if (isClass(value)) add(instanceMethodsOf(value, { enumerability, wanted: isFree }), value, path, true);
  // Searching a class's text takes a while, so it is done only for a list, or for a name that nothing else has.
  const mayAssign = (purpose === "listing" || !children.size) && !node.isInstanceMethod &&
    isOnlyForNew(value, keys.at(-1));
  if (mayAssign) add(assignedMethodsOf(value, { enumerability, wanted: isFree }), value, path, true);
  return [...children.values()];
}

/** Everything that a name may stand for, with each key spelled in one of the ways that `spell` gives. */
function named(
  node: Export,
  typed: string,
  rules: Rules,
  spell: (key: string) => string[],
  purpose: Purpose,
): Export[] {
  const leads = (spelling: string): boolean => typed === spelling || typed.startsWith(spelling + rules.delimiter);
  return childrenOf(node, rules, (key) => spell(key).some(leads), purpose).flatMap((child) => {
    const spelling = spell(child.keys.at(-1)!).find(leads)!;
    if (spelling === typed) return child;
    return named(child, typed.slice(spelling.length + rules.delimiter.length), rules, spell, purpose);
  });
}

/** The function, or else the group or value, with this name: exactly, or in kebab-case where that is unambiguous. */
export function findExport(root: Export, typed: string, rules: Rules, purpose: Purpose = "naming"): Export | undefined {
  const exact = named(root, typed, rules, (key) => [key], purpose).sort((a, b) => a.keys.length - b.keys.length);
  const command = exact.find(isCallable);
  if (command) return command;
  const loose = named(root, typed, rules, (key) => [key, kebabCase(key)], purpose);
  const commands = loose.filter(isCallable);
  return commands.length === 1 ? commands[0] : exact[0] ?? (loose.length === 1 ? loose[0] : undefined);
}

/** The members of a node that are listed, or that may hold what is. */
export function listedChildren(node: Export, rules: Rules, withHidden = false): Export[] {
  return childrenOf(node, rules, (key) => withHidden || key[0] !== "_", "listing")
    .filter((child) => !isPlainData(child.value) && !isCycle(child))
    // A schema is data for a parameter, and the functions inside it are its library's.
    .filter((child) => !orNothing(() => typeof child.value === "object" && isStandardSchema(child.value)));
}

/** The functions below a node, depth first. Classes, and names that start with `_`, count only `withHidden`. */
export function* functionsBelow(top: Export, rules: Rules, withHidden = false): Generator<Export> {
  // Data that holds no function may be reachable by very many paths, so it is remembered with its depth.
  const barren = new Map<object, number>();
  function* below(node: Export): Generator<Export, boolean> {
    const depth = node.keys.length;
    if (depth >= DEEPEST_EXPORT || depth >= (barren.get(node.value) ?? Infinity)) return false;
    let found = false;
    for (const child of listedChildren(node, rules, withHidden)) {
      const counts = isCallable(child) || (withHidden && typeof child.value === "function");
      if (counts) yield child;
      const holdsAny = yield* below(child);
      if (counts || holdsAny) found = true;
    }
    if (!found) barren.set(node.value, depth);
    return found;
  }
  yield* below(top);
}

/** The class of this name among the exports: under that key, or as a default export. */
export function exportedClass(root: Export, name: string, rules: Rules): Export | undefined {
  const byKey = childrenOf(root, rules, (key) => key === name, "naming");
  // A default export is often minified or renamed, so a class there counts if nothing else has the name.
  const isRootIt = root.value.name === name || (isClass(root.value) && String(root.value.name).length < 3);
  const found = [...byKey, ...isRootIt ? [root] : []].find(({ value }) => typeof value === "function");
  return found && isHolder(found.value.prototype) ? found : undefined;
}

export const classTexts = (type: object): string[] => [type, ...ownAncestors(type)].map(sourceTextOf);

export function refOf(node: Export): FunctionRef {
  const { path, value, holder, isInstanceMethod } = node;
  if (libraryOf(value)) return { path, text: "", isProcedure: true };
  if (typeof value !== "function") return { path, text: "" };
  if (isConstructed(node)) return { path, text: sourceTextOf(value), classes: classTexts(value), constructs: true };
  return { path, text: sourceTextOf(value), classes: isInstanceMethod ? classTexts(holder!) : undefined };
}

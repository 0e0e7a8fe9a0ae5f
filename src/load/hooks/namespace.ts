// What an import sees of a module that was loaded by `require`.
import { isHolder, tagOf } from "../../base/objects.ts";

/** Marks an object as the exports of an ES module, for magicli and for other people's compiled code. */
export function asNamespace<T extends object>(exports: T): T {
  return Object.defineProperties(exports, { __esModule: { value: true }, [Symbol.toStringTag]: { value: "Module" } });
}

const compiledModules = new WeakSet<object>();

/** Marks the exports of a file that was written as an ES module. Every importer then sees them as one's. */
export function asCompiledModule(exports: object): object {
  compiledModules.add(asNamespace(exports));
  return exports;
}

/** The exports that have taken on all of another module's, by that module's exports. */
const takers = new WeakMap<object, Set<object>>();

/** `export *`. In a circle, `from` may get more names later, from an `export *` of its own, and those are passed on too. */
export function exportAll(from: Record<string, unknown>, to: object): object {
  takers.set(from, (takers.get(from) ?? new Set()).add(to));
  const added = Object.keys(from).filter((key) => key !== "default" && !Object.hasOwn(to, key));
  for (const key of added) Object.defineProperty(to, key, { enumerable: true, get: () => from[key] });
  for (const taker of added.length ? takers.get(to) ?? [] : []) exportAll(to as typeof from, taker);
  return from;
}

/** Some bundlers give CommonJS the tag of a namespace, but only a real one is also closed and without a prototype. */
function isRealNamespace(value: object): boolean {
  return tagOf(value) === "Module" && Object.getPrototypeOf(value) === null && !Object.isExtensible(value);
}

/** Without `esModuleInterop`, TypeScript imports a function as `import * as f`, so its namespace must be callable. */
function callableNamespace(exports: object): object {
  const lacksDefault = Object.isExtensible(exports) && !Object.hasOwn(exports, "default");
  const added = lacksDefault ? { default: exports } : {};
  return new Proxy(exports, {
    get: (target, key) => key === "default" ? target : Reflect.get(target, key),
    has: (target, key) => key === "default" || key in target,
    ownKeys: (target) => [...new Set([...Object.keys(added), ...Reflect.ownKeys(target)])],
    getOwnPropertyDescriptor: (target, key) =>
      Object.getOwnPropertyDescriptor(target, key) ?? Object.getOwnPropertyDescriptor(added, key),
  });
}

/** The definitions that Node takes for exports: of a value, or of a getter that does nothing but return. */
const DEFINITION =
  /defineProperty\(\s*(?:module\.)?exports\s*,\s*["']([^"']+)["']\s*,\s*\{\s*(?:value\b|get\b[^{}]*\{\s*return\b)/g;

/** The names that Node finds in the text of a CommonJS file, though they may not be enumerable. */
export const definedNames = (text: string): string[] => [...text.matchAll(DEFINITION)].map(([, name]) => name);

/**
 * A module's exports as a namespace. For Node, its default is all of the exports. Compilers and bundlers take the
 * `default` of a module that was itself compiled from an ES module. `hidden` are further names that it is to list.
 */
export function namespaceOf(exports: unknown, asNode: boolean, hidden: string[] = []): unknown {
  if (!isHolder(exports)) return asNamespace({ default: exports });
  if (isRealNamespace(exports) || compiledModules.has(exports)) return exports;
  const wasModule = exports.__esModule && ("default" in exports || tagOf(exports) === "Module");
  if (!asNode && wasModule) return exports;
  const hasFixedDefault = Object.getOwnPropertyDescriptor(exports, "default")?.configurable === false;
  if (!asNode && typeof exports === "function" && !hasFixedDefault) return callableNamespace(exports);

  const listed = ArrayBuffer.isView(exports) ? [] : Object.keys(exports);
  const keys = [...listed, ...hidden.filter((key) => Object.hasOwn(exports, key))].filter((key) =>
    key !== "__esModule"
  );
  const members = Object.fromEntries(keys.map((key) => [key, { enumerable: true, get: () => exports[key] }]));
  // What is inherited, or added after a circular import, is found through the prototype.
  return asNamespace(Object.create(exports, { ...members, default: { value: exports, enumerable: true } }));
}

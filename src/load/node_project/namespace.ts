// What an import sees of a module.
import { isHolder, tagOf } from "../../base/records.ts";

/** Makes an object count as an ES module's exports, for us and for other people's compiled code. */
export function asNamespace<T extends object>(exports: T): T {
  return Object.defineProperties(exports, { __esModule: { value: true }, [Symbol.toStringTag]: { value: "Module" } });
}

/**
 * CommonJS exports as a namespace. Its default is the whole, as in Node; but compilers and bundlers take the `default`
 * of a module that was itself compiled from ESM.
 */
export function namespaceOf(exports: unknown, isForNode: boolean): unknown {
  if (tagOf(exports) === "Module") return exports;
  if (!isHolder(exports)) return asNamespace({ default: exports });
  if (!isForNode && exports.__esModule && "default" in exports) return exports;
  // Without `esModuleInterop`, `import * as f` is how a function is imported.
  const isFixed = Object.getOwnPropertyDescriptor(exports, "default")?.configurable === false;
  if (typeof exports === "function" && !isForNode && !isFixed) {
    return new Proxy(exports, { get: (target, key) => key === "default" ? target : Reflect.get(target, key) });
  }
  const keys = ArrayBuffer.isView(exports) ? [] : Object.keys(exports).filter((key) => key !== "__esModule");
  const members = Object.fromEntries(keys.map((key) => [key, { enumerable: true, get: () => exports[key] }]));
  // What is inherited, or added after a circular import, is found through the prototype.
  return asNamespace(Object.create(exports, { ...members, default: { value: exports, enumerable: true } }));
}

// Questions about a file together with all that its import statements lead to.
import { reachable } from "../../base/collections.ts";
import { runtime } from "../../host/runtime.ts";
import { type Compiled, isProjectCode, withoutQuery } from "./compiled.ts";
import { ownImports, type ProjectCode } from "./project_code.ts";

/** A file and the project's files that it imports by statements, at any depth. */
export function reachedFrom(code: ProjectCode, top: string): Map<string, Compiled> {
  const files = reachable(isProjectCode(top) ? [top] : [], (file) => ownImports(code.compiled(file)));
  return new Map(files.map((file) => [file, code.compiled(file)]));
}

/** Whether a file is an installed ES module that was written for bundlers. */
function isLoose(code: ProjectCode, url: string): boolean {
  const mayBeModule = /^file:.*\.m?js$/.test(url) && !isProjectCode(url);
  return mayBeModule && code.formatOf(url) === "module" && code.demandsOf(url).needsHooks;
}

/** Whether Node would fail on a file, or on something that it imports, without magicli's hooks. */
export function needsHooks(code: ProjectCode, top: string): boolean {
  const files = reachedFrom(code, top);
  const reached = [...files.values()];
  if (reached.some(({ needsHooks }) => needsHooks)) return true;
  // Node takes a file for an ES module, with no error and no warning, only if its ending or its package says so.
  const isUndeclared = (url: string): boolean => !/\.m?js$/.test(url) || !code.resolver.isModule(url);
  const hasUndeclared = [...files].some(([url, { format }]) => format === "module" && isUndeclared(url));
  if (hasUndeclared && runtime.name === "node") return true;
  const imports = reached.flatMap(({ imports }) => imports).filter(({ isOpaque }) => !isOpaque);
  return [top, ...imports.flatMap(({ url }) => url ?? [])].some((url) => isLoose(code, url));
}

/** The ES modules that the CommonJS among these files imports, and that may need the hooks of `import`. */
export function requiredModules(code: ProjectCode, files: Iterable<Compiled>): string[] {
  const imports = [...files].flatMap(({ format, imports }) => format === "commonjs" ? imports : []);
  const urls = imports.flatMap(({ url = "", type }) => !type && url === withoutQuery(url) ? url : []);
  return [...new Set(urls)].filter((url) => isProjectCode(url) ? code.formatOf(url) === "module" : isLoose(code, url));
}

// Finds where a schema can be had at run time without running any file for it.
import type { SchemaPlace } from "../base/schemas.ts";
import { relativeUrl } from "../host/paths.ts";
import { isProjectCode } from "../load/compiling/compiled.ts";
import { ownImports, ProjectCode } from "../load/compiling/project_code.ts";
import { JAVASCRIPT_FILE } from "../load/resolution/resolve.ts";
import { bareName } from "../swc/ast.ts";
import { type Context, follow } from "./declarations/look_up.ts";
import type { Located } from "./parsing/scope.ts";
import type { SchemaReference } from "./types/schema_reference.ts";

/** The name under which a file exports a variable, if it does. */
function exportedName(from: Context, url: string, { node }: Located): string | undefined {
  const context: Context = { ...from, view: "types" };
  const { program } = context;
  const module = program.open(url, "types");
  if (!module) return undefined;
  const leadsToIt = (name: string): boolean => {
    const entries = program.exported(module, name, "types");
    const isValue = entries.some((entry) => !entry.statement?.typeOnly);
    return isValue && follow(context, entries).some((found) => found.node === node);
  };
  const ownNames = [...module.exports].flatMap(([name, entries]) =>
    entries.some((entry) => "node" in entry) ? name : []
  );
  return [bareName(node.id) ?? "default", ...ownNames].find(leadsToIt);
}

/** The files that the target's import statements load, the nearest first. An import of types alone loads nothing. */
function* loadedFiles({ program: { resolver } }: Context, target: string): Generator<string> {
  const code = new ProjectCode(target, resolver, (_question, _url, work) => work(resolver));
  const own = new Set(isProjectCode(target) ? [target] : []);
  for (const file of own) {
    const compiled = code.compiled(file);
    yield* compiled.imports.flatMap(({ url, type }) => url?.startsWith("file:") && !type ? url : []);
    for (const next of ownImports(compiled)) own.add(next);
  }
}

export function placeOfSchema(context: Context, { variable, keys, side }: SchemaReference): SchemaPlace | undefined {
  const target = context.program.target;
  const own = target && exportedName(context, target, variable);
  if (own) return { path: [own, ...keys], side };
  const { url: home, language } = variable.scope.file;
  for (const url of target && home !== target ? loadedFiles(context, target) : []) {
    // Which compiled file a declaration is of shows only once that file's own declarations are opened.
    const mayExportIt = url === home || (language === "declarations" && JAVASCRIPT_FILE.test(url));
    const name = mayExportIt ? exportedName(context, url, variable) : undefined;
    if (name) return { file: relativeUrl(url, target!), path: [name, ...keys], side };
  }
}

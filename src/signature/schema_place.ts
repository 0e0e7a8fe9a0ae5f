// Finds where a schema or a class can be had at run time, without running a file that could do anything else.
import { reachable, remembering } from "../base/collections.ts";
import type { ExportPlace, SchemaPlace } from "../base/schemas.ts";
import { isInstalled, packageFolderOf, relativeUrl } from "../host/paths.ts";
import { isProjectCode } from "../load/compiling/compiled.ts";
import { ownImports, ProjectCode } from "../load/compiling/project_code.ts";
import { manifestOf, packageAt, splitPackageSpecifier } from "../load/resolution/manifest.ts";
import { JAVASCRIPT_FILE } from "../load/resolution/resolve.ts";
import { bareName, type Node } from "../swc/ast.ts";
import { type Context, follow } from "./declarations/look_up.ts";
import type { Program } from "./parsing/program.ts";
import type { Located } from "./parsing/scope.ts";
import { commentsOnMembers } from "./types/schema_comments.ts";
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
  return [bareName(node.id ?? node.identifier) ?? "default", ...ownNames].find(leadsToIt);
}

const codeOf = remembering(
  ({ target, resolver }: Program) => new ProjectCode(target!, resolver, (_question, _url, work) => work(resolver)),
  new WeakMap(),
);

/** The files that a file's import statements load, the nearest first. An import of types alone loads nothing. */
function* loadedFiles({ program }: Context, target: string): Generator<string> {
  const code = codeOf(program);
  const own = new Set(isProjectCode(target) ? [target] : []);
  for (const file of own) {
    const compiled = code.compiled(file);
    yield* compiled.imports.flatMap(({ url, type }) => url?.startsWith("file:") && !type ? url : []);
    for (const next of ownImports(compiled)) own.add(next);
  }
}

/** Nest's are among them, since a class that class-validator checks nearly always has their decorators too. */
const SCHEMA_LIBRARY =
  /^(zod|valibot|arktype|class-(validator|transformer)|reflect-metadata|@nestjs\/(common|swagger|mapped-types))$/;

/** Whether all that a file of the project loads is a schema's library, or other such files. */
function loadsOnlyLibraries({ program }: Context, url: string): boolean {
  const code = codeOf(program);
  const isLibrary = (file = ""): boolean =>
    SCHEMA_LIBRARY.test(
      (isInstalled(file)
        ? manifestOf(packageAt(program.files, packageFolderOf(file))).name
        : splitPackageSpecifier(file).name) ?? "",
    );
  const loadsByCall = (file: string): boolean => /\b(require|import)\s*\(/.test(program.files.text(file) ?? "");
  return isProjectCode(url) &&
    reachable([url], (file) => ownImports(code.compiled(file))).every((file) =>
      !loadsByCall(file) &&
      code.compiled(file).imports.every(({ url: other = "" }) => isProjectCode(other) || isLibrary(other))
    );
}

function findPlace(context: Context, declared: Located): ExportPlace | undefined {
  const { target } = context.program;
  const own = target && exportedName(context, target, declared);
  if (own) return { path: [own] };

  const { url: home, language } = declared.scope.file;
  if (!target || home === target) return undefined;
  for (const url of loadedFiles(context, target)) {
    // Which compiled file a declaration is of shows only once that file's own declarations are opened.
    const mayExportIt = url === home || (language === "declarations" && JAVASCRIPT_FILE.test(url));
    const name = mayExportIt ? exportedName(context, url, declared) : undefined;
    if (name) return { file: relativeUrl(url, target), path: [name] };
  }
  const name = loadsOnlyLibraries(context, home) && exportedName(context, home, declared);
  return name ? { file: relativeUrl(home, target), isUnloaded: true, path: [name] } : undefined;
}

const places = new WeakMap<Node, ExportPlace | undefined>();

/** Where a variable or a class is exported. */
export function placeOfExport(context: Context, declared: Located): ExportPlace | undefined {
  if (!places.has(declared.node)) places.set(declared.node, findPlace(context, declared));
  return places.get(declared.node);
}

export function placeOfSchema(context: Context, { variable, keys, side }: SchemaReference): SchemaPlace | undefined {
  const place = placeOfExport(context, variable);
  return place &&
    { ...place, path: [...place.path, ...keys], side, comments: commentsOnMembers(context, variable, keys) };
}

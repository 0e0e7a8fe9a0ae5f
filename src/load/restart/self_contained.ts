// Decides, without evaluating anything, whether a file loads the same under any configuration. The scan is textual so
// that it costs no parser, and it errs on one side only: a doubt costs a restart, never a wrong result.
import { type Files, firstFile } from "../../host/files.ts";
import { isRelative, join } from "../../host/paths.ts";
import { isCommonJsText } from "../common_js.ts";

/** Past this, reading the files costs more than a restart. */
const MOST_FILES = 60;

const COMMENT_LINE = /^[ \t]*(?:\/\/|\*(?![/\w]| as | from)|\/\*(?!.*\*\/.)).*$/gm;
const TYPE_IMPORT = /^(?:import|export) type\s+(?:\{[^{}]*\}|\*(?: as [\w$]+)?|[\w$]+)\s*from\s*["'](.*?)["']/gm;
/** A file that is imported for its types alone is loaded after all, if it has a schema. */
const SCHEMA_IMPORT = /\bfrom\s*["'](?:npm:)?(?:zod|valibot|arktype|class-validator)\b/;
const IMPORT = /(?<![.\w$])(?:(?:from|import)\s*|(import|require)\s*\(\s*)(["'])(\.[^"'\n]*|[^"'\s]+)\2(\s*\+)?/g;
const COMPUTED_IMPORT = /(?<![.\w$])import\s*\(\s*[^"'\s]|import\.meta\.resolve|\bnew Worker\b/;
const COMPUTED_REQUIRE = /(?<![.\w$])require\s*\(\s*[^"'\s)]|\bcreateRequire\b/;
const DECORATOR = /(?:^|[(,{])[ \t]*@[A-Za-z_$]/m;
/** The Node built-ins that code commonly names without `node:`. Any other costs a restart. */
const BUILT_IN =
  /^(?:assert|buffer|child_process|crypto|events|fs|https?|module|net|os|path|process|readline|stream|tty|url|util|zlib)(?:\/\w+)?$/;

/** Deno keeps these apart by the configuration that it was started with. */
const STORAGE = /\b(?:localStorage|caches\.|openKv)/;

export interface Needs {
  /** The settings of its project. */
  project: boolean;
  /** Storage of its own. */
  storage: boolean;
}

function hasSchemaInTypes(files: Files, url: string, code: string): boolean {
  return [...code.matchAll(TYPE_IMPORT)].some(([, specifier]) => {
    const paths = [specifier, `${specifier.replace(/\.js$/, "")}.ts`, `${specifier}/index.ts`];
    const text = isRelative(specifier) ? files.text(firstFile(files, paths.map((path) => join(url, path))) ?? url) : "";
    // What a name of the project or a barrel leads to is not looked up.
    return /^[@~#]\/|^#/.test(specifier) || SCHEMA_IMPORT.test(text ?? "") ||
      /^export (?:type )?(?:\*|\{[^{}]*\}\s*from)/m.test(text ?? "");
  });
}

/** Follows a file's relative imports. */
export function needsOf(files: Files, entry: string): Needs {
  const needs = { project: false, storage: false };
  const reached = new Set([entry]);
  for (const url of reached) {
    if (reached.size > MOST_FILES) return { ...needs, project: true };
    const withTypes = (files.text(url) ?? "").replace(COMMENT_LINE, "");
    const code = withTypes.replace(TYPE_IMPORT, "");
    needs.project ||= hasSchemaInTypes(files, url, withTypes);
    needs.storage ||= STORAGE.test(code);
    needs.project ||= /\.[jt]sx$/.test(url) ||
      [COMPUTED_IMPORT, COMPUTED_REQUIRE, DECORATOR].some((sign) => sign.test(code));
    for (const [, call, , specifier, concatenated] of code.matchAll(IMPORT)) {
      const requires = call === "require";
      if (!concatenated && (specifier.startsWith("node:") || (requires && BUILT_IN.test(specifier)))) continue;
      const exact = (requires ? ["", ".js", ".json", "/index.js"] : [""]).map((ending) => specifier + ending);
      const find = (paths: string[]): string | undefined =>
        isRelative(specifier) ? firstFile(files, paths.map((path) => join(url, path))) : undefined;
      const file = find(exact);
      needs.project ||= !file || Boolean(call && concatenated) ||
        (!requires && file.endsWith(".js") && isCommonJsText(files.text(file) ?? ""));
      const next = file ?? find([`${specifier}.ts`]);
      if (next && !next.endsWith(".json")) reached.add(next);
    }
  }
  return needs;
}

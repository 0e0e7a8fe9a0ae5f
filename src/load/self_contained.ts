// Decides, without evaluating anything, whether a file loads the same under any configuration. The scan is textual so
// that it costs no parser, and it errs on one side only: a doubt costs a restart, never a wrong result.
import type { Files } from "../host/files.ts";
import { join } from "../host/paths.ts";
import { isCommonJsText } from "./common_js.ts";
import { isRelative } from "./import_map.ts";

/** Past this, reading the files costs more than a restart. */
const MOST_FILES = 60;

const COMMENT_LINE = /^[ \t]*(?:\/\/|\*(?![/\w]| as | from)|\/\*(?!.*\*\/.)).*$/gm;
const TYPE_IMPORT = /^(?:import|export) type [^;"'=]*? from\s*["'].*?["']/gm;
const IMPORT = /(?<![.\w$])(?:(?:from|import)\s*|(import|require)\s*\(\s*)(["'])(\.[^"'\n]*|[^"'\s]+)\2(\s*\+)?/g;
const COMPUTED_IMPORT = /(?<![.\w$])import\s*\(\s*[^"'\s]|import\.meta\.resolve|\bnew Worker\b/;
const COMPUTED_REQUIRE = /(?<![.\w$])require\s*\(\s*[^"'\s)]|\bcreateRequire\b/;
const DECORATOR = /(?:^|[(,{])\s*@[A-Za-z_$]/m;
/** The Node built-ins that code commonly names without `node:`. Any other costs a restart. */
const BUILT_IN =
  /^(?:assert|buffer|child_process|crypto|events|fs|https?|module|net|os|path|process|readline|stream|tty|url|util|zlib)(?:\/\w+)?$/;

/** The local files that a file imports, or `undefined` if it needs its project for anything. */
function localImports(files: Files, url: string, source: string): string[] | undefined {
  const code = source.replace(COMMENT_LINE, "").replace(TYPE_IMPORT, "");
  if (/\.[jt]sx$/.test(url) || [COMPUTED_IMPORT, COMPUTED_REQUIRE, DECORATOR].some((sign) => sign.test(code))) return;
  const imports: string[] = [];
  for (const [, call, , specifier, concatenated] of code.matchAll(IMPORT)) {
    const requires = call === "require";
    if (call && concatenated) return;
    if (specifier.startsWith("node:") || (requires && BUILT_IN.test(specifier))) continue;
    if (!isRelative(specifier)) return;
    const endings = requires ? ["", ".js", ".json", "/index.js"] : [""];
    const file = endings.map((ending) => join(url, specifier + ending)).find((file) => files.size(file) !== undefined);
    if (!file || (!requires && file.endsWith(".js") && isCommonJsText(files.text(file) ?? ""))) return;
    if (!file.endsWith(".json")) imports.push(file);
  }
  return imports;
}

export function isSelfContained(files: Files, entry: string): boolean {
  const reached = new Set([entry]);
  for (const url of reached) {
    const imports = reached.size <= MOST_FILES && localImports(files, url, files.text(url) ?? "");
    if (!imports) return false;
    imports.forEach((file) => reached.add(file));
  }
  return true;
}

/** Whether a file imports nothing and uses nothing that a project could configure. It spares looking for one. */
export function isPlainCode(url: string, source: string): boolean {
  const signs = ["import", "require", "from", "Worker", "Deno.", "navigator", "__proto__"];
  const mayDecorate = source.includes("@") && source.includes("class");
  return !url.endsWith("x") && !mayDecorate && !signs.some((sign) => source.includes(sign));
}

// Decides whether a file is an ES module or CommonJS.
import { isTypeScript } from "../../host/paths.ts";
import { isCommonJsText } from "../common_js.ts";
import { isNodeProject } from "../resolution/project.ts";
import type { Resolver } from "../resolution/resolve.ts";
import { type Compiled, isProjectCode } from "./compiled.ts";
import { awaitsAtTop, globalsReliedOn, hasModuleSyntax } from "./syntax.ts";
import { type Parsed, parseFile } from "./transpile.ts";

/** Whether Node itself would run a file as an ES module. It goes by the syntax where no compiler's settings apply. */
export function isModuleForNode(resolver: Resolver, { url, body, options }: Parsed): boolean {
  if (resolver.isModule(url)) return true;
  if (!hasModuleSyntax(body) || /\.c[jt]s$/.test(url)) return false;
  return !isNodeProject(resolver.projectOf(url)) || (!isTypeScript(url) && !options);
}

/** The format that a file of the project has by itself, before its imports are looked at. */
export function ownFormat(resolver: Resolver, file: Parsed): Pick<Compiled, "format" | "mayBeModule"> {
  const { url, body } = file;
  if (awaitsAtTop(body)) return { format: "module" };
  if (/\.c[jt]s$/.test(url)) return { format: "commonjs", mayBeModule: false };
  if (body.some(({ type }) => type === "TsExportAssignment")) return { format: "commonjs" };

  const globals = globalsReliedOn(body);
  const namesExports = globals.has("module") || globals.has("exports");
  const isModule = isModuleForNode(resolver, file);
  if (!hasModuleSyntax(body)) return { format: isModule && !namesExports ? "module" : "commonjs" };
  if (isModule) return { format: "module" };
  if (isTypeScript(url) || url.endsWith(".jsx")) return { format: "commonjs", mayBeModule: true };
  return { format: namesExports ? "commonjs" : "module" };
}

/** Whether a file that the runtime loads by itself is CommonJS. An addon counts, since only `require` loads it. */
export function isPlainCommonJs(resolver: Resolver, url: string): boolean {
  if (/\.(cjs|node)$/.test(url)) return true;
  if (!url.endsWith(".js") || resolver.isModule(url)) return false;
  const text = resolver.files.text(url) ?? "";
  // Looking for the keywords first spares parsing most files.
  return !/\b(?:import|export)\b\s*[\w$"'{*.]/.test(text) || isCommonJsText(text);
}

/** Whether the names that a file exports are known only once it has been read by `require`. */
export function isOpaque(resolver: Resolver, url: string): boolean {
  if (!url.startsWith("file:")) return false;
  if (url.endsWith(".json")) return true;
  if (!isProjectCode(url)) return isPlainCommonJs(resolver, url);
  // Only a file that has these words can export through them, so no other needs to be parsed.
  if (!/\bexports\b|\bexport\s*=/.test(resolver.files.text(url) ?? "")) return false;
  const file = parseFile(resolver, url);
  return ownFormat(resolver, file).format === "commonjs" && !hasModuleSyntax(file.body);
}

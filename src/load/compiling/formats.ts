// Decides whether a file is an ES module or CommonJS. That depends on the file and its package, never on its imports.
import { isTypeScript } from "../../host/paths.ts";
import { isCommonJsText } from "../common_js.ts";
import { isNodeProject } from "../resolution/project.ts";
import type { Resolver } from "../resolution/resolve.ts";
import { isProjectCode, type ModuleFormat } from "./compiled.ts";
import { awaitsAtTop, globalsReliedOn, hasExports, hasModuleSyntax } from "./syntax.ts";
import { type Parsed, parseFile } from "./transpile.ts";

/** Whether Node itself would run a file as an ES module. It goes by the syntax where no compiler's settings apply. */
export function isModuleForNode(resolver: Resolver, { url, body, options }: Parsed): boolean {
  if (resolver.isModule(url)) return true;
  if (!hasModuleSyntax(body) || /\.c[jt]s$/.test(url)) return false;
  return !isNodeProject(resolver.projectOf(url)) || (!isCompiled(url) && !options);
}

const isCompiled = (url: string): boolean => isTypeScript(url) || url.endsWith(".jsx");

/** As under tsx, TypeScript and JSX in a Node project are CommonJS, unless their ending or their package says no. */
export function isCommonJsByName(resolver: Resolver, url: string): boolean {
  if (url.endsWith(".cts")) return true;
  return isCompiled(url) && !resolver.isModule(url) && isNodeProject(resolver.projectOf(url));
}

export function ownFormat(resolver: Resolver, file: Parsed): ModuleFormat {
  const { url, body } = file;
  if (isCommonJsByName(resolver, url) || body.some(({ type }) => type === "TsExportAssignment")) return "commonjs";
  if (awaitsAtTop(body)) return "module";
  if (url.endsWith(".cjs")) return "commonjs";

  const isForNode = isModuleForNode(resolver, file);
  const hasSyntax = hasModuleSyntax(body);
  if (isForNode && hasSyntax) return "module";
  const globals = globalsReliedOn(body);
  const namesExports = globals.has("module") || globals.has("exports");
  return (isForNode || hasSyntax) && !namesExports ? "module" : "commonjs";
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
export function hidesItsNames(resolver: Resolver, url: string): boolean {
  if (!url.startsWith("file:")) return false;
  if (url.endsWith(".json")) return true;
  if (!isProjectCode(url)) return isPlainCommonJs(resolver, url);
  // Only a file that has these words can export through them, so no other needs to be parsed.
  if (!/\bexports\b|\bexport\s*=/.test(resolver.files.text(url) ?? "")) return false;
  const file = parseFile(resolver, url);
  return ownFormat(resolver, file) === "commonjs" && !hasExports(file.body);
}

/** Whether a file is one that `require` loads, so that an ES module needs a facade for it. */
export function isOpaque(resolver: Resolver, url: string): boolean {
  return (isProjectCode(url) && isCommonJsByName(resolver, url)) || hidesItsNames(resolver, url);
}

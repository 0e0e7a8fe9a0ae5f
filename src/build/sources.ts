// What esbuild is given for each file: a project's own code as the loader compiles it, and packages as they are.
import type { OnLoadResult } from "esbuild";
import { Failure } from "../base/errors.ts";
import { displayPath, isInstalled, isTypeScript, toPath } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { isCommonJsText } from "../load/common_js.ts";
import { BRIDGE, isProjectCode } from "../load/compiling/compiled.ts";
import { isModuleForNode } from "../load/compiling/formats.ts";
import { awaitsAtTop } from "../load/compiling/syntax.ts";
import { DYNAMIC_IMPORT, META, toCommonJs } from "../load/compiling/to_commonjs.ts";
import { toJavaScript } from "../load/compiling/to_module.ts";
import { parseText } from "../load/compiling/transpile.ts";
import type { Resolver } from "../load/resolution/resolve.ts";

const MAIN_GUARD =
  /\bimport\.meta\.main\b|\brequire\.main\s*===?\s*module\b|\bmodule\s*===?\s*require\.main\b|!module\.parent\b/g;
/** esbuild would take a path that is partly computed for a pattern, and bundle whatever matches it. */
const COMPUTED_PATH = /(?<![.\w$])(require|import)\(\s*(?=(["'])\.[^"'\n]*\2\s*\+|`\.[^`\n]*\$\{)/g;
const TYPESCRIPT_REQUIRE = /^Ts(ImportEqualsDeclaration|ExportAssignment)$/;

export interface Converting {
  resolver: Resolver;
  /** The script that is to find itself to be the main one. */
  main?: string;
  /** A project that awaits at its top level can't be joined by `require`. */
  keepsImports?: boolean;
}

function compiledCode({ resolver, keepsImports }: Converting, url: string, text: string): OnLoadResult {
  const file = parseText(url, text, resolver.compilerOptionsOf(url));
  const isModule = isModuleForNode(resolver, file);
  const needsRequire = file.body.some(({ type }) => TYPESCRIPT_REQUIRE.test(type));
  // Decorators' metadata names imports that may be types only, which an ES module must not do.
  const suitsRequire = !isModule || file.options?.emitDecoratorMetadata;
  if (!needsRequire && (keepsImports || !suitsRequire || awaitsAtTop(file.body))) {
    return { contents: toJavaScript(resolver, file).script.text, loader: "ts" };
  }
  const { code = text, hasModuleSyntax } = toCommonJs(resolver, file);
  const contents = code.replaceAll(META, `${BRIDGE}.meta`).replaceAll(`${DYNAMIC_IMPORT}(`, "import(");
  return { contents: `${hasModuleSyntax ? `${BRIDGE}.asNamespace(exports);\n` : ""}${contents}`, loader: "js" };
}

/** `type` is the import's attribute. */
export function sourceOf(converting: Converting, url: string, type?: string): OnLoadResult {
  const { resolver: { files }, main } = converting;
  if (type === "bytes") return { contents: runtime.files.readBytes(toPath(url)), loader: "binary" };
  const text = files.text(url);
  if (text === undefined) throw new Failure(`${displayPath(url)} can't be read.`);
  if (type === "text" || url.endsWith(".json")) return { contents: text, loader: type === "text" ? "text" : "json" };
  const marked = (url === main ? text.replace(MAIN_GUARD, "true") : text).replace(
    COMPUTED_PATH,
    `$1(${BRIDGE}.nothing + `,
  );
  const needsCompiling = isTypeScript(url) || url.endsWith(".jsx") ||
    (isProjectCode(url) && !isInstalled(url) && !isCommonJsText(text));
  return needsCompiling ? compiledCode(converting, url, marked) : { contents: marked, loader: "js" };
}

// What esbuild is given for each file: a project's own code as the loader compiles it, and packages as they are.
import type { OnLoadResult } from "esbuild";
import { Failure } from "../base/errors.ts";
import { displayPath, isInstalled, isTypeScript, toPath } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { isCommonJsText } from "../load/common_js.ts";
import {
  awaitsAtTop,
  compile,
  DYNAMIC_IMPORT,
  edited,
  type Import,
  META,
  parseFile,
  runsAsModule,
  transpile,
} from "../load/node_project/compile.ts";
import { isOwn } from "../load/node_project/loader.ts";
import type { Resolver } from "../load/resolution/resolve.ts";

/** The variable through which bundled code reaches what the run-time side gives it. */
export const BRIDGE = "__magicli";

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

function link({ specifier, type }: Import, isModule: boolean): string {
  const exports = `require(${JSON.stringify(specifier)})`;
  return type && type !== "json"
    ? `(await import(${JSON.stringify(specifier)}, { with: { type: "${type}" } }))`
    : `${BRIDGE}.namespaceOf(${exports}, ${isModule})`;
}

function compiledCode({ resolver, keepsImports }: Converting, url: string, text: string): OnLoadResult {
  const file = parseFile(resolver, url, text);
  const isModule = runsAsModule(resolver, file);
  const needsRequire = file.body.some(({ type }) => TYPESCRIPT_REQUIRE.test(type));
  // Decorators' metadata names imports that may be types only, which an ES module must not do.
  const suitsRequire = !isModule || file.options?.emitDecoratorMetadata;
  if (!needsRequire && (keepsImports || !suitsRequire || awaitsAtTop(file.body))) {
    return { contents: transpile(file, edited(file, []), { type: "es6" }).code, loader: "ts" };
  }
  const { code, hasModuleSyntax } = compile(resolver, file, (wanted) => link(wanted, isModule));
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
    (isOwn(url) && !isInstalled(url) && !isCommonJsText(text));
  return needsCompiling ? compiledCode(converting, url, marked) : { contents: marked, loader: "js" };
}

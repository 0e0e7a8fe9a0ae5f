// A facade is a small ES module that stands for a CommonJS or JSON file. It gets the file from the runtime's `require`,
// and exports the names that its importer wants, which the runtime might not detect.
import { ALL, BRIDGE } from "../compiling/compiled.ts";

export interface Facade {
  url: string;
  /** The importing file, which becomes the module's parent. Node gives none to what an ES module imports. */
  parent?: string;
  /** The default export is all of the exports, as in Node. */
  asNode: boolean;
  names: string[];
  /** Those of the names for which it is an error if the module lacks them. */
  needed: string[];
  /** The importer takes the whole namespace: by an import statement, or by `import()`. */
  whole?: "statement" | "call";
}

const DATA = "data:text/javascript,";

export function facadeText({ names, whole, ...request }: Facade): string {
  const exported = [...new Set(["default", ...names])].map((name) => JSON.stringify(name));
  return [
    `const all = ${BRIDGE}.imported(${JSON.stringify(request)});`,
    ...exported.map((name, index) => `const $${index} = all[${name}]; export { $${index} as ${name} };`),
    whole === "statement" ? `export { all as "${ALL}" };` : "",
    // `import()` resolves to what a module's `then` gives it.
    whole === "call" ? "export const then = (resolve) => resolve(all);" : "",
    "//# sourceURL=magicli:facade",
  ].join("\n");
}

export const facadeUrl = (facade: Facade): string => DATA + encodeURIComponent(facadeText(facade));

/** The text in a URL of the kind that `facadeUrl` makes. */
export function textInUrl(url: string): string | undefined {
  return url.startsWith(`${DATA}const%20all%20`) ? decodeURIComponent(url.slice(DATA.length)) : undefined;
}

// One script that holds a module, its dependencies, magicli's run-time code and the signatures.
import { understand } from "../args/matching/request.ts";
import { Failure } from "../base/errors.ts";
import { tagOf } from "../base/objects.ts";
import { openApp } from "../command/app.ts";
import { toSettings } from "../command/settings.ts";
import { VERSION } from "../host/installation.ts";
import { displayPath, toUrl } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import type { Streams } from "../io/streams.ts";
import { BRIDGE } from "../load/compiling/compiled.ts";
import { isNodeProject, projectOf } from "../load/resolution/project.ts";
import type { Target } from "../load/target.ts";
import { type Bundle, bundle } from "./bundle.ts";
import { libraryCode, runTimeCode } from "./own_parts.ts";
import { isMagicli, type Survey, survey, tablesOf } from "./survey.ts";
import { signaturesIn } from "./table.ts";

const STAND_IN =
  `const { magicli } = ${BRIDGE}; module.exports = Object.assign(magicli, { magicli, default: magicli });`;

function entryOf({ script, specifier, module }: Survey): string {
  const first = script && script !== specifier ? `import ${JSON.stringify(script)};` : "";
  if (!specifier) return first;
  const name = JSON.stringify(specifier);
  return tagOf(module.exports) === "Module"
    ? `${first} import * as all from ${name}; ${BRIDGE}.exports = all[Symbol.toStringTag] ? all : ${BRIDGE}.asNamespace({ ...all });`
    : `${first} ${BRIDGE}.exports = require(${name});`;
}

/** esbuild's namespaces do not say that they are, and its modules have no parent, as only the main one does in Node. */
function withFaithfulHelpers(code: string): string {
  return code
    .replace(
      /^var __export = \(target, all\) => \{$/m,
      '$&\n  Object.defineProperty(target, Symbol.toStringTag, { value: "Module", configurable: true });',
    )
    .replace("(mod = { exports: {} })", "(mod = { exports: {}, parent: {}, children: [], paths: [] })");
}

/** An addon that the module has loaded is one that it needs. */
function loadedAddons(): string[] {
  const { cache } = runtime.builtIn<typeof import("node:module")>("module").createRequire(toUrl("./"));
  return Object.keys(cache).filter((path) => path.endsWith(".node")).map((path) => displayPath(toUrl(path)));
}

async function claimsMcp({ module, options }: Survey, table: string, results: string): Promise<boolean> {
  const app = openApp({ module, settings: toSettings(options), signatures: signaturesIn(table, results) });
  return !(await understand(app, ["--mcp"])).builtIns.mcp;
}

export async function scriptFor(target: Target, withMcp: boolean, streams: Streams): Promise<Bundle> {
  const surveyed = await survey(target);
  const [addon] = loadedAddons();
  if (addon) throw new Failure(`The module loads the native addon ${addon}, which a bundle can't hold.`);
  const { module, script } = surveyed;
  const from = target.specifier.startsWith("file:") ? target.specifier : target.namedIn ?? "file:///";
  const { code, inputs, gaps } = await bundle({
    code: entryOf(surveyed),
    from,
    main: script,
    standIn: (wanted) => isMagicli(wanted) ? STAND_IN : undefined,
    options: {
      format: "esm",
      keepNames: true,
      define: {
        "import.meta": `${BRIDGE}.meta`,
        __dirname: `${BRIDGE}.meta.dirname`,
        __filename: `${BRIDGE}.meta.filename`,
      },
    },
  });
  const [table, results] = await tablesOf(surveyed, streams);
  const facts = {
    name: (module.url ?? target.specifier).split("/").at(-1),
    manifest: module.manifest(),
    table,
    results,
    isForNode: !target.specifier.startsWith("file:") || isNodeProject(projectOf(from)),
    claimsMcp: await claimsMcp(surveyed, table, results),
  };
  const sdk = withMcp
    ? `(require) => { const module = {};\n${await libraryCode(
      "@modelcontextprotocol/server",
    )}\nreturn module.exports; }`
    : "undefined";
  return {
    code: `#!/usr/bin/env node
// Built by magicli ${VERSION}. It runs on Node, Deno and Bun, as CommonJS or as a module.
"use strict";
(async (MAGICLI_REQUIRE) => {
if (!globalThis.Deno && !process.getBuiltinModule) MAGICLI_REQUIRE ??= (await import("node:module")).createRequire(process.argv[1]);
${await runTimeCode()}
return magicli;
})(typeof require === "function" ? require : undefined).then((${BRIDGE}) => ${BRIDGE}.start(${JSON.stringify(facts)},
async (${BRIDGE}, require) => {
${withFaithfulHelpers(code)}
},
${sdk}));
`,
    inputs,
    gaps,
  };
}

// Writes the one script that holds a module, what that needs, magicli's run-time code and the signatures.
import { isClaimed } from "../args/matching/built_ins.ts";
import { understand } from "../args/matching/understand.ts";
import { Failure } from "../base/errors.ts";
import { CALLED_PACKAGES } from "../base/module.ts";
import { tagOf } from "../base/objects.ts";
import { openApp } from "../command/app.ts";
import { readCommands } from "../command/read_command.ts";
import { toSettings } from "../command/settings.ts";
import { isPublished } from "../command/shown_names.ts";
import { disk } from "../host/files.ts";
import { VERSION } from "../host/installation.ts";
import { CALL_LIBRARIES, type Library } from "../host/libraries.ts";
import { asFolder, isInstalled, packageFolderOf, toUrl } from "../host/paths.ts";
import { withRemote } from "../host/remote.ts";
import { runtime } from "../host/runtime.ts";
import type { Streams } from "../io/streams.ts";
import type { Carried } from "../load/carried/inventory.ts";
import { BRIDGE } from "../load/compiling/compiled.ts";
import { viteEnv } from "../load/hooks/vite_env.ts";
import { isNodeProject, projectOf } from "../load/resolution/project.ts";
import { Resolver } from "../load/resolution/resolve.ts";
import type { Target } from "../load/target.ts";
import { holderOf, libraryCode, packed, runTimeCode, UNPACKER } from "./bundling/own_parts.ts";
import { bundleModules } from "./bundling/sources.ts";
import { addonPlatform, bundledLines, carriedLines, lackWarnings } from "./carrying/account.ts";
import { type Archive, archiveOf } from "./carrying/archive.ts";
import { type Cargo, cargoOf } from "./carrying/cargo.ts";
import { type Layout, layoutOf } from "./carrying/placement.ts";
import { refuseSecrets } from "./carrying/secret_files.ts";
import { externalsOf } from "./externals.ts";
import { type Facts, WIRING } from "./facts.ts";
import { Graph, isOwn } from "./graph/graph.ts";
import { allCommands, commandNames, signaturesIn } from "./signature_table.ts";
import { type Survey, survey, tablesOf } from "./survey.ts";

export interface Scripting {
  /** The URL of the tool. */
  output: string;
  includes: string[];
  externals: string[];
  withMcp: boolean;
  isExecutable: boolean;
  /** The file of `--with`, and how the target is to be loaded beside it. */
  wiring?: Parameters<typeof survey>[1];
}

export interface Script {
  code: string;

  /** The commands that it must list. */
  commands: string[];
  carried?: Carried;
  /** The folders of the packages that it expects beside itself, by their names. */
  externals: Map<string, string>;
  /** What the author is told of what it carries, and warned of. */
  account: string[];
  warnings: string[];
}

/** The files of the script that calls `magicli()` and of the module that is exposed. Either may be missing. */
interface Roots {
  script?: string;
  module?: string;
  /** The other modules whose exports the tool needs, each by the name that it asks for. */
  schemas?: [file: string, url: string][];
}

/** The graph of the files that any runtime would load, which for a package may not be the ones that Deno has. */
async function graphOf(target: Target, { script, specifier }: Survey, externals: string[]): Promise<[Graph, Roots]> {
  const from = target.specifier.startsWith("file:") ? target.specifier : target.namedIn ?? asFolder(toUrl("."));
  const resolver = new Resolver(disk, { entry: from, downloads: true, isPortable: true });
  const module = specifier && (await withRemote(() => resolver.resolve(specifier, from, "code")) ?? specifier);
  const graph = new Graph(script ?? module!, resolver, externals);
  for (const url of [script, module]) if (url && !url.startsWith("node:")) await graph.add(url);
  graph.checkImports();
  return [graph, { script, module }];
}

function entryCodeOf(graph: Graph, { script, module }: Roots, { module: { exports } }: Survey): string {
  const first = script && script !== module ? `import ${JSON.stringify(script)}; await ${BRIDGE}.body;` : "";
  if (!module) return first;
  const name = JSON.stringify(module);
  const isModule = graph.modules.get(module)?.format === "module" ||
    (module.startsWith("node:") && tagOf(exports) === "Module");
  // CommonJS that awaits may assign its exports only afterwards.
  if (!isModule) return `${first} require(${name}); await ${BRIDGE}.body; ${BRIDGE}.exports = require(${name});`;
  return `${first} import * as all from ${name}; ${BRIDGE}.exports = all[Symbol.toStringTag] ? all : ${BRIDGE}.asNamespace({ ...all });`;
}

/** The files of schemas, that of `--with`, and the packages that magicli calls for the project. */
async function otherModules(graph: Graph, { module, beside }: Survey, files: string[]): Promise<Roots["schemas"]> {
  const others = files.map((file): [string, string] => [file, new URL(file, module.url).href]);
  if (beside) others.push([WIRING, beside.url!]);
  for (const [, url] of others) await graph.add(url);
  graph.checkImports();

  const edges = [...graph.modules.values()].filter(({ url }) => isOwn(url)).flatMap(({ edges }) => edges);
  const packages = CALLED_PACKAGES.flatMap((name): [string, string][] => {
    const url = edges.find(({ specifier }) => specifier === name)?.url;
    return url ? [[name, url]] : [];
  });
  return [...others, ...packages];
}
function schemaCodeOf(graph: Graph, { schemas = [] }: Roots): string {
  return schemas.map(([file, url], index) => {
    const [name, keep] = [JSON.stringify(url), `${BRIDGE}.others[${JSON.stringify(file)}] =`];
    if (graph.modules.get(url)?.format !== "module") return `${keep} require(${name});`;
    return `import * as other${index} from ${name}; ${keep} other${index};`;
  }).join("");
}

function carriedOf(cargo: Cargo, layout: Layout, archive: Archive, { script, module, schemas = [] }: Roots): Carried {
  const { relative } = runtime.builtIn<typeof import("node:path")>("path").posix;
  const pathOf = (url: string): string => new URL(url).pathname;
  const beside = [...cargo.beside].flatMap(([url, namer]): Carried["beside"] => {
    const place = layout.placeOf(url)?.replace(/\/$/, "");
    const hasCarried = [...layout.files.keys()].some((each) => each.startsWith(`${place}/`));
    return place && place !== "app" && !hasCarried
      ? [[place, relative(pathOf(new URL("./", namer).href), pathOf(url))]]
      : [];
  });
  const project = cargo.projectReason
    ? {
      script: script && layout.placeOf(script),
      module: module && layout.placeOf(module),
      schemas: schemas.map(([file, url]) => [file, layout.placeOf(url)!]),
    }
    : undefined;
  return { id: archive.id, project, beside, platform: addonPlatform(layout) };
}

async function factsOf(
  target: Target,
  surveyed: Survey,
  table: string,
  results: string,
): Promise<[Facts, commands: string[]]> {
  const { module, options } = surveyed;
  const app = openApp({ module, settings: toSettings(options), signatures: signaturesIn(table, results) });
  const isLocal = target.specifier.startsWith("file:");
  const forms = (await readCommands(app, allCommands(app.catalog))).flatMap((command) => command?.forms ?? []);
  const facts = {
    name: (module.url ?? target.specifier).split("/").at(-1)!,
    manifest: module.manifest(),
    table,
    results,
    isPublished: isPublished(module),
    isForNode: !isLocal || isNodeProject(projectOf(target.specifier)),
    claimsEnvFile: isClaimed("env-file", forms, app.settings),
    claimsMcp: !(await understand(app, ["--mcp"])).builtIns.mcp,
    env: isLocal ? viteEnv(target.specifier) : undefined,
  };
  return [facts, commandNames(app.catalog)];
}

async function librariesCode(withMcp: boolean): Promise<string> {
  const names: Library[] = [...CALL_LIBRARIES, ...withMcp ? ["@modelcontextprotocol/server" as const] : []];
  const entries = [];
  for (const name of names) entries.push(`${JSON.stringify(name)}: ${packed(await libraryCode(name))}`);
  return `{\n${entries.join(",\n")}\n}`;
}

export async function scriptFor(target: Target, scripting: Scripting, streams: Streams): Promise<Script> {
  const surveyed = await survey(target, scripting.wiring);
  const [graph, roots] = await graphOf(target, surveyed, scripting.externals);
  const [table, results, files, providers] = await tablesOf(surveyed, streams);
  roots.schemas = await otherModules(graph, surveyed, files);
  const cargo = await cargoOf(graph, scripting.includes, scripting.output);
  const externals = externalsOf(graph, scripting.externals);
  if (externals.folders.size && cargo.projectReason) {
    throw new Failure(
      `--external needs a project that can be bundled. This one is carried as files, because ${cargo.projectReason}.`,
    );
  }
  const layout = layoutOf(graph, cargo);
  const archive = layout.files.size ? await archiveOf(graph, layout, cargo.projectReason !== undefined) : undefined;
  const carried = archive && carriedOf(cargo, layout, archive, roots);
  const bundled = cargo.projectReason ? "" : await bundleModules({
    graph,
    entryCode: entryCodeOf(graph, roots, surveyed) + schemaCodeOf(graph, roots),
    main: roots.script,
    externalModules: externals.modules,
    carriedPlace: (url) =>
      isInstalled(url) && cargo.packages.has(packageFolderOf(url)) ? layout.placeOf(url) : undefined,
  });
  const [facts, commands] = await factsOf(target, surveyed, table, results);

  // The parameters of `bundled` hide CommonJS's variables from the modules, however the script is run.
  const code = `#!/usr/bin/env node
// Built by magicli ${VERSION}. It runs on Node, Deno and Bun, as CommonJS or as a module.
"use strict";
(async (MAGICLI_REQUIRE) => {
if (!globalThis.Deno && !process.getBuiltinModule) MAGICLI_REQUIRE ??= (await import("node:module")).createRequire(process.argv[1]);
${UNPACKER}
return ${await runTimeCode()};
})(typeof require === "function" ? require : undefined).then((${BRIDGE}) => ${BRIDGE}.start({
facts: ${
    JSON.stringify({
      ...facts,
      providers,
      wiringName: surveyed.beside?.url?.split("/").at(-1),
      carried,
      isExecutable: scripting.isExecutable,
    })
  },
bundled: (async (${BRIDGE}, require, module, exports, __dirname, __filename) => {
${externals.prelude}${bundled}
}),
libraries: ${await librariesCode(scripting.withMcp)},
archive: ${holderOf(archive?.text ?? "")},
}));
`;
  const inputs = [...graph.modules.keys()];
  const ownBundled = cargo.projectReason ? [] : inputs.filter(isOwn);
  const account = [
    ...bundledLines(ownBundled),
    ...archive ? carriedLines(cargo, layout, archive) : [],
    ...[...externals.folders.keys()].map((name) =>
      `It needs ${name} beside it. List that among your package's dependencies.`
    ),
  ];
  const own = [...ownBundled, ...[...layout.files.values()].filter(isOwn)];
  refuseSecrets(own, scripting.includes, cargo.isIgnored);
  return { code, commands, carried, externals: externals.folders, account, warnings: lackWarnings(cargo) };
}

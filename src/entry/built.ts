// The way in for a tool that `--build` wrote. It has no parser: the script holds its module and its signatures.
import { COMPLETE_FLAG } from "../args/matching/built_ins.ts";
import { remembering } from "../base/collections.ts";
import { Failure, orNothing, UsageError } from "../base/errors.ts";
import { flagNamed } from "../base/flags.ts";
import type { Module } from "../base/module.ts";
import { EXECUTABLE_VARIABLE, type Facts, TRIAL_FLAG, WIRING } from "../builder/facts.ts";
import { commandNames, signaturesIn } from "../builder/signature_table.ts";
import { catalogOf } from "../command/catalog.ts";
import { toSettings } from "../command/settings.ts";
import { embed, isEmbedded, loadLibrary, type Packed } from "../host/embedded_libraries.ts";
import { join, toPath, toUrl } from "../host/paths.ts";
import { readEnv } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { fail, type Outcome } from "../io/outcome.ts";
import { processStreams, type Streams } from "../io/streams.ts";
import { type Bridge, bridgeFor } from "../load/carried/bundled_modules.ts";
import { restoreProto } from "../load/common_js.ts";
import type { Channel } from "../mcp/channel.ts";
import { mayHaveEnvFlag, type Run, runApp } from "../pipeline/run.ts";
import { guardEarlyOutput } from "./early_output.ts";
import { finish } from "./exit.ts";

/** What the script holds. */
export interface Tool {
  facts: Facts;
  bundled(bridge: Bridge, require: unknown): Promise<void>;
  /** The code of each library that a call may need. */
  libraries: Record<string, Packed>;
  /** The files that it carries. */
  archive: Packed;
}

const MCP = "@modelcontextprotocol/server";

/** Gives a function for the URL at which the user has put the tool. */
function toolUrlOf({ isExecutable }: Facts): () => string {
  const launcher = isExecutable ? readEnv(EXECUTABLE_VARIABLE) : undefined;
  const executable = runtime.isCompiled ? runtime.execPath() : launcher;
  // A relative path must be read before the module can change the working directory.
  const url = executable && toUrl(executable);
  return remembering<void, string>(() => realUrl(url || runtime.mainModule().replace(/#.*/, "")));
}

function realUrl(url: string): string {
  if (!runtime.isAllowed({ name: "read" })) return url;
  return orNothing(() => toUrl(runtime.files.realPath(toPath(url)))) ?? url;
}

/** Runs the module's top level, from the bundle or from the files that the tool carries. */
async function loadModule(tool: Tool, toolUrl: () => string): Promise<Bridge> {
  const { facts } = tool;
  const toolFolder = (): string => join(toolUrl(), "./");
  const unpacked = facts.carried && await import("./unpacked.ts");
  const root = unpacked?.unpackFiles(facts.carried!, tool.archive, toolUrl);
  const bridge = bridgeFor({ toolFolder, root, env: facts.env });
  if (facts.isForNode) restoreProto();
  try {
    if (facts.carried?.project) await unpacked!.runProject(root!, facts.carried.project, bridge);
    else await tool.bundled(bridge, bridge.require);
    return bridge;
  } catch (cause) {
    const platform = facts.carried?.platform;
    throw new Failure(`Cannot load ${facts.name}${platform ? `, which was built for ${platform}` : ""}`, { cause });
  }
}

async function run(tool: Tool, streams: Streams): Promise<Outcome> {
  const { facts } = tool;

  const needsFlags = facts.carried && runtime.name === "deno" && !facts.isExecutable;
  const status = needsFlags ? await (await import("./unpacked.ts")).restartDeno() : undefined;
  if (status !== undefined) return { status };

  embed(tool.libraries);
  // The variables are set before the module loads, unless it takes the module to tell whose flag that is.
  const words = mayHaveEnvFlag(runtime.args()) && runtime.args()[0] !== COMPLETE_FLAG && !facts.claimsEnvFile
    ? (await import("../pipeline/env_flags.ts")).applyEnvFlags(runtime.args())
    : runtime.args();
  const channelOf = async (): Promise<Channel> => (await import("../mcp/channel.ts")).channelOf(streams);
  const isAsking = words.some((word) => word === "-h" || flagNamed(word.replace(/^--|=.*/g, ""))?.role === "question");
  const isServing = words[0] === "--mcp" && !facts.claimsMcp && !isAsking && isEmbedded(MCP);
  const channel = isServing ? await channelOf() : undefined;
  const onPurpose = guardEarlyOutput(isServing ? [] : words);
  const toolUrl = toolUrlOf(facts);
  const { options = {}, exports, others } = await loadModule(tool, toolUrl);
  const module: Module = {
    exports: options.module ?? exports,
    isNamespace: Boolean(options.module),
    url: `file:///${facts.isPublished ? "node_modules/" : ""}${facts.name}`,
    get home(): string {
      return toolUrl();
    },
    manifest: () => facts.manifest,
    reach: (file) => Promise.resolve({ exports: others[file] }),
  };
  const settings = toSettings(options);
  if (words[0] === TRIAL_FLAG) {
    await streams.stdout.write(`${TRIAL_FLAG}${JSON.stringify(commandNames(catalogOf(module, settings)))}\n`);
    return { status: 0 };
  }

  const serve: Run["serve"] = async (app, names, flags) => {
    if (!isEmbedded(MCP)) {
      throw new UsageError("This tool was built without its MCP server. Build it again, with --mcp beside --build.");
    }
    const server = await import("../mcp/server.ts");
    return await server.serve(loadLibrary(MCP), app, { names, flags }, streams, channel ?? await channelOf());
  };
  const signatures = signaturesIn(facts.table, facts.results);
  const beside = { exports: others[WIRING], url: facts.wiringName, manifest: () => ({}) };
  const wiring = facts.providers &&
    new (await import("../command/wiring.ts")).Wiring(beside, facts.providers, toolUrl());
  return await runApp({ module, settings, signatures, wiring }, {
    words,
    streams,
    onPurpose,
    serve,
    cannotServe: !isEmbedded(MCP),
  });
}

export function start(tool: Tool): void {
  const streams = processStreams();
  finish(run(tool, streams).catch((error) => fail(error, streams)), true);
}

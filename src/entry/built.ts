// The way in for a tool that `--build` wrote. It has no loader and no parser: the script holds its module and signatures.
import type { MagicliOptions } from "../base/config.ts";
import { Failure, UsageError } from "../base/errors.ts";
import type { Manifest } from "../base/module.ts";
import { signaturesIn } from "../build/table.ts";
import { toSettings } from "../command/settings.ts";
import { join, toPath } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { processStreams, type Streams } from "../io/streams.ts";
import { restoreProto } from "../load/common_js.ts";
import { asNamespace, namespaceOf } from "../load/hooks/namespace.ts";
import type { Channel } from "../mcp/channel.ts";
import type { Sdk } from "../mcp/server.ts";
import { fail, type Outcome } from "../pipeline/outcome.ts";
import { type Run, runApp } from "../pipeline/run.ts";
import { guardEarlyOutput } from "./early_output.ts";
import { finish } from "./exit.ts";

/** What was learnt as the tool was built. */
export interface Facts {
  /** The module's file name. */
  name: string;
  manifest: Manifest;
  table: string;
  results: string;
  isForNode: boolean;
  /** Its root command would take `--mcp` for itself. */
  claimsMcp: boolean;
}

/** What the bundled code uses in place of a module system, and where it leaves its exports. */
function bridgeFor() {
  let scriptUrl: string | undefined;
  const url = (): string => scriptUrl ??= runtime.mainModule();
  const requireBeside = () => runtime.builtIn<typeof import("node:module")>("module").createRequire(url());
  const require = (id: string): unknown => id.startsWith("node:") ? runtime.builtIn(id) : requireBeside()(id);
  const bridge = {
    exports: undefined as unknown,
    options: undefined as MagicliOptions | undefined,
    magicli: (options: MagicliOptions = {}): void => void (bridge.options ??= options),
    require: Object.assign(require, { resolve: (id: string) => requireBeside().resolve(id), cache: {} }),
    meta: {
      main: false,
      resolve: (specifier: string): string => join(url(), specifier),
      get url(): string {
        return url();
      },
      get filename(): string {
        return toPath(url());
      },
      get dirname(): string {
        return toPath(join(url(), "./")).replace(/(?<=.)[/\\]$/, "");
      },
    },
    asNamespace,
    namespaceOf,
    nothing: "",
  };
  return bridge;
}

type Bundled = (bridge: ReturnType<typeof bridgeFor>, require: unknown) => Promise<void>;

type BundledSdk = (require: unknown) => Sdk;

async function run(facts: Facts, bundled: Bundled, sdk: BundledSdk | undefined, streams: Streams): Promise<Outcome> {
  const words = runtime.args();
  const channelOf = async (): Promise<Channel> => (await import("../mcp/channel.ts")).channelOf(streams);
  const isServing = sdk && words[0] === "--mcp" && !facts.claimsMcp && !words.some((word, at) => at && word[0] === "-");
  const channel = isServing ? await channelOf() : undefined;
  const onPurpose = guardEarlyOutput(isServing ? [] : words);
  if (facts.isForNode) restoreProto();
  const bridge = bridgeFor();
  await bundled(bridge, bridge.require).catch((cause) =>
    Promise.reject(new Failure(`Cannot load ${facts.name}`, { cause }))
  );

  const { options = {} } = bridge;
  const module = {
    exports: options.module ?? bridge.exports,
    isNamespace: Boolean(options.module),
    url: `file:///${facts.name}`,
    manifest: () => facts.manifest,
  };
  const serve: Run["serve"] = async (app, names) => {
    if (!sdk) {
      throw new UsageError("This tool was built without its MCP server. Build it again, with --mcp beside --build.");
    }
    return await (await import("../mcp/server.ts")).serve(
      sdk(bridge.require),
      app,
      names,
      streams,
      channel ?? await channelOf(),
    );
  };
  const setup = { module, settings: toSettings(options), signatures: signaturesIn(facts.table, facts.results) };
  return await runApp(setup, { words, streams, onPurpose, serve });
}

export function start(facts: Facts, bundled: Bundled, sdk?: BundledSdk): void {
  const streams = processStreams();
  finish(run(facts, bundled, sdk, streams).catch((error) => fail(error, streams)), true);
}

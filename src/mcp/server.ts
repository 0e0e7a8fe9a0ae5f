// Serves a module's commands as tools of the Model Context Protocol.
import type * as Core from "@modelcontextprotocol/server";
import type * as Stdio from "@modelcontextprotocol/server/stdio";
import type { BuiltIns } from "../base/flags.ts";
import { quote, shellWord } from "../base/text.ts";
import { Providers } from "../call/providers.ts";
import { type App, launcherOf, productOf } from "../command/app.ts";
import { watchChildren } from "../host/containment.ts";
import { runtime } from "../host/runtime.ts";
import { interruption } from "../io/interruption.ts";
import { type Outcome, warnOn } from "../io/outcome.ts";
import type { Streams } from "../io/streams.ts";
import { askingHost, Question } from "./asking.ts";
import { CallRunner, type ToolCall } from "./calls.ts";
import type { Channel } from "./channel.ts";
import { definitionOf, type Tool, toolsOf } from "./tools.ts";
import { ChannelTransport } from "./transport.ts";

export type Sdk = Pick<typeof Core, "Server" | "ProtocolError" | "isJSONRPCRequest"> & Pick<typeof Stdio, "serveStdio">;

const MOST_TOOLS_FOR_HOSTS = 100;
const INVALID_PARAMS = -32602;
/** At the end of the input, calls get this long to finish; then they are aborted, and get a moment to clean up. */
const LAST_CALLS_MS = 1000;
const CLEAN_UP_MS = 500;
/** After this many notifications of one call's progress, they are thinned out. */
const FREE_NOTIFICATIONS = 100;
const NOTIFICATION_MS = 100;

async function waitUntil(isDone: () => boolean, milliseconds: number): Promise<void> {
  for (const end = Date.now() + milliseconds; !isDone() && Date.now() < end;) {
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

/** The protocol wants progress that only grows, and none once the call has its answer. */
function progressFor({ _meta, notify }: Core.ServerContext["mcpReq"], isOpen: () => boolean): ToolCall["onProgress"] {
  const progressToken = _meta?.progressToken;
  let count = 0;
  let last = { progress: -Infinity, sentAt: 0 };
  return (progress, total) => {
    if (progressToken === undefined || !isOpen()) return;
    if (typeof progress !== "number" || !Number.isFinite(progress) || progress <= last.progress) return;
    count++;
    const isTooSoon = count > FREE_NOTIFICATIONS && Date.now() - last.sentAt < NOTIFICATION_MS;
    if (isTooSoon && progress !== total) return;
    last = { progress, sentAt: Date.now() };
    const params = { progressToken, progress, total: Number.isFinite(total) ? total as number : undefined };
    notify({ method: "notifications/progress", params }).catch(() => {});
  };
}

function tooManyTools(app: App, tools: Tool[]): string {
  const [program, ...target] = launcherOf(app);
  const examples = tools.slice(0, 2).map(({ entry }) => entry.name).filter(Boolean);
  const line = [program, "--mcp", ...target, ...examples].map(shellWord).join(" ");
  return `${tools.length} tools are more than many hosts take. Name the commands or groups to serve, as in: ${line}`;
}

export interface ServerLine {
  /** The names of what is to be served, and the options that hold for every call. */
  names: string[];
  /** The flags that stood before the target. */
  flags: BuiltIns;
}

/** Resolves at the end of the input. */
export async function serve(
  sdk: Sdk,
  app: App,
  line: ServerLine,
  streams: Streams,
  channel: Channel,
): Promise<Outcome> {
  const isYes = (word: string): boolean => word === "--yes" || word === "-y";
  const saysYes = line.flags.yes || line.names.some(isYes);
  const tools = new Map((await toolsOf(app, line.names, isYes)).map((tool) => [tool.name, tool]));
  if (tools.size > MOST_TOOLS_FOR_HOSTS) await warnOn(streams)(tooManyTools(app, [...tools.values()]));
  const providers = app.wiring && new Providers();
  const runner = new CallRunner(app, streams, providers);
  const endChildren = streams.ownsProcess ? watchChildren() : undefined;
  const { stem, version = "0.0.0", description } = productOf(app);
  const running = new Set<object>();

  const makeServer = (): Core.Server => {
    const server = new sdk.Server({ name: stem, version }, { capabilities: { tools: {} }, instructions: description });
    server.setRequestHandler(
      "tools/list",
      () => ({ tools: JSON.parse(JSON.stringify([...tools.values()].map(definitionOf))) }),
    );
    server.setRequestHandler("tools/call", async ({ params }, { mcpReq }) => {
      const tool = tools.get(params.name);
      if (!tool) throw new sdk.ProtocolError(INVALID_PARAMS, `There is no tool ${quote(params.name)}.`);
      running.add(mcpReq);
      const onProgress = progressFor(mcpReq, () => running.has(mcpReq));
      const confirm = saysYes ? () => Promise.resolve() : askingHost(server, mcpReq);
      const result = await runner.run({
        tool,
        args: params.arguments ?? {},
        signal: mcpReq.signal,
        onProgress,
        confirm,
      });
      running.delete(mcpReq);
      if (result instanceof Question) return result.result as Core.CallToolResult;
      return server.projectCallToolResult(result as Core.CallToolResult, undefined);
    });
    return server;
  };
  const transport = new ChannelTransport(channel, sdk.isJSONRPCRequest);
  const connection = sdk.serveStdio(makeServer, { transport });

  // A host ends its server with a signal too, and the providers must still end.
  const isSignalled = new Promise((resolve) =>
    providers && streams.ownsProcess && interruption().addEventListener("abort", resolve)
  );
  await Promise.race([transport.ended, isSignalled]);
  await waitUntil(() => !transport.open.size, LAST_CALLS_MS);
  await connection.close();
  await waitUntil(() => !running.size, CLEAN_UP_MS);
  await providers?.close();
  endChildren?.();
  // A status that a tool set was that call's affair.
  if (streams.ownsProcess) runtime.exitCode = 0;
  return { status: 0, isOver: true };
}

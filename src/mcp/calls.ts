// Runs the calls of a server. They overlap, and whatever one of them does costs only that call.
import type { Missing } from "../args/required.ts";
import { Failure } from "../base/errors.ts";
import type { App } from "../command/app.ts";
import { surviveStrays } from "../host/containment.ts";
import { runtime } from "../host/runtime.ts";
import { takeOutput } from "../host/user_output.ts";
import { report } from "../io/report.ts";
import type { Streams } from "../io/streams.ts";
import { type Caller, hooksAround, invoke } from "../pipeline/invoke.ts";
import { bindArguments } from "./input.ts";
import { type ToolResult, Transcript } from "./output.ts";
import type { Tool } from "./tools.ts";

export interface Call {
  tool: Tool;
  args: Record<string, unknown>;
  signal: AbortSignal;
  onProgress(done: unknown, total?: unknown): void;
}

interface Running {
  transcript: Transcript;
  fail(error: unknown): void;
}

class Exited extends Failure {}

/** Gives the function that runs one call. */
export function callRunner(app: App, { stderr, ownsProcess }: Streams): (call: Call) => Promise<ToolResult> {
  const current = new (runtime.builtIn<typeof import("node:async_hooks")>("async_hooks").AsyncLocalStorage)<Running>();
  const open = new Set<Running>();
  const running = (): Running | undefined => open.has(current.getStore()!) ? current.getStore() : undefined;
  const blame = (call: Running | undefined, error: unknown): void => {
    if (call) call.fail(error);
    else if (!(error instanceof Exited)) stderr.write(report(error));
  };
  if (ownsProcess) {
    takeOutput((write) => {
      const call = write.isConsole && write.stream === "stdout" ? running() : undefined;
      call?.transcript.log(write.bytes);
      return call !== undefined;
    });
    runtime.trapExit((status) => {
      const error = new Exited(`The function tried to end the process, with status ${status}.`);
      running()?.fail(error);
      throw error;
    });
    // A call that has lost its callback would never answer. If nothing says whose it was, it was the only one's.
    const onlyOne = (): Running | undefined => open.size === 1 && !current.getStore() ? [...open][0] : undefined;
    surviveStrays(
      (error) => blame(running() ?? (error instanceof Exited ? undefined : onlyOne()), error),
      (error) => blame(running(), error),
    );
  }

  return async ({ tool, args, signal, onProgress }) => {
    const keyOf = (name: string): string =>
      [...tool.properties].find(([, option]) => option.name === name)?.[0] ?? name;
    const transcript = new Transcript(signal);
    const caller: Caller = {
      app,
      supplies: () => (what) => what === "signal" ? signal : onProgress,
      warn: (message) => transcript.log(`warning: ${message}\n`),
      spell: ({ name, memberOf }: Missing) => memberOf ? `${keyOf(memberOf.option)}.${memberOf.key}` : keyOf(name),
    };
    const callee = { entry: tool.entry, command: tool.command, hooks: hooksAround(tool.entry, app.settings) };
    const work = async (): Promise<void> =>
      await transcript.add(await invoke(callee, bindArguments(tool, args), caller));
    const call: Running = { transcript, fail: () => {} };
    open.add(call);
    try {
      await new Promise((resolve, reject) =>
        current.run(Object.assign(call, { fail: reject }), work).then(resolve, reject)
      );
      return transcript.result();
    } catch (error) {
      return transcript.result(report(error));
    } finally {
      open.delete(call);
    }
  };
}

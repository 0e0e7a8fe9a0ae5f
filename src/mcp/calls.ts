// Runs the calls of a server. They overlap, and whatever one of them does costs only that call.
import { readAllSettings } from "../args/filling/settings_file.ts";
import type { Missing } from "../args/required.ts";
import { FailedResult, Failure } from "../base/errors.ts";
import { everyCallsSecrets, type Secrets, withOwnSecrets } from "../base/secrets.ts";
import { type Caller, hooksAround } from "../call/caller.ts";
import { execute } from "../call/execute.ts";
import { type ExitCodes, overlappingExitCodes } from "../call/exit_codes.ts";
import { prepare } from "../call/prepare.ts";
import type { Providers } from "../call/providers.ts";
import type { App } from "../command/app.ts";
import { surviveStrays } from "../host/containment.ts";
import { runtime } from "../host/runtime.ts";
import { takeOutput, type Write } from "../host/user_output.ts";
import { report } from "../io/report.ts";
import { type Streams, streamsOf } from "../io/streams.ts";
import { Question } from "./asking.ts";
import { bindArguments } from "./input.ts";
import type { Tool } from "./tools.ts";
import { type ToolResult, Transcript } from "./transcript.ts";

export interface ToolCall {
  tool: Tool;
  args: Record<string, unknown>;
  signal: AbortSignal;
  onProgress(done: unknown, total?: unknown): void;
  confirm: Caller["confirm"];
}

interface Running {
  transcript: Transcript;
  secrets: Secrets;
  /** Answers with an error, without waiting for the function. */
  fail(error: unknown): void;
}

const asyncHooks = (): typeof import("node:async_hooks") => runtime.builtIn("async_hooks");

class Exited extends Failure {}

function callerFor(app: App, { tool, signal, onProgress, confirm }: ToolCall, exitCodes: ExitCodes): Caller {
  const keyOf = (name: string): string => [...tool.properties].find(([, option]) => option.name === name)?.[0] ?? name;

  return {
    app,
    // Only the host's options can name a file, and none can name standard input.
    sources: { stdin: streamsOf({ stdin: "" }).stdin, opened: [] },
    exitCodes,
    signal: () => signal,
    abandoned: signal,
    onProgress: () => onProgress,
    confirm,
    spell: ({ name, memberOf }: Missing) => memberOf ? `${keyOf(memberOf.option)}.${memberOf.key}` : keyOf(name),
  };
}

export class CallRunner {
  /** The call on whose behalf the code is running. */
  readonly #context = new (asyncHooks().AsyncLocalStorage)<Running>();
  /** The calls that have no answer yet. */
  readonly #open = new Set<Running>();
  readonly #exitCodes = overlappingExitCodes();

  constructor(private readonly app: App, private readonly streams: Streams, private readonly providers?: Providers) {
    if (!streams.ownsProcess) return;
    takeOutput((write) => this.#takeLog(write));

    runtime.trapExit((status) => {
      const error = new Exited(`The function tried to end the process, with status ${status}.`);
      this.#current()?.fail(error);
      throw error;
    });
    surviveStrays(
      // A call that has lost its callback would never answer, so it is failed even on a guess.
      (error) => this.#blame(this.#current() ?? (error instanceof Exited ? undefined : this.#onlyCall()), error),
      (error) => this.#blame(this.#current(), error),
    );
  }

  /** The open call on whose behalf the code is running now. */
  #current(): Running | undefined {
    const call = this.#context.getStore();
    return call && this.#open.has(call) ? call : undefined;
  }

  /** The one open call, where the runtime has forgotten on whose behalf the code is running. */
  #onlyCall(): Running | undefined {
    return this.#open.size === 1 && !this.#context.getStore() ? [...this.#open][0] : undefined;
  }

  #blame(call: Running | undefined, error: unknown): void {
    if (call) call.fail(error);
    else if (!(error instanceof Exited)) {
      this.streams.stderr.write(withOwnSecrets(everyCallsSecrets(), () => report(error)));
    }
  }

  /** The model gets all that a call gives to the console. Its warnings and errors go on to the host's log as well. */
  #takeLog({ isConsole, stream, bytes }: Write): boolean {
    const call = isConsole ? this.#current() : undefined;
    call?.transcript.log(bytes);
    return call !== undefined && stream === "stdout";
  }

  async #work(call: ToolCall, running: Running): Promise<void> {
    const { entry, command } = call.tool;
    const callee = { entry, command, hooks: hooksAround(entry, this.app.settings, false) };
    const finish = (result: unknown): Promise<void> => running.transcript.add(result);
    const caller = {
      ...callerFor(this.app, call, this.#exitCodes),
      finish,
      secrets: running.secrets,
      around: this.providers?.around,
    };
    try {
      const addSettings = command.settingsFiles && await readAllSettings({ app: this.app, entry, command }, {});
      const bound = withOwnSecrets(running.secrets, () => bindArguments(call.tool, call.args, addSettings));
      await execute(callee, await prepare(callee, bound, caller), caller);
    } catch (error) {
      if (error instanceof FailedResult) await finish(error.result);
      throw error;
    }
  }

  async run(call: ToolCall): Promise<ToolResult | Question> {
    const running: Running = { transcript: new Transcript(call.signal), secrets: new Map(), fail: () => {} };
    this.#open.add(running);
    try {
      await new Promise((resolve, reject) => {
        running.fail = reject;
        this.#context.run(running, () => this.#exitCodes.during(() => this.#work(call, running))).then(resolve, reject);
      });
      return running.transcript.result();
    } catch (error) {
      if (error instanceof Question) return error;
      return running.transcript.result(withOwnSecrets(running.secrets, () => report(error)));
    } finally {
      this.#open.delete(running);
    }
  }
}

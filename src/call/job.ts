// Gathers all that is needed to call a command from a command line, once or for each record.

import { valueOf } from "../args/call.ts";
import type { Surroundings } from "../args/matching/bind.ts";
import { type Request, surroundingsOf } from "../args/matching/request.ts";
import type { Form } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import type { App } from "../command/app.ts";
import { runtime } from "../host/runtime.ts";
import type { Streams } from "../io/streams.ts";
import { type Callee, type Caller, hooksAround } from "./caller.ts";
import { exitCodesInTurn } from "./exit_codes.ts";
import { hasHoles } from "./holes.ts";
import type { Providers } from "./providers.ts";
import type { Supplies } from "./supplies.ts";

/** It is less than the time after which a signal ends the process, so that the providers can still end. */
const PATIENCE_MS = 3000;

export interface Job {
  request: Request;
  callee: Callee;
  caller: Caller;
  surroundings: Surroundings;
  streams: Streams;
  /** It is there if a function may want a signal or a progress bar. */
  supplies?: Supplies;
  /** It is there under `--with`. */
  providers?: Providers;
  /** A function ran, so what it started may still be at work. */
  hasCalled?: boolean;
}

/** A function that has a `yes` of its own has taken the flag for itself. */
export function saysYes({ options }: Form, args: Args): boolean {
  const own = options.find(({ name }) => name === "yes");
  return own !== undefined && valueOf(own, args) === true;
}

/** The line's surroundings, with the settings of its `--config` and of the module's `@config`. */
export async function configuredSurroundings(app: App, request: Request): Promise<Surroundings> {
  const { entry, command, builtIns } = request;
  const surroundings = surroundingsOf(app, entry);
  if (builtIns.config === undefined && !command?.settingsFiles) return surroundings;
  const { readAllSettings } = await import("../args/filling/settings_file.ts");
  return { ...surroundings, addSettings: await readAllSettings({ app, entry, command: command! }, builtIns) };
}

export async function jobFor(app: App, request: Request, streams: Streams): Promise<Job> {
  const { entry, steps, builtIns } = request;
  const command = request.command!;
  const mayNeedSupplies = steps.length > 0 || app.wiring !== undefined || command.forms.some(hasHoles);
  const supplies = mayNeedSupplies ? (await import("./supplies.ts")).suppliesFor(streams) : undefined;
  const providers = app.wiring && new (await import("./providers.ts")).Providers();
  const follower = steps.length ? new (await import("./steps.ts")).StepFollower(app, request) : undefined;

  const caller: Caller = {
    app,
    sources: { stdin: streams.stdin, opened: [], encoding: builtIns.encoding },
    exitCodes: exitCodesInTurn(),
    around: providers?.around,
    signal: () => supplies!.signal(),
    onProgress: () => supplies!.onProgress(),
    async confirm(command, form, args): Promise<void> {
      if (!builtIns.yes && !saysYes(form, args)) {
        await (await import("./confirm.ts")).confirm(command, form, args, streams);
      }
    },
    beforeCall(): void {
      job.hasCalled = true;
    },
  };
  // With `--each`, standard input is the records' own, or could be read only for the first call.
  const hooks = hooksAround(entry, app.settings, builtIns.each === undefined);
  const callee = { entry, command, hooks, follow: follower?.follow };
  const job: Job = {
    request,
    callee,
    caller,
    surroundings: await configuredSurroundings(app, request),
    streams,
    supplies,
    providers,
  };
  // Calls that heed their signal, and those of `--each`, get a while to end by themselves.
  const mayEndWell = builtIns.each !== undefined ||
    command.forms.some(({ options }) => options.some(({ supplied }) => supplied === "signal"));
  if (providers) supplies!.onInterrupt(() => runtime.later(mayEndWell ? PATIENCE_MS : 0, () => providers.cutOff()));
  return job;
}

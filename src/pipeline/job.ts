// Gathers all that is needed to call a command from a command line.
import type { Surroundings } from "../args/matching/bind.ts";
import { type Request, surroundingsOf } from "../args/matching/request.ts";
import type { App } from "../command/app.ts";
import type { Streams } from "../io/streams.ts";
import { type Callee, type Caller, hooksAround } from "./invoke.ts";
import { warnOn } from "./outcome.ts";
import type { Supplies } from "./supplies.ts";

/** Everything that is needed to call a command from a command line, once or for each record. */
export interface Job {
  request: Request;
  callee: Callee;
  caller: ShellCaller;
  surroundings: Surroundings;
  streams: Streams;
}

export interface ShellCaller extends Caller {
  /** It is there once a function has wanted a signal or a progress bar. */
  supplied?: Supplies;
  /** A function ran, so what it started may still be at work. */
  hasCalled?: boolean;
}

/** What differs between calling once and calling for each record. */
export interface Manner {
  warn: Caller["warn"];
  confirm: NonNullable<Caller["confirm"]>;
  /** Whether the hook for standard input runs. */
  readsStdin: boolean;
}

export function mannerOfOneCall({ builtIns }: Request, streams: Streams): Manner {
  return {
    warn: warnOn(streams),
    async confirm(command, form, args): Promise<void> {
      if (!builtIns.yes) await (await import("./confirm.ts")).confirm(command, form, args, streams);
    },
    readsStdin: true,
  };
}

function shellCaller(app: App, streams: Streams, { warn, confirm }: Manner): ShellCaller {
  const supply: Supplies["supply"] = (what) => caller.supplied!.supply(what);
  const prepareSupplies = async (): Promise<Supplies["supply"]> => {
    const { suppliesFor } = await import("./supplies.ts");
    caller.supplied ??= suppliesFor(streams);
    return supply;
  };
  const caller: ShellCaller = {
    app,
    warn,
    sources: { stdin: streams.stdin, opened: [], warn },
    supplies({ options }) {
      const isFirstNeed = !caller.supplied && options.some(({ supplied }) => supplied);
      return isFirstNeed ? prepareSupplies() : supply;
    },
    confirm,
    beforeCall(): void {
      caller.hasCalled = true;
    },
  };
  return caller;
}

export async function jobFor(app: App, request: Request, streams: Streams, manner: Manner): Promise<Job> {
  const { entry, steps, builtIns } = request;
  const command = request.command!;
  const caller = shellCaller(app, streams, manner);
  const { StepFollower } = steps.length ? await import("./steps.ts") : {};
  const follow = StepFollower && new StepFollower(entry, steps, caller, builtIns).follow;
  const surroundings = surroundingsOf(app, entry);
  if (builtIns.config !== undefined) {
    const { readSettings } = await import("../args/filling/settings_file.ts");
    surroundings.addSettings = await readSettings({ app, entry, command, path: builtIns.config }, caller.warn);
  }
  return {
    request,
    caller,
    surroundings,
    streams,
    callee: {
      entry,
      command,
      hooks: hooksAround(entry, app.settings, { between: follow, readsStdin: manner.readsStdin }),
    },
  };
}

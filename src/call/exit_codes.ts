// Finds out which call has set the exit code. There is one for the whole process, and calls may overlap.

import { runtime } from "../host/runtime.ts";
import { interruptedBy } from "../io/interruption.ts";

export interface ExitCodes {
  /** Runs one call, with all that it goes on to do. */
  during<T>(work: () => T): T;
  /** The failing code that the running call has set, or 0. It is then cleared. */
  take(): number;
}

/** For calls that never overlap. A code that was there before the first is none of theirs. */
export function exitCodesInTurn(): ExitCodes {
  const before = runtime.exitCode;
  return {
    during: (work) => work(),
    take(): number {
      const status = runtime.exitCode;
      // After a signal, the code is magicli's own.
      if (status === before || interruptedBy()) return 0;
      runtime.exitCode = before;
      return status;
    },
  };
}

/** While calls overlap, the code is collected whenever one of them starts to wait, before another can run. */
export function overlappingExitCodes(): ExitCodes {
  const { AsyncLocalStorage, createHook } = runtime.builtIn<typeof import("node:async_hooks")>("async_hooks");
  const context = new AsyncLocalStorage<{ status: number }>();
  const open = new Set<{ status: number }>();
  const { take } = exitCodesInTurn();
  const current = (): { status: number } | undefined =>
    context.getStore() ?? (open.size === 1 ? [...open][0] : undefined);

  function collect(): void {
    const status = take();
    const call = status ? current() : undefined;
    if (call) call.status = status;
  }
  const hook = createHook({ init: collect, promiseResolve: collect });

  return {
    during<T>(work: () => T): T {
      collect();
      const call = { status: 0 };
      const end = (): void => {
        open.delete(call);
        if (open.size < 2) hook.disable();
      };
      if (open.add(call).size > 1) hook.enable();
      let result: T | undefined;
      try {
        result = context.run(call, work);
        return result;
      } finally {
        if (result instanceof Promise) result.then(end, end);
        else end();
      }
    },
    take(): number {
      collect();
      const call = current();
      const status = call?.status ?? 0;
      if (call) call.status = 0;
      return status;
    },
  };
}

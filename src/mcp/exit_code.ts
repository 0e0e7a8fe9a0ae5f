// Finds out which call has set the exit code. There is one for the whole process, and calls overlap.
import { runtime } from "../host/runtime.ts";

export interface ExitCodeWatch {
  /** Gives a code that has been set to the call that is running now, and clears it. */
  collect(): void;
  /** While calls overlap, the code is collected whenever one of them starts to wait, before another can run. */
  setOverlapping(isOverlapping: boolean): void;
}

export function watchExitCode(onSet: (status: number) => void): ExitCodeWatch {
  const collect = (): void => {
    const status = runtime.exitCode;
    if (!status) return;
    runtime.exitCode = 0;
    onSet(status);
  };
  const { createHook } = runtime.builtIn<typeof import("node:async_hooks")>("async_hooks");
  const hook = createHook({ init: collect, promiseResolve: collect });
  return {
    collect,
    setOverlapping(isOverlapping): void {
      if (isOverlapping) hook.enable();
      else hook.disable();
    },
  };
}

// What a command line's function is given for an AbortSignal and for `onProgress`.
import { interruptedBy, interruption } from "../io/interruption.ts";
import { type ProgressBar, progressBar } from "../io/progress.ts";
import type { Streams } from "../io/streams.ts";
import type { Caller } from "./caller.ts";

export interface Supplies extends Pick<Caller, "signal" | "onProgress"> {
  /** From now on, a signal only calls the listener. */
  onInterrupt(listener: () => void): void;
  /** The output is complete. Says whether a signal cut it short. */
  close(): boolean;
}

export function suppliesFor({ ownsProcess, stderr }: Streams): Supplies {
  let bar: ProgressBar | undefined;
  let keepAlive: ReturnType<typeof setInterval> | undefined;
  return {
    onProgress(): ProgressBar["update"] {
      if (ownsProcess && stderr.isTerminal) bar ??= progressBar();
      return bar?.update ?? (() => {});
    },
    signal(): AbortSignal {
      if (!ownsProcess) return new AbortController().signal;
      // The function may be waiting for nothing but the signal.
      keepAlive ??= setInterval(() => {}, 2 ** 30);
      return interruption();
    },
    onInterrupt(listener): void {
      if (ownsProcess) interruption().addEventListener("abort", listener);
    },
    close(): boolean {
      bar?.close();
      clearInterval(keepAlive);
      return interruptedBy() !== undefined;
    },
  };
}

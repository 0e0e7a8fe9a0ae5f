// The AbortSignal that Ctrl-C and SIGTERM abort, for a function that takes one.
import { SIGNAL_STATUSES } from "../base/errors.ts";
import type { Signal } from "../host/interface.ts";
import { runtime } from "../host/runtime.ts";

const GRACE_MS = 5000;
const SIGNALS: Signal[] = ["SIGINT", "SIGTERM"];

let controller: AbortController | undefined;

/** The signal that has aborted it. */
export let interruptedBy: Signal | undefined;

export const isListening = (signal: Signal): boolean => controller !== undefined && SIGNALS.includes(signal);

/** From now on, the first signal only aborts. It stays so after the call, for a server that the function started. */
export function interruption(): AbortSignal {
  for (const signal of controller ? [] : SIGNALS) {
    runtime.onSignal(signal, () => {
      if (interruptedBy) return runtime.endBy(signal);
      interruptedBy = signal;
      runtime.exitCode = SIGNAL_STATUSES[signal];
      runtime.later(GRACE_MS, () => runtime.endBy(signal));
      controller!.abort();
    });
  }
  return (controller ??= new AbortController()).signal;
}

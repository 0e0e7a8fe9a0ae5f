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

function onSignal(signal: Signal): void {
  if (interruptedBy) return runtime.endBy(signal);
  interruptedBy = signal;
  runtime.exitCode = SIGNAL_STATUSES[signal];
  runtime.later(GRACE_MS, () => runtime.endBy(signal));
  controller!.abort();
}

/** From now on, the first signal only aborts. It stays so after the call, for a server that the function started. */
export function interruption(): AbortSignal {
  if (!controller) {
    controller = new AbortController();
    for (const signal of SIGNALS) runtime.onSignal(signal, () => onSignal(signal));
  }
  return controller.signal;
}

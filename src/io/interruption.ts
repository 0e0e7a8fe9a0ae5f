// The AbortSignal that Ctrl-C and SIGTERM abort, for a function that takes one.
import { SIGNAL_STATUSES } from "../base/errors.ts";
import type { Cancel, Signal } from "../host/interface.ts";
import { endsOnHangUp } from "../host/processes.ts";
import { runtime } from "../host/runtime.ts";
import { hasOwnListener } from "../host/user_output.ts";

const GRACE_MS = 5000;
const SIGNALS: Signal[] = ["SIGINT", "SIGTERM"];

let controller: AbortController | undefined;
let heard: Signal | undefined;

/** The signal that has aborted it, if one has. */
export const interruptedBy = (): Signal | undefined => heard;

/** Whether a function has thrown this because a signal aborted it. Some libraries wrap that in an error of their own. */
export function isInterruption(error: unknown): boolean {
  const isAbort = (each: unknown): boolean => /^(AbortError|CanceledError)$/.test(Object(each).name);
  return heard !== undefined && (isAbort(error) || isAbort(Object(error).cause));
}

let lastWords: (() => void) | undefined;

export function isListening(signal: Signal): boolean {
  return SIGNALS.includes(signal) ? controller !== undefined : lastWords !== undefined;
}

function endBy(signal: Signal): void {
  lastWords?.();
  runtime.endBy(signal);
}

/** `listener` is called just before a signal ends the process. It can't wait for anything. */
export function beforeEndBySignal(listener: () => void): Cancel {
  lastWords = listener;
  const isFatal = endsOnHangUp();
  const stopListening = runtime.onSignal("SIGHUP", () => {
    if (isFatal && !hasOwnListener("SIGHUP")) endBy("SIGHUP");
  });
  return () => {
    lastWords = undefined;
    stopListening();
  };
}

function onSignal(signal: Signal): void {
  if (heard) return endBy(signal);
  heard = signal;
  runtime.exitCode = SIGNAL_STATUSES[signal];
  runtime.later(GRACE_MS, () => endBy(signal));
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

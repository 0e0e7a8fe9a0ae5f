// Ties an outcome to the process.
import { runtime } from "../host/runtime.ts";
import type { Outcome } from "../pipeline/run.ts";

const NEVER_SETTLED = "error: The command ended while waiting for a promise that can never settle.";

/** Sets the exit status. `isDone` says when nothing that is still running is of any use. */
export function finish(work: Promise<Outcome>, isDone: (outcome: Outcome) => boolean | undefined): void {
  const abandoned = (event: Event): void => {
    if (event.defaultPrevented) return;
    console.error(NEVER_SETTLED);
    runtime.exitCode ||= 1;
  };
  addEventListener("beforeunload", abandoned, { once: true });
  work.then((outcome) => {
    removeEventListener("beforeunload", abandoned);
    if (outcome.status) runtime.exitCode ||= outcome.status;
    if (isDone(outcome)) runtime.exit();
  });
}

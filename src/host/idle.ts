// Tells when nothing is left that could keep the process alive. Under Deno, to have listened for that costs a
// twenty-fifth of a plain call. Such a call waits for nothing but its target's import, which Deno watches by itself. So
// there, listening begins only once the work has shown that it waits for something else.
import type { Cancel } from "./interface.ts";
import { runtime } from "./runtime.ts";

/** A plain call takes fewer turns of the queue of promises than this. One that takes more only pays for listening. */
const MOST_TURNS = 200;

let importing: Promise<unknown> | undefined;

/** Marks the import of a module. */
export function watchedByDeno<T>(work: Promise<T>): Promise<T> {
  importing = work.catch(() => {}).then(() => importing = undefined);
  return work;
}

export function onIdle(listener: () => void): Cancel {
  let isCancelled = false;
  let stopListening: Cancel | undefined;
  const listen = async (): Promise<void> => {
    for (let turn = 0; runtime.name === "deno" && turn < MOST_TURNS; turn++) await importing;
    if (!isCancelled) stopListening = runtime.onIdle(listener);
  };
  listen();
  return () => {
    isCancelled = true;
    stopListening?.();
  };
}

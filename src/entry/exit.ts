// Ties an outcome to the process.
import { onIdle } from "../host/idle.ts";
import { runtime } from "../host/runtime.ts";
import { processStreams } from "../io/streams.ts";
import type { Outcome } from "../io/outcome.ts";

const NEVER_SETTLED = "error: The command ended while waiting for a promise that can never settle.";
const KEPT_ALIVE =
  "hint: The command has finished, but something that it opened keeps it alive. To end it anyway, add --exit";
const KEPT_ALIVE_MS = 1000;

/** Deno's own way to end a process leaves out the listeners of `process.on("exit")`, with which a logger flushes. */
function tellExitListeners(): void {
  if (runtime.name !== "deno") return;
  const events = runtime.builtIn<NodeJS.Process>("process");
  events.emit("exit", runtime.exitCode);
  events.removeAllListeners("exit");
}

/** Sets the exit status. With `isCommand`, the process is there for nothing but a call. */
export function finish(work: Promise<Outcome>, isCommand = false): void {
  const { stderr } = processStreams();
  const stopWatching = onIdle(() => {
    stopWatching();
    stderr.write(`${NEVER_SETTLED}\n`);
    runtime.exitCode ||= 1;
  });
  work.then(async ({ status, called, isOver }) => {
    stopWatching();
    await runtime.drained();
    if (status) runtime.exitCode ||= status;
    // Loading the module may have started timers or servers. They matter only to a function that was called.
    if (isOver && called) tellExitListeners();
    if (isOver || (isCommand && !called)) runtime.exit();
    if (called) runtime.later(KEPT_ALIVE_MS, () => stderr.write(`${KEPT_ALIVE}\n`));
  });
}

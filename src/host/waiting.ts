// Tells a terminal what magicli is doing while that takes long, on one line that is cleared afterwards.
import { writeAll } from "./blocking.ts";
import { isDumbTerminal } from "./permissions.ts";
import { runtime } from "./runtime.ts";

/** The time since the process started, after which a person begins to wonder. */
const PATIENCE_MS = 700;
const CLEAR_LINE = "\r\x1b[K";

/** What is being done, the innermost last. */
const doings: string[] = [];
let shown: string | undefined;

function show(doing: string | undefined): void {
  if (doing === shown || !runtime.stderr.isTerminal() || isDumbTerminal()) return;
  const line = doing ? `${doing}…`.slice(0, (runtime.columns() || 80) - 1) : "";
  writeAll(runtime.stderr, new TextEncoder().encode(CLEAR_LINE + line));
  shown = doing;
}

/** Most of the slow work is synchronous, so no timer can interrupt it. It calls this now and then instead. */
export function stillWorking(): void {
  if (doings.length && performance.now() > PATIENCE_MS) show(doings.at(-1));
}

function begin(doing: string, isSlow: boolean): void {
  doings.push(doing);
  if (isSlow) show(doing);
}

function end(): void {
  doings.pop();
  if (shown) show(doings.at(-1));
}

/** `isSlow` says that the work always takes long, so the line is shown at once. */
export async function whileDoing<T>(doing: string, work: () => Promise<T>, isSlow = false): Promise<T> {
  begin(doing, isSlow);
  runtime.later(PATIENCE_MS, stillWorking);
  try {
    return await work();
  } finally {
    end();
  }
}

export function whileDoingNow<T>(doing: string, work: () => T, isSlow = false): T {
  begin(doing, isSlow);
  try {
    return work();
  } finally {
    end();
  }
}

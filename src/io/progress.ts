// A progress bar on the last line of a terminal. It steps aside for whatever else is printed.
import { writeAll } from "../host/blocking.ts";
import { isDumbTerminal } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { watchOutput } from "../host/user_output.ts";

const REDRAW_MS = 50;
const WIDEST_BAR = 40;
const LINE_FEED = 0x0a;
const CLEAR_LINE = "\r\x1b[K";

function progressLine(done: number, total: number | undefined, columns: number): string {
  const show = (number: number): string => String(Math.round(number * 100) / 100);
  if (total === undefined || !(total > 0)) return `${show(done)} done`.slice(0, columns - 1);
  const share = Math.min(Math.max(done / total, 0), 1);
  const percent = String(Math.floor(share * 100)).padStart(3);
  const figures = `${percent}% ${show(done).padStart(show(total).length)}/${show(total)}`;
  const width = Math.min(WIDEST_BAR, columns - figures.length - 2);
  const filled = Math.round(share * width);
  return width < 4 ? figures.slice(0, columns - 1) : `${"█".repeat(filled)}${"░".repeat(width - filled)} ${figures}`;
}

export interface ProgressBar {
  update(done: unknown, total?: unknown): void;
  close(): void;
}

export function progressBar(): ProgressBar {
  const put = (text: string): void => writeAll(runtime.stderr, new TextEncoder().encode(text));
  let state: [done: number, total?: number] | undefined;
  let isDrawn = false;
  let drawnAt = 0;
  /** The user's code has printed part of a line, which the bar would overwrite. */
  let isMidLine = false;
  let isClosed = false;
  const clear = (): void => {
    if (isDrawn) put(CLEAR_LINE);
    isDrawn = false;
  };
  const draw = (): void => {
    if (!state || isClosed || isMidLine || isDumbTerminal()) return;
    put(CLEAR_LINE + progressLine(state[0], state[1], runtime.columns() || 80));
    isDrawn = true;
    drawnAt = Date.now();
  };
  const stopWatching = watchOutput((_print, write) => {
    clear();
    const isShown = write !== undefined && write.bytes.length > 0 && runtime[write.stream].isTerminal();
    isMidLine = isShown ? write.bytes.at(-1) !== LINE_FEED : isMidLine && write !== undefined;
    queueMicrotask(() => {
      if (!isDrawn) draw();
    });
  });
  const stopWaiting = runtime.onExit(clear);
  let isDue = false;
  const drawLater = (): void => {
    isDue = true;
    runtime.later(REDRAW_MS, () => {
      isDue = false;
      draw();
    });
  };
  return {
    update(done, total): void {
      if (typeof done !== "number" || !Number.isFinite(done)) return;
      state = [done, typeof total === "number" && Number.isFinite(total) ? total : undefined];
      if (!isDrawn || Date.now() - drawnAt >= REDRAW_MS) draw();
      else if (!isDue) drawLater();
    },
    close(): void {
      isClosed = true;
      for (const undo of [clear, stopWatching, stopWaiting]) undo();
    },
  };
}

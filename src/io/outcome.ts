// How a command line ends: its status, and what stderr is told on the way.
import { Cancelled, FailingExitCode, statusOf } from "../base/errors.ts";
import { everyCallsSecrets, withOwnSecrets } from "../base/secrets.ts";
import { runtime } from "../host/runtime.ts";
import type { Setting } from "./report.ts";
import { ClosedPipe, type Streams } from "./streams.ts";

export interface Outcome {
  status: number;
  /** A function ran, so what it started may still be at work. */
  called?: boolean;
  /** Nothing that is still at work is of any use: nobody reads the output, or the user has said so. */
  isOver?: boolean;
}

export const warnOn = ({ stderr }: Pick<Streams, "stderr">) => (message: string): unknown =>
  stderr.write(`warning: ${message}\n`);

/** Reports an error on stderr, and gives the outcome that it stands for. */
export async function fail(error: unknown, { stderr }: Streams, setting?: Setting): Promise<Outcome> {
  if (error instanceof ClosedPipe) return { status: 0, isOver: true };
  if (error instanceof Cancelled) return { status: error.status, isOver: true };
  if (error instanceof FailingExitCode) return { status: error.status };
  const { report } = await import("./report.ts");
  try {
    // It may be about any call, so the secrets of all are masked.
    await stderr.write(withOwnSecrets(everyCallsSecrets(), () => report(error, setting)));
  } catch { /* With no stderr, the status is all that can be said. */ }
  return { status: statusOf(error) };
}

/** An error that nothing catches is reported by magicli, where the runtime would print it with its secrets. */
export function reportStrays(streams: Streams): void {
  if (!streams.ownsProcess) return;
  runtime.onUncaught(async (error) => {
    await fail(error, streams);
    runtime.exit(1);
  });
}

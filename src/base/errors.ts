// The kinds of failure that magicli tells apart, and their exit statuses.

/** A failure whose message says everything, so it is reported without a source position. */
export class Failure extends Error {
  readonly status: number = 1;
}

/** A mistake on the command line or in what was piped in. */
export class UsageError extends Failure {
  override readonly status: number = 2;
}

/** A result that the chosen format can't hold. */
export class Unprintable extends Failure {}

/** The person has pressed Ctrl-C at a question. The status says it all, so nothing is reported. */
export class Cancelled extends Failure {
  override readonly status: number = 130;
}

/** The status that a thrown value asks for with its `exitStatus`, which makes its message one for the user. */
export function ownStatusOf(error: unknown): number | undefined {
  const { exitStatus, message } = Object(error);
  const isStatus = Number.isInteger(exitStatus) && exitStatus >= 1 && exitStatus <= 255;
  return isStatus && typeof message === "string" ? exitStatus : undefined;
}

export function statusOf(error: unknown): number {
  return error instanceof Failure ? error.status : ownStatusOf(error) ?? 1;
}

/** The result of `attempt`, or the usage error that it threw. */
export function orUsageError<T>(attempt: () => T): T | UsageError {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof UsageError) return error;
    throw error;
  }
}

/** The result of `attempt`, or `undefined` if it throws. It is for work whose failure nobody needs to hear of. */
export function orNothing<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The exit status that stands for each signal. */
export const SIGNAL_STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** What a report is to add below an error that is not magicli's own. */
export const hints: WeakMap<object, string> = new WeakMap();

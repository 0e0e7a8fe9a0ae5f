// The kinds of failure that magicli tells apart, and their exit statuses.

/** A failure whose message says everything, so it is reported without a source position. */
export class Failure extends Error {
  readonly status: number = 1;
}

/** A mistake on the command line or in what was piped in. */
export class UsageError extends Failure {
  override readonly status: number = 2;
}

/** The function has returned, but its result says that it has failed. What there is of that result is still printed. */
export class FailedResult extends Failure {
  constructor(message: string, override readonly status: number, readonly result?: unknown) {
    super(message);
  }
}

/** The function has set a failing exit code. It has said why in its own way, if it has anything to say. */
export class FailingExitCode extends FailedResult {
  constructor(status: number, result: unknown) {
    super(`The function failed, with status ${status}.`, status, result);
  }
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

/** The exit code that a function had set when it threw an error. */
export const ownStatuses: WeakMap<object, number> = new WeakMap();

export function statusOf(error: unknown): number {
  return ownStatuses.get(Object(error)) ?? (error instanceof Failure ? error.status : ownStatusOf(error) ?? 1);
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

/** Whether an error is about the command line. A child process may end with the same status for reasons of its own. */
export const isMistake = (error: unknown): boolean => statusOf(error) === 2 && !(error instanceof FailedResult);

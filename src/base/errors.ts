/** A failure whose message says everything, so it is reported without a source position. */
export class Failure extends Error {
  readonly status: number = 1;
}

/** A mistake on the command line or in what was piped in. */
export class UsageError extends Failure {
  override readonly status: number = 2;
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

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The exit status that stands for each signal. */
export const SIGNAL_STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

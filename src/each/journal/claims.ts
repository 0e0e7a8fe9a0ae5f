// Whether a run that has taken a journal may still be at work.

import { UsageError } from "../../base/errors.ts";
import { isRunning } from "../../host/processes.ts";
import type { Claim } from "./entries.ts";

/** A run of version 1 that can't be asked about is taken to be there for this long after the journal's last line. */
const PRESUMED_ALIVE_MS = 60_000;

/** `age` is the time since the journal was last written, in milliseconds. */
export function refuseIfAlive(
  claim: Claim,
  name: string,
  file: { isLocked?: boolean; age: number },
  takesOver: boolean,
): void {
  // A lock ends with its process, so whoever has it now has outlived any run that had it before.
  if (claim.locked && file.isLocked) return;
  const isAlive = isRunning(claim);
  const isOld = claim.locked === undefined;
  if (!(isAlive ?? (isOld ? file.age < PRESUMED_ALIVE_MS : !takesOver))) return;

  const remedy = isOld ? "try again in a minute" : "add --redo-unknown";
  const advice = isAlive ? "" : ` If that run was killed, ${remedy}.`;
  throw new UsageError(`${name} is in use by another run, process ${Number(claim.pid)}.${advice}`);
}

// What can be found out about this process and others, without asking for a permission that is not granted.
import { remembering } from "../base/collections.ts";
import { orNothing } from "../base/errors.ts";
import { disk } from "./files.ts";
import { runtime } from "./runtime.ts";

/** Tells one process from all others. */
export interface ProcessMark {
  host?: string;
  pid: number;
  /** When it started, in the system's own unit. It tells the process from a later one with the same number. */
  started?: string;
  /** Tells one boot of a machine, and one container on it, from the others. The same number is another process there. */
  space?: string;
}

function ownSpace(): string | undefined {
  const boot = disk.text("file:///proc/sys/kernel/random/boot_id")?.trim();
  return boot &&
    `${boot} ${orNothing(() => runtime.builtIn<typeof import("node:fs")>("fs").readlinkSync("/proc/self/ns/pid"))}`;
}

function hostName(): string | undefined {
  return runtime.isAllowed({ name: "sys" }) ? runtime.builtIn<typeof import("node:os")>("os").hostname() : undefined;
}

/** What Linux says of a process. The fields follow its name, which may have spaces and brackets in it. */
function factsOf(pid: number): { isZombie: boolean; started: string } | undefined {
  const fields = disk.text(`file:///proc/${pid}/stat`)?.replace(/^.*\) /s, "").split(" ");
  return fields && { isZombie: fields[0] === "Z", started: fields[19] };
}

export const thisProcess = (): ProcessMark => ({
  host: hostName(),
  pid: process.pid,
  started: factsOf(process.pid)?.started,
  space: ownSpace(),
});

/** It is `undefined` where that can't be told: for another machine, or without the permission. */
export function isRunning({ host, pid, started, space }: ProcessMark): boolean | undefined {
  if (host === undefined || host !== hostName() || (space && space !== ownSpace())) return undefined;
  const facts = factsOf(pid);
  if (facts && started) return !facts.isZombie && facts.started === started;
  if (!runtime.isAllowed({ name: "run" })) return undefined;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return Object(error).code === "EPERM";
  }
}

/**
 * Whether a hang-up would end this process, which under `nohup` it would not. The first answer is kept, because Deno
 * forgets that the signal was ignored as soon as any signal gets a listener.
 */
export const endsOnHangUp: () => boolean = remembering<void, boolean>(() => {
  const [, lastDigit] = /^SigIgn:\s*\w*(\w)$/m.exec(disk.text("file:///proc/self/status") ?? "") ?? [];
  // SIGHUP is the lowest bit of the ignored signals. Where those can't be read, `nohup` shows in having no terminal.
  return lastDigit ? parseInt(lastDigit, 16) % 2 === 0 : runtime.stderr.isTerminal();
});

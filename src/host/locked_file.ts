// Opens a file for reading and appending, and takes the system's lock on it, which ends with the process however that ends.

import { orNothing, UsageError } from "../base/errors.ts";
import { getOwn } from "../base/objects.ts";
import { escapeControls } from "../base/text.ts";
import { runtime } from "./runtime.ts";

export interface LockedFile {
  /** It is `false` where there is no such lock to be had. */
  isLocked: boolean;
  readAt(position: number, buffer: Uint8Array): number;
  /** Gives the number of bytes that were written. */
  append(bytes: Uint8Array): number;
  close(): void;
}

export const OWNER_ONLY = 0o600;

const fs = runtime.builtIn<typeof import("node:fs")>("fs");
/** The original is kept, because a fast run watches this function for what the user's code prints. */
const { writeSync } = fs;

/** The flags with which Node itself opens a file locked, and fails if it can't. */
const LOCKING_FLAGS: Record<string, number> = { darwin: 0x20 | fs.constants.O_NONBLOCK, windows: 0x10000000 };

const inUse = (path: string): UsageError => new UsageError(`${escapeControls(path)} is in use by another run.`);

function onDeno(path: string, onlyReads: boolean): LockedFile {
  const file = Deno.openSync(path, { read: true, append: !onlyReads, create: !onlyReads, mode: OWNER_ONLY });
  const isLocked = orNothing(() => file.tryLockSync(true));
  if (isLocked === false) {
    file.close();
    throw inUse(path);
  }
  return {
    isLocked: Boolean(isLocked),
    readAt(position, buffer): number {
      file.seekSync(position, Deno.SeekMode.Start);
      return file.readSync(buffer) ?? 0;
    },
    append: (bytes) => file.writeSync(bytes),
    close: () => file.close(),
  };
}

/** Node has no call for the lock. It belongs to the open file, so it outlasts the program that takes it for us. */
function lockedByFlock(descriptor: number): boolean | undefined {
  const { spawnSync } = runtime.builtIn<typeof import("node:child_process")>("child_process");
  const { status, stderr } = spawnSync("flock", ["-n", "0"], { stdio: [descriptor, "ignore", "pipe"] });
  if (status === 0) return true;
  return status === 1 && !stderr.length ? false : undefined;
}

function onNode(path: string, onlyReads: boolean): LockedFile {
  const { O_RDONLY, O_RDWR, O_APPEND, O_CREAT } = fs.constants;
  const locking = getOwn(LOCKING_FLAGS, runtime.os);
  let descriptor: number;
  try {
    descriptor = fs.openSync(path, (onlyReads ? O_RDONLY : O_RDWR | O_APPEND | O_CREAT) | (locking ?? 0), OWNER_ONLY);
  } catch (error) {
    throw /^(EAGAIN|EBUSY)$/.test(Object(error).code) ? inUse(path) : error;
  }

  const isLocked = locking ? true : lockedByFlock(descriptor);
  if (isLocked === false) {
    fs.closeSync(descriptor);
    throw inUse(path);
  }
  return {
    isLocked: Boolean(isLocked),
    readAt: (position, buffer) => fs.readSync(descriptor, buffer, 0, buffer.length, position),
    append: (bytes) => writeSync(descriptor, bytes),
    close: () => fs.closeSync(descriptor),
  };
}

/** It throws if another process has the lock. Unless it `onlyReads`, it makes the file if there is none. */
export const openLocked: (path: string, onlyReads: boolean) => LockedFile = runtime.name === "deno" ? onDeno : onNode;

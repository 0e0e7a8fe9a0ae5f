// Watches a running child process of Node's. That must begin at once: Node throws a failure to start that nobody listens
// for, and drops the output of a child that has ended.
import type { ChildProcess } from "node:child_process";
import { concat } from "../base/collections.ts";

export interface Ended {
  status?: unknown;
  signal?: unknown;
  error?: unknown;
  stdout?: unknown;
  stderr?: unknown;
}

const toBytes = (chunk: unknown): Uint8Array =>
  typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk as Uint8Array;

export function endOfNodeChild(child: ChildProcess): Promise<Ended> {
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => {
    const chunks: Uint8Array[] = [];
    stream?.on("data", (chunk) => chunks.push(toBytes(chunk)));
    return chunks;
  });
  // Nothing more can be written to it, and it may be waiting for the end of its input.
  child.stdin?.end();
  if (child.pid) child.ref();
  return new Promise((resolve) => {
    const end = (error?: unknown): void =>
      resolve({
        status: child.exitCode,
        signal: child.signalCode,
        error,
        stdout: concat(stdout),
        stderr: concat(stderr),
      });
    const isOpen = [child.stdout, child.stderr].some((stream) => stream && !stream.destroyed);
    if ((child.exitCode ?? child.signalCode) !== null && !isOpen) return end();
    child.once("error", end).once("close", () => end());
  });
}

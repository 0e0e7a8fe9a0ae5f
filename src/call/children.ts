// A child process that a function has returned. It stands for its output, and fails if the child does.

import { FailedResult, messageOf, orNothing } from "../base/errors.ts";
import { getOwn } from "../base/objects.ts";
import { type Eventually, isThenable } from "../base/thenables.ts";
import { decodeWhole } from "../formats/decode.ts";
import type { Ended } from "./node_child.ts";

type Child = Record<string, unknown>;

const SIGNAL_NUMBERS: Record<string, number> = { SIGHUP: 1, SIGINT: 2, SIGKILL: 9, SIGTERM: 15 };

/** Deno throws when it is asked for a stream that is not piped. */
const streamOf = (child: Child, name: string): unknown => orNothing(() => child[name]);

/** Deno's and Bun's have web streams, and a promise of their status. */
async function ofWebStreams(child: Child): Promise<Ended> {
  const [stdout, stderr] = await Promise.all(["stdout", "stderr"].map(async (name) => {
    const stream = streamOf(child, name);
    return stream instanceof ReadableStream && !stream.locked
      ? new Uint8Array(await new Response(stream).arrayBuffer())
      : undefined;
  }));
  const ended = await (child.status ?? child.exited);
  return { status: Object(ended).code ?? ended, signal: Object(ended).signal, stdout, stderr };
}

function endOf(child: Child): Eventually<Ended> {
  if (isThenable(child.status ?? child.exited)) return ofWebStreams(child);
  const { status, exitCode, code, signal, error, failed } = child;
  const number = [status, exitCode, code].find((each) => typeof each === "number");
  const cause = error ?? (failed && number === undefined && !signal ? child.shortMessage : undefined);
  return { status: number, signal, error: cause, stdout: streamOf(child, "stdout"), stderr: streamOf(child, "stderr") };
}

function contentOf(stream: unknown): string | Uint8Array | undefined {
  const bytes = stream instanceof Uint8Array ? stream : undefined;
  const text = bytes ? orNothing(() => decodeWhole(bytes, { title: "" })) : stream;
  return (typeof text === "string" ? text || undefined : bytes);
}

/** With `isForStep`, a child that has succeeded is given as it is. `watched` is there for a running child of Node's. */
export async function outputOfChild(child: Child, isForStep: boolean, watched?: Promise<Ended>): Promise<unknown> {
  const isRunning = "spawnargs" in child || isThenable(child.status ?? child.exited);
  if (isForStep && isRunning) return child;
  const { status, signal, error, stdout, stderr } = await (watched ?? endOf(child));
  const output = contentOf(stdout);
  if (!status && !signal && !error) return isForStep ? child : output;

  const complaint = contentOf(stderr);
  const said = typeof complaint === "string" ? `\n${complaint.trimEnd()}` : "";
  if (signal) {
    const ending = 128 + (getOwn(SIGNAL_NUMBERS, String(signal)) ?? 0);
    throw new FailedResult(`The child process was ended by ${signal}.${said}`, ending > 128 ? ending : 1, output);
  }
  if (error) throw new FailedResult(`The child process did not run: ${messageOf(error)}`, 1);
  const own = Number(status) >= 1 && Number(status) <= 255 ? Number(status) : 1;
  throw new FailedResult(`The child process ended with status ${status}.${said}`, own, output);
}

// The two streams of the protocol, taken away from the module, its functions and their children.
import type { Readable, Writable } from "node:stream";
import { moveDescriptors, streamOn } from "../host/deno/descriptors.ts";
import { handover } from "../host/installation.ts";
import { relayDescriptors } from "../host/node/descriptors.ts";
import { runtime } from "../host/runtime.ts";
import { divertStdout } from "../host/user_output.ts";
import type { Streams } from "../io/streams.ts";

export interface Channel {
  read(): Promise<Uint8Array | null>;
  write(text: string): void | Promise<void>;
}

function privateStreams(): [Readable, Writable] | undefined {
  if (runtime.name === "node") return relayDescriptors();
  const descriptors = handover.protocol ?? moveDescriptors();
  return descriptors && [streamOn(descriptors[0], true), streamOn(descriptors[1], false)];
}

/** Where descriptors can't be moved, only what is printed through `console` and the standard streams is kept away. */
export function channelOf({ stdin, stdout, ownsProcess }: Streams): Channel {
  if (ownsProcess) divertStdout();
  const [input, output] = (ownsProcess && privateStreams()) || [];
  if (!input || !output) return { read: stdin().read, write: stdout.write };
  const chunks = input[Symbol.asyncIterator]();
  // A host that has gone ends the input too.
  output.on("error", () => {});
  return {
    read: () => chunks.next().then(({ done, value }) => done ? null : value, () => null),
    write: (text) => new Promise((resolve) => output.write(text, () => resolve())),
  };
}

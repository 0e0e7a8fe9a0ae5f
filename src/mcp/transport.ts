// JSON-RPC over a channel, a message a line. Unlike the SDK's own, it keeps every digit of a large integer.
import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/server";
import { parseJson } from "../args/values/from_json.ts";
import { Unfit } from "../args/values/scalars.ts";
import { orNothing } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { concat, MOST_HELD_BYTES } from "../formats/decode.ts";
import type { Channel } from "./channel.ts";

const PARSE_ERROR = -32700;
const INVALID_REQUEST = -32600;
const LINE_FEED = 0x0a;
/** `JSON.stringify` writes half of a surrogate pair, and nothing else, as such an escape. Strict readers refuse it. */
const BACKSLASH_OR_HALF_PAIR = /\\\\|\\ud[89a-f][0-9a-f]{2}/g;

const toLine = (message: object): string =>
  `${JSON.stringify(message).replace(BACKSLASH_OR_HALF_PAIR, (escape) => escape === "\\\\" ? escape : "\ufffd")}\n`;

/** The lines are split as bytes, so that one which is no text costs only itself. One that is too long is cut. */
async function* linesOf(channel: Channel): AsyncGenerator<Uint8Array> {
  const held: Uint8Array[] = [];
  let heldBytes = 0;
  while (true) {
    let chunk = await channel.read();
    if (chunk === null) break;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED)) {
      yield concat([...held.splice(0), chunk.subarray(0, end)]);
      heldBytes = 0;
      chunk = chunk.subarray(end + 1);
    }
    heldBytes += chunk.length;
    if (heldBytes <= MOST_HELD_BYTES) held.push(Uint8Array.from(chunk));
  }
  yield concat(held);
}

/** The JSON on a line, or why there is none. An empty line gives `undefined`. */
function parseLine(bytes: Uint8Array): unknown {
  const text = orNothing(() => new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  if (text === undefined) return new Unfit("the line is not valid UTF-8");
  return text.trim() ? parseJson(text) : undefined;
}

export class ChannelTransport implements Transport {
  onmessage?: Transport["onmessage"];
  onclose?: Transport["onclose"];
  /** The ids of the requests that have no answer yet. */
  readonly open = new Set<unknown>();
  #lastWrite: void | Promise<void> = undefined;
  #end = (): void => {};
  /** Settles at the end of the input. */
  readonly ended: Promise<void> = new Promise((resolve) => this.#end = resolve);

  constructor(private readonly channel: Channel) {}

  start(): Promise<void> {
    this.#listen().catch(() => {}).then(this.#end);
    return Promise.resolve();
  }

  async #listen(): Promise<void> {
    for await (const line of linesOf(this.channel)) {
      const message = parseLine(line);
      if (message === undefined) continue;
      if (message instanceof Unfit) await this.#refuse(PARSE_ERROR, `Parse error: ${message.reason}`);
      else if (isRecord(message)) this.#receive(message);
      else await this.#refuse(INVALID_REQUEST, "Invalid request: send one JSON object on each line, and no batch.");
    }
  }

  #receive(message: Record<string, unknown>): void {
    if (message.method && "id" in message) this.open.add(message.id);
    if (message.method === "notifications/cancelled") this.open.delete(Object(message.params).requestId);
    this.onmessage?.(message as JSONRPCMessage);
  }

  #refuse(code: number, message: string): Promise<void> {
    return this.send({ jsonrpc: "2.0", error: { code, message } });
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.#lastWrite = this.channel.write(toLine(message));
    if (!("method" in message)) this.open.delete(message.id);
    await this.#lastWrite;
  }

  async close(): Promise<void> {
    this.onclose?.();
    await this.#lastWrite;
  }
}

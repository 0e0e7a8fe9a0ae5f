// JSON-RPC over a channel, a message a line. Unlike the SDK's own, it keeps every digit of a large integer.
import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/server";
import { parseJson } from "../args/values/from_json.ts";
import { Unfit } from "../args/values/scalars.ts";
import { concat } from "../base/collections.ts";
import { orNothing } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { MOST_HELD_BYTES } from "../formats/decode.ts";
import type { Channel } from "./channel.ts";

const PARSE_ERROR = -32700;
const INVALID_REQUEST = -32600;
const NO_OBJECT = "Invalid request: send one JSON object on each line, and no batch.";
const MALFORMED =
  'Invalid request: it takes "jsonrpc": "2.0", an id, a method and an object of params, and nothing else.';
const LINE_FEED = 0x0a;

const wantsAnswer = (message: object): boolean => "id" in message && !("result" in message || "error" in message);
/** `JSON.stringify` writes half of a surrogate pair, and nothing else, as such an escape. Strict readers refuse it. */
const BACKSLASH_OR_HALF_PAIR = /\\\\|\\ud[89a-f][0-9a-f]{2}/g;

const toLine = (message: object): string =>
  `${JSON.stringify(message).replace(BACKSLASH_OR_HALF_PAIR, (escape) => escape === "\\\\" ? escape : "\ufffd")}\n`;

/** The lines are split as bytes, so that one which is no text costs only itself. Of one that is too long, none is kept. */
async function* linesOf(channel: Channel): AsyncGenerator<Uint8Array | Unfit> {
  const held: Uint8Array[] = [];
  let heldBytes = 0;
  const lineEndingIn = (last: Uint8Array): Uint8Array | Unfit => {
    const parts = [...held.splice(0), last];
    return heldBytes + last.length > MOST_HELD_BYTES ? new Unfit("the message is larger than 256 MiB") : concat(parts);
  };
  while (true) {
    let chunk = await channel.read();
    if (chunk === null) break;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED)) {
      yield lineEndingIn(chunk.subarray(0, end));
      heldBytes = 0;
      chunk = chunk.subarray(end + 1);
    }
    heldBytes += chunk.length;
    if (heldBytes <= MOST_HELD_BYTES) held.push(Uint8Array.from(chunk));
  }
  yield lineEndingIn(new Uint8Array());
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

  constructor(private readonly channel: Channel, private readonly isRequest: (message: unknown) => boolean) {}

  start(): Promise<void> {
    this.#listen().catch(() => {}).then(this.#end);
    return Promise.resolve();
  }

  async #listen(): Promise<void> {
    for await (const line of linesOf(this.channel)) {
      const message = line instanceof Unfit ? line : parseLine(line);
      if (message === undefined) continue;
      if (message instanceof Unfit) await this.#refuse(PARSE_ERROR, `Parse error: ${message.reason}`);
      else if (!isRecord(message)) await this.#refuse(INVALID_REQUEST, NO_OBJECT);
      // The SDK drops a request that it can't read, and the host would wait for ever.
      else if (wantsAnswer(message) && !this.isRequest(message)) {
        await this.#refuse(INVALID_REQUEST, MALFORMED, message.id);
      } else this.#receive(message);
    }
  }

  #receive(message: Record<string, unknown>): void {
    if (message.method && "id" in message) this.open.add(message.id);
    if (message.method === "notifications/cancelled") this.open.delete(Object(message.params).requestId);
    this.onmessage?.(message as JSONRPCMessage);
  }

  #refuse(code: number, message: string, id?: unknown): Promise<void> {
    return this.send({
      jsonrpc: "2.0",
      id: typeof id === "string" || typeof id === "number" ? id : undefined,
      error: { code, message },
    });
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

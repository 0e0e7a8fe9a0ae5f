// JSON-RPC over a channel, a message a line. Unlike the SDK's own, it keeps every digit of a large integer.
import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/server";
import { parseJson } from "../args/values/from_json.ts";
import { Unfit } from "../args/values/scalars.ts";
import { isRecord } from "../base/objects.ts";
import { LineDecoder } from "../io/decode.ts";
import type { Channel } from "./channel.ts";

const PARSE_ERROR = -32700;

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
    const decoder = new LineDecoder();
    for (let chunk; chunk !== null;) {
      for (const line of decoder.push(chunk = await this.channel.read())) {
        const message = line.trim() ? parseJson(line) : undefined;
        if (message instanceof Unfit) {
          await this.send({ jsonrpc: "2.0", error: { code: PARSE_ERROR, message: `Parse error: ${message.reason}` } });
        } else if (isRecord(message)) {
          if (message.method && "id" in message) this.open.add(message.id);
          if (message.method === "notifications/cancelled") this.open.delete(Object(message.params).requestId);
          this.onmessage?.(message as JSONRPCMessage);
        }
      }
    }
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.#lastWrite = this.channel.write(`${JSON.stringify(message)}\n`);
    if (!("method" in message)) this.open.delete(message.id);
    await this.#lastWrite;
  }

  async close(): Promise<void> {
    this.onclose?.();
    await this.#lastWrite;
  }
}

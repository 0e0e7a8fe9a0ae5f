// What a call printed and returned becomes a tool's result.
import { parseJson } from "../args/values/from_json.ts";
import { Failure } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { runtime } from "../host/runtime.ts";
import { concat } from "../io/decode.ts";
import { toJson } from "../io/json.ts";
import { isBody, isSequence, printResult } from "../io/output.ts";
import { ClosedPipe, type Sink } from "../io/streams.ts";

export interface ToolResult {
  content: object[];
  structuredContent?: unknown;
  isError?: boolean;
}

/** Clients close the connection at a message of 10 MiB, and escaping or base64 makes these larger. */
const MOST_BYTES = 1024 * 1024;
const MOST_MEDIA_BYTES = 6 * 1024 * 1024;
const CUT_NOTICE = "[The output was cut at 1 MiB.]";

const base64 = (bytes: Uint8Array): string =>
  runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer.from(bytes).toString("base64");

/** Gathers one call's output, as a pipe would. */
export class Transcript implements Sink {
  readonly isTerminal = false;
  readonly #chunks: Uint8Array[] = [];
  #size = 0;
  #hasBytes = false;
  #extra: Omit<ToolResult, "content"> & { media?: object } = {};

  constructor(private readonly signal: AbortSignal) {}

  log(chunk: string | Uint8Array): void {
    if (this.#size > MOST_BYTES) return;
    const bytes = typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk.slice(0, MOST_BYTES + 1);
    this.#size += bytes.length;
    this.#chunks.push(bytes);
  }

  /** Closes a stream that has said enough, as a reader of a pipe does. */
  write(chunk: string | Uint8Array): void {
    this.#hasBytes ||= typeof chunk !== "string";
    this.log(chunk);
    if (this.#size > MOST_BYTES || this.signal.aborted) throw new ClosedPipe();
  }

  async add(result: unknown): Promise<void> {
    const mimeType = isBody(result)
      ? ("headers" in result ? result.headers.get("content-type") : result.type) ?? ""
      : "";
    const [type] = /^(image|audio)(?=\/)/.exec(mimeType) ?? [];
    if (type) {
      const bytes = new Uint8Array(await (result as Blob).arrayBuffer());
      if (bytes.length > MOST_MEDIA_BYTES) {
        throw new Failure(`The result is an ${type} of more than 6 MiB, which is too large to send.`);
      }
      this.#extra.media = { type, mimeType, data: base64(bytes) };
      return;
    }
    try {
      await printResult(result, { stdout: this });
    } catch (error) {
      if (error instanceof ClosedPipe) return;
      throw error;
    }
    const isData = isHolder(result) && !isBody(result) && !isSequence(result) && !this.#hasBytes;
    const json = isData ? toJson(result) : undefined;
    if (typeof json !== "string" || !/^[[{]/.test(json)) return;
    // A client would round an integer that is too large for a number, so here it is text.
    const exact = JSON.stringify(parseJson(json), (_key, value) => typeof value === "bigint" ? String(value) : value);
    this.#extra.structuredContent = JSON.parse(exact);
  }

  /** `failure` is what stderr would say. */
  result(failure?: string): ToolResult {
    const bytes = concat(this.#chunks).subarray(0, MOST_BYTES);
    const isCut = this.#size > MOST_BYTES;
    const { media, structuredContent } = this.#extra;
    let [printed, binary]: [string, object?] = [""];
    try {
      printed = new TextDecoder("utf-8", { fatal: this.#hasBytes }).decode(bytes, { stream: isCut });
    } catch {
      binary = {
        type: "resource",
        resource: { uri: "magicli:result", mimeType: "application/octet-stream", blob: base64(bytes) },
      };
    }
    const text = [printed.replace(/\n$/, ""), isCut && CUT_NOTICE, failure?.slice(0, MOST_BYTES / 16).trimEnd()].filter(
      Boolean,
    ).join("\n");
    const others = [binary ?? [], media ?? []].flat();
    const content = [...text || !others.length ? [{ type: "text", text }] : [], ...others];
    return failure === undefined ? { content, structuredContent } : { content, isError: true };
  }
}

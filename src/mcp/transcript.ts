// What a call printed and returned becomes a tool's result.
import { parseJson } from "../args/values/from_json.ts";
import { concat } from "../base/collections.ts";
import { orNothing } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { toJson } from "../formats/json.ts";
import { isBody, isSequence, printResult } from "../io/output.ts";
import { ClosedPipe, type Sink } from "../io/streams.ts";
import { mediaOf, resourceOf } from "./media.ts";

export interface ToolResult {
  content: object[];
  structuredContent?: unknown;
  isError?: boolean;
}

/** Clients close the connection at a message of 10 MiB, and escaping makes this much text several times larger. */
const MOST_BYTES = 1024 * 1024;
const CUT_NOTICE = "[The output was cut at 1 MiB.]";
const LONGEST_FAILURE = MOST_BYTES / 16;

/** The result as JSON data, if it is an object or a list. */
function structuredFormOf(result: unknown): unknown {
  const isData = isHolder(result) && !isBody(result) && !isSequence(result);
  const json = isData ? toJson(result) : undefined;
  if (typeof json !== "string" || !/^[[{]/.test(json)) return undefined;
  // A client would round an integer that is too large for a number, so here it is text.
  const exact = JSON.stringify(parseJson(json), (_key, value) => typeof value === "bigint" ? String(value) : value);
  return JSON.parse(exact);
}

/** Gathers one call's output, as a pipe would. */
export class Transcript implements Sink {
  readonly isTerminal = false;
  readonly #chunks: Uint8Array[] = [];
  #size = 0;
  #hasBytes = false;
  #hasLog = false;
  #media?: object;
  #structured?: unknown;

  constructor(private readonly signal: AbortSignal) {}

  #keep(chunk: string | Uint8Array): void {
    if (this.#size > MOST_BYTES) return;
    const bytes = typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk.slice(0, MOST_BYTES + 1);
    this.#size += bytes.length;
    this.#chunks.push(bytes);
  }

  /** Takes what is said beside the result: a line of the console, or a warning. */
  log(chunk: string | Uint8Array): void {
    this.#hasLog = true;
    this.#keep(chunk);
  }

  /** Takes a piece of the result. Closes a stream that has said enough, as a reader of a pipe does. */
  write(chunk: string | Uint8Array): void {
    if (typeof chunk !== "string") this.#hasBytes = true;
    this.#keep(chunk);
    if (this.#size > MOST_BYTES || this.signal.aborted) throw new ClosedPipe();
  }

  async add(result: unknown): Promise<void> {
    if (isBody(result)) this.#media = await mediaOf(result);
    if (this.#media) return;
    try {
      await printResult(result, { stdout: this });
    } catch (error) {
      if (error instanceof ClosedPipe) return;
      throw error;
    }
    if (!this.#hasBytes) this.#structured = structuredFormOf(result);
  }

  /** What was gathered: text, or else bytes that are no text. */
  #printed(): string | Uint8Array {
    const bytes = concat(this.#chunks).subarray(0, MOST_BYTES);
    const decoder = new TextDecoder("utf-8", { fatal: this.#hasBytes });
    return orNothing(() => decoder.decode(bytes, { stream: this.#size > MOST_BYTES })) ?? bytes;
  }

  /** `failure` is what stderr would say. */
  result(failure?: string): ToolResult {
    const printed = this.#printed();
    const lines = [
      typeof printed === "string" && printed.replace(/\n$/, ""),
      this.#size > MOST_BYTES && CUT_NOTICE,
      failure?.slice(0, LONGEST_FAILURE).trimEnd(),
    ];
    const text = lines.filter(Boolean).join("\n");
    const content: object[] = [];
    if (typeof printed !== "string") content.push(resourceOf(printed));
    if (this.#media) content.push(this.#media);
    if (text || !content.length) content.unshift({ type: "text", text });

    if (failure !== undefined) return { content, isError: true };
    // Where there is structured content, some hosts show nothing else, and the model would miss what was logged.
    return this.#hasLog ? { content } : { content, structuredContent: this.#structured };
  }
}

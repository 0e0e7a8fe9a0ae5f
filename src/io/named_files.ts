// Opens a file that the command line names.
import { messageOf, UsageError } from "../base/errors.ts";
import { getOwn } from "../base/objects.ts";
import { escapeControls, quote } from "../base/text.ts";
import { runtime } from "../host/runtime.ts";
import { InputReader } from "./input_reader.ts";

const CHUNK_BYTES = 64 * 1024;
const MEDIA_TYPES: Record<string, string> = {
  csv: "text/csv",
  gif: "image/gif",
  html: "text/html",
  jpeg: "image/jpeg",
  jpg: "image/jpeg",
  json: "application/json",
  md: "text/markdown",
  mp3: "audio/mpeg",
  pdf: "application/pdf",
  png: "image/png",
  svg: "image/svg+xml",
  txt: "text/plain",
  wav: "audio/wav",
  webp: "image/webp",
  xml: "application/xml",
  zip: "application/zip",
};

/** The system's reason, without the code and the path that each runtime puts around it. */
export function reasonOf(error: unknown): string {
  if (Object(error).code === "ENOENT") return "no such file or directory";
  const reason = messageOf(error).replace(/^E[A-Z]+: |, (open|read)\b.*| \(os error.*/gs, "");
  return escapeControls(reason[0].toLowerCase() + reason.slice(1).replace(/\.\s*$/, ""));
}

/** It is read as standard input is. The first chunk is read at once, so that a folder is refused before any call. */
export function openFile(path: string, encoding?: string): InputReader {
  const attempt = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      const hint = path === "-" ? " For standard input, write - as the word after the option." : "";
      throw new UsageError(`Cannot read the file ${quote(path)}: ${reasonOf(error)}.${hint}`);
    }
  };
  const file = attempt(() => runtime.files.open(path));
  const buffer = new Uint8Array(CHUNK_BYTES);
  let isClosed = false;
  const close = (): void => {
    if (!isClosed) file.close();
    isClosed = true;
  };
  const next = (): Uint8Array | null => {
    if (isClosed) return null;
    let length = null;
    try {
      length = attempt(() => file.readSync(buffer));
      return length === null ? null : buffer.subarray(0, length);
    } finally {
      if (length === null) close();
    }
  };
  const first = [next()];
  const readSync = (): Uint8Array | null => first.length ? first.pop()! : next();
  const source = { readSync, read: () => Promise.resolve().then(readSync), close, isTerminal: false };
  return new InputReader(source, path, encoding);
}

export function toFile(bytes: Uint8Array, path: string | undefined): File {
  const name = path?.split(runtime.os === "windows" ? /[/\\]/ : "/").at(-1) ?? "stdin";
  const type = getOwn(MEDIA_TYPES, name.split(".").at(-1)!.toLowerCase());
  return new File([bytes as Uint8Array<ArrayBuffer>], name, { type });
}

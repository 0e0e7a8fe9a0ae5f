// A `Blob` or a `Response` becomes the kind of content that a host can take.
import { Failure } from "../base/errors.ts";
import { runtime } from "../host/runtime.ts";

/** Clients close the connection at a message of 10 MiB, and base64 makes this a third larger. */
const MOST_MEDIA_BYTES = 6 * 1024 * 1024;
/** A widely used host fails the whole conversation on an image of any other type. */
const IMAGE_TYPES = ["image/png", "image/jpeg", "image/gif", "image/webp"];

const base64 = (bytes: Uint8Array): string =>
  runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer.from(bytes).toString("base64");

export function resourceOf(bytes: Uint8Array, mimeType = "application/octet-stream"): object {
  return { type: "resource", resource: { uri: "magicli:result", mimeType, blob: base64(bytes) } };
}

/** The content for an image, a sound, a video or a PDF. Any other body, and an SVG, is left to be printed. */
export async function mediaOf(body: Blob | Response): Promise<object | undefined> {
  const declared = "headers" in body ? body.headers.get("content-type") : body.type;
  const mimeType = (declared ?? "").split(";")[0].trim().toLowerCase();
  const isMedia = /^(image|audio|video)\//.test(mimeType) || mimeType === "application/pdf";
  if (!isMedia || mimeType === "image/svg+xml") return undefined;

  const bytes = new Uint8Array(await body.arrayBuffer());
  if (bytes.length > MOST_MEDIA_BYTES) {
    throw new Failure(`The result is ${mimeType} of more than 6 MiB, which is too large to send.`);
  }
  if (IMAGE_TYPES.includes(mimeType)) return { type: "image", mimeType, data: base64(bytes) };
  if (mimeType.startsWith("audio/")) return { type: "audio", mimeType, data: base64(bytes) };
  return resourceOf(bytes, mimeType);
}

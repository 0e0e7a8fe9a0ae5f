// Notices that content has changed.
const encoder = new TextEncoder();

/**
 * 64 bits that stand for a text or for bytes. It is not cryptographic: `crypto.subtle` would add a tenth to the start-up
 * time, and whoever can write the files that it guards can already run code. It takes eight bytes a step, so that a
 * short call ends before V8 finds the loop worth optimising, which would cost more than the loop does.
 */
export function checksum(content: string | Uint8Array): string {
  const bytes = typeof content === "string" ? encoder.encode(content) : content;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let low = 0x243f6a88 ^ bytes.length;
  let high = 0x13198a2e;
  for (let at = 0; at < bytes.length;) {
    const isWhole = at + 8 <= bytes.length;
    low = Math.imul(low ^ (isWhole ? view.getInt32(at) : bytes[at]), 0x9e3779b1) + high | 0;
    low ^= low >>> 15;
    high = Math.imul(high ^ (isWhole ? view.getInt32(at + 4) : 0), 0x85ebca77) + low | 0;
    high ^= high >>> 13;
    at += isWhole ? 8 : 1;
  }
  return `${(low >>> 0).toString(16)}-${(high >>> 0).toString(16)}`;
}

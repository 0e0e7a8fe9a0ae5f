/**
 * A 64-bit fingerprint of text, to notice changes. It is not cryptographic: `crypto.subtle` would add a tenth to the
 * start-up time, and whoever can write the files that it guards can already run code.
 */
export function fingerprint(text: string): string {
  let low = 0x243f6a88 ^ text.length;
  let high = 0x13198a2e;
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high + low | 0, 0x85ebca77);
    high ^= high >>> 13;
  }
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

// Rewrites the bodies of a WebAssembly module's functions. Indices, tables and data stay as they are.

import { concat } from "../base/collections.ts";

export const SECTIONS = { memory: 5, export: 7, code: 10 };
const HEADER_LENGTH = 8;

/** The unsigned LEB128 number at a position, and the position after it. */
export function numberAt(bytes: Uint8Array, start: number): [value: number, end: number] {
  let [value, at] = [0, start];
  do value += (bytes[at] & 0x7f) * 128 ** (at - start); while (bytes[at++] & 0x80);
  return [value, at];
}

export const encoded = (value: number): number[] =>
  value < 128 ? [value] : [value & 0x7f | 0x80, ...encoded(value >>> 7)];
export const sized = (content: Uint8Array): Uint8Array => concat([Uint8Array.from(encoded(content.length)), content]);

export function withSections(wasm: Uint8Array, change: (id: number, content: Uint8Array) => Uint8Array): Uint8Array {
  const parts = [wasm.subarray(0, HEADER_LENGTH)];
  for (let at = HEADER_LENGTH; at < wasm.length;) {
    const [size, start] = numberAt(wasm, at + 1);
    parts.push(Uint8Array.of(wasm[at]), sized(change(wasm[at], wasm.subarray(start, start + size))));
    at = start + size;
  }
  return concat(parts);
}

export function withBodies(code: Uint8Array, change: (body: Uint8Array, index: number) => Uint8Array): Uint8Array {
  const [count, first] = numberAt(code, 0);
  const parts = [code.subarray(0, first)];
  for (let [index, at] = [0, first]; index < count; index++) {
    const [size, start] = numberAt(code, at);
    parts.push(sized(change(code.subarray(start, start + size), index)));
    at = start + size;
  }
  return concat(parts);
}

/** The module in which every function traps that `marks` leaves out. Each hexadecimal digit of that is for four functions. */
export function onlyMarked(wasm: Uint8Array, marks: string): Uint8Array {
  const trap = Uint8Array.of(0, 0, 0x0b);
  const keep = (body: Uint8Array, index: number): Uint8Array =>
    parseInt(marks[index >> 2], 16) >> (index & 3) & 1 ? body : trap;
  return withSections(wasm, (id, content) => id === SECTIONS.code ? withBodies(content, keep) : content);
}

// Rewrites the bodies of a WebAssembly module's functions. Indices, tables and data stay as they are.
import { concat } from "../src/formats/decode.ts";

const SECTIONS = { memory: 5, export: 7, code: 10 };
const HEADER_LENGTH = 8;

/** The unsigned LEB128 number at a position, and the position after it. */
function numberAt(bytes: Uint8Array, start: number): [value: number, end: number] {
  let [value, at] = [0, start];
  do value += (bytes[at] & 0x7f) * 128 ** (at - start); while (bytes[at++] & 0x80);
  return [value, at];
}

const encoded = (value: number): number[] => value < 128 ? [value] : [value & 0x7f | 0x80, ...encoded(value >>> 7)];
const sized = (content: Uint8Array): Uint8Array => concat([Uint8Array.from(encoded(content.length)), content]);

function withSections(wasm: Uint8Array, change: (id: number, content: Uint8Array) => Uint8Array): Uint8Array {
  const parts = [wasm.subarray(0, HEADER_LENGTH)];
  for (let at = HEADER_LENGTH; at < wasm.length;) {
    const [size, start] = numberAt(wasm, at + 1);
    parts.push(Uint8Array.of(wasm[at]), sized(change(wasm[at], wasm.subarray(start, start + size))));
    at = start + size;
  }
  return concat(parts);
}

function withBodies(code: Uint8Array, change: (body: Uint8Array, index: number) => Uint8Array): Uint8Array {
  const [count, first] = numberAt(code, 0);
  const parts = [code.subarray(0, first)];
  for (let [index, at] = [0, first]; index < count; index++) {
    const [size, start] = numberAt(code, at);
    parts.push(sized(change(code.subarray(start, start + size), index)));
    at = start + size;
  }
  return concat(parts);
}

function withEntry(section: Uint8Array, entry: number[]): Uint8Array {
  const [count, start] = numberAt(section, 0);
  return concat([Uint8Array.from(encoded(count + 1)), section.subarray(start), Uint8Array.from(entry)]);
}

/** After a body's declarations of locals, stores a 1 at the function's index in the second memory. */
function marking(body: Uint8Array, index: number): Uint8Array {
  let [groups, at] = numberAt(body, 0);
  while (groups--) at = numberAt(body, at)[1] + 1;
  const store = [0x41, 0, 0x41, 1, 0x3a, 0x40, 1, ...encoded(index)];
  return concat([body.subarray(0, at), Uint8Array.from(store), body.subarray(at)]);
}

/** The module with one more memory, exported as `marks`, in which each function notes that it has run. */
export function withMarks(wasm: Uint8Array): Uint8Array {
  const name = [...sized(new TextEncoder().encode("marks"))];
  return withSections(wasm, (id, content) => {
    if (id === SECTIONS.memory) return withEntry(content, [0, 1]);
    if (id === SECTIONS.export) return withEntry(content, [...name, 2, 1]);
    return id === SECTIONS.code ? withBodies(content, marking) : content;
  });
}

/** The module in which every function without a mark traps. */
export function onlyMarked(wasm: Uint8Array, marks: Uint8Array): Uint8Array {
  const trap = Uint8Array.of(0, 0, 0x0b);
  return withSections(
    wasm,
    (id, content) => id === SECTIONS.code ? withBodies(content, (body, index) => marks[index] ? body : trap) : content,
  );
}

// Finds out which functions of a WebAssembly module run.
import { concat } from "../src/base/collections.ts";
import { encoded, numberAt, SECTIONS, sized, withBodies, withSections } from "../src/swc/wasm.ts";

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

/** What some instances of such a module have noted, in the form that `onlyMarked` takes. */
export function marksIn(memories: WebAssembly.Memory[]): string {
  const all = memories.map(({ buffer }) => new Uint8Array(buffer));
  const hasRun = (index: number): number => Number(all.some((marks) => marks[index]));
  const digitAt = (at: number): number => [0, 1, 2, 3].reduce((sum, bit) => sum + (hasRun(at * 4 + bit) << bit), 0);
  return Array.from({ length: all[0].length / 4 }, (_, at) => digitAt(at).toString(16)).join("").replace(/0+$/, "");
}

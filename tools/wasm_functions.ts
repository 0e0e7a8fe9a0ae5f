// Finds out which functions of a WebAssembly module run.
import { concat, reachable } from "../src/base/collections.ts";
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

const CALL = 0x10;
/** With this limit, one in a hundred real files needs more. With none of these functions, half of them do. */
const MOST_BYTES = 1500;

/**
 * Adds the short functions that the marked ones call, at any depth. Those grow a list or drop a value, and whether they
 * run depends on sizes that no sample covers. A byte that only looks like a call adds a function in vain, which is safe.
 */
function withShortCallees(wasm: Uint8Array, marked: number[]): Set<number> {
  const bodies: Uint8Array[] = [];
  withSections(
    wasm,
    (id, content) => id === SECTIONS.code ? withBodies(content, (body) => (bodies.push(body), body)) : content,
  );
  const imported = WebAssembly.Module.imports(new WebAssembly.Module(wasm as BufferSource)).filter(({ kind }) =>
    kind === "function"
  );
  const calleesOf = (index: number): number[] => {
    const callees = [];
    for (let at = bodies[index].indexOf(CALL); at >= 0; at = bodies[index].indexOf(CALL, at + 1)) {
      callees.push(numberAt(bodies[index], at + 1)[0] - imported.length);
    }
    return callees.filter((callee) => bodies[callee]?.length <= MOST_BYTES);
  };
  return new Set(reachable(marked, calleesOf));
}

/** What some instances of `withMarks(wasm)` have noted, in the form that `onlyMarked` takes. */
export function marksIn(wasm: Uint8Array, memories: WebAssembly.Memory[]): string {
  const ran = memories.flatMap(({ buffer }) => [...new Uint8Array(buffer)].flatMap((mark, index) => mark ? index : []));
  const digits: number[] = [];
  for (const index of withShortCallees(wasm, ran)) digits[index >> 2] |= 1 << (index & 3);
  return Array.from(digits, (digit = 0) => digit.toString(16)).join("");
}

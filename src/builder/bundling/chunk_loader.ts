// Runs magicli's chunks where several lie in one file. This function is written into that file as its own text, so it
// may use nothing from outside itself.

/** Gives the exports of a chunk, which runs when it is first asked for. */
type Load = (name: string) => unknown;

/** A function that gives its exports, or else one with no parameters that holds such a function's body, packed. */
type Chunk = (load: Load) => unknown;

export function chunkLoader(chunks: Record<string, Chunk>, unpack: (holder: Chunk) => unknown): Load {
  const loaded: Record<string, unknown> = {};
  const run = (chunk: Chunk): unknown => (chunk.length ? chunk : new Function("$load", String(unpack(chunk))))(load);
  const load: Load = (name) => loaded[name] ??= run(chunks[name]);
  return load;
}

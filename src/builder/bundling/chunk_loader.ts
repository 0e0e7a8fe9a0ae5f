// Runs magicli's chunks inside a built tool, which is one file. The build writes this function into the tool as its own
// text, so it may use nothing from outside itself.

type Module = { exports?: unknown };

/** A chunk is a function of `module` and `require`, or one with no parameters that holds such a function's body, packed. */
type Chunk = (module: Module, require: (name: string) => unknown) => void;

export function runChunks(chunks: Record<string, Chunk>, entry: string, unpack: (holder: Chunk) => unknown): unknown {
  const loaded: Record<string, Module> = {};
  const load = (name: string): unknown => {
    if (loaded[name]) return loaded[name].exports;
    const isPacked = chunks[name].length === 0;
    const run = isPacked ? new Function("module", "require", String(unpack(chunks[name]))) : chunks[name];
    loaded[name] = {};
    run(loaded[name], load);
    return loaded[name].exports;
  };
  return load(entry);
}

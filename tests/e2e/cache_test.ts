import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import { assertPrints, CHECKOUT, exec, folderWith, fullDenoOnly, magicli, writeFiles } from "../support/process.ts";

/** A module whose one function tells which type its argument was given. */
function project() {
  const cwd = folderWith({
    "mod.ts": 'import type { Id } from "./id"; export const f = (a: Id) => typeof a;',
    "id/index.ts": "export type Id = string;",
  });
  const cache = join(cwd, "cache");
  const options = { cwd, env: { MAGICLI_CACHE_DIR: cache } };
  const entries = () => [...Deno.readDirSync(cache)].map(({ name }) => join(cache, name));
  return { cwd, cache, options, entries, call: () => magicli("mod.ts f 1", options) };
}

Deno.test("a repeated call is answered from the cache", fullDenoOnly, async () => {
  const { call, entries } = project();
  await call();
  const before = entries();
  for (const entry of before) Deno.utimeSync(entry, 1000, 1000);
  assertPrints(await call(), "string");
  assertEquals(entries().map((entry) => Deno.statSync(entry).mtime.getTime()), before.map(() => 1000_000));
});

Deno.test("an edit to an imported type is seen, though it keeps size and time", async () => {
  const { cwd, call } = project();
  const file = join(cwd, "id/index.ts");
  Deno.utimeSync(file, 1000, 1000);
  assertPrints(await call(), "string");
  writeFiles(cwd, { "id/index.ts": "export type Id = number;" });
  Deno.utimeSync(file, 1000, 1000);
  assertPrints(await call(), "number");
});

Deno.test("a new file that an import now leads to is seen", async () => {
  const { cwd, call } = project();
  assertPrints(await call(), "string");
  writeFiles(cwd, { "id.ts": "export type Id = bigint;" });
  assertPrints(await call(), "bigint");
});

for (
  const [damage, change] of Object.entries({
    truncated: (text) => text.slice(0, text.length >> 1),
    emptied: () => "",
    altered: (text) => text.replaceAll('"string"', '"number"'),
  })
) {
  Deno.test(`an entry that was ${damage} is read anew`, async () => {
    const { call, entries } = project();
    await call();
    for (const entry of entries()) Deno.writeTextFileSync(entry, change(Deno.readTextFileSync(entry)));
    assertPrints(await call(), "string");
  });
}

Deno.test("a cache folder that can't be made, or written to, costs nothing but time", async () => {
  const { cwd, cache, call } = project();
  writeFiles(cwd, { cache: "a file" });
  assertPrints(await call(), "string");
  Deno.removeSync(cache);
  Deno.mkdirSync(cache, { mode: 0o500 });
  assertPrints(await call(), "string");
});

Deno.test("without write permission nothing is written, and nobody is asked", async () => {
  const { cache, options } = project();
  const command = [Deno.execPath(), "run", "--quiet", "--allow-read", "--allow-env", join(CHECKOUT, "cli.ts")];
  assertPrints(await exec([...command, "mod.ts", "f", "1"], options), "string");
  assert(!await Deno.stat(cache).catch(() => false));
});

Deno.test("many runs at once all answer, and leave only whole entries", fullDenoOnly, async () => {
  const { call, entries } = project();
  for (const result of await Promise.all(Array.from({ length: 8 }, call))) assertPrints(result, "string");
  // From JSR, the cache also has a copy of the parser.
  const others = entries().filter((entry) => !entry.endsWith(".magicli.wasm"));
  assertEquals(others.map((entry) => entry.endsWith(".magicli")), [true, true]);
});

// When a cached answer holds, and when it is worked out again.
import { assertEquals } from "@std/assert";
import { readdirSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cached, cachedNow } from "../../src/host/cache.ts";
import { prune } from "../../src/host/cache_folder.ts";
import { toUrl } from "../../src/host/paths.ts";
import { shortfalls } from "../../src/host/remote.ts";
import "../support/in_process.ts";
import { folderWith, writeFiles } from "../support/process.ts";

/** A question about the files of a new folder. `ask` gives how often it has had to be worked out so far. */
function question(files, work) {
  const folder = folderWith(files);
  const urlOf = (name) => toUrl(join(folder, name));
  let count = 0;
  const ask = () => cached([folder], async (files) => (await work(files, urlOf, folder), ++count));
  return { ask, write: (more) => writeFiles(folder, more) };
}

for (const folder of ["src", "node_modules/dep"]) {
  Deno.test(`an answer holds until a file in ${folder} changes`, async () => {
    const { ask, write } = question({ [`${folder}/a`]: "one" }, (files, urlOf) => files.text(urlOf(`${folder}/a`)));
    assertEquals([await ask(), await ask()], [1, 1]);
    write({ [`${folder}/a`]: "longer" });
    assertEquals(await ask(), 2);
  });

  Deno.test(`an answer holds until a file that was missing in ${folder} appears`, async () => {
    const { ask, write } = question({ [`${folder}/a`]: "" }, (files, urlOf) => files.size(urlOf(`${folder}/b`)));
    assertEquals([await ask(), await ask()], [1, 1]);
    // Some file systems note a folder's time only roughly.
    await new Promise((resolve) => setTimeout(resolve, 30));
    write({ [`${folder}/b`]: "" });
    assertEquals(await ask(), 2);
  });
}

for (
  const [shortfall, expected, outcome] of [
    [0, 2, "is tried again by the next run"],
    [60_000, 1, "is not tried again for a while"],
    [-1, 2, "is tried again once that while is over"],
    ["not allowed", 2, "is tried by a run that may download"],
  ]
) {
  Deno.test(`an answer that lacks a download ${outcome}`, async () => {
    const { ask } = question({}, () => shortfalls.push(shortfall));
    assertEquals([await ask(), await ask()], [1, expected]);
  });
}

Deno.test("an answer that used another holds only as long as that one, whether that was cached or not", async () => {
  for (const isCached of [false, true]) {
    const inner = question({ a: "one" }, (files, urlOf) => files.text(urlOf("a")));
    if (isCached) await inner.ask();
    const { ask } = question({}, inner.ask);
    assertEquals([await ask(), await ask()], [1, 1]);
    inner.write({ a: "two" });
    assertEquals(await ask(), 2);
  }
});

Deno.test("cachedNow() looks at a file once for each series of questions", () => {
  const folder = folderWith({ a: "one" });
  const ask = (seen) => cachedNow([folder], (files) => files.text(toUrl(join(folder, "a"))), seen);
  const series = new Map();
  assertEquals([ask(series), ask(series)], ["one", "one"]);
  writeFiles(folder, { a: "two" });
  assertEquals([ask(series), ask(new Map())], ["one", "two"]);
});

/** The sizes of the entries that are left of these, which come oldest first. */
function afterPruning(sizes) {
  const folder = folderWith();
  for (const [index, size] of sizes.entries()) {
    const path = join(folder, `${String(index).padStart(16, "0")}.magicli`);
    writeFileSync(path, "");
    if (size) truncateSync(path, size);
    utimesSync(path, index + 1, index + 1);
  }
  prune(folder);
  return readdirSync(folder).sort().map((name) => statSync(join(folder, name)).size);
}

Deno.test("the cache is pruned to the newest 5,000 files and 128 MiB", () => {
  assertEquals(afterPruning([1, ...Array(5000).fill(0)]), Array(5000).fill(0));
  assertEquals(afterPruning([1, 2 ** 27 - 2, 2]), [2 ** 27 - 2, 2]);
});

// However a file is saved again between two runs, no row acts twice.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { pathToFileURL } from "node:url";
import { toolWith } from "../support/in_process.ts";
import { assertFails } from "../support/process.ts";

const MODULE = `
  export const paid: number[] = [];
  export const failing = new Set<number>();
  export function pay(id: number, cents: number, note = "") {
    if (failing.has(id)) throw new Error("HTTP 503");
    paid.push(id);
  }`;

const SAVINGS = {
  "a.csv": (ids) => `id,cents\n${ids.map((id) => `${id},5\n`).join("")}`,
  "b.csv": (ids) => `\ufeffCents;ID;note\r\n${ids.map((id) => `"5";${id};\r\n`).join("")}`,
  "c.csv": (ids) => `id,cents,remark\n${ids.map((id) => `${id},5.0,seen\n`).join("")}`,
  "d.jsonl": (ids) => ids.map((id) => `{"cents":5,"id":${id},"note":""}\n`).join(""),
};

async function job() {
  const tool = toolWith({ "mod.ts": MODULE });
  const run = (name, text, flags = "") => {
    tool.write({ [name]: text });
    return tool(`pay --each=${name} --journal=j.jsonl --keep-going ${flags}`);
  };
  return { run, ...await import(pathToFileURL(tool.path("mod.ts")).href) };
}

Deno.test("rows that are sorted, added and saved in another way each act once", async () => {
  const IDS = [1, 2, 3, 4, 5, 6];
  const round = fc.record({
    name: fc.constantFrom(...Object.keys(SAVINGS)),
    order: fc.shuffledSubarray(IDS, { minLength: IDS.length }),
    fail: fc.subarray(IDS),
  });
  for (const rounds of await fc.sample(fc.array(round, { minLength: 3, maxLength: 3 }), { seed: 2, numRuns: 8 })) {
    const { run, paid, failing } = await job();
    for (const [at, { name, order, fail }] of [...rounds, { ...rounds[0], fail: [] }].entries()) {
      failing.clear();
      for (const id of fail) failing.add(id);
      const { status, stderr } = await run(name, SAVINGS[name](order.filter((id) => id <= 3 + at)));
      assert(status < 2, stderr);
    }
    assertEquals(paid.toSorted(), IDS);
  }
});

Deno.test("a finished row that was edited is refused, until that is said to be meant", async () => {
  const { run, paid } = await job();
  await run("a.csv", "id,cents\n1,5\n2,5\n");
  assertFails(await run("a.csv", "id,cents\n1,5\n2,6\n"), 2, "--redo-unknown");
  assertEquals(paid, [1, 2]);
  await run("a.csv", "id,cents\n1,5\n2,6\n", "--redo-unknown");
  assertEquals(paid, [1, 2, 2]);
});

// `--each` binds later records by the pattern of an earlier one. Each must give what it would give as the first.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { join } from "node:path";
import { runWith, toolWith } from "../support/in_process.ts";
import { folderWith } from "../support/process.ts";

const folder = folderWith({
  "mod.ts": `
    export const plain = (a: number, b?: string | number, c: boolean = true) => [a, b, c];
    export const pattern = ({ a = 1, b, c }: { a?: number; b?: "x" | "y"; c?: unknown } = {}) => [a, b, c];
    export function members(options: { a?: number; b?: string; c?: Date; seen?: number[] } = { seen: [] }) {
      options.seen?.push(1);
      return options;
    }
    export const whole = (row) => row;
    export const nested = (a: number, b: { n: number; at?: Date } | { n: number }[] | string, c?: { tags: string[] }) => [a, b, c];
    export const inner = (a: number, b?: { n: number; at?: Date }, c?: { tags: ("x" | "y")[] } | null) =>
      [a, b?.n, b?.at?.getTime(), c];
    export class Made { constructor(private a?: number) {} get(b, ...c: string[]) { return [this.a, b, c]; } }`,
});

const cell = fc.constantFrom("", "1", "1", "2.5", " 3 ", "007", "x", "y", "true", "no", "[1]", "2024-01-02", "-");
const json = fc.constantFrom(undefined, null, 1, 1, 2.5, "x", "y", "1", true, [1], { d: 1 }, "2024-01-02");
/** Most values are ones that fit, since only a record that succeeds can be compared. */
const mostly = (fitting, any) => fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...fitting) }, any);
const cells = fc.tuple(
  mostly(["1", "2.5"], cell),
  mostly(["x", "y", ""], cell),
  mostly(["", "2024-01-02", "no"], cell),
);
const fields = {
  a: mostly([1, 2.5], json),
  b: mostly(["x", "y"], json),
  c: mostly([undefined, "2024-01-02", true], json),
};
const FORMATS = {
  csv: ["a,b,c\n", cells.map((each) => each.join())],
  jsonl: ["", fc.record(fields).map((record) => JSON.stringify(record))],
  lines: ["", cell],
};

for (const command of ["nested", "inner"]) {
  Deno.test(`the nested records of ${command} don't depend on those before them`, async () => {
    const b = mostly(
      [{ n: 1 }, { n: 2, at: "2024-01-02" }],
      fc.constantFrom({}, { n: "1" }, { nn: 1, n: 1 }, [{ n: 1 }], [{}]),
    );
    const c = mostly(
      [{ tags: ["x"] }, { tags: [] }],
      fc.constantFrom(null, {}, { tags: ["z"] }, { tags: [1] }, { tag: [] }),
    );
    const lines = await fc.sample(fc.record({ a: fields.a, b, c }).map((each) => JSON.stringify(each)), {
      seed: 1,
      numRuns: 60,
    });
    const printed = (lines) => runWith({ modulePath: join(folder, "mod.ts") }, [command, "--each"], lines.join("\n"));
    const alone = await Promise.all(lines.map((line) => printed([line])));
    const first = alone.findIndex(({ status }) => status === 0);
    for (const [at, { status, stdout }] of alone.entries()) {
      const after = await printed([lines[first], lines[at]]);
      assertEquals([after.status, after.stdout], [status, alone[first].stdout + stdout], lines[at]);
    }
  });
}

for (const command of ["plain", "pattern", "members", "whole", "Made-get"]) {
  Deno.test(`the records of ${command} don't depend on those before them`, async () => {
    let succeeded = 0;
    for (const [format, [header, record]] of Object.entries(FORMATS)) {
      const printed = async (lines) => {
        const words = [command, "--each", "--keep-going", `--input-format=${format}`];
        return (await runWith({ modulePath: join(folder, "mod.ts") }, words, `${header}${lines.join("\n")}\n`)).stdout;
      };
      const lines = await fc.sample(record, { seed: 1, numRuns: 40 });
      let alone = "";
      for (const line of lines) alone += await printed([line]);
      succeeded += alone.split("\n").length - 1;
      assertEquals(await printed([...lines, ...lines]), alone + alone, format);
    }
    assert(succeeded >= 20, `Only ${succeeded} records gave a result, which is too few to compare.`);
  });
}

Deno.test("cells for lists and for deep members, in many shapes, don't depend on those before them", async () => {
  const tool = toolWith({
    "mod.ts":
      `export const f = (order: { tags?: ("x" | "y")[]; to?: { zip?: string; at?: { n?: number | null } } }, any?: any) =>
      [order, any];`,
  });
  const row = fc.tuple(
    fc.constantFrom("", "x", '"x,y"', '"[""y""]"', "z"),
    fc.constantFrom("", "007", "null", '"null"'),
    fc.constantFrom("", "1", "null", "x"),
    fc.constantFrom("", "1", "[1]", '"{""a"":}"', "TRUE"),
  );
  const rows = await fc.sample(row.map((cells) => cells.join()), { seed: 1, numRuns: 60 });
  const printed = async (rows) =>
    (await tool("f --each --keep-going --input-format=csv", ["tags,to.zip,to.at.n,any", ...rows].join("\n"))).stdout;
  const alone = (await Promise.all(rows.map((each) => printed([each])))).join("");
  assert(alone.split("\n").length > 20, alone);
  assertEquals(await printed([...rows, ...rows]), alone + alone);
});

Deno.test("an object that each record gives whole gets its supplied members each time", async () => {
  const tool = toolWith({
    "mod.ts": "export const f = (id: number, options: { a?: number; signal?: AbortSignal }) => Object.keys(options);",
  });
  assertEquals((await tool("f --each", '{"id":1,"options":{"a":1}}\n'.repeat(2))).stdout, '["a","signal"]\n'.repeat(2));
});

Deno.test("a hook gets each record's own values, whatever it has done to those before", async () => {
  const module = { add: (a, b) => [a, b] };
  const pipe = { before: (args) => void (args.b = (args.b ?? 0) + args.a) };
  const { stdout } = await runWith({ module, pipe }, "add --each", '{"a":1}\n{"a":2}\n{"a":3}\n');
  assertEquals(stdout, "[1,1]\n[2,2]\n[3,3]\n");
});

Deno.test("a later record is printed as it came, with its deep secrets masked, whatever the function does", async () => {
  const modulePath = join(
    folderWith({
      "mod.ts": `
      export const grow = (id: number, tags: string[]) => tags.push("more");
      export function login(id: number, site: { keys?: { /** @secret */ pin: string } }) {
        if (site.keys) throw new Error("Wrong: " + site.keys.pin);
      }`,
    }),
    "mod.ts",
  );
  const grown = await runWith({ modulePath }, "grow --each --with-input", '{"id":1,"tags":["a"]}\n'.repeat(2));
  assertEquals(grown.stdout, '{"input":{"id":1,"tags":["a"]},"result":2}\n'.repeat(2));
  const { stderr } = await runWith(
    { modulePath },
    "login --each",
    '{"id":1,"site":{}}\n{"id":2,"site":{"keys":{"pin":"x4711"}}}',
  );
  assert(stderr.includes("Wrong: ***"), stderr);
});

// `--each` binds later records by the pattern of an earlier one. Each must give what it would give as the first.
import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { join } from "node:path";
import { runWith } from "../support/in_process.ts";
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
    export class Made { constructor(private a?: number) {} get(b, ...c: string[]) { return [this.a, b, c]; } }`,
});

const cell = fc.constantFrom("", "1", "1", "2.5", " 3 ", "007", "x", "y", "true", "no", "[1]", "2024-01-02", "-");
const json = fc.constantFrom(undefined, null, 1, 1, 2.5, "x", "y", "1", true, [1], { d: 1 }, "2024-01-02");
const FORMATS = {
  csv: ["a,b,c\n", fc.tuple(cell, cell, cell).map((cells) => cells.join())],
  jsonl: ["", fc.record({ a: json, b: json, c: json }).map((record) => JSON.stringify(record))],
  lines: ["", cell],
};

for (const command of ["plain", "pattern", "members", "whole", "Made-get"]) {
  Deno.test(`the records of ${command} don't depend on those before them`, async () => {
    for (const [format, [header, record]] of Object.entries(FORMATS)) {
      const printed = async (lines) => {
        const words = [command, "--each", "--keep-going", `--input-format=${format}`];
        return (await runWith({ modulePath: join(folder, "mod.ts") }, words, `${header}${lines.join("\n")}\n`)).stdout;
      };
      const lines = await fc.sample(record, { seed: 1, numRuns: 40 });
      let alone = "";
      for (const line of lines) alone += await printed([line]);
      assertEquals(await printed([...lines, ...lines]), alone + alone, format);
    }
  });
}

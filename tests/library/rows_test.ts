// Where the fields of a record go, and what one record's own values decide.
import { assertEquals } from "@std/assert";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": `
    export const rest = ({ id, ...more }: Record<string, string>) => more;
    export const named = (id: number, extra: Record<string, string>) => [id, extra];
    export const lone = (value) => value;
    export const pair = (a: number, b: number) => a + b;
    export const words = function () { return [...arguments]; };
    export const whole = (row: Record<string, number>) => row;
    /** @confirm Sure? */
    export const drop = (id: number, yes = false) => id;`,
  "ids.csv": "id\n1\n",
});
const csv = (command, text) => tool(`${command} --each --input-format=csv`, text);

Deno.test("other columns go to an object rest, but not to a parameter beside a named one", async () => {
  assertPrints(await csv("rest", "id,note\n1,a\n"), '{"note":"a"}');
  assertEquals((await csv("named 1", "extra.a,note\n1,a\n")).stdout, '[1,{"a":"1"}]\n');
});

Deno.test("columns of which none names an option are refused, with advice only for a table", async () => {
  assertFails(await csv("lone", "word\ntea\n"), 2, "--columns");
  assertFails(await csv("pair", "left,right\n1,2\n"), 2, "--columns");
  assertEquals((await tool("pair --each", '{"left":1,"right":2}\n')).stderr.includes("--columns"), false);
  assertFails(await csv("pair", "a,b\n1,x\n"), 2, 'the column "b"');
});

Deno.test("a line goes to a function whose parameters can't be seen", async () => {
  assertPrints(await tool("words --each", "tea\n"), '["tea"]');
});

Deno.test("a grouped number is refused in a column that goes into the whole record", async () => {
  for (const command of ["whole", "lone"]) assertFails(await csv(command, "x;z\n1.000;2\n"), 2, "1.000");
});

Deno.test("columns that name options are a header, though they look like data", async () => {
  const years = toolWith({ "mod.ts": "export const f = (row: { id: number; 2024: number }) => row;" });
  assertPrints(await years("f --each --input-format=csv", "id,2024\n1,2023\n"), '{"2024":2023,"id":1}');
});

Deno.test("a record's own yes answers the question for that record alone", async () => {
  const { status, stdout } = await tool("drop --each", '{"id":1,"yes":true}\n{"id":2}\n');
  assertEquals([status, stdout], [2, "1\n"]);
});

Deno.test("the check of a file runs no hook", async () => {
  let runs = 0;
  const options = { module: { f: (id) => id }, pipe: { before: () => void runs++ } };
  assertPrints(await runWith(options, ["f", `--each=${tool.path("ids.csv")}`]), "1");
  assertEquals(runs, 1);
});

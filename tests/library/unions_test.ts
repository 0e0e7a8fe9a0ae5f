// The members of a union of objects, given one by one, must fit one of the objects together.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { lineCases, toolWith } from "../support/in_process.ts";

const tool = toolWith({
  "mod.ts": `
    type Payment =
      | { by: "card"; account: number; at?: Date; fee?: 1 | 2 }
      | { by: "bank"; account: string; at?: string; fee?: 3; /** @secret */ pin?: string }
      | { by: "cash"; till: number; pin?: string };
    export const pay = (payment: Payment) => [payment, typeof Object(payment).at];
    export const pair = (both: { a: string; b: string } | { a: number; b: number }) => both;
    export const either = (one: { id: number; name?: never } | { name: string; id?: never }) => one;
    export const size = (size: { to: string; n: string } | { to: 1 | 2; n: number }) => size;
    export const nested = (order: { payment: Payment }) => order.payment;
    type Act = { do: "add"; n: number } | { do: "name"; n: string } | { do: "wait"; n?: number };
    export const find = (where: { all: string[] } | { field: string; after: Date; before: Date }) => where;
    export const act = (act: Act) => act;
    export const usual = ({ do: verb, n }: Act = { do: "name", n: "a" }) => [verb, n];
    export const apart = ({ do: verb, n }: Act) => [verb, n];`,
});

lineCases(tool, {
  [`find '{"field":"a","after":"soon"}'`]: ['Invalid value "soon"'],
  [`find '{"field":"a"}'`]: ["--after and --before"],
  "find --field a": ["--after and --before"],
  "pay --by bank --account 12": '[{"by":"bank","account":"12"},"undefined"]',
  "pay --account 12 --by card --at 2024-01-02": '[{"account":12,"by":"card","at":"2024-01-02T00:00:00.000Z"},"object"]',
  "pay --by bank --account 1 --dry-run --pin 4711": 'pay({by: "bank", account: "1", pin: ***})',
  "pay --by card --account DE12": ['Invalid value "DE12" for --account: expected a number.'],
  "pay --by card --account 1 --fee 3": ["--by and --fee do not go together"],
  "pay --by card": ["Missing required option --account"],
  [`act --act '{"n":1}' --do add`]: '{"n":1,"do":"add"}',
  [`act --act '{"n":1}' --do name`]: ['--do and the member "n" do not go together'],
  "pair --a 1 --b 2": '{"a":1,"b":2}',
  "pair --a 1 --b x": '{"a":"1","b":"x"}',
  "either --name 7": '{"name":"7"}',
  "either --id 1 --name a": ["--id and --name do not go together"],
  "nested --payment.by bank --payment.account 12": '{"by":"bank","account":"12"}',
  "apart --do name --n 7": '["name","7"]',
  "apart --do add --n 007": '["add",7]',
  "apart --do wait": '["wait",null]',
  "apart --do add": ["Missing required option --n"],
  "apart --do add --n x": ['Invalid value "x" for --n: expected a number.'],
  "apart --do what --n x": ["expected one of add, name, wait"],
  "usual --n 7": '["name","7"]',
  "usual --do name": '["name","a"]',
  "usual --do add": ['--do and the member "n" do not go together'],
});

Deno.test("standard input is read as the member of the object that is meant", async () => {
  assertEquals((await tool("act --do name --n -", "12\n")).stdout, '{"do":"name","n":"12"}\n');
});

Deno.test("a record's value must fit the object that the record is meant as", async () => {
  const { status, stdout } = await tool("act --each", '{"do":"add","n":1}\n{"do":"add","n":"1"}');
  assertEquals([status, stdout], [2, '{"do":"add","n":1}\n']);
});

const COLUMNS = {
  act: { do: ["add", "name", "wait", "ADD", "no", ""], n: ["1", "007", "x", ""] },
  apart: { do: ["add", "name", "wait", "no"], n: ["1", "007", "x", ""] },
  pair: { a: ["1", "x"], b: ["2", "y", ""] },
  size: { to: ["1", "2", "3", "x"], n: ["5", "y"] },
  either: { id: ["1", "", ""], name: ["7", "", "a"] },
};
for (const [command, columns] of Object.entries(COLUMNS)) {
  Deno.test(`the rows for ${command} don't depend on those before them`, async () => {
    const row = fc.tuple(...Object.values(columns).map((cells) => fc.constantFrom(...cells)));
    const rows = await fc.sample(row.map(String), { seed: 1, numRuns: 40 });
    const printed = async (rows) =>
      (await tool(`${command} --each --keep-going --input-format=csv`, [Object.keys(columns), ...rows].join("\n")))
        .stdout;
    const alone = (await Promise.all(rows.map((each) => printed([each])))).join("");
    assert(alone.split("\n").length > 10, alone);
    assertEquals(await printed([...rows, ...rows]), alone + alone);
  });
}

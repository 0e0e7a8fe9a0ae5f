// A file of records is read as it was meant, or the user is told.
import { assert, assertEquals } from "@std/assert";
import { stringify } from "csv-stringify/sync";
import * as fc from "fast-check";
import { Buffer } from "node:buffer";
import { toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": `
    export const row = (row: Record<string, string>) => Object.entries(row).flat().join("/");
    export const whole = (row: Record<string, string>) => row;
    export const tag = (name: string, note = "none") => name + "/" + note;
    export const pay = (name: string, amount: number) => name + "/" + amount;
    export const loose = (name, amount) => [name, amount];
    export const all = (rows: { name: string }[]) => rows.map(({ name }) => name).join();
    export const any = (value) => value;
    export const set = (version?: string, ids?: string[], hour?: number, debug?: boolean, extra?: unknown) =>
      ({ version, ids, hour, debug, extra });
    /** @alias up */
    export const startApi = (port = 80, db: { name?: string } = {}) => ({ port, db });`,
});

function read(line, name, content) {
  tool.write({ [name]: content });
  return tool(line.replace("FILE", name));
}

const READ = {
  "a semicolon in a list of titles": [
    "row",
    "title\nOne\nTwo; Three\nFour\n",
    "title/One\ntitle/Two; Three\ntitle/Four",
  ],
  "titles that all have a semicolon": ["row", "title\nA; B\nC; D\n", "title/A; B\ntitle/C; D"],
  "decimal commas between semicolons": [
    "row",
    "Netto;Brutto\n1,50;1,79\n2,0;2,3\n",
    "Netto/1,50/Brutto/1,79\nNetto/2,0/Brutto/2,3",
  ],
  "a bank's lines above an empty one": ["row", "Account:,X1\nSum:,5\n\nDay,Who,Sum\n2,Ann,5\n", "Day/2/Who/Ann/Sum/5"],
  "such lines when they are as wide as the table": ["pay", "Account:,X1\n\nname,amount\nAnn,5\n", "Ann/5"],
  "an empty line among short rows": ["row", "a,b,c\n1,2\n\nx,y,z\np,q,r\n", "a/1/b/2\na/x/b/y/c/z\na/p/b/q/c/r"],
  "short rows between semicolons": ["row", "a;b;c\n1;2\n1;2;3\n", "a/1/b/2\na/1/b/2/c/3"],
  "a space before a quote": ["tag", 'name,note\nAnn, "red, dark"\nBo, "big" one\n', 'Ann/red, dark\nBo/ "big" one'],
  "a spreadsheet's FALSE where there is no type": [
    "loose",
    "name,amount\nTRUE,FALSE\nx,FALSE\n",
    '[true,false]\n["x",false]',
  ],
  "an unnamed first column that counts the rows": ["row", ",name\n0,Ann\n1,Bo\n", "name/Ann\nname/Bo"],
  "a repeated header": ["tag", "name,note\nAnn,x\n\ufeffname,note\nBo,y\n", "Ann/x\nBo/y"],
  "a header beside --columns": ["tag --columns=name,note", "name,note\nAnn,x\n", "Ann/x"],
  "commas in a single column": ["row", "Netto\n1,50\n2,00\n", "Netto/1,50\nNetto/2,00"],
  "1.000 between commas, or for text": ["tag", "name;note\nAnn;1.000\n", "Ann/1.000"],
  "a file with no header, with --columns": ["pay --columns=name,amount", "Ann;5\nBo;6\n", "Ann/5\nBo/6"],
  "quotes in TSV that close no cell": [
    "tag --input-format=tsv",
    'name\tnote\nAnn\t"a" b\nBo\t"c\n',
    'Ann/"a" b\nBo/"c',
  ],
};
for (const [title, [line, text, expected]] of Object.entries(READ)) {
  Deno.test(`--each reads ${title}`, async () =>
    assertPrints(await read(`${line} --each=FILE`, "a.csv", text), expected));
}

const REFUSED = {
  "a title that only a guess would skip": ["row", "Report\na;b\n1;2\n", "line 1"],
  "1.000 between semicolons": ["pay", "name;amount\nAnn;2\nBo;1.000\n", "1.000"],
  "a TSV cell that swallows rows": ["tag --input-format=tsv", 'name\tnote\nA\t"b\nC\td"\n', "line 2"],
  "two separators that fit alike": ["row", "a, net;b\n1,5;2\n", "sep=;"],

  "a file of which no column fits": ["loose", "Ann,1\nBo,2\n", "--columns"],
  "a second --each": ["row --each=other.csv", "a\n1\n", "--each is given twice"],
  "a second --config": ["--config=a.json row --config=b.json", "a\n1\n", "--config is given twice"],
  "--columns for JSON": ["row --columns=a --input-format=json", "[]", "--columns is for CSV"],
  "--columns with an empty name": ["row --columns=a,,b", "1,2,3", "a name for each column"],
};
for (const [title, [line, text, message]] of Object.entries(REFUSED)) {
  Deno.test(`--each refuses ${title}`, async () =>
    assertFails(await read(`${line} --each=FILE`, "c.csv", text), 2, message));
}

Deno.test("a bad quote costs one row", async () => {
  const text = 'name,note\nAnn,"a" b\nBo,c\nCy,"open\nDi,"d"\nEd,"never\nFay,e\n';
  const { stdout, stderr } = await read("tag --each=FILE --keep-going", "d.csv", text);
  assertEquals([stdout, stderr.match(/line \d/g)], ["Bo/c\nDi/d\nFay/e\n", ["line 2", "line 4", "line 6"]]);
});

Deno.test("the check of a file lists twenty mistakes, and counts the rest", async () => {
  const result = await read("pay --each=FILE", "e.csv", `name,amount\nAnn,1\n${"Bo,x\n".repeat(25)}`);
  assertFails(result, 2, "line 22:", "5 more mistakes. 0 calls");
  assertEquals(result.stderr.match(/^error/gm).length, 20);
});

Deno.test("the file may follow --each after a space", async () => {
  tool.write({ "f.csv": "name\nAnn\n" });
  assertPrints(await tool("tag --each f.csv"), "Ann/none");
});

Deno.test("piped lines whose first is a header are refused, unless their format is named", async () => {
  assertFails(await tool("tag --each", "name,note\nAnn,x\n"), 2, "--input-format=csv");
  assertFails(await tool("tag --each", "name\nAnn\n"), 2, "header");
  assertPrints(await tool("tag --each --input-format=lines", "name,note\n"), "name,note/none");
});

Deno.test("a table that another program wrote gives its own records or a refusal", async () => {
  const piece = fc.constantFrom("a", "Zoë", "7", "1,5", " ", ",", ";", "|", "\t", '"', "\n", "x y", ".", "it's");
  const cell = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(""));
  const name = fc.constantFrom("id", "Net", "first name", "Price, net", "größe", "a;b", "x|y", "2024");
  const table = fc.uniqueArray(name, { minLength: 2, maxLength: 4 }).chain((names) =>
    fc.tuple(fc.constant(names), fc.array(fc.tuple(...names.map(() => cell)), { minLength: 1, maxLength: 15 }))
  );
  const dialect = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t", "|"),
    record_delimiter: fc.constantFrom("unix", "windows", "mac"),
    quoted: fc.boolean(),
    quoted_match: fc.constant(/\n/),
    bom: fc.boolean(),
    eof: fc.boolean(),
  });
  const cases = await fc.sample(fc.tuple(table, dialect, fc.constantFrom("utf-8", "utf-16le")), {
    seed: 27,
    numRuns: 400,
  });
  let readCount = 0;
  for (const [[names, rows], settings, encoding] of cases) {
    const text = stringify([names, ...rows], settings);
    const { status, stdout } = await read(
      `whole --each=FILE --encoding=${encoding}`,
      "g.csv",
      Buffer.from(text, encoding),
    );
    if (status === 2) continue;
    assertEquals(status, 0, JSON.stringify(text));
    readCount++;
    // Whether a cell of white space counts depends on its quotes.
    const filled = (records) =>
      records.map((cells) => cells.filter(([, cell]) => cell.trim())).filter(({ length }) => length).map(
        Object.fromEntries,
      );
    assertEquals(
      filled(stdout.split("\n").slice(0, -1).map((line) => Object.entries(JSON.parse(line)))),
      filled(rows.map((row) => row.map((cell, at) => [names[at], cell]))),
      JSON.stringify(text),
    );
  }
  assert(readCount > cases.length * 0.9, `Only ${readCount} tables were read.`);
});

Deno.test("`-`, `:=@` and --each agree on the encodings and the endings of data", async () => {
  const json = '[{"name":"Zoë"}]\n';
  const wide = () => Buffer.from(`\ufeff${json}`, "utf16le");
  for (
    const [bytes, flag = ""] of [[Buffer.from(json, "latin1"), "--encoding=windows-1252"], [wide()], [wide().swap16()]]
  ) {
    assertPrints(await tool(`all - ${flag}`, bytes), "Zoë");
    assertPrints(await read(`all --rows:=@FILE ${flag}`, "h.json", bytes), "Zoë");
    assertPrints(await tool(`tag --each ${flag}`, bytes), "Zoë/none");
  }
  assertPrints(await read("all --rows:=@FILE", "h.tab", "name\tnote\nAnn\tx\n"), "Ann");
  assertPrints(await read("any --value:=@FILE", "h.ndjson", '{"a":1}\n{"a":2}\n'), '[{"a":1},{"a":2}]');
  assertPrints(await tool("tag -", Buffer.from("\ufeffZoë\r\n", "utf16le")), "Zoë/none");
  assertPrints(await tool("tag - --json", "a\0b\0"), '"a\\u0000b\\u0000/none"');
});

const SETTINGS = {
  "an unquoted value by its option's type": [
    "set",
    "version: 1.10\nids: [1e3, 0123, true]\nhour: 08\ndebug: yes\nextra: 1.10\n",
    '{"version":"1.10","ids":["1e3","0123","true"],"hour":8,"debug":true,"extra":1.1}',
  ],
  "an unquoted member by its type": ["start-api", "db:\n  name: 2.0\n", '{"port":80,"db":{"name":"2.0"}}'],
  "an empty section": ["start-api", "start-api:\nset:\n", '{"port":80,"db":{}}'],
  "a section in snake case": ["start-api", "start_api:\n  port: 1\n", '{"port":1,"db":{}}'],
  "a section by an alias": ["start-api", "up:\n  port: 2\n", '{"port":2,"db":{}}'],
  "keys that hold no option": [
    "start-api",
    'x-base: &b\n  port: 9\n"//": hi\nstartApi:\n  <<: *b\n',
    '{"port":9,"db":{}}',
  ],
  "tagged collections": [
    "set",
    "ids: !!set {a, b}\nextra: !!omap [b: 1, a: 2]\n",
    '{"ids":["a","b"],"extra":{"b":1,"a":2}}',
  ],
};
for (const [title, [command, text, expected]] of Object.entries(SETTINGS)) {
  Deno.test(`--config reads ${title}`, async () => {
    assertPrints(await read(`${command} --config=FILE`, "s.yaml", text), expected);
  });
}

Deno.test("YAML is refused for a quoted number, for a wide alias, and for one that holds itself", async () => {
  assertFails(await read("set --config=FILE", "t.yaml", 'hour: "8"\n'), 2, "--hour");
  const wide = `a: &a [${"1,".repeat(2000)}]\nb: [${"*a,".repeat(900)}]`;
  assertFails(await read("any --value:=@FILE", "t.yaml", wide), 2, "a million");
  assertFails(await read("any --value:=@FILE", "t.yaml", "a: &a [*a]"), 2, "holds it");
});

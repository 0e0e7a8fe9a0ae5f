// `--each`, data files, `--csv`, `--yaml` and `--config`.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { runWith } from "../support/in_process.ts";
import { assertFails, assertPrints, folderWith, wordsOf } from "../support/process.ts";

const CLEAN = "First Name,copies\nZoë,2\nAda,\n";
const SAVED = {
  "mark.csv": `\ufeff${CLEAN}`,
  "wide.csv": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "crlf.csv": CLEAN.replaceAll("\n", "\r\n"),
  "semicolons.csv": CLEAN.replaceAll(",", ";"),
  "declared.csv": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
  "titled.csv": "Mailing list,\n\n First Name , copies ,\nZoë,2,\n,,\nAda,,\n",
  "tabs.tsv": CLEAN.replaceAll(",", "\t"),
  "lines.jsonl": '{"first_name":"Zoë","copies":2}\r\n\n{"firstName":"Ada"}',
  "array.json": '[{"firstName":"Zoë","copies":2},\n{"firstName":"Ada"}]',
};
const REFUSED = {
  "late.csv": ["firstName,copies\nAda,1\nBo,7.5.1\n", "line 3", "copies"],
  "comma.csv": ["firstName;copies\nAda;7,5\n", "line 2", "decimal"],
  "twice.csv": ["firstName,First name\nAda,Bo\n", "First name"],
  "surplus.csv": ["firstName,copies\nAda,1,2\n", "line 2"],
  "unclosed.csv": ['firstName,copies\n"Ada,1\nBo,2\n', "quote"],
};
const folder = folderWith({
  "mail.ts": `
    export const send = (firstName: string, copies = 1) => firstName + copies;
    export function risky(n: number) { if (n === 2) throw new Error("two"); return n; }
    export const slow = (ms: number) => new Promise((resolve) => setTimeout(() => resolve(ms), ms));
    let waiting: (() => void) | undefined;
    export const meet = (n: number) => waiting ? (waiting(), n) : new Promise((resolve) => waiting = () => resolve(n));
    export const total = (rows: { n: number }[]) => rows.reduce((sum, { n }) => sum + n, 0);
    export const cells = () => [{ text: "=1+1", n: -1, inner: { a: "b" } }];
    export function* grows() { yield { a: 1 }; yield { a: 2, b: 3 }; }`,
  "clean.csv": CLEAN,
  "western.csv": Buffer.from(CLEAN, "latin1"),
  "extra.csv": "firstName,copeis\nAda,2\n",
  "rows.csv": "n\n1\n2\n",
  "rows.yaml": "- n: 1\n- n: 2\n",
  "settings.toml": 'copies = 2\n[send]\nfirst-name = "Ada"\n',
  "typo.yaml": "copeis: 2\n",
  ...SAVED,
  ...Object.fromEntries(Object.entries(REFUSED).map(([name, [text]]) => [name, text])),
});
const inFolder = (word) => word.replace(/\w+\.(csv|tsv|jsonl?|yaml|toml)$/, (name) => join(folder, name));
const mail = (line, stdin) => runWith({ modulePath: join(folder, "mail.ts") }, wordsOf(line).map(inFolder), stdin);

for (const name of ["clean.csv", ...Object.keys(SAVED)]) {
  Deno.test(`--each reads ${name}`, async () => assertPrints(await mail(`send --each=${name}`), "Zoë2\nAda1"));
}

for (const [name, [, ...parts]] of Object.entries(REFUSED)) {
  Deno.test(`--each refuses ${name} before any call`, async () => {
    assertFails(await mail(`send --each=${name}`), 2, ...parts);
  });
}

Deno.test("Windows-1252 is read only when it is named", async () => {
  assertFails(await mail("send --each=western.csv"), 2, "--encoding=windows-1252");
  assertPrints(await mail("send --each=western.csv --encoding=windows-1252"), "Zoë2\nAda1");
});

Deno.test("a column that nearly names an option is refused", async () => {
  assertFails(await mail("send --each=extra.csv"), 2, "copeis", "copies");
});

Deno.test("the command line holds for every record, and may not repeat one", async () => {
  assertPrints(await mail("send --each --copies 3 --.toUpperCase", "ada\n-\n"), "ADA3\n-3");
  assertFails(await mail("send --each=clean.csv --copies 3"), 2, "copies");
});

Deno.test("a failure ends the run, unless it is to keep going", async () => {
  const [stopped, kept] = [
    await mail("risky --each", "1\n2\n3\n"),
    await mail("risky --each --keep-going", "1\n2\nx\n3"),
  ];
  assertEquals([stopped.status, stopped.stdout, kept.status, kept.stdout], [1, "1\n", 1, "1\n3\n"]);
  assertStringIncludes(stopped.stderr, "line 2: two");
  assertStringIncludes(kept.stderr, "2 of 4 records failed");
});

Deno.test("--jobs overlaps calls, and keeps the order", async () => {
  assertPrints(await mail("meet --each --jobs 2", "1\n2\n"), "1\n2");
  assertPrints(await mail("slow --each --jobs 3", "40\n20\n1\n"), "40\n20\n1");
  assertFails(await mail("slow --each --jobs 0", "1"), 2, "--jobs");
});

Deno.test("a data file is an argument", async () => {
  for (const name of ["rows.csv", "rows.yaml"]) assertPrints(await mail(`total --rows:=@${name}`), "3");
});

Deno.test("--csv keeps text from running as a formula, and loses no key", async () => {
  assertPrints(await mail("cells --csv"), `text,n,inner\n'=1+1,-1,"{""a"":""b""}"`);
  const { status, stderr } = await mail("grows --csv");
  assertEquals([status, stderr.includes('"b"')], [1, true]);
});

Deno.test("--yaml prints YAML", async () => {
  assertPrints(await mail("cells --yaml"), '- text: =1+1\n  "n": -1\n  inner:\n    a: b');
});

Deno.test("the command line beats a settings file, whose keys are checked", async () => {
  assertPrints(await mail("send --config=settings.toml"), "Ada2");
  assertPrints(await mail("send Bo --config=settings.toml"), "Bo2");
  assertFails(await mail("send Bo --config=typo.yaml"), 2, "typo.yaml", "Did you mean copies");
});

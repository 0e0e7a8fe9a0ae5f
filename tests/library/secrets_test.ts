// For each type, each way in and each way to fail, a secret is in no output of magicli's.
import { assert, assertMatch } from "@std/assert";
import { join } from "node:path";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints, folderWith, writeFiles } from "../support/process.ts";
import { FAILURES, jsonOf, newSecret, shows, TYPES, VAULT, wordOf } from "../support/secrets.ts";

const folder = folderWith({
  "vault.ts": VAULT,
  "variable.ts": VAULT.replaceAll("@alias s", "@env VAULT_SECRET"),
  "nested.ts": `
    export function deep(options: { db: { hosts: { name: string; /** @secret */ key: string }[] } }) { throw options; }
    export const pin = (/** @secret @alias p */ pin: string) => "open";`,
});

function fileWith(name, content) {
  writeFiles(folder, { [name]: content });
  return join(folder, name);
}

const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

/** Each gives the words after the command, and standard input. */
const WAYS_IN = {
  "a word": (word) => [[word]],
  "a flag": (word) => [[`--secret=${word}`]],
  "a letter": (word) => [[`-s=${word}`]],
  "JSON": (_word, json) => [[`--secret:=${JSON.stringify(json)}`]],
  "a variable": (word) => (Deno.env.set("VAULT_SECRET", word), [[]]),
  "standard input": (word) => [["-"], word],
  "a file": (word) => [[`--secret:=@${fileWith("secret.txt", word)}`]],
  "a settings file": (_word, json) => [[`--config=${fileWith("settings.yaml", `secret: ${JSON.stringify(json)}`)}`]],
  "a row": (word) => [[`--each=${fileWith("rows.csv", `secret\n${quoted(word)}\n`)}`]],
  "a record": (_word, json) => [["--each", "--keep-going"], JSON.stringify({ secret: json })],
};

for (const [way, give] of Object.entries(WAYS_IN)) {
  Deno.test(`a secret that comes as ${way} is never shown`, async () => {
    for (const name of Object.keys(TYPES)) {
      for (const how of FAILURES) {
        const { secret, marks } = newSecret();
        const [words, stdin] = give(wordOf(name, secret), jsonOf(name, secret));
        const { stdout, stderr } = await runWith(
          { modulePath: join(folder, way === "a variable" ? "variable.ts" : "vault.ts") },
          [`${name}Of`, how, ...words],
          stdin,
        );
        assertMatch(stderr, /wrong|Invalid value/);
        assert(!shows(stdout + stderr, marks), `${name}, ${how}: ${stderr}`);
      }
    }
  });
}

const nested = (words) => runWith({ modulePath: join(folder, "nested.ts") }, words);

Deno.test("a secret member is masked at any depth, and its neighbours are not", async () => {
  const { stderr } = await nested([
    "deep",
    "--db.hosts",
    '{"name":"east","key":"deep-down"}',
    '--db.hosts:={"name":"west","key":"farther"}',
  ]);
  assertMatch(stderr, /east[^]*west/);
  assert(!/deep-down|farther/.test(stderr), stderr);
});

Deno.test("a line that is refused does not show the secret in it", async () => {
  const yaml = (text) => `--config=${fileWith("broken.yaml", `pin: ${text}`)}`;
  for (
    const words of [
      () => ["-pking1sword"],
      () => ["my", "swordfish2"],
      ...["*", "!", "|", '"a\\u', "[a] "].map((sign) => () => [yaml(`${sign}kingfish`)]),
    ]
  ) {
    const { status, stderr } = await nested(["pin", ...words()]);
    assert(status === 2 && !/fish|king|sword/.test(stderr), stderr);
  }
});

Deno.test("a secret is masked in a union, as a pattern, and as a password that is no valid escape", async () => {
  const tool = toolWith({
    "mod.ts": `
      type Login = { user: string; /** @secret */ key: string } | { guest: true };
      export function enter(login: Login) { throw new Error(Object.values(login).join()); }
      export function match(/** @secret */ like: RegExp) { throw new Error("bad " + like.source); }
      export function connect(/** @secret */ url: string) { throw new Error("bad " + url.split(/[:@]/)[2]); }`,
  });
  assertFails(await tool(["enter", '{"user":"ann","key":"in-a-union"}']), 1, "ann,***");
  assertFails(await tool("match /in-a-pattern/i"), 1, "bad ***");
  assertFails(await tool("connect db://ann:100%sure@host"), 1, "bad ***");
});

Deno.test("a secret is masked as it was given too, where its value is written another way", async () => {
  const tool = toolWith({
    "mod.ts": "export function open(/** @secret */ day: Date, note = '') { throw new Error('bad ' + note); }",
  });
  assertFails(await tool(["open", '--day:="20240615"', '--note="20240615"']), 1, "bad ***");
  assertFails(await tool("open --each", '{"day":"20240616","note":"20240616"}'), 1, "bad ***");
});

Deno.test("a secret member of a union is masked though it comes from a hook", async () => {
  const tool = toolWith({
    "mod.ts": `export function enter(login?: { /** @secret */ keys: string[] }[] | number) {
      throw new Error(JSON.stringify(login));
    }`,
  }, { pipe: { before: () => ({ login: [{ keys: ["from-a-hook"] }] }) } });
  assertFails(await tool("enter"), 1, '[{"keys":["***"]}]');
});

Deno.test("a secret from standard input is masked in its refusal, and other input is not", async () => {
  const tool = toolWith({
    "mod.ts": `export const open = (/** @secret */ pin: number) => pin;
      export const add = (count: number) => count;`,
  });
  assertFails(await tool("add -", "plain-to-see"), 2, "plain-to-see");
  const { status, stderr } = await tool("open -", "not-to-be-seen");
  assert(status === 2 && !stderr.includes("not-to-be-seen"), stderr);
});

Deno.test("a record that is itself the secret is masked beside its result", async () => {
  const tool = toolWith({
    "mod.ts": `
      export const word = (/** @secret */ pin: string) => "open";
      export const whole = (/** @secret */ login: Record<string, string>) => "open";`,
  });
  assertPrints(await tool("word --each --with-input", "12\n"), '{"input":"***","result":"open"}');
  assertPrints(await tool("whole --each --with-input", '{"pin":"12"}\n'), '{"input":{"pin":"***"},"result":"open"}');
});

Deno.test("secret lines that the function reads one by one are masked, and other lines are not", async () => {
  const tool = toolWith({
    "mod.ts": `export async function enter(/** @secret */ keys: AsyncIterable<string>) {
      for await (const key of keys) throw new Error("bad " + key);
    }
    export const read = (lines: AsyncIterable<string>) => enter(lines);`,
  });
  assertFails(await tool("enter -", "line-of-a-key\n"), 1, "bad ***");
  assertFails(await tool("read -", "line-of-a-book\n"), 1, "bad line-of-a-book");
});

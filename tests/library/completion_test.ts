// What Tab offers, as an installed script asks for it.
import { assertEquals } from "@std/assert";
import { toolWith } from "../support/in_process.ts";

const tool = toolWith({
  "mod.ts": `
    enum Level { Low = 1, High = 9 }
    enum Side { Left = "l" }
    /** Paints. @alias colour */
    export const paint = (shade: "teal" | "ochre", level?: Level, options: { glossy?: boolean; side?: Side } = {}) => {};
    export const userAccounts = {
      /** Lists them. */
      listAll() {},
      roles: { /** Grants one. */ grant() {} },
    };`,
}, { name: "shop" });

/** The lines of the answer, each a word and perhaps its description. */
async function offered(line) {
  const { stdout } = await tool(["--magicli-complete", "fish", `shop ${line}`]);
  return stdout.split("\n").filter(Boolean).map((row) => row.replace("magicli-completion:", "").replace("\t", ": "));
}

for (
  const [line, expected] of Object.entries({
    "": ["paint: Paints.", "user-accounts"],
    "col": ["colour: Paints."],
    "user-accounts ": ["list-all: Lists them.", "roles"],
    "user-accounts roles ": ["grant: Grants one."],
    "paint ": ["teal", "ochre"],
    "paint teal ": ["Low", "High"],
    "paint teal Low {} ": [],
    "paint --unknown ": [],
    "paint teal --.then ": [],
    "paint --side=": ["--side=l"],
    "paint --glossy=": ["--glossy=true", "--glossy=false"],
    "paint --no-g": ["--no-glossy"],
    "paint --no-s": [],
    "paint --conf": ["--config="],
    "paint --ea": ["--each"],
    "paint --mc": ["--mcp"],
    "paint --completion=": ["--completion=bash", "--completion=zsh", "--completion=fish", "--completion=powershell"],
  })
) {
  Deno.test(`Tab after "${line}" offers ${expected.join(", ") || "nothing"}`, async () => {
    assertEquals(await offered(line), expected);
  });
}

Deno.test("a program's name is quoted as each shell reads it", async () => {
  const named = toolWith({ "mod.ts": "export const f = () => {};" }, { name: "it's" });
  const scripts = await Promise.all(
    ["fish", "bash"].map(async (shell) => (await named(`--completion=${shell}`)).stdout),
  );
  assertEquals(scripts.map((script) => script.includes(String.raw`'it\'s'`)), [true, false]);
  assertEquals(scripts.map((script) => script.includes(String.raw`'it'\''s'`)), [false, true]);
});

Deno.test("where a space joins a command's names, Tab offers one word at a time", async () => {
  const options = { name: "shop", subcommandDelimiter: " " };
  const spaced = toolWith({ "mod.ts": "export const userAccounts = { listAll() {}, listOne() {} };" }, options);
  const { stdout } = await spaced(["--magicli-complete", "fish", "shop userA"]);
  assertEquals(stdout.trim(), "magicli-completion:userAccounts");
});

Deno.test("@complete gets the typed options that its export has, and hides its failure", async () => {
  const tool = toolWith({
    "mod.ts": `
      export const tags = (owner = "", all = false) => owner === "bad" ? Promise.reject(new Error()) : [owner + all, 1, {}];
      export const pick = (/** @complete tags */ tag: string, options: { owner?: string; all?: boolean; other?: string }) => 1;`,
  });
  const offered = async (line) =>
    (await tool(["--magicli-complete", "fish", `tool ${line}`])).stdout.match(/(?<=:).+/g);
  assertEquals(await offered("pick --owner ada --other x --all "), ["adatrue", "1"]);
  assertEquals((await offered("pick --owner bad "))?.includes("badfalse") ?? false, false);
});

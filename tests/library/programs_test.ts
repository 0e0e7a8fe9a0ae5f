// `magicli()` in programs of their own.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import {
  assertFails,
  assertPrints,
  CHECKOUT,
  exec,
  folderWith,
  linuxOnly,
  posixOnly,
  wordsOf,
} from "../support/process.ts";

const IMPORT = 'import { magicli } from "@magicli/core";';
const cwd = folderWith({
  "self.ts": `${IMPORT} console.log("loaded");
    export const twice = (word: string) => word + word;
    if (import.meta.main) await magicli();`,
  "tool/package.json": { name: "@me/tool", version: "1.0.0", main: "lib.cjs" },
  "tool/lib.cjs": "exports.f = (a) => a;",
  "tool/bin/cli.mjs": 'import magicli from "@magicli/core"; magicli();',
  "tool/bin/relative.mjs": `${IMPORT} magicli({ modulePath: "../../self.ts" });`,
  "terminal.ts": `${IMPORT} export const f = (a) => a;
    const help = { stripAnsi: Deno.env.has("PLAIN") };
    magicli({ help, pipe: { stdin: () => ({ a: "hook" }) } });`,
  "guest.ts": "export const f = (/** @secret */ pin: string, signal: AbortSignal) => signal.aborted;",
  "host.ts": `import { run } from "@magicli/core";
    await run({ modulePath: "guest.ts", args: ["f", "1234"] });
    if (Deno.args[0] === "signal") Deno.kill(Deno.pid, "SIGINT");
    else Promise.reject(new Error("stray"));
    setTimeout(() => console.log("went on"), 3000);`,
  "nothing.ts": `${IMPORT} magicli();`,
  "wrong.ts": `${IMPORT} export const f = () => console.log("called"); magicli({ commands: { g: {} } });`,
});

const deno = (
  permissions,
) => [Deno.execPath(), "run", "--quiet", permissions, "--no-lock", "--config", join(CHECKOUT, "deno.json")];
const program = (line, permissions = "-A") => exec([...deno(permissions), ...wordsOf(line)], { cwd });

Deno.test("magicli() exposes the module that calls it, which runs once", async () => {
  assertPrints(await program("self.ts twice 1"), "loaded\n11");
});

Deno.test("magicli() needs read permission alone", async () => {
  assertPrints(await program("self.ts twice 1", "--allow-read"), "loaded\n11");
  assertPrints(await program("tool/bin/cli.mjs f 1", "--allow-read"), "1");
});

Deno.test("a script with no exports exposes the package around it", async () => {
  assertStringIncludes((await program("tool/bin/cli.mjs")).stdout, "$ tool <command>");
  assertFails(await program("tool/bin/cli.mjs f --b"), 2, "tool f --help");
});

Deno.test("a relative modulePath starts at the main script", async () => {
  assertPrints(await program("tool/bin/relative.mjs twice a"), "loaded\naa");
});

Deno.test(
  "on a terminal, the stdin hook is skipped and stripAnsi counts",
  linuxOnly,
  async () => {
    const onTerminal = async (variable, words) => {
      const line = `env -u NO_COLOR ${variable} ${deno("-A").join(" ")} terminal.ts ${words}`;
      return (await exec(["script", "-qec", line, "/dev/null"], { cwd, stdin: "typed\n" })).stdout;
    };
    assertStringIncludes(await onTerminal("", "f word"), "word\r\n");
    assertStringIncludes(await onTerminal("", "f --help"), "\x1b[1m");
    assertStringIncludes(await onTerminal("PLAIN=1", "f --help"), "\r\nArguments:\r\n  [a]\r\n");
  },
);

Deno.test("an author's mistake is status 1, and calls nothing", async () => {
  assertFails(await program("nothing.ts"), 1, "exports nothing");
  assertFails(await program("wrong.ts f"), 1, '"g"');
});

Deno.test("magicli() stands back when the command is already exposing its module", async () => {
  const folder = folderWith({
    "deno.json": { imports: { "@magicli/core": "./core.ts" } },
    "core.ts": `export * from ${JSON.stringify(import.meta.resolve("../../mod.ts"))};`,
    "always.ts": `${IMPORT} export const f = () => "once"; magicli();`,
  });
  assertPrints(await program([join(CHECKOUT, "cli.ts"), join(folder, "always.ts"), "f"]), "once");
});

Deno.test("run() leaves stray rejections and signals to its program", posixOnly, async () => {
  assertStringIncludes((await program("host.ts rejection")).stderr, "Uncaught (in promise) Error: stray");
  const { status, stdout } = await program("host.ts signal");
  assertEquals([status, stdout], [130, "false\n"]);
});

// The ways for a secret to get out that need a process: an error that nothing catches, a question, and MCP.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { connect } from "../support/mcp.ts";
import { assertPrints, folderWith, linuxOnly, MAGICLI, magicli, onTerminal } from "../support/process.ts";
import { FAILURES, jsonOf, newSecret, shows, STRAYS, TYPES, VAULT, wordOf } from "../support/secrets.ts";
import { lacks, openTerminal } from "../support/terminal.ts";

const cwd = folderWith({
  "vault.ts": VAULT,
  "careful.ts": `export async function go(/** @secret @alias p */ pin: string) {
    process.on("unhandledRejection", () => console.log("heard"));
    Promise.reject(new Error(pin));
    await new Promise((resolve) => setTimeout(resolve, 20));
    return "done";
  }`,
  "setup": `vault() { clear; ${MAGICLI.map((word) => `'${word}'`).join(" ")} vault.ts "$@"; echo "status $?"; }`,
});

for (const how of STRAYS) {
  Deno.test(`a stray ${how} ends the process, and does not show the secret`, async () => {
    for (const name of ["text", "address", "bytes"]) {
      const { secret, marks } = newSecret();
      const { status, stderr } = await magicli(["vault.ts", `${name}Of`, how, wordOf(name, secret)], { cwd });
      assertEquals(status, 1);
      assertMatch(stderr, /wrong.*\*\*\*/);
      assert(!shows(stderr, marks), stderr);
    }
  });
}

Deno.test("the function's own handler still gets a stray rejection", async () => {
  assertPrints(await magicli("careful.ts go 1234", { cwd }), "heard\ndone");
});

Deno.test("--interactive does not echo a secret that is joined to its letter", linuxOnly, async () => {
  const screen = await onTerminal("careful.ts go -p42 --interactive", { cwd });
  assertStringIncludes(screen, "-p***");
});

Deno.test("a secret that is typed at a question is never shown", { ignore: lacks("tmux") }, async () => {
  await using terminal = await openTerminal("bash --rcfile setup", cwd);
  for (const name of ["text", "address"]) {
    const { secret, marks } = newSecret();
    await terminal.type(`vault ${name}Of message\r`, "secret");
    const screen = await terminal.type(`${wordOf(name, secret)}\r`, "status 1");
    assert(screen.includes("wrong") && !shows(screen, marks), screen);
  }
});

Deno.test("a model is never shown a secret", async () => {
  await using server = await connect([...MAGICLI, "--mcp", "vault.ts"], { cwd });
  for (const name of Object.keys(TYPES)) {
    for (const how of [...FAILURES, ...STRAYS]) {
      const { secret, marks } = newSecret();
      const text = await server.text(`${name}Of`, { how, secret: jsonOf(name, secret) });
      assertMatch(text, /^ERROR/);
      assert(!shows(text, marks), `${name}, ${how}: ${text}`);
    }
  }
});

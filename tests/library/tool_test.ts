// What the author of a tool gets from doc comments: help, aliases, shared options, statuses and secrets.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { runWith } from "../support/in_process.ts";
import { assertFails, assertPrints, FIXTURES } from "../support/process.ts";

const todo = (line) => runWith({ modulePath: join(FIXTURES, "todo.ts"), name: "todo" }, line);

Deno.test("the top page lists words, aliases, groups and the shared option", async () => {
  const { stdout } = await todo("--help");
  const rows = [
    "Usage: todo <command>",
    "add <title> <priority>",
    "list-all, ls",
    "done <ids...>",
    "-v, --verbose",
    "--each",
  ];
  for (const text of [...rows, "Keeps a list of tasks.", "Talks to the server.", "remote login"]) {
    assertStringIncludes(stdout, text);
  }
});

Deno.test("a command's page can be typed, and `help` shows it too", async () => {
  const { stdout } = await todo("ls --help");
  assertStringIncludes(stdout, "Usage: todo list-all [options]");
  assertStringIncludes(stdout, "--no-colour");
  assertEquals((await todo("help ls")).stdout, stdout);
  assertStringIncludes((await todo("remote")).stdout, "Usage: todo remote <command>");
});

Deno.test("an option that every command has may stand before the command", async () => {
  assertPrints(await todo("-v ls"), "[true,true]");
  assertFails(await todo("--no-colour ls"), 2, "colour");
});

Deno.test("a list before an object of options takes all the words", async () => {
  assertPrints(await todo("done 1 2 3"), "[1,2,3]");
});

Deno.test("an error with an exitStatus is only its message", async () => {
  assertEquals(await todo("remove 10 --yes"), { status: 4, stdout: "", stderr: "error: There is no task 10.\n" });
});

Deno.test("with no terminal, a question is a usage error", async () => {
  assertFails(await todo("remove 1"), 2, "--yes");
  assertFails(await todo("add --interactive"), 2, "terminal");
  assertFails(await todo("remote login"), 2, "--pin");
});

Deno.test("a secret is not echoed in an error", async () => {
  const { status, stderr } = await todo("remote login --pin hunter2");
  assert(status === 2 && !stderr.includes("hunter2"), stderr);
});

Deno.test("`commands` gives aliases and questions to plain JavaScript", async () => {
  const options = { module: { wipe: () => "wiped" }, commands: { wipe: { alias: "w", confirm: "Sure?" } } };
  assertFails(await runWith(options, "w"), 2, "Sure?");
  assertPrints(await runWith(options, "w --yes"), "wiped");
});

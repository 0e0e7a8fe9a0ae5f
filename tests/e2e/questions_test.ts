// `--interactive`, `@confirm` and `@secret`, on a real terminal.
import { assert } from "@std/assert";
import { join } from "node:path";
import { FIXTURES, folderWith, MAGICLI } from "../support/process.ts";
import { lacks, openTerminal } from "../support/terminal.ts";

const [DOWN, CTRL_C] = ["\x1b[B", "\x03"];

Deno.test("a terminal is asked", { ignore: lacks("tmux") }, async (test) => {
  const command = [...MAGICLI, join(FIXTURES, "todo.ts")].map((word) => `'${word}'`).join(" ");
  const cwd = folderWith({ "setup": `todo() { clear; ${command} "$@" >out; echo "status $? [$(cat out)]"; }` });
  await using terminal = await openTerminal("bash --rcfile setup", cwd);
  const { type } = terminal;

  await test.step("for the command and its values, and gets the line that does the same", async () => {
    await type("todo --interactive\r", "list-all");
    await type("\r", "title");
    await type("buy milk\r", "high");
    const screen = await type(`${DOWN}\r`, 'status 0 [["buy milk","high",null]]');
    assert(screen.includes("add 'buy milk' --priority=high"), screen);
  });
  await test.step("to confirm, with No as the default", async () => {
    await type("todo remove 1\r", "Delete task 1?");
    await type("\r", "status 1 []");
    await type("todo remove 2\r", "Delete task 2?");
    await type("y", "status 0 [deleted 2]");
  });
  await test.step("for a secret, without echo", async () => {
    await type("todo remote login\r", "pin");
    const screen = await type("98765\r", "status 0 [5 digits]");
    assert(!screen.includes("98765"), screen);
  });
  await test.step("and Ctrl-C calls nothing, and leaves the terminal as it was", async () => {
    await type("todo remove 3\r", "Delete task 3?");
    await type(CTRL_C, "status 130 []");
    await type("stty -a | grep -o ' echo ' | tr a-z A-Z\r", "ECHO");
  });
});

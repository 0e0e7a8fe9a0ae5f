// `--interactive`, `@confirm` and `@secret`, on a real terminal.
import { assert } from "@std/assert";
import { join } from "node:path";
import { FIXTURES, folderWith, MAGICLI } from "../support/process.ts";
import { lacks, openTerminal } from "../support/terminal.ts";

const [DOWN, CTRL_C, CTRL_D, CTRL_Z] = ["\x1b[B", "\x03", "\x04", "\x1a"];

Deno.test("a terminal is asked", { ignore: lacks("tmux") }, async (test) => {
  const magicli = MAGICLI.map((word) => `'${word}'`).join(" ");
  const command = `${magicli} '${join(FIXTURES, "todo.ts")}'`;
  const cwd = folderWith({
    "setup": `todo() { clear; ${command} "$@" >out; echo "status $? [$(cat out)]"; }`,
    "lamp.ts": 'export default (lit: boolean) => `The lamp is ${lit ? "on" : "off"}.`;',
  });
  await using terminal = await openTerminal("bash --rcfile setup", cwd);
  const { type } = terminal;

  await test.step("for the command and its values, and gets the line that does the same", async () => {
    await type("todo --interactive\r", "list-all");
    await type("\r", "title");
    await type("buy milk\r", "high");
    const screen = await type(`${DOWN}\r`, 'status 0 [["buy milk","high",null]]');
    assert(screen.includes("add 'buy milk' --priority=high"), screen);
  });
  await test.step("for a boolean, as yes or no", async () => {
    await type(`clear; ${magicli} lamp.ts --interactive\r`, "lit");
    await type("y\r", "The lamp is on.");
  });
  await test.step("again, after an answer that is empty or does not fit", async () => {
    await type("todo remove --interactive --yes\r", "id");
    await type("\r", "A value is needed.");
    await type("far\r", "expected a number");
    await type("3\r", "status 0 [deleted 3]");
  });
  await test.step("only for what a settings file leaves open", async () => {
    await type("echo 'title: tea' >set.yaml; todo add --interactive --config=set.yaml\r", "high");
    await type("\r", 'status 0 [["tea",');
  });
  await test.step("to confirm, with No as the default", async () => {
    await type("todo remove 1\r", "Delete task 1?");
    await type("\r", "status 1 []");
    await type("todo remove 2\r", "Delete task 2?");
    await type("y\r", "status 0 [deleted 2]");
  });
  for (const [index, keys] of ["sorry no\r", "yep\r", CTRL_D].entries()) {
    await test.step(`to confirm, and ${JSON.stringify(keys)} is a No`, async () => {
      await type(`todo remove ${index + 4}\r`, `Delete task ${index + 4}?`);
      await type(keys, "status 1 []");
    });
  }
  await test.step("though standard input is a pipe", async () => {
    await type("echo no | todo remove 7\r", "Delete task 7?");
    await type("YES\r", "status 0 [deleted 7]");
  });
  await test.step("and says that a pasted second line is not used", async () => {
    await type("todo remove 8\r", "Delete task 8?");
    await type("no\ryes\r", "An answer is one line");
    await type("\r", "status 1 []");
  });
  await test.step("for a secret, without echo", async () => {
    await type("todo remote login\r", "pin");
    const screen = await type("98765\r", "status 0 [5 digits]");
    assert(!screen.includes("98765"), screen);
  });
  await test.step("once, for the secret of all the records that are piped in", async () => {
    await type("printf '{}\\n{}\\n' | todo remote login --each\r", "pin");
    await type("1234\r", "status 0 [4 digits\n4 digits]");
  });
  await test.step("and once for those of a file", async () => {
    await type("printf '{}\\n{}\\n' >two.jsonl; todo remote login --each=two.jsonl\r", "pin");
    await type("123\r", "status 0 [3 digits\n3 digits]");
  });
  await test.step("but not to type the records of a file that stands after --each", async () => {
    await type("todo add --each rows.csv\r", "Cannot read the file");
  });
  await test.step("and Ctrl-C calls nothing, and leaves the terminal as it was", async () => {
    await type("todo remove 3\r", "Delete task 3?");
    const screen = await type(CTRL_C, "status 130 []");
    assert(!screen.includes("error"), screen);
    await type("stty -a | grep -o ' echo ' | tr a-z A-Z\r", "ECHO");
  });
  await test.step("and Ctrl-Z leaves the cursor visible, until the question goes on", async () => {
    await type(`clear; ${command} remove 9\r`, "Delete task 9?");
    await type(CTRL_Z, "Stopped");
    assert(await terminal.showsCursor());
    await type("fg\r", "fg");
    await type("y\r", "deleted 9");
  });
});

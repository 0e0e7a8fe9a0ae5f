// A failure that a function returns is a failure for the status, for --retries and for the journal alike.
import { assertEquals } from "@std/assert";
import { lineCases, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints, IS_NODE, posixOnly } from "../support/process.ts";

const MODULE = `
  let calls = 0;
  const result = (isErr: boolean, more: object) => ({ isErr: () => isErr, ...more });
  const KINDS = {
    error: () => new Error("it broke"),
    response: () => new Response("busy", { status: 404 }),
    result: () => result(true, { error: "it broke" }),
    child: () => ({ success: false, code: 1, signal: null }),
  };
  export const fails = (kind: keyof typeof KINDS, id: number) => (calls++, KINDS[kind]());
  export const succeeds = () => result(false, { value: 7 });
  export const made = () => (calls++, { broken() { throw new Error("too late"); } });
  export const count = () => calls;`;

for (const kind of ["error", "response", "result", "child"]) {
  Deno.test(`a returned ${kind} that says so is a failed call`, async () => {
    const tool = toolWith({ "mod.ts": MODULE });
    const job = async () => (await tool(`fails ${kind} --each --journal=j.jsonl`, "1\n")).status;
    assertEquals([(await tool(`fails ${kind} 1`)).status, await job(), await job()], [1, 1, 1]);
    assertPrints(await tool("count"), "3");
  });
}

Deno.test("a returned success is its value", async () => {
  assertPrints(await toolWith({ "mod.ts": MODULE })("succeeds"), "7");
});

Deno.test("a step that fails does not make the function act again", async () => {
  const tool = toolWith({ "mod.ts": MODULE.replace("made = ()", "made = (id: number)") });
  for (let run = 0; run < 2; run++) {
    assertEquals((await tool("made --each --retries=1 --journal=j.jsonl --.broken", "1\n")).status, 1);
  }
  assertPrints(await tool("count"), "1");
});

const children = toolWith({
  "mod.ts": `
    import { spawn, spawnSync } from "node:child_process";
    const line = (status) => ["-c", \`echo out; echo why >&2; \${status === "killed" ? "kill $$" : "exit " + status}\`];
    export const running = (status) => spawn("sh", line(status));
    export const ended = (status) => spawnSync("sh", line(status));
    export const missing = () => spawn("no-such-program-here");
    export const ofDeno = (status) => new Deno.Command("sh", { args: line(status), stdout: "piped", stderr: "piped" }).spawn();
    export const data = () => ({ success: false, code: 1, signal: null, reason: "mine" });`,
});

for (const command of ["running", "ended", ...IS_NODE ? [] : ["ofDeno"]]) {
  Deno.test(`a child that is ${command} gives its output and its status`, posixOnly, async () => {
    assertPrints(await children(`${command} 0`), "out");
    for (const [how, expected] of [["3", 3], ["killed", 143]]) {
      const { status, stdout, stderr } = await children(`${command} ${how}`);
      assertEquals([status, stdout, stderr.includes("why")], [expected, "out\n", true], stderr);
    }
  });
}

Deno.test("a child that can't start fails, a step gets the child itself, and data is no child", posixOnly, async () => {
  assertFails(await children("missing"), 1, "did not run");
  assertPrints(await children("ended 0 --.status"), "0");
  assertPrints(await children("running 0 --.spawnfile"), "sh");
  assertEquals((await children("data")).status, 0);
});

lineCases(
  toolWith({
    "mod.ts": `
      export const rust = () => ({ isErr: () => false, unwrap: () => 7 });
      export const ticks = () => ({
        pipe() {},
        subscribe: (observer) => (observer.next(1), observer.next(2), observer.complete(), { unsubscribe() {} }),
      });`,
  }),
  { "rust": "7", "rust --.isErr": "false", "ticks": "1\n2" },
);

Deno.test("the error of a result is told by its message, wherever its library keeps that", async () => {
  const tool = toolWith({
    "mod.ts": `export const data = () => ({ isErr: () => true, error: { message: "It broke.", code: "E1" } });
      export const rust = () => ({ isErr: () => true, unwrapErr: () => new Error("It broke.") });`,
  });
  for (const line of ["data", "rust"]) assertFails(await tool(line), 1, "error: It broke.");
});

Deno.test("an Effect is run by the project's own copy of that package", async () => {
  const tool = toolWith({
    "node_modules/effect/package.json": { name: "effect", type: "module", exports: "./a.js" },
    "node_modules/effect/a.js": "export const Effect = { runPromise: async (effect) => effect.gives };",
    "mod.ts": 'export const f = () => ({ pipe() {}, [Symbol.for("effect/Effect")]: 1, gives: 7 });',
  });
  assertPrints(await tool("f"), "7");
});

// `--with` and `--repl`: what is supplied, and the life of a provider.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "../support/mcp.ts";
import {
  assertFails,
  assertPrints,
  cases,
  exec,
  folderWith,
  fullDenoOnly,
  MAGICLI,
  magicli,
  posixOnly,
  readUntil,
  start,
} from "../support/process.ts";
import { lacks, openTerminal } from "../support/terminal.ts";

const cwd = folderWith({
  "package.json": { type: "module" },
  "store.ts": `
    export class Store { names = ["ada"]; find(at: number) { return this.names[at]; } }
    export const store = new Store();
    export const limit = 99;
    setInterval(() => {}, 1000);`,
  "names.ts": `
    import "server-only";
    import { Store, store as own } from "./store.ts";
    export const name = (store: Store, at: number, limit = 1) => [store.find(at), limit, store === own];
    export class Names { constructor(private store: Store) {} first() { return this.store.find(0); } }`,
  "wiring.ts": `
    import { appendFileSync } from "node:fs";
    const note = (text: string) => appendFileSync(process.env.EVENTS!, text + " ");
    /** @once */
    export async function pool(use) { note("open"); try { await use({ note }); } finally { note("close"); } }
    export async function db(pool, as = "nobody", use) {
      note("begin");
      try { await use({ ...pool, as }); } catch { return note("rollback"); }
      if (as === "late") throw new Error("The commit failed.");
      note("commit");
    }
    export const twice = async (use) => { await use(1); await use(2); };
    export const idle = (use) => {};`,
  "round.ts": `
    export const hen = (egg, use) => use(1);
    export const egg = (hen, use) => use(1);`,
  "ops.ts": `
    export function touch(db, id: number) { if (id < 0) throw new Error("No such row."); return db.as + id; }
    export async function* rows(db) { db.note("row"); yield 1; }
    export function hang(db) { console.log("waiting"); return new Promise(() => setInterval(() => {}, 1000)); }
    /** @confirm Sure? */
    export const drop = (db) => {};
    export const ping = () => "pong";
    export const again = (twice) => console.log("acted");
    export const lazy = (idle) => "called";
    export const circle = (hen) => "called";`,
});

function recorder() {
  const path = join(folderWith(), "events");
  return { env: { EVENTS: path }, events: () => existsSync(path) ? readFileSync(path, "utf8").trim() : "" };
}

cases("--with=store.ts names.ts", { "name 0": '["ada",1,true]', "names first": "ada" }, { cwd });
cases("names.ts", { "name --at 0": ["--with"] }, { cwd });

for (
  const [line, status, stdout, events, stdin] of [
    ["touch 1 --as ada", 0, "ada1\n", "open begin commit close"],
    ["touch -1", 1, "", "open begin rollback close"],
    ["touch 1 --as late", 1, "", "open begin close"],
    ["rows", 0, "1\n", "open begin row commit close"],
    ["touch --each --keep-going", 1, "a1\n", "open begin rollback begin commit close", '{"id":-1}\n{"id":1,"as":"a"}'],
    ["touch --each --retries=1", 1, "", "open begin rollback begin rollback close", "-1"],
    ["touch 1 --dry-run", 0, undefined, ""],
    ["touch --help", 0, undefined, ""],
    ["touch one", 2, "", ""],
    ["drop", 2, "", ""],
    ["ping", 0, "pong\n", ""],
  ]
) {
  Deno.test(`${line} has the status ${status}, and the events "${events}"`, async () => {
    const { env, events: noted } = recorder();
    const result = await magicli(`--with=wiring.ts ops.ts ${line}`, { cwd, env, stdin });
    assertEquals([result.status, result.stdout, noted()], [status, stdout ?? result.stdout, events], result.stderr);
  });
}

Deno.test("a provider that can't work is named", async () => {
  assertFails(await magicli("--with=wiring.ts ops.ts lazy", { cwd }), 1, "idle", "use");
  assertStringIncludes((await magicli("--with=round.ts ops.ts circle", { cwd })).stderr, "egg");
  assertFails(await magicli("--with=nowhere.ts ops.ts ping", { cwd }), 2, "nowhere.ts");
});

Deno.test("a provider can't make the function act twice", async () => {
  const { status, stdout } = await magicli("--with=wiring.ts ops.ts again", { cwd });
  assertEquals([status, stdout], [1, "acted\n"]);
});

Deno.test("a signal rolls the call back, and closes the pool", posixOnly, async () => {
  const { env, events } = recorder();
  const child = start([...MAGICLI, "--with=wiring.ts", "ops.ts", "hang"], { cwd, env });
  const reader = child.stdout.getReader();
  await readUntil(reader, "waiting");
  child.kill("SIGTERM");
  await Promise.all([child.status, child.stderr.cancel(), reader.cancel()]);
  assertEquals(events(), "open begin rollback close");
});

Deno.test("an agent is offered neither what is supplied nor a provider's options", async () => {
  const line = ["--mcp", "--with=wiring.ts", "ops.ts", "touch", "--as=bot"];
  await using server = await connect([...MAGICLI, ...line], { cwd, env: recorder().env });
  assertEquals(Object.keys((await server.client.listTools()).tools[0].inputSchema.properties), ["id"]);
  assertEquals(await server.text("touch", { id: 1 }), "bot1");
  assertStringIncludes(await server.text("touch", { id: 1, as: "root" }), "ERROR");
});

Deno.test("a built tool has its providers", fullDenoOnly, async () => {
  const [{ env, events }, tool] = [recorder(), join(folderWith(), "ops.mjs")];
  await magicli([`--build=${tool}`, "--with=wiring.ts", "ops.ts"], { cwd });
  assertPrints(await exec(["node", tool, "touch", "1", "--as=ada"], { env }), "ada1");
  assertEquals(events(), "open begin commit close");
});

Deno.test("the console keeps its variables from line to line of a pipe", async () => {
  const stdin = "const found = await name(store, 0)\nfound[0].toUpperCase()\n";
  assertStringIncludes((await magicli("--with=store.ts --repl names.ts", { cwd, stdin })).stdout, "ADA");
});

Deno.test(
  "the console on a terminal completes names, and goes on after an error",
  { ignore: lacks("tmux") },
  async () => {
    await using terminal = await openTerminal("bash --norc", cwd);
    await terminal.type(`${MAGICLI.map((word) => `'${word}'`).join(" ")} --with=store.ts --repl names.ts\r`, "\n> ");
    await terminal.type("nothing()\r", "nothing is not defined");
    await terminal.type("store.fi\t", "store.find");
    await terminal.type("(0).toUpperCase()\r", "ADA");
  },
);

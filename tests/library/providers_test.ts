// What the providers of the option `with` give, and how they end.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { pathToFileURL } from "node:url";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const FILES = {
  "wiring.ts": `
    export const events: string[] = [];
    export const settings = { limit: 1, deep: [{ a: 1 }] };
    export const lazy = { get client() { return "got"; } };
    export const proxy = new Proxy({}, { get: (_, key) => key === "word" ? "proxied" : undefined });
    /** @provides user role */
    export const session = (as = "ada", use) => use(as === "nobody" ? { user: as } : { user: as, role: "admin" });
    export async function db(use) { try { await use("db"); events.push("commit"); } catch { events.push("rollback"); } }
    export async function patient(use) { await use(1).catch(() => use(2)); }
    export async function inner(patient, use) { await use(patient * 10); }
    export const broken = async (use) => { use(1); throw new Error("The provider broke."); };
    /** @once */
    export async function pool(url: URL, use) {
      events.push("open " + url.host);
      if (url.host === "down") throw new Error("It is down.");
      await use(url.host);
      events.push("close " + url.host);
      if (url.host === "sticky") throw new Error("It won't close.");
    }
    /** @once */
    export const wrong = (db, use) => use(db);`,
  "mod.ts": `
    import { events } from "./wiring.ts";
    export const who = (user, role) => user + " " + role;
    export const given = (lazy, proxy, settings: string) => [lazy.client, proxy.word, settings];
    export const second = (inner) => { if (inner === 10) throw new Error("Again."); return inner; };
    export const slow = async (broken) => { await new Promise((end) => setTimeout(end, 20)); events.push("ended"); };
    export const host = (pool, id: number) => pool + id;
    export const unwise = (wrong) => 1;
    export async function* rows(db, fails = false) {
      try { yield 1; if (fails) throw new Error("No more."); yield 2; } finally { events.push("closed"); }
    }
    export const body = (db) => new Response(new ReadableStream({
      async pull(out) { await new Promise((end) => setTimeout(end, 5)); events.push("read"); out.close(); },
    }));
    export const cart = (db) => ({ total(db, user) { return db + " " + user; } });
    export class Rates { constructor(readonly db) {} vat() {} }
    export class Prices { constructor(private rates: Rates) {} source() { return this.rates.db; } }`,
};

async function wired() {
  const { path } = toolWith(FILES);
  const { events } = await import(pathToFileURL(path("wiring.ts")).href);
  const options = { modulePath: path("mod.ts"), with: path("wiring.ts") };
  return { events, tool: (line, stdin, more) => runWith({ ...options, ...more }, line, stdin) };
}

Deno.test("what is supplied: members that a provider names, getters, proxies and classes, but no plain data", async () => {
  const { tool } = await wired();
  assertPrints(await tool("who --as bo"), "bo admin");
  assertFails(await tool("who --as nobody"), 1, "provides role");
  assertPrints(await tool("given mine"), '["got","proxied","mine"]');
  assertPrints(await tool("prices source"), "db");
  assertFails(await tool("unwise"), 1, "@once", "db");
});

Deno.test("a provider that tries again runs those inside it again", async () => {
  assertPrints(await (await wired()).tool("second"), "20");
});

Deno.test("a provider that fails still waits for the call that it has begun", async () => {
  const { tool, events } = await wired();
  assertFails(await tool("slow"), 1, "The provider broke.");
  assertEquals(events, ["ended"]);
});

Deno.test("one that is @once opens for each choice of its options, again after a failure, and closes last first", async () => {
  const { tool, events } = await wired();
  const rows = ["a", "down", "b", "a", "down"].map((host, id) => JSON.stringify({ id, url: `db://${host}` }));
  const { status, stdout } = await tool("host --each --keep-going", rows.join("\n"));
  assertEquals([status, stdout], [1, "a0\nb2\na3\n"]);
  assertEquals(events, ["open a", "open down", "open b", "open down", "close b", "close a"]);
  const sticky = await tool("host 1 --url db://sticky");
  assertEquals([sticky.status, sticky.stdout], [1, "sticky1\n"]);
  assertStringIncludes(sticky.stderr, "won't close");
});

Deno.test("a stream and a body are read inside the providers, and one that fails or is left rolls back", async () => {
  const { tool, events } = await wired();
  const closedPipe = { write: () => Promise.reject(Object.assign(new Error(), { code: "EPIPE" })) };
  const outcomes = [];
  for (const [line, more] of [["rows"], ["rows --fails"], ["rows", { stdout: closedPipe }], ["body"]]) {
    outcomes.push([(await tool(line, "", more)).status, events.splice(0).join(" ")]);
  }
  assertEquals(outcomes, [[0, "closed commit"], [1, "closed rollback"], [0, "closed rollback"], [0, "read commit"]]);
});

Deno.test("a step runs inside the providers of its command, and may need further ones", async () => {
  const { tool, events } = await wired();
  assertPrints(await tool("cart --.total"), "db ada");
  assertEquals(events, ["commit"]);
});

Deno.test("a container is asked for a method's instance, and is not started for a function", async () => {
  const { path } = toolWith({
    "wiring.ts": `let starts = 0; export const count = () => starts;
      export const instanceOf = (use) => (starts++, use((type) => new type("contained")));`,
    "mod.ts": `export const starts = (count) => count();
      export class Shop { constructor(private name: string) {} label() { return this.name; } }`,
  });
  const tool = (line) => runWith({ modulePath: path("mod.ts"), with: path("wiring.ts") }, line);
  assertPrints(await tool("starts"), "0");
  assertPrints(await tool("shop label"), "contained");
});

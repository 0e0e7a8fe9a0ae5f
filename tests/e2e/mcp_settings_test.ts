// Under MCP the host decides, and not the model.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { connect } from "../support/mcp.ts";
import { assertFails, folderWith, MAGICLI, magicli, wordsOf } from "../support/process.ts";

const cwd = folderWith({
  "store.ts": `
    /**
     * Counts rows.
     * @param db The file @alias d
     * @returns How many there are
     */
    export const count = (table: string, db = "main.db", /** @secret @env STORE_TOKEN */ token = "") => [table, db, token.length].join();
    export const find = (options: { text?: string; db: string; dryRun?: boolean; limits?: { mostRows?: number; seconds?: number } }) => options;
    export const ping = (loud = false, note = "") => "pong" + loud + note;`,
  "note.txt": "!\n",
});
const serve = (line, env) => connect([...MAGICLI, "--mcp", "store.ts", ...wordsOf(line)], { cwd, env });
const toolsOf = async ({ client }) =>
  Object.fromEntries((await client.listTools()).tools.map((tool) => [tool.name, tool]));

Deno.test("an option on the server's line holds for each command that has it, and is not offered", async () => {
  await using server = await serve("--db /srv/a.db --limits.most-rows=5");
  const { count, find, ping } = await toolsOf(server);
  const { properties, required } = find.inputSchema.properties.options;
  assertEquals(Object.keys(count.inputSchema.properties), ["table", "token"]);
  assertEquals([Object.keys(properties), Object.keys(properties.limits.properties)], [["text", "dryRun", "limits"], [
    "seconds",
  ]]);
  assertEquals([required, find.inputSchema.required, ping.name], [undefined, [], "ping"]);
  assertEquals(await server.text("count", { table: "t" }), "t,/srv/a.db,0");
  assertEquals(
    JSON.parse(await server.text("find", { options: { limits: { seconds: 1 } } })),
    { db: "/srv/a.db", limits: { seconds: 1, mostRows: 5 } },
  );
  assertEquals(count.description, "Counts rows.\n\nReturns: How many there are");
});

Deno.test("a model can't set it by any other name or way", async () => {
  await using server = await serve("--db=/srv/a.db --limits.most-rows=5", { STORE_TOKEN: "abcd" });
  const TRIES = [
    ["count", { table: "t", db: "b" }],
    ["count", { table: "t", d: "b" }],
    ["count", { table: "t", token: "mine" }],
    ["find", { db: "b" }],
    ["find", { options: { db: "b" } }],
    ["find", { options: '{"db":"b"}' }],
    ["find", { limits: { mostRows: 9 } }],
  ];
  for (const [name, args] of TRIES) assertStringIncludes(await server.text(name, args), "is set by the host");
  assertEquals(Object.keys((await toolsOf(server)).count.inputSchema.properties), ["table"]);
  assertEquals(await server.text("count", { table: "t" }), "t,/srv/a.db,4");
});

Deno.test("names and options may stand in any order, and an option may come from a file", async () => {
  await using server = await serve("--loud ping --note:=@note.txt");
  assertEquals([await server.names(), await server.text("ping")], [["ping"], "pongtrue!"]);
});

Deno.test("a command's name is the value of an option that needs one, and of no other", async () => {
  await using server = await serve("--note ping --db=x count --no-loud ping");
  assertEquals([await server.names(), await server.text("ping")], [["count", "ping"], "pongfalseping"]);
});

Deno.test("a member that the host has set is offered in no alternative of a union", async () => {
  const cwd = folderWith({
    "mod.ts": "export const send = (to: { host: string; user: string } | { host: string; group: string }) => to;",
  });
  await using server = await connect([...MAGICLI, "--mcp", "mod.ts", "--to.host=a"], { cwd });
  const schema = JSON.stringify((await toolsOf(server)).send.inputSchema);
  assertEquals(["host", "user", "group"].filter((name) => schema.includes(`"${name}"`)), ["user", "group"]);
});

Deno.test("an option that no served command has, or whose value does not fit, is a usage error", async () => {
  const LINES = {
    "ping --db=x": "has the option --db",
    "--loud=maybe": "maybe",
    "--db -": "no option can be -",
    "--loud pnig": "pnig",
  };
  for (const [line, message] of Object.entries(LINES)) {
    assertFails(await magicli(`--mcp store.ts ${line}`, { cwd }), 2, message);
  }
});

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { connect } from "../support/mcp.ts";
import {
  assertFails,
  CHECKOUT,
  FIXTURES,
  folderWith,
  IS_WINDOWS,
  MAGICLI,
  magicli,
  posixOnly,
  shell,
} from "../support/process.ts";

const serving = (words = [], options) =>
  connect([...MAGICLI, "--mcp", "tools.ts", ...words], { cwd: FIXTURES, ...options });

for (
  const [title, options, revision] of [
    ["the older client", { client: "older" }],
    ["the 2025 revision", {}, /^2025-/],
    ["the 2026-07-28 revision", { options: { versionNegotiation: { mode: { pin: "2026-07-28" } } } }, /^2026-07-28$/],
  ]
) {
  Deno.test(`tools are listed and called through ${title}`, async () => {
    await using server = await serving([], options);
    if (revision) assertMatch(server.client.getNegotiatedProtocolVersion(), revision);
    assert((await server.names()).includes("add"));
    assertEquals(await server.text("add", { a: 4, b: 2 }), "6");
    assertEquals((await server.call("save", { user: { name: "Ada" } })).structuredContent, { name: "Ada" });
    assertEquals(await server.text("pair", { value: ["a", 1] }), '["a",1]');
    assertEquals(server.faults, []);
  });
}

Deno.test("a server", async (test) => {
  await using server = await serving();
  const { tools } = await server.client.listTools();
  const tool = (name) => tools.find((each) => each.name === name);

  await test.step("describes each tool as hosts want it", () => {
    const properties = { a: { type: "number" }, b: { type: "number", default: 10 } };
    assertEquals(tool("add"), {
      name: "add",
      description: "Adds two numbers.",
      inputSchema: { type: "object", properties, required: ["a"], additionalProperties: false },
      annotations: { readOnlyHint: true },
    });
    assertEquals(["save", "leaves", "slow"].map((name) => Object.keys(tool(name).inputSchema.properties)), [
      ["user", "tags"],
      ["x", "a_b"],
      [],
    ]);
    assertEquals(
      new Set(tools.map(({ name }) => name).filter((name) => /^[\w-]{1,64}$/.test(name))).size,
      tools.length,
    );
    assert(!/prefixItems|\$ref|"enum":\[\d/.test(JSON.stringify(tools)));
  });

  await test.step("has no tool for what is hidden or can't be called", async () => {
    for (const name of ["_secret", "plumbing", "each", "answer"]) {
      assertEquals([tool(name), await server.call(name).catch(() => "refused")], [undefined, "refused"]);
    }
  });

  await test.step("takes what models send, and leaves a string a string", async () => {
    for (
      const [name, args, expected] of [
        ["add", { a: "4", b: null }, "14"],
        ["save", { user: '{"name":"7","age":"3"}', tags: '["a"]' }, '{"name":"7","age":3,"tags":["a"]}'],
        ["save", { user: { name: "A", age: null }, tags: null }, '{"name":"A"}'],
        ["leaves", { x: "18446744073709551616", a_b: "2" }, '{"x":18446744073709551616,"y":2}'],
        ["echo", { text: "-" }, "-"],
        ["echo", { text: "@tools.ts" }, "@tools.ts"],
        ["size", { file: "tools.ts" }, '[8,""]'],
        ["size", { file: "data:image/png;base64,AQI=" }, '[2,"image/png"]'],
        ["add", { a: "many" }, 'ERROR error: Invalid value "many" for a: expected a number.'],
        ["add", { a: 1, c: 2 }, 'ERROR error: Unknown argument "c". The tool takes a, b.'],
        ["save", { user: {} }, "ERROR error: Missing required option user.name."],
      ]
    ) assertEquals(await server.text(name, args), expected);
  });

  await test.step("gives each of two overlapping calls its own log, and keeps the module's state", async () => {
    const both = [
      server.text("logs", { word: "a", milliseconds: 50 }),
      server.text("logs", { word: "b", milliseconds: 1 }),
    ];
    assertEquals(await Promise.all(both), ["a 1\na 2\ndone", "b 1\nb 2\ndone"]);
    assertEquals([await server.text("next"), await server.text("next")], ["1", "2"]);
  });

  await test.step("sends an image as one, and cuts and closes an endless stream", async () => {
    assertEquals((await server.call("picture")).content, [{ type: "image", mimeType: "image/png", data: "AQI=" }]);
    assertMatch((await server.text("endless")).slice(-40), /cut at 1 MiB/);
    assertEquals(await server.text("takeCleanedUp"), "true");
  });

  await test.step("loses at most one call to whatever a tool does", async () => {
    for (const name of ["fails", "quits", "quitsLater", "throwsLater"]) assertMatch(await server.text(name), /^ERROR/);
    for (const name of ["strays", "cycle"]) await server.call(name);
    if (!IS_WINDOWS) assertEquals(await server.text("noisy"), "read 0");
    assertEquals([await server.text("next"), server.faults], ["3", []]);
  });

  await test.step("reports progress, and aborts the signal of a cancelled call", async () => {
    const cancel = new AbortController();
    const seen = [];
    const onprogress = ({ progress, total }) => (seen.push([progress, total]), cancel.abort());
    await server.call("slow", {}, { signal: cancel.signal, onprogress }).catch(() => {});
    await server.text("logs", { word: "", milliseconds: 20 });
    assertEquals([seen, await server.text("takeCleanedUp")], [[[1, 2]], "true"]);
  });
});

Deno.test("a changed name keeps a title, and choices that are no strings keep their types", async () => {
  const cwd = folderWith({ "mod.ts": 'export const größe = (a: 1 | 2, b: 1 | "x") => [a, b];' });
  await using server = await connect([...MAGICLI, "--mcp", "mod.ts"], { cwd });
  const [{ name, title, inputSchema: { properties: { a, b } } }] = (await server.client.listTools()).tools;
  assertEquals([name, title, a.type, b.anyOf], ["gr__e", "größe", "number", [{ type: "number" }, { type: "string" }]]);
});

Deno.test("a huge schema loses its deep members, and a call is still checked against them", async () => {
  const members = (type) => `{ ${Array.from({ length: 40 }, (_, index) => `m${index}?: ${type}`).join("; ")} }`;
  const cwd = folderWith({
    "mod.ts": `type Leaf = ${members("number")};\nexport const f = (tree: ${members("Leaf")}) => tree;`,
  });
  await using server = await connect([...MAGICLI, "--mcp", "mod.ts"], { cwd });
  const [{ inputSchema }] = (await server.client.listTools()).tools;
  assertEquals(inputSchema.properties.tree.properties.m39, { type: "object" });
  assertStringIncludes(await server.text("f", { tree: { m0: { m1: "x" } } }), "tree.m0.m1");
});

Deno.test("only the named commands and groups are served", async () => {
  await using server = await serving(["echo", "db"]);
  assertEquals((await server.names()).map((name) => name.replace(/_[\da-f]{8}$/, "_#")), [
    "echo",
    "db-list_users_#",
    "db-list_users",
  ]);
  assertEquals(await server.call("add", { a: 1 }).catch(() => "refused"), "refused");
  for (const name of ["ecoh", "_secret"]) assertFails(await magicli(`--mcp tools.ts ${name}`), 2, name);
  assertEquals((await magicli("greet.ts --mcp")).status, 2);
});

Deno.test("with more than 100 tools, stderr says how to choose fewer", async () => {
  const cwd = folderWith({
    "many.mjs": 'export const all = Object.fromEntries(Array.from({ length: 101 }, (_, i) => ["f" + i, () => i]));',
  });
  assertStringIncludes((await magicli("--mcp many.mjs", { cwd })).stderr, "magicli --mcp many.mjs all-f0");
});

const REQUESTS = [
  {
    id: 1,
    method: "initialize",
    params: { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "a", version: "1" } },
  },
  { method: "notifications/initialized" },
  { id: 2, method: "tools/call", params: { name: "lingers" } },
  { id: 3, method: "tools/call", params: { name: "leaves", arguments: { x: "BIG" } } },
  { id: 4, method: "tools/call", params: { name: "slow" } },
].map((message) => `${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`).join("").replace('"BIG"', "9007199254740993");

Deno.test("the end of stdin ends the server and its children, after the answers that are due", posixOnly, async () => {
  const cwd = folderWith({ requests: REQUESTS });
  const { status, stdout } = await shell(
    `magicli --mcp '${join(FIXTURES, "tools.ts")}' <requests >answers; cat answers`,
    { cwd },
  );
  const textOf = (id) =>
    stdout.trim().split("\n").map((line) => JSON.parse(line)).find((answer) => answer.id === id).result.content[0].text;
  assertEquals([status, textOf(3)], [0, '{"x":9007199254740993,"y":1}']);
  assertMatch((await shell(`ps -o stat= -p ${textOf(2)} || true`)).stdout.trim(), /^(Z.*)?$/);
});

Deno.test("a library user's CLI serves with its hooks, though it prints as it loads", async () => {
  const cwd = folderWith({
    "tool.ts": `import { magicli } from "@magicli/core"; console.log("loading");
      export const twice = (n: number) => n * 2;
      magicli({ pipe: { before: ({ n }) => ({ n: n + 1 }), after: (result) => "= " + result } });`,
  });
  const command = [
    Deno.execPath(),
    "run",
    "-A",
    "--no-lock",
    "--config",
    join(CHECKOUT, "deno.json"),
    "tool.ts",
    "--mcp",
  ];
  await using server = await connect(command, { cwd });
  assertEquals([await server.text("twice", { n: 1 }), server.faults], ["= 4", []]);
});

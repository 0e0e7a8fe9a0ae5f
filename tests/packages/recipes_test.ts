// What the manual tells its readers to type, on the real programs that it names.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { assertPrints, CHECKOUT, exec, start, writeFiles } from "../support/process.ts";
import { installWith } from "../support/runtimes.ts";

const manual = (page) => readFileSync(join(CHECKOUT, "docs", page), "utf8");
const [, proxyPackage, proxyLine] = /^npx -y (mcp-proxy\S+) (.*)$/m.exec(manual("agents.md"));
const { home, node20, node24, bun, executable } = await installWith([proxyPackage]);

Deno.test("the library's one line starts a CLI on each runtime, but not when the module is imported", async () => {
  const [, code] = /title=tool\.mjs\n(.*?)```/s.exec(manual("library.md"));
  writeFiles(home, { "tool.mjs": code, "user.mjs": 'import { sum } from "./tool.mjs"; console.log(sum(1, 1));' });
  for (const runtime of [[node20], [node24], [bun], [Deno.execPath(), "run", "-A"]]) {
    assertPrints(await exec([...runtime, "tool.mjs", "sum", "4", "2"], { cwd: home }), "6");
    assertPrints(await exec([...runtime, "user.mjs", "sum", "4", "2"], { cwd: home }), "2");
  }
});

function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return String(listener.addr.port);
}

Deno.test("mcp-proxy serves the tools over HTTP, to those who have the key", async () => {
  writeFiles(home, { "notes.ts": "export const add = (text: string) => `added ${text}`;" });
  const port = freePort();
  const stands = { "8080": port, '"$KEY"': "open sesame", "magicli": executable };
  const words = proxyLine.split(" ").map((word) => stands[word] ?? word);
  const proxy = start([node24, join(home, "node_modules/.bin/mcp-proxy"), ...words], { cwd: home });

  const post = (method, params, headers) =>
    fetch(`http://127.0.0.1:${port}/mcp`, {
      method: "POST",
      headers: { "content-type": "application/json", accept: "application/json, text/event-stream", ...headers },
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
    });
  const greeting = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } };
  try {
    let refused;
    for (let tries = 0; tries < 300 && !refused; tries++) {
      await new Promise((resolve) => setTimeout(resolve, 100));
      refused = await post("initialize", greeting).catch(() => undefined);
    }
    assertEquals(refused?.status, 401);
    const key = { "x-api-key": "open sesame" };
    const session = (await post("initialize", greeting, key)).headers.get("mcp-session-id");
    const call = { name: "add", arguments: { text: "tea" } };
    const answer = await post("tools/call", call, { ...key, ...session && { "mcp-session-id": session } });
    assertStringIncludes(await answer.text(), "added tea");
  } finally {
    proxy.kill();
  }
});

// The official MCP clients. They are installed as magicli installs its own libraries, to keep them out of the lock file.
import { installedPackage, requireUrl } from "../../src/host/libraries.ts";
import { ENV } from "./process.ts";

const PACKAGES = {
  current: ["@modelcontextprotocol/client", "2.6.0", "dist/index.cjs", "dist/stdio.cjs"],
  older: ["@modelcontextprotocol/sdk", "1.32.3", "dist/cjs/client/index.js", "dist/cjs/client/stdio.js"],
};

export async function connect([command, ...args], { cwd, env, client: which = "current", options } = {}) {
  const [name, version, ...entries] = PACKAGES[which];
  const folder = installedPackage(name, version, entries[0]);
  const [{ Client }, { StdioClientTransport }] = entries.map((entry) => requireUrl(folder + entry));
  const client = new Client({ name: "test", version: "1" }, options);
  const transport = new StdioClientTransport({
    command,
    args,
    cwd,
    env: { ...process.env, ...ENV, ...env },
    stderr: "ignore",
  });
  const faults = [];
  client.onerror = (error) => faults.push(error.message);
  await client.connect(transport);
  const call = (name, args = {}, settings) =>
    client.callTool({ name, arguments: args }, ...which === "older" ? [undefined] : [], settings);
  return {
    client,
    faults,
    call,
    async text(name, args) {
      const { isError, content } = await call(name, args);
      return (isError ? "ERROR " : "") + content.map(({ text }) => text).join();
    },
    names: async () => (await client.listTools()).tools.map(({ name }) => name),
    [Symbol.asyncDispose]: () => client.close(),
  };
}

// Times MCP servers: from the start to the list of tools, and then one call.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { environmentFor, median } from "./measure.ts";

const ROUNDS = 15;
const CALLS = 300;

export interface ServerTimes {
  start: number;
  call: number;
}

async function timeOnce([program, ...args]: string[], cwd: string): Promise<ServerTimes> {
  const began = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: environmentFor([program], `${cwd}/cache`),
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = (message: object): boolean => child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  let id = 0;
  const ask = async (method: string, params: object, expected: string): Promise<void> => {
    send({ id: ++id, method, params });
    const { value } = await lines.next();
    if (!value?.includes(expected)) throw new Error(`Wrong answer to ${method} from ${program}: ${value}`);
  };
  await ask("initialize", {
    protocolVersion: "2025-06-18",
    capabilities: {},
    clientInfo: { name: "bench", version: "1" },
  }, "tools");
  send({ method: "notifications/initialized" });
  await ask("tools/list", {}, '"sum"');
  const start = performance.now() - began;
  const calls = [];
  for (let call = 0; call < CALLS; call++) {
    const before = performance.now();
    await ask("tools/call", { name: "sum", arguments: { a: 4, b: 2 } }, '"text":"6"');
    calls.push(performance.now() - before);
  }
  child.stdin.end();
  await once(child, "exit");
  return { start, call: median(calls) };
}

/** Runs the servers in turn. */
export async function measureServers(commands: string[][], cwd: string): Promise<ServerTimes[]> {
  const times: ServerTimes[][] = commands.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, command] of commands.entries()) times[index].push(await timeOnce(command, cwd));
  }
  return times.map((all) => ({
    start: median(all.map(({ start }) => start)),
    call: median(all.map(({ call }) => call)),
  }));
}

// Prints the table in docs/contributing/performance.md. Arguments pick the rows whose names contain one of them.
import { join } from "node:path";
import { publishTo, serveRegistry } from "../loopback_jsr.ts";
import { CHECKOUT, deno, inTemporaryFolder, task } from "../task_support.ts";
import { measure, type Measured } from "./measure.ts";
import { DENO_RUN, rowsFor } from "./rows.ts";
import { measureServers } from "./servers.ts";
import { prepare } from "./workspace.ts";

const isChosen = (work: string): boolean => !Deno.args.length || Deno.args.some((word) => work.includes(word));

function show({ milliseconds, megabytes }: Measured): string {
  return `${milliseconds.toFixed(milliseconds < 10 ? 2 : 0)} ms${megabytes ? `, ${megabytes.toFixed(0)} MB` : ""}`;
}

function print(work: string, name: string, [ours, theirs]: Measured[], comparesMemory = false): void {
  const ratio = comparesMemory ? ours.megabytes! / theirs.megabytes! : ours.milliseconds / theirs.milliseconds;
  console.log(`| ${[work, ratio.toFixed(2), show(ours), `${name}: ${show(theirs)}`].join(" | ")} |`);
}

await task(() =>
  inTemporaryFolder(async (folder) => {
    const make = (script: string, ...args: string[]): Promise<void> =>
      deno(["run", "-A", join(CHECKOUT, "tools", script), ...args], { stdout: "null" });
    const executable = Deno.env.get("MAGICLI") ?? join(folder, "magicli");
    if (!Deno.env.has("MAGICLI")) await make("compile.ts", "--portable", "--output", executable);
    await make("pack.ts", "--output", join(folder, "magicli.tgz"));
    if (isChosen("Repeated call, `deno task install`")) await make("install.ts", `--root=${join(folder, "installed")}`);
    Deno.env.set("MAGICLI_RUNTIME_DIR", join(folder, "runtime"));
    await prepare(folder, executable);
    await using registry = serveRegistry();
    await publishTo(registry);
    Deno.env.set("JSR_URL", registry.url);
    // Timing holds this process up, and the registry with it, so the packages are fetched beforehand.
    await deno(["cache", "--quiet", "jsr:@magicli/cli", "plain/program.ts"], { cwd: folder });

    console.log("| Work | Ratio | Measured | Against |\n| --- | --- | --- | --- |");
    for (const { work, job, against: [name, other], rounds = 61, comparesMemory } of rowsFor(executable)) {
      if (isChosen(work)) print(work, name, measure([job, other], rounds, folder), comparesMemory);
    }
    if (!isChosen("MCP")) return;
    const servers = await measureServers(
      [[executable, "--mcp", "plain/sum.ts"], [...DENO_RUN, "node/server.ts"]],
      folder,
    );
    for (const [work, key] of [["MCP, start-up", "start"], ["MCP, a call", "call"]] as const) {
      print(work, "a server written by hand", servers.map((times) => ({ milliseconds: times[key] })));
    }
  })
);

// Prints the table in docs/performance.md. An argument picks the rows whose names contain it.
import { join } from "node:path";
import { CHECKOUT, deno, inTemporaryFolder, task } from "../task_support.ts";
import { type Job, measure, type Measured } from "./measure.ts";
import { DATE_FNS, LODASH, prepare } from "./workspace.ts";

interface Row {
  work: string;
  job: Job;
  against: [name: string, job: Job];
  goal?: number;
  rounds?: number;
  comparesMemory?: boolean;
}

function rows(executable: string): Row[] {
  const job = (command: string[], ending: string): Job => ({ command, check: (stdout) => stdout.includes(ending) });
  const cli = (words: string, ending = "6\n"): Job => job([executable, ...words.split(" ")], ending);
  const cold = (job: Job): Job => ({ ...job, cold: true });
  const denoRun = [Deno.execPath(), "run", "-A"];
  const script = (path: string, ending = "6\n"): Job => job([...denoRun, path], ending);
  const node = (words: string): Job => job(["node", ...words.split(" ")], "6\n");
  const through = (millions: number): Job => ({
    command: [executable, "plain/lines.ts", "upper", "-"],
    stdin: `lines${millions}.txt`,
    check: (stdout) => stdout.length === millions * 1e7 && stdout.endsWith("SOME TEXT\n"),
  });

  const floor: Row["against"] = ["the floor", script("plain/floor.ts")];
  const call = "plain/sum.ts sum --a=4 --b=2";
  const old = node("node/old.js sum --a=4 --b=2");
  const packages = [
    { name: "lodash", target: LODASH, words: "camelCase a-b", result: "aB\n", own: "plain/lodash.ts" },
    {
      name: "date-fns",
      target: DATE_FNS,
      words: "getDaysInMonth 2024-02-10",
      result: "29\n",
      own: "plain/date_fns.ts",
    },
  ];
  return [
    { work: "Repeated call, executable", job: cli(call), against: floor, goal: 1.3 },
    {
      work: "Repeated call, `deno run -A cli.ts`",
      job: job([...denoRun, join(CHECKOUT, "cli.ts"), ...call.split(" ")], "6\n"),
      against: floor,
      goal: 1.5,
    },
    {
      work: "Loading alone, `cli.ts --version`",
      job: job([...denoRun, join(CHECKOUT, "cli.ts"), "--version"], "."),
      against: floor,
    },
    { work: "First call, empty cache", job: cold(cli(call)), against: floor, goal: 9 },
    {
      work: "Repeated call, CommonJS",
      job: cli("node/sum.js sum --a=4 --b=2"),
      against: ["magicli 0.2.1", old],
      goal: 0.9,
    },
    {
      work: "The same, with a `require`",
      job: cli("node/requires.js sum --a=4 --b=2"),
      against: ["magicli 0.2.1", old],
    },
    {
      work: "200,000 yielded lines",
      job: cli("plain/lines.ts count 200000", "line 200000\n"),
      against: ["a `console.log` loop", script("plain/loop.ts", "line 200000\n")],
      goal: 1,
      rounds: 11,
    },
    {
      work: "First `--help`, 5,000 exports",
      job: cold(cli("plain/many5000.ts --help", "Adds 4999 to")),
      against: ["500 exports", cold(cli("plain/many500.ts --help", "Adds 499 to"))],
      goal: 10,
      rounds: 7,
    },
    {
      work: "Peak memory, 10 million lines",
      job: through(10),
      against: ["1 million lines", through(1)],
      goal: 1.5,
      rounds: 1,
      comparesMemory: true,
    },
    {
      work: "Repeated call, import map",
      job: cli("mapped/sum.ts sum 4 2"),
      against: ["its own script", script("mapped/floor.ts")],
    },
    ...packages.flatMap(({ name, target, words, result, own }) => {
      const jobs = {
        call: cli(`${target} ${words}`, result),
        "`--help`": cli(`${target} --help`, words.split(" ")[0]),
      };
      const against: Row["against"] = ["its own script", script(own, result)];
      return Object.entries(jobs).flatMap(([what, job]) => [
        { work: `First ${what}, ${name}`, job: cold(job), against, rounds: 7 },
        { work: `Repeated ${what}, ${name}`, job, against, rounds: 11 },
      ]);
    }),
    { work: "Peer: magicli 0.2.1", job: old, against: floor },
    { work: "Peer: run-func", job: node("node/node_modules/.bin/run-func node/sum.js sum 4 2"), against: floor },
    { work: "Peer: a hand-written citty CLI", job: node("node/citty.mjs sum --a=4 --b=2"), against: floor },
  ];
}

function show({ milliseconds, megabytes }: Measured): string {
  return `${milliseconds.toFixed(0)} ms${megabytes ? `, ${megabytes.toFixed(0)} MB` : ""}`;
}

await task(() =>
  inTemporaryFolder(async (folder) => {
    const executable = Deno.env.get("MAGICLI") ?? join(folder, "magicli");
    const compile = ["run", "-A", join(CHECKOUT, "tools", "compile.ts"), "--portable", "--output", executable];
    if (!Deno.env.has("MAGICLI")) await deno(compile, { stdout: "null" });
    Deno.env.set("MAGICLI_RUNTIME_DIR", join(folder, "runtime"));
    await prepare(folder);
    console.log("| Work | Ratio | Goal | Measured | Against |\n| --- | --- | --- | --- | --- |");
    for (const { work, job, against: [name, other], goal, rounds = 101, comparesMemory } of rows(executable)) {
      if (!work.includes(Deno.args[0] ?? "")) continue;
      const [ours, theirs] = measure([job, other], rounds, folder);
      const ratio = comparesMemory ? ours.megabytes! / theirs.megabytes! : ours.milliseconds / theirs.milliseconds;
      const verdict = goal === undefined ? "" : `${goal}${ratio <= goal ? "" : " (missed)"}`;
      console.log(`| ${[work, ratio.toFixed(2), verdict, show(ours), `${name}: ${show(theirs)}`].join(" | ")} |`);
    }
  })
);

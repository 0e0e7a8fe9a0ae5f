// What the benchmark compares.
import { join } from "node:path";
import { CHECKOUT } from "../task_support.ts";
import type { Job } from "./measure.ts";
import { DATE_FNS, LODASH, ORDERS, RECORDS } from "./workspace.ts";

export interface Row {
  work: string;
  job: Job;
  against: [name: string, job: Job];
  rounds?: number;
  comparesMemory?: boolean;
}

export const DENO_RUN = [Deno.execPath(), "run", "-A"];

export function rowsFor(executable: string): Row[] {
  const job = (command: string[], ending: string): Job => ({ command, check: (stdout) => stdout.includes(ending) });
  const cli = (words: string, ending = "6\n"): Job => job([executable, ...words.split(" ")], ending);
  const cold = (job: Job): Job => ({ ...job, cold: true });
  const script = (path: string, ending = "6\n"): Job => job([...DENO_RUN, path], ending);
  const node = (words: string): Job => job(["node", ...words.split(" ")], "6\n");
  const through = (millions: number, command = [executable, "plain/lines.ts", "upper", "-"]): Job => ({
    command,
    stdin: `lines${millions}.txt`,
    check: (stdout) => stdout.length === millions * 1e7 && stdout.endsWith("SOME TEXT\n"),
  });

  const added = (rows: number): string => `\n${rows + 2}\n`;
  const each = (rows: number): Job => cli(`plain/sum.ts sum --each=rows${rows}.csv`, added(rows));
  const [journalled, again] = ["journal.jsonl", "finished.jsonl"].map((journal) =>
    cli(`plain/sum.ts sum --each=rows${RECORDS}.csv --journal=${journal}`, added(RECORDS))
  );
  const withoutJournal = (job: Job): Job => ({ ...job, leaves: "journal.jsonl" });
  const piped = (job: Job): Job => ({ ...job, stdin: `rows${RECORDS}.jsonl` });

  const floor: Row["against"] = ["the floor", script("plain/floor.ts")];
  const sum = "sum --a=4 --b=2";
  const call = `plain/sum.ts ${sum}`;
  const old: Row["against"] = ["magicli 0.2.1", node(`node/old.js ${sum}`)];
  const own = (path: string, ending?: string): Row["against"] => ["its own script", script(path, ending)];
  const [inProject, checked, built] = [
    cli("node/app.ts sum 4 2"),
    cli("node/schema.ts sum --a=4 --b=2"),
    node(`node/built.mjs ${sum}`),
  ];
  const afterEdit = (work: string, edits: string, job: Job, [name, other]: Row["against"]): Row => ({
    work: `After an edit, ${work}`,
    job: { ...job, edits },
    against: [name, { ...other, edits }],
    rounds: 11,
  });
  const tsx = (path: string): Row["against"] => ["tsx 4.23.16", node(`node/node_modules/.bin/tsx ${path}`)];
  const orders = (work: string, command: string, path: string, stdin = "orders.jsonl"): Row => ({
    work: `\`--each\`, 200,000 nested records${work}`,
    job: { ...cli(`${command} --each`, added(ORDERS)), stdin },
    against: ["a script with readline", { ...script(path, added(ORDERS)), stdin }],
    rounds: 5,
  });
  const packages = [
    { name: "lodash", target: LODASH, words: "camelCase a-b", result: "aB\n", path: "plain/lodash.ts" },
    {
      name: "date-fns",
      target: DATE_FNS,
      words: "getDaysInMonth 2024-02-10",
      result: "29\n",
      path: "plain/date_fns.ts",
    },
  ];
  return [
    { work: "Repeated call, executable", job: cli(call), against: floor },
    {
      work: "Repeated call, `deno run -A cli.ts`",
      job: job([...DENO_RUN, join(CHECKOUT, "cli.ts"), ...call.split(" ")], "6\n"),
      against: floor,
    },
    {
      work: "Repeated call, from JSR",
      job: job([...DENO_RUN, "jsr:@magicli/cli", ...call.split(" ")], "6\n"),
      against: floor,
    },
    {
      work: "Repeated call, library from JSR",
      job: job([...DENO_RUN, "plain/program.ts", ...sum.split(" ")], "6\n"),
      against: floor,
    },
    {
      work: "Repeated call, `deno task install`",
      job: job(["sh", "installed/bin/magicli", ...call.split(" ")], "6\n"),
      against: floor,
    },
    afterEdit("plain types", "plain/edited.ts", cli("plain/edited.ts sum 4 2"), [
      "the floor",
      script("plain/edited_floor.ts"),
    ]),
    afterEdit(
      "from JSR",
      "plain/edited.ts",
      job([...DENO_RUN, "jsr:@magicli/cli", "plain/edited.ts", "sum", "4", "2"], "6\n"),
      [
        "the floor",
        script("plain/edited_floor.ts"),
      ],
    ),
    afterEdit("Node project", "node/app.ts", inProject, tsx("node/app_floor.ts")),
    afterEdit("zod schema", "node/schema.ts", checked, tsx("node/schema_floor.ts")),
    afterEdit("a type from Drizzle", "node/drizzle.ts", cli(`node/drizzle.ts ${sum}`), tsx("node/drizzle_floor.ts")),
    { work: "First call", job: cold(cli(call)), against: floor, rounds: 21 },
    { work: "Repeated call, import map", job: cli("mapped/sum.ts sum 4 2"), against: own("mapped/floor.ts") },
    { work: "Repeated call, CommonJS", job: cli(`node/sum.js ${sum}`), against: old },
    { work: "Repeated call, Node project", job: inProject, against: own("node/app_floor.ts") },
    {
      work: "Repeated call, Node project",
      job: inProject,
      against: ["tsx 4.23.16", node("node/node_modules/.bin/tsx node/app_floor.ts")],
      rounds: 21,
    },
    {
      work: "npm package on Node, Node project",
      job: node("new/node_modules/.bin/magicli node/app.ts sum 4 2"),
      against: ["tsx 4.23.16", node("node/node_modules/.bin/tsx node/app_floor.ts")],
      rounds: 21,
    },
    { work: "First call, Node project", job: cold(inProject), against: own("node/app_floor.ts"), rounds: 11 },
    { work: "Repeated call, zod schema", job: checked, against: own("node/schema_floor.ts") },
    { work: "First call, zod schema", job: cold(checked), against: own("node/schema_floor.ts"), rounds: 7 },
    { work: "Repeated call, sandbox", job: cli(`--sandbox ${call}`), against: floor, rounds: 11 },
    ...packages.flatMap(({ name, target, words, result, path }) => [
      {
        work: `Repeated call, ${name}`,
        job: cli(`${target} ${words}`, result),
        against: own(path, result),
        rounds: 21,
      },
      {
        work: `First \`--help\`, ${name}`,
        job: cold(cli(`${target} --help`, words.split(" ")[0])),
        against: own(path, result),
        rounds: 7,
      },
    ]),
    ...["mathjs", "uglify-js"].map((name): Row => ({
      work: `Repeated \`--help\`, ${name}`,
      job: job([executable, `node/node_modules/${name}`, "--help"], "Usage:"),
      against: ["a script that imports it", script(`node/${name}.mjs`, "loaded")],
      rounds: 11,
    })),
    {
      work: "Repeated call, sass",
      job: cli("node/node_modules/sass compileString a{b:c} --.css", "b: c"),
      against: own("node/sass.mjs", "b: c"),
      rounds: 11,
    },
    {
      work: "First `--help`, 5,000 exports",
      job: cold(cli("plain/many5000.ts --help", "Adds 4999 to")),
      against: ["500 exports", cold(cli("plain/many500.ts --help", "Adds 499 to"))],
      rounds: 7,
    },
    {
      work: "2 million yielded lines",
      job: cli("plain/lines.ts count 2000000", "line 2000000\n"),
      against: ["a script with a 60 KB buffer", script("plain/buffer.ts", "line 2000000\n")],
      rounds: 11,
    },
    {
      work: "1 million lines through `upper -`",
      job: through(1),
      against: ["Node's readline", through(1, ["node", "node/readline.js"])],
      rounds: 5,
    },
    {
      work: "Peak memory, 10 million lines",
      job: through(10),
      against: ["1 million lines", through(1)],
      rounds: 1,
      comparesMemory: true,
    },
    {
      work: "`--each`, 500,000 rows of CSV",
      job: each(RECORDS),
      against: ["a script with Papa Parse", script("node/each_row.mjs", added(RECORDS))],
      rounds: 5,
    },
    {
      work: "`--each`, 500,000 JSON Lines",
      job: piped(cli("plain/sum.ts sum --each", added(RECORDS))),
      against: ["a script with readline", piped(script("node/each_line.mjs", added(RECORDS)))],
      rounds: 5,
    },
    orders("", "node/orders.mts total", "node/each_order.mjs"),
    orders(", zod", "node/checked_orders.mts total", "node/each_checked.mjs"),
    orders(", with gaps and dates", "plain/customers.ts next", "node/each_customer.mjs", "customers.jsonl"),
    {
      work: "`--yaml`, 100,000 records",
      job: cli("plain/customers.ts list 100000 --yaml", "Name 99999"),
      against: ["`--json`", cli("plain/customers.ts list 100000 --json", "Name 99999")],
      rounds: 7,
    },
    {
      work: "`--each`, 500,000 calls in a provider",
      job: piped(cli("--with=node/wiring.mts node/wired.mts sum --each", added(RECORDS))),
      against: ["a script that does the same", piped(script("node/each_wired.mjs", added(RECORDS)))],
      rounds: 5,
    },
    {
      work: "`--each`, 500,000 rows with a journal",
      job: withoutJournal(journalled),
      against: [
        "a script that appends two lines a call",
        withoutJournal(script("node/each_noted.mjs", added(RECORDS))),
      ],
      rounds: 3,
    },
    { work: "`--each`, that finished run again", job: again, against: ["no journal", each(RECORDS)], rounds: 3 },
    {
      work: "Peak memory, `--each`, 5 million rows",
      job: each(10 * RECORDS),
      against: ["500,000 rows", each(RECORDS)],
      rounds: 1,
      comparesMemory: true,
    },
    {
      work: "`--each`, 100 rows",
      job: each(100),
      against: [
        "`xargs -n1` and magicli",
        job(["sh", "-c", `seq 100 | xargs -n1 "${executable}" plain/sum.ts sum 2`], "102\n"),
      ],
      rounds: 3,
    },
    { work: 'npm package, `require("magicli")()`', job: node(`new/bin.js ${sum}`), against: old },
    { work: "npm package, its command", job: node(`new/node_modules/.bin/magicli new/sum.js ${sum}`), against: old },
    { work: "Built script, on Node", job: built, against: ["a bare script", node("node/bare.mjs")] },
    { work: "Built script, on Node", job: built, against: ["citty 0.2.2", node(`node/citty.mjs ${sum}`)] },
    { work: "Built script, on Node", job: built, against: ["commander 15.1.0", node(`node/commander.mjs ${sum}`)] },
    {
      work: "Built script with a zod schema",
      job: node(`node/built_schema.mjs ${sum}`),
      against: ["trpc-cli 0.16.0", node(`node/trpc.mjs ${sum}`)],
      rounds: 21,
    },
    {
      work: "Built script that carries uglify-js",
      job: node("node/carrying.mjs sum 4 2"),
      against: ["a script that calls the same files", node("node/call_minify.mjs")],
    },
    {
      work: "Built script that carries uglify-js",
      job: node("node/carrying.mjs sum 4 2"),
      against: ["the npm package on the same files", node("new/node_modules/.bin/magicli node/minify.mjs sum 4 2")],
    },
  ];
}

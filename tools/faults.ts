// Plants faults in a copy of src/, one at a time, and runs the tests that `deno task coverage` saw run that line.
//
//   --count N    how many to draw (60)
//   --seed TEXT  draws another sample
//   --seconds N  starts no further test file for a fault after that long, and counts the fault as unnoticed
//   --test FILE  runs this test file instead, for code that runs unmeasured: in a bundle, or before a restart
//   PATH...      draws only from the files whose paths contain one of these, or from one line: `PATH:LINE`
import { createHash } from "node:crypto";
import { existsSync, mkdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { parseArgs } from "node:util";
import { remembering } from "../src/base/collections.ts";
import { isNode, type Node, walk } from "../src/swc/ast.ts";
import { parse, type Tree } from "../src/swc/swc.ts";
import { COVERAGE_FILE, type FileCoverage, inParallel, TEST_FLAGS } from "./coverage_data.ts";
import { sourceFiles } from "./program.ts";
import { CHECKOUT, copyCheckout, inTemporaryFolder, task } from "./task_support.ts";

interface Fault {
  path: string;
  line: number;
  name: string;
  /** The file's text with the fault in it. */
  text: string;
}

type Change = [name: string, node: Node, change: (code: string) => string];

function changesOf(node: Node): Change[] {
  if (
    node.type === "VariableDeclarator" && /^[A-Z_]+$/.test(`${node.id.value}`) && node.init?.type === "NumericLiteral"
  ) {
    return [["changed limit", node.init, (code) => `${code} * 10`]];
  }
  if (!isNode(node, "IfStatement", "ConditionalExpression")) return [];
  const isGuard = isNode(node.consequent, "ReturnStatement", "ThrowStatement", "ContinueStatement");
  return [
    isGuard ? ["removed guard", node.test, () => "false"] : ["flipped condition", node.test, (code) => `!(${code})`],
  ];
}

function faultsIn(path: string): Fault[] {
  const bytes = Deno.readFileSync(join(CHECKOUT, path));
  const slice = (start: number, end?: number): string => new TextDecoder().decode(bytes.subarray(start, end));
  const { body, origin } = parse(path, slice(0)) as Tree;
  const changes: Change[] = [];
  walk(body, (node) => void changes.push(...changesOf(node)));
  return changes.map(([name, { span }, change]) => {
    const [start, end] = [span.start - origin, span.end - origin];
    const text = slice(0, start) + change(slice(start, end)) + slice(end);
    return { path, line: slice(0, start).split("\n").length, name, text };
  });
}

/** Those that are quick and run most of a source file come first, since they are the likeliest to notice soon. */
function inOrderFor(path: string, coverage: FileCoverage[]): FileCoverage[] {
  const linesRun = ({ counts }: FileCoverage): number => Object.values(counts[path] ?? {}).filter(Boolean).length;
  const most = Math.max(...coverage.map(linesRun));
  const costOf = (each: FileCoverage): number => each.seconds ** 2 * (1 + most - linesRun(each));
  return coverage.toSorted((a, b) => costOf(a) - costOf(b));
}

function testsFor({ path, line }: Fault, coverage: FileCoverage[]): FileCoverage[] {
  const passing = inOrderFor(path, coverage.filter(({ passes }) => passes));
  const running = (...lines: number[]): FileCoverage[] =>
    passing.filter(({ counts }) => lines.some((each) => counts[path]?.[each]));
  const choices = [
    running(line),
    // Deno counts a line only if all of it runs, so its neighbours may have to stand in for it.
    running(line - 1, line + 1),
    // A process that restarts or is killed leaves no counts, so a test may reach the line unseen.
    passing.filter(({ test, counts }) => path in counts || path.includes(basename(test, "_test.ts"))),
  ];
  return choices.find(({ length }) => length > 0) ?? [];
}

/** A test that hangs has noticed too. It is ended with all that it has started. */
async function fails({ test, seconds }: FileCoverage, cwd: string): Promise<boolean> {
  const args = [...TEST_FLAGS, "--fail-fast", test];
  const child = new Deno.Command(Deno.execPath(), { args, cwd, stdout: "null", stderr: "null", detached: true })
    .spawn();
  const timer = setTimeout(() => Deno.kill(-child.pid, "SIGKILL"), (2 * seconds + 20) * 1000);
  const { success } = await child.status;
  clearTimeout(timer);
  return !success;
}

/** A test that fails in a copy with no fault too has noticed nothing. */
const failsAnyway = remembering((test: FileCoverage) =>
  inTemporaryFolder(async (copy) => {
    copyCheckout(copy, false);
    const hasFailed = await fails(test, copy);
    if (hasFailed) console.error(`warning: ${test.test} fails without a fault, and does not count.`);
    return hasFailed;
  })
);

async function verdictOn(fault: Fault, tests: FileCoverage[], copy: string, seconds: number): Promise<string> {
  const deadline = Date.now() + seconds * 1000;
  Deno.writeTextFileSync(join(copy, fault.path), fault.text);
  try {
    for (const [index, each] of tests.entries()) {
      if (Date.now() > deadline) return `UNNOTICED by ${index} of ${tests.length} test files`;
      if (await fails(each, copy) && !await failsAnyway(each)) return `noticed by ${each.test}`;
    }
    return `UNNOTICED by all ${tests.length} test files`;
  } finally {
    Deno.copyFileSync(join(CHECKOUT, fault.path), join(copy, fault.path));
  }
}

await task(async () => {
  const text = { type: "string" } as const;
  const options = { count: text, seed: text, seconds: text, test: text };
  const { values: { count = 60, seed = "", seconds = Infinity, test }, positionals } = parseArgs({
    args: Deno.args,
    options,
    allowPositionals: true,
  });
  if (!existsSync(COVERAGE_FILE)) throw new Error("Run deno task coverage first.");
  const coverage: FileCoverage[] = JSON.parse(Deno.readTextFileSync(COVERAGE_FILE));
  const isChosen = ({ path, line }: Fault): boolean =>
    !positionals.length || positionals.some((part) => path.includes(part) || `${path}:${line}`.endsWith(part));
  const lotOf = ({ text }: Fault): string => createHash("sha256").update(seed + text).digest("hex");
  const sample = sourceFiles().flatMap((path) => faultsIn(relative(CHECKOUT, path))).filter(isChosen).map((fault) => ({
    ...fault,
    lot: lotOf(fault),
  }))
    .sort((a, b) => a.lot < b.lot ? -1 : 1).slice(0, Number(count));

  await inTemporaryFolder(async (folder) => {
    const verdicts = await inParallel(sample, async (fault, worker) => {
      const copy = join(folder, String(worker));
      if (mkdirSync(copy, { recursive: true })) copyCheckout(copy, false);
      const tests = test ? coverage.filter((each) => each.test === test) : testsFor(fault, coverage);
      const verdict = await verdictOn(fault, tests, copy, Number(seconds));
      console.log(`${fault.path}:${fault.line} ${fault.name}: ${verdict}`);
      return verdict;
    });
    console.log(`\n${verdicts.filter((verdict) => verdict.startsWith("noticed")).length} of ${sample.length} noticed`);
  });
});

// Measures the lines of src/ that the tests run, in their child processes too, and prints the files with the most that
// never run. It notes in dist/coverage.json which test file runs which line, for `deno task faults`.
import { mkdirSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { COVERAGE_FILE, type FileCoverage, inParallel, TEST_FLAGS } from "./coverage_data.ts";
import { CHECKOUT, inTemporaryFolder, task } from "./task_support.ts";

const SUITES = ["shipping", "e2e", "library", "unit"];

/** For each file of src/, how often each line of code ran. */
function readLcov(text: string): FileCoverage["counts"] {
  const counts: FileCoverage["counts"] = {};
  for (const record of text.split("end_of_record")) {
    const path = relative(CHECKOUT, /^SF:(.*)/m.exec(record)?.[1] ?? "").replaceAll("\\", "/");
    const lines = [...record.matchAll(/^DA:(\d+),(\d+)/gm)].map(([, line, count]) => [line, Number(count)]);
    if (path.startsWith("src/")) counts[path] = Object.fromEntries(lines);
  }
  return counts;
}

function measure(test: string): Promise<FileCoverage> {
  return inTemporaryFolder(async (folder) => {
    const run = (args: string[], env = {}): Promise<Deno.CommandOutput> =>
      new Deno.Command(Deno.execPath(), { args, cwd: CHECKOUT, env }).output();
    const start = Date.now();
    const { success, stdout } = await run([...TEST_FLAGS, "--coverage-raw-data-only", test], {
      DENO_COVERAGE_DIR: folder,
    });
    const seconds = (Date.now() - start) / 1000;
    if (!success) {
      console.error(`warning: ${test} fails.\n${new TextDecoder().decode(stdout).split(" ERRORS ").at(-1)}`);
    }
    // The tests' own modules are gone by now, and Deno reads each record before it looks at --include.
    const source = new URL("../src/", import.meta.url).href;
    for (const path of readdirSync(folder).map((name) => join(folder, name))) {
      if (!Deno.readTextFileSync(path).includes(source)) Deno.removeSync(path);
    }
    const report = await run(["coverage", "--lcov", folder]);
    return { test, seconds, passes: success, counts: readLcov(new TextDecoder().decode(report.stdout)) };
  });
}

function report(all: FileCoverage[]): void {
  const sources = readdirSync(join(CHECKOUT, "src"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts")).map((name) => `src/${name.replaceAll("\\", "/")}`);
  const rows = sources.map((path) => {
    const lines = [...new Set(all.flatMap(({ counts }) => Object.keys(counts[path] ?? {})))];
    return { path, lines, missed: lines.filter((line) => !all.some(({ counts }) => counts[path]?.[line])) };
  });
  for (const { path, missed } of rows.toSorted((a, b) => b.missed.length - a.missed.length).slice(0, 30)) {
    console.log(`${path}: ${missed.join(" ")}`);
  }
  const unloaded = rows.filter(({ lines }) => !lines.length).map(({ path }) => path);
  console.log(`\nThese have only types, or run only in a bundle, and are not counted: ${unloaded.join(" ")}`);
  const [total, missed] = [rows.flatMap((row) => row.lines).length, rows.flatMap((row) => row.missed).length];
  console.log(`\n${total - missed} of ${total} lines run: ${(100 - 100 * missed / total).toFixed(1)}%`);
}

await task(async () => {
  const tests = SUITES.flatMap((suite) =>
    readdirSync(join(CHECKOUT, "tests", suite)).filter((name) => name.endsWith("_test.ts"))
      .map((name) => `tests/${suite}/${name}`)
  );
  const all = await inParallel(Deno.args.length ? Deno.args : tests, measure);
  mkdirSync(dirname(COVERAGE_FILE), { recursive: true });
  Deno.writeTextFileSync(COVERAGE_FILE, JSON.stringify(all));
  report(all);
});

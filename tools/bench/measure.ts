// Times whole processes, and reads their peak memory.

export interface Job {
  command: string[];
  /** Whether the output is right. A wrong answer, however quick, stops the benchmark. */
  check(stdout: string): boolean;
  /** Start with an empty cache of signatures and compiled code. */
  cold?: boolean;
  /** A file in which `void 0` gets another number before each run, which is an edit of a function's body. */
  edits?: string;
  /** A file to read as stdin. */
  stdin?: string;
  /** A file that it writes, which is removed after each run. */
  leaves?: string;
}

export interface Measured {
  milliseconds: number;
  /** Missing where there is no /usr/bin/time. */
  megabytes?: number;
}

const IS_MAC = Deno.build.os === "darwin";

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function environmentFor([program]: string[], cache: string): Record<string, string> {
  // Extra certificates triple Node's start-up, which would flatter us.
  const inherited = Deno.env.toObject();
  if (program === "node") delete inherited.NODE_EXTRA_CA_CERTS;
  return { ...inherited, MAGICLI_CACHE_DIR: cache, NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1" };
}

function edit(path: string): void {
  Deno.writeTextFileSync(
    path,
    Deno.readTextFileSync(path).replace(/void (\d+)/, (_, count) => `void ${Number(count) + 1}`),
  );
}

function runOnce(job: Job, cwd: string, wrapper: string[] = []): { milliseconds: number; stderr: string } {
  const cache = job.cold ? Deno.makeTempDirSync({ dir: cwd, prefix: "cold-" }) : `${cwd}/cache`;
  const env = environmentFor(job.command, cache);
  const redirect = job.stdin ? ["sh", "-c", 'exec "$@" <"$0"', job.stdin] : [];
  const [program, ...args] = [...wrapper, ...redirect, ...job.command];
  if (job.edits) edit(`${cwd}/${job.edits}`);
  const start = performance.now();
  const output = new Deno.Command(program, { args, cwd, env, clearEnv: true, stdin: "null" }).outputSync();
  const milliseconds = performance.now() - start;
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (job.cold) Deno.removeSync(cache, { recursive: true });
  if (job.leaves) Deno.removeSync(`${cwd}/${job.leaves}`);
  if (!output.success || !job.check(stdout)) {
    throw new Error(`Wrong output from ${job.command.join(" ")}\n${stdout.slice(0, 300)}\n${stderr.slice(0, 300)}`);
  }
  return { milliseconds, stderr };
}

function peakMegabytes(job: Job, cwd: string): number | undefined {
  try {
    const { stderr } = runOnce(job, cwd, ["/usr/bin/time", ...IS_MAC ? ["-l"] : ["-f", "%M maximum resident"]]);
    return Number(/(\d+) +maximum resident/.exec(stderr)![1]) / (IS_MAC ? 1024 * 1024 : 1024);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

/** Runs the jobs in turn, so that a change in the machine's load falls on all of them. */
export function measure(jobs: Job[], rounds: number, cwd: string): Measured[] {
  // Deno keeps compiled code from a first run and uses it from the second on.
  for (let round = 0; round < Math.min(rounds - 1, 2); round++) for (const job of jobs) runOnce(job, cwd);
  const times = Array.from({ length: rounds }, () => jobs.map((job) => runOnce(job, cwd).milliseconds));
  return jobs.map((job, index) => ({
    milliseconds: median(times.map((round) => round[index])),
    megabytes: peakMegabytes(job, cwd),
  }));
}

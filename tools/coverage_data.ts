// What `deno task coverage` and `deno task faults` have in common.
import { join } from "node:path";
import { CHECKOUT } from "./task_support.ts";

export const COVERAGE_FILE: string = join(CHECKOUT, "dist", "coverage.json");
export const TEST_FLAGS = ["test", "-A", "--no-check"];

/** What one test file runs. */
export interface FileCoverage {
  test: string;
  seconds: number;
  passes: boolean;
  /** By the path of a source file, and then by a line's number. */
  counts: Record<string, Record<string, number>>;
}

/** Works on as many items at once as there are cores. `worker` tells apart the calls that overlap. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item, worker: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const pending = items.entries();
  await Promise.all(Array.from({ length: navigator.hardwareConcurrency }, async (_, worker) => {
    for (const [index, item] of pending) results[index] = await work(item, worker);
  }));
  return results;
}

// Copies of the parser that have only the functions which most files need for one job. They load several times as fast.
import { cacheFile, canStore, store } from "../host/cache_folder.ts";
import { disk } from "../host/files.ts";
import { CARRIES_LIBRARIES } from "../host/installation.ts";
import { beside } from "../host/libraries.ts";
import { toPath } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { onlyMarked } from "./wasm.ts";

/** From the smallest copy to the largest. */
export const JOBS = ["parsing", "compiling"] as const;
export type Job = typeof JOBS[number];

export const WHOLE_PARSER = "wasm_bg.wasm";
export const copyName = (job: Job): string => `wasm_${job}.wasm`;

/** The bundle for JSR knows which functions each copy has. */
declare const MAGICLI_PARSER_MARKS: Record<Job, string> | undefined;

const bytesAt = (url: string): Uint8Array => runtime.files.readBytes(toPath(url));

/** The jobs for which a copy can be had. A package on JSR can't hold one, so there it is made once, and cached. */
export function jobsWithCopies(): Job[] {
  return CARRIES_LIBRARIES || (typeof MAGICLI_PARSER_MARKS === "object" && canStore()) ? [...JOBS] : [];
}

/** The copy for a job, or else the whole parser. `glue` is the URL of the package's script. */
export function parserBytes(glue: string, job?: Job): Uint8Array {
  if (!job || CARRIES_LIBRARIES) return bytesAt(beside(glue, job ? copyName(job) : WHOLE_PARSER));
  const marks = MAGICLI_PARSER_MARKS![job];
  const url = cacheFile(glue + marks, ".wasm")!;
  if (disk.size(url)) return bytesAt(url);
  const copy = onlyMarked(parserBytes(glue), marks);
  store(url, copy);
  return copy;
}

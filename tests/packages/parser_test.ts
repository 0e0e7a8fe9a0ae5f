// On the files of real packages, a small copy of the parser gives what the whole one does, and seldom has to give up.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { findLibrary } from "../../src/host/libraries.ts";
import { parserBytes } from "../../src/swc/small_copies.ts";
import { runGlue, syntaxOf } from "../../src/swc/swc.ts";
import { onlyMarked } from "../../src/swc/wasm.ts";
import { optionsFor } from "../../src/load/compiling/transpile.ts";
import { parserMarks } from "../../tools/program.ts";
import { projectWith } from "../support/npm.ts";

/** The copies were not made from any of these. The first ones have their TypeScript sources in them. */
const PACKAGES = [
  "rxjs@7.8.2",
  "@trpc/server@11.25.2",
  "@tanstack/react-query@5.90.2",
  "immer@10.1.3",
  "lodash@4.17.21",
  "@types/lodash@4.17.20",
  "date-fns@4.1.0",
  "express@5.1.0",
];
const FILES_OF_EACH = 60;

const cwd = await projectWith(["--legacy-peer-deps", ...PACKAGES]);
const paths = [];
for (const folder of PACKAGES.map((pin) => join(cwd, "node_modules", pin.replace(/@[\d.]+$/, "")))) {
  const all = readdirSync(folder, { recursive: true }).filter((name) => /\.[cm]?[jt]sx?$/.test(name)).sort();
  const chosen = await fc.sample(fc.constantFrom(...all), { seed: 1, numRuns: FILES_OF_EACH });
  paths.push(...new Set(chosen.map((name) => join(folder, name)).filter((path) => statSync(path).size < 300_000)));
}

const glue = findLibrary("@swc/wasm");
const whole = parserBytes(glue);
const marks = await parserMarks();

/** Positions go on from one parse to the next, so they are counted from the tree's own start. */
function parsed(swc, path, text) {
  const tree = swc.parseSync(`;${text}`, { ...syntaxOf(path), target: "esnext", isModule: "unknown" });
  const origin = tree.span.start;
  return JSON.stringify(tree, (key, value) => /^(start|end)$/.test(key) && value > 0 ? value - origin : value);
}

const JOBS = {
  parsing: [paths, parsed],
  compiling: [
    paths.filter((path) => /(?<!\.d)\.tsx?$/.test(path)),
    (swc, url, text) => swc.transformSync(text, optionsFor({ url, text, body: [] }, { type: "es6" })),
  ],
};

for (const [job, [files, work]] of Object.entries(JOBS)) {
  Deno.test(`the copy for ${job} agrees with the whole parser`, () => {
    const [right, small] = [whole, onlyMarked(whole, marks[job])].map((bytes) => new WebAssembly.Module(bytes));
    const reference = runGlue(glue, right);
    let copy = runGlue(glue, small);
    const trapped = [];
    for (const path of files) {
      const outcome = (swc) => {
        try {
          return work(swc, path, readFileSync(path, "utf8"));
        } catch (error) {
          return error;
        }
      };
      const got = outcome(copy);
      if (!(got instanceof WebAssembly.RuntimeError)) assertEquals(got, outcome(reference), path);
      else {
        trapped.push(path);
        copy = runGlue(glue, small);
      }
    }
    assert(files.length > 30 && trapped.length < files.length / 20, `Of ${files.length}, it gave up on ${trapped}`);
  });
}

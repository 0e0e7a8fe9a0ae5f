// Seeded random graphs of a project whose TypeScript is CommonJS, and which mixes in all that such projects import.
import * as fc from "fast-check";
import { relative } from "node:path/posix";

const SIZE = 6;

/** The path of each kind of file. The sibling is a package of the other format. */
const PATHS = {
  "typescript": (index) => `src/m${index}.ts`,
  "module.exports": (index) => `src/m${index}.ts`,
  "module": (index) => `src/m${index}.mjs`,
  "sibling": (index) => `sibling/m${index}.ts`,
};
const isModule = ({ kind }) => kind === "module" || kind === "sibling";

/** An import, and what is noted of it. Under tsx, an ES module takes its importer's builds, so it is spared those. */
const USES = {
  "built-in": ['import { gzipSync } from "node:zlib";', "typeof gzipSync"],
  "package that imports a built-in": ['import { isAddress } from "modern";', 'isAddress("::1")'],
  "JSON": ['import rates from "../rates.json" with { type: "json" };', "rates.vat"],
  "two builds": ['import { build } from "dual";', "build", "in CommonJS"],
  "variables": ["", "[typeof __dirname, typeof require]", "in CommonJS"],
  "live binding": ['import { bump, count } from "../src/counter";', "[bump(), count]", "in CommonJS"],
};

const file = fc.record({
  kind: fc.constantFrom("typescript", "typescript", "typescript", "module.exports", "module", "sibling"),
  waits: fc.constantFrom(false, false, true),
  edges: fc.uniqueArray(fc.nat(SIZE - 1), { minLength: 1, maxLength: 2 }),
  uses: fc.subarray(Object.keys(USES)),
});

const SHARED = {
  "package.json": {},
  "sibling/package.json": { type: "module" },
  "rates.json": { vat: 21 },
  "src/counter.ts": "export let count = 0; export const bump = () => ++count;",
  // A name in a circle may not be ready yet. Compilers differ in whether reading it throws.
  "src/start.ts": `const log: string[] = (globalThis as any).log = [];
    (globalThis as any).note = (who, read) => { let seen; try { seen = read(); } catch {} log.push(who + " sees " + seen); };`,
  "node_modules/modern/package.json": { type: "module", exports: "./index.js" },
  "node_modules/modern/index.js": 'export { isIPv6 as isAddress } from "node:net";',
  "node_modules/dual/package.json": { exports: { import: "./a.mjs", require: "./a.cjs" } },
  "node_modules/dual/a.mjs": 'export const build = "import";',
  "node_modules/dual/a.cjs": 'exports.build = "require";',
};

/** The files that an ES module leads to. If one of them waited, the module's other imports would rightly overtake it. */
function belowModules(files) {
  const below = new Set(files.filter(isModule));
  for (const { edges } of below) for (const to of edges) below.add(files[to]);
  return below;
}

function textOf(files, index, pathOf) {
  const own = files[index];
  const edges = own.edges.filter((to) => to !== index);
  const uses = own.uses.map((name) => USES[name]).filter(([, , onlyInCommonJs]) => !onlyInCommonJs || !isModule(own));
  const from = (to) => `./${relative(`${pathOf(index)}/..`, pathOf(to))}`;
  return [
    ...edges.map((to) => `import { value${to} } from "${from(to)}";`),
    ...uses.map(([statement]) => statement),
    own.waits && !belowModules(files).has(own) ? "/* waits */" : "",
    ...[...edges.map((to) => `value${to}`), ...uses.map(([, noted]) => noted)].map((it) =>
      `note(${index}, () => ${it});`
    ),
    own.kind === "module.exports"
      ? `module.exports = { value${index}: ${index} };`
      : `export const value${index} = ${index};`,
  ].join("\n");
}

export async function mixedPrograms(count) {
  const samples = await fc.sample(fc.array(file, { minLength: SIZE, maxLength: SIZE }), { seed: 2, numRuns: count });
  return Object.fromEntries(samples.map((files, number) => {
    const pathOf = (index) => PATHS[files[index].kind](index);
    const program = {
      "main.ts": `import "./src/start"; import { value0 } from "./${pathOf(0)}"; import { count } from "./src/counter";
        ${number % 2 ? "/* waits */" : ""}
        export async function go() {
          await import("./lazy");
          const { default: rates } = await import("./rates.json", { with: { type: "json" } });
          return [(globalThis as any).log, value0, count, rates.vat, typeof __dirname];
        }`,
      "lazy.ts": `import { value1 } from "./${pathOf(1)}"; import { bump, count } from "./src/counter";
        note("lazy", () => [value1, bump(), count]);`,
      ...SHARED,
      ...Object.fromEntries(files.map((_, index) => [pathOf(index), textOf(files, index, pathOf)])),
    };
    return [`mixed graph ${number}`, program];
  }));
}

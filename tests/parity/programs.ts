// Small programs whose `go` shows how modules were linked and run. No expected value is written here: the runtime gives it.
// A program is an ES module package unless it has a package.json of its own. Its first file is the one with `go`.
const installed = (name, manifest, files) => ({
  [`node_modules/${name}/package.json`]: { name, version: "1.0.0", ...manifest },
  ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`node_modules/${name}/${path}`, text])),
});
const COMMONJS = { "package.json": {}, "tsconfig.json": { compilerOptions: { module: "commonjs", target: "es2022" } } };

export const PROGRAMS = {
  "a package imports a file of the project": {
    "main.ts": `import { load } from "loader"; import { routes } from "./registry.js";
      export const go = async () => { await load(new URL("./plugin.ts", import.meta.url).href); return routes; };`,
    "registry.ts": "export const routes: string[] = [];",
    "plugin.ts": 'import { routes } from "./registry.js"; routes.push("a");',
    ...installed("loader", { type: "module", exports: "./i.js" }, { "i.js": "export const load = (u) => import(u);" }),
  },
  "CommonJS imports and requires a module that has run": {
    "main.js": `import both from "./both.cjs"; import { seen } from "./seen.js";
      export const go = async () => { seen.push(1); return await both(); };`,
    "both.cjs": 'module.exports = async () => [(await import("./seen.js")).seen, require("./seen.js").seen];',
    "seen.js": "export const seen = [];",
  },
  "a name that a module lacks": {
    "main.ts": 'import { dryRun } from "./settings.js"; export const go = () => dryRun ? "kept" : "deleted";',
    "settings.ts": "export const dry_run = true;",
  },
  "a name that a CommonJS package lacks": {
    "main.js": 'import { dryRun } from "old"; export const go = () => dryRun ? "kept" : "deleted";',
    ...installed("old", {}, { "index.js": "exports.dry_run = true;" }),
  },
  "barrels in a circle, with hoisted functions": {
    "main.ts":
      'import "./lib/index.js"; import { made, rate } from "./index.js"; export const go = () => [made, rate];',
    "index.ts": 'export * from "./lib/index.js";',
    "lib/index.ts": 'export * from "./a.js"; export * from "./b.js";',
    "lib/a.ts": 'import { make } from "../index.js"; export const made = make();',
    "lib/b.ts": 'export function make() { return "made"; } export const rate = 7;',
  },
  "a query makes another module": {
    "main.js":
      'export const go = async () => [(await import("./c.js?v=1")).n, (await import("./c.js?v=2")).n, (await import("./c.js?v=1")).n];',
    "c.js": "export const n = globalThis.runs = (globalThis.runs ?? 0) + 1;",
  },
  "no microtask runs between modules, and an await holds up no sibling": {
    "main.js": 'import { log } from "./log.js"; import "./a.js"; import "./b.js"; export const go = () => log;',
    "log.js": 'export const log = []; Promise.resolve().then(() => log.push("microtask"));',
    "a.js": 'import { log } from "./log.js"; log.push("a"); await new Promise((r) => setTimeout(r)); log.push("a2");',
    "b.js": 'import { log } from "./log.js"; log.push("b");',
  },
  "bindings are live, and types are no exports": {
    "main.ts": 'import * as all from "./barrel.js"; export const go = () => [all.bump(), all.count, Object.keys(all)];',
    "barrel.ts": 'export { count, bump, type Size } from "./counter.js";',
    "counter.ts": "export let count = 0; export const bump = () => ++count; export interface Size { n: number }",
  },
  "the default import of CommonJS": {
    "main.js": `import tagged from "tagged"; import compiled, { word } from "compiled";
      export const go = () => [tagged.word, typeof compiled.default, word];`,
    ...installed("tagged", {}, {
      "index.js": 'Object.defineProperty(exports, Symbol.toStringTag, { value: "Module" }); exports.word = "fig";',
    }),
    ...installed("compiled", {}, {
      "index.js": 'exports.__esModule = true; exports.default = () => {}; exports.word = "kiwi";',
    }),
  },
  "export * from CommonJS": {
    "main.ts": 'import { a, b } from "./barrel.js"; export const go = () => [a, b];',
    "barrel.ts": 'export * from "old"; export * from "./own.cjs";',
    "own.cjs": "exports.b = 2;",
    ...installed("old", {}, { "index.js": "exports.a = 1;" }),
  },
  "a module tests for CommonJS": {
    "main.js": 'import "./umd.js"; export const go = () => [globalThis.lib, typeof __dirname];',
    "umd.js": 'if (typeof exports === "object") module.exports = "common"; else globalThis.lib = "global";',
  },
  "a call site has its file's name": {
    "main.ts": 'import who from "who"; export const go = () => [who()];',
    ...installed("who", {}, {
      "index.js": `module.exports = () => {
        const before = Error.prepareStackTrace;
        Error.prepareStackTrace = (_, frames) => frames;
        const [, caller] = new Error().stack;
        Error.prepareStackTrace = before;
        return require("path").basename(caller.getFileName());
      };`,
    }),
  },
  "compiled CommonJS has its parent, its cache and its builds": {
    "main.ts": `import parent from "parent"; import { build } from "dual"; import { n } from "./counter";
      export function go() {
        delete require.cache[require.resolve("./counter")];
        return [parent, build, n, require("./counter").n, require.main === module];
      }`,
    "counter.ts": "export const n = (globalThis as any).runs = ((globalThis as any).runs ?? 0) + 1;",
    ...COMMONJS,
    ...installed("parent", {}, { "index.js": 'module.exports = require("path").basename(module.parent.filename);' }),
    ...installed("dual", { exports: { import: "./a.mjs", require: "./a.cjs" } }, {
      "a.mjs": 'export const build = "esm";',
      "a.cjs": 'exports.build = "cjs";',
    }),
  },
  "compiled CommonJS imports a package of ES modules": {
    "main.ts": 'import word from "modern"; export const go = async () => [word, (await import("modern")).default];',
    ...COMMONJS,
    ...installed("modern", { type: "module", exports: "./i.js" }, { "i.js": 'export default "fig";' }),
  },
  "compiled CommonJS declares CommonJS's variables itself": {
    "main.ts": `import { createRequire } from "node:module"; import { basename } from "node:path";
      const __filename = "own.ts", module = "mine", require = createRequire(import.meta.url);
      export const go = () => [basename(__filename), module, typeof require("node:os").EOL];`,
    ...COMMONJS,
  },
  "an ES module imports TypeScript that is CommonJS": {
    "main.ts": 'import { count, bump } from "./old/counter.ts"; export const go = () => [count, typeof bump];',
    "old/package.json": {},
    "old/counter.ts": "export let count: number = 4; export const bump = () => ++count;",
  },
  "import() of JSON, here and in a package": {
    "main.js": `import { own } from "versioned";
      export const go = async () => [(await import("./a.json", { with: { type: "json" } })).default, await own()];`,
    "a.json": { n: 1 },
    ...installed("versioned", { type: "module", exports: "./i.js" }, {
      "i.js":
        'export const own = async () => (await import("./package.json", { with: { type: "json" } })).default.version;',
    }),
  },
  "import.meta.resolve": {
    "main.js":
      `const tried = (name) => { try { return import.meta.resolve(name).split("/").slice(-2); } catch { return 0; } };
      export const go = () => ["./words/", "./words/none.txt", "absent", "theme", "node:fs"].map(tried);`,
    "package.json": { type: "module", dependencies: { theme: "*" } },
    "words/index.js": "",
    ...installed("theme", { main: "dark.js" }, { "dark.js": "" }),
  },
  "sloppy code, names and the text of functions and strings": {
    "main.js":
      `import { runInNewContext } from "node:vm"; import old from "old"; import { Shape as Other } from "./other.js";
      class Shape {}
      function job(n) { const cube = (x) => x ** 3; class Box {} return [cube(n), cube.name, Box.name]; }
      export const go = () => [old(), Shape.name, Other.name, runInNewContext(\`(\${job})(3)\`), 'require("./" + a)'];`,
    "other.js": "export class Shape {}",
    ...installed("old", {}, {
      "index.js": "module.exports = function (a) { total = 1; with (Math) return [max(total, 2), typeof this]; };",
    }),
  },
  "CommonJS sets __proto__, and asks for a module that is not there": {
    "main.cjs": `const child = {}; child.__proto__ = { inherited: 1 }; child.__proto__ = "no object";
      let code; try { require("absent"); } catch (error) { code = error.code; }
      exports.go = () => [child.inherited, Object.keys(child), code];`,
  },
  "a name that CommonJS assigns only later": {
    "main.js": 'import { early, late } from "old"; export const go = () => [early, typeof late];',
    ...installed("old", {}, { "index.js": "exports.early = 1; exports.start = () => { exports.late = 2; };" }),
  },
  "main guards stay shut": {
    "main.js": 'import "./seed.js"; import "./seed.cjs"; export const go = () => globalThis.seeded ?? "not seeded";',
    "seed.js": `import { fileURLToPath } from "node:url";
      if (process.argv[1] === fileURLToPath(import.meta.url) || import.meta.main) globalThis.seeded = "seeded";`,
    "seed.cjs": 'if (require.main === module) globalThis.seeded = "seeded";',
  },
  "files beside the source, and a computed import": {
    "src/main.ts": `import { readdirSync, readFileSync } from "node:fs"; import { createRequire } from "node:module";
      import { seen } from "./seen.js";
      const folder = new URL("../rules/", import.meta.url);
      export const go = async (language = "de") => [
        readdirSync(folder), readFileSync(new URL("short.txt", folder), "utf8"),
        createRequire(import.meta.url)("../package.json").type, (await import(\`./words/\${language}.ts\`)).default, seen,
      ];`,
    "src/seen.ts": "export const seen: string[] = [];",
    "src/words/de.ts": 'import { seen } from "../seen.js"; seen.push("de"); export default "hallo" as string;',
    "rules/short.txt": "3",
  },
  "a worker and a fork": {
    "main.cjs": `const { isMainThread, parentPort, Worker } = require("node:worker_threads");
      const { once } = require("node:events");
      if (!isMainThread) parentPort.postMessage("worker");
      exports.go = async () => [
        await once(new Worker(__filename), "message"),
        (await once(require("node:child_process").fork(require("node:path").join(__dirname, "job.cjs")), "message"))[0],
      ];`,
    "job.cjs": 'process.send("fork", () => process.disconnect());',
  },
};

/** These need the packages that `PACKAGES` names, in a node_modules above them. */
export const WITH_PACKAGES = {
  "a plug-in autoloader": {
    "main.js": `import Fastify from "fastify"; import autoload from "@fastify/autoload"; import { rows } from "./db.js";
      export async function go() {
        rows.push("ann");
        const app = Fastify();
        await app.register(autoload, { dir: import.meta.dirname + "/routes" });
        return (await app.inject("/")).body;
      }`,
    "db.js": "export const rows = [];",
    "routes/list.js": 'import { rows } from "../db.js"; export default async (app) => { app.get("/", () => rows); };',
  },
  "a logger with a transport": {
    "main.ts": `import pino from "pino";
      const transport = { target: "pino-pretty", options: { colorize: false } };
      export const go = () => pino({ base: null, timestamp: false, transport }).info("hi");`,
  },
  "an ORM with migrations": {
    "main.ts": `import { DataSource } from "typeorm"; import { ran } from "./ran";
      export async function go() {
        const source = await new DataSource({ type: "sqljs", migrations: [__dirname + "/migrations/*.ts"] }).initialize();
        await source.runMigrations();
        return [ran, await source.query("select * from pet")];
      }`,
    "ran.ts": "export const ran: string[] = [];",
    "migrations/1-pets.ts": `import type { QueryRunner } from "typeorm"; import { ran } from "../ran";
      export class Pets1700000000000 {
        async up(runner: QueryRunner) { ran.push("pets"); await runner.query("create table pet as select 'Rex' name"); }
        async down() {}
      }`,
    ...COMMONJS,
  },
};

export const PACKAGES = [
  "fastify@5.6.1",
  "@fastify/autoload@6.3.1",
  "pino@9.7.0",
  "pino-pretty@13.1.1",
  "typeorm@0.3.27",
  "sql.js@1.13.0",
  "reflect-metadata@0.2.2",
];

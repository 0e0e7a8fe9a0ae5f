// A project for each quirk of Node's toolchains: what its `go` gives, and its files.
import { Buffer } from "node:buffer";

const options = (compilerOptions) => ({ "tsconfig.json": { compilerOptions } });
const installed = (name, manifest, files) => ({
  [`node_modules/${name}/package.json`]: { name, version: "1.0.0", ...manifest },
  ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`node_modules/${name}/${path}`, text])),
});
const COMPILED = 'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = () => "inner";';
const DUAL = installed("dual", { exports: { import: "./a.mjs", require: "./a.cjs" } }, {
  "a.mjs": 'export const build = "esm";',
  "a.cjs": 'exports.build = "cjs";',
});

export const NODE_PROJECTS = {
  "CommonJS written in TypeScript": ['["old",".md",false]', {
    "src/old.js": 'exports.word = require("./typed").word;',
    "src/typed.cts": 'export const word: string = "old";',
    "src/typed.ts": 'export { word } from "./typed.cjs";',
    "src/main.ts": `import path = require("path");
      export = { go: () => [require("./old").word, path.extname("a.md"), require.main === module] };`,
  }],
  "imports of CommonJS packages": ['["made","inner","called","inherited"]', {
    ...options({ module: "commonjs" }),
    ...installed("made", {}, { "index.js": '((m) => m.exports = { ["wo" + "rd"]: "made" })(module);' }),
    ...installed("compiled", {}, { "lib/plugin.js": COMPILED }),
    ...installed("called", {}, { "index.js": 'module.exports = () => "called";' }),
    ...installed("instance", {}, { "index.js": 'module.exports = new class { get() { return "inherited"; } }();' }),
    "src/main.ts": `import { word } from "made"; import inner from "compiled/lib/plugin";
      import * as called from "called"; import { get } from "instance";
      export const go = () => [word, inner(), called(), get()];`,
  }],
  "Node's own default import, in an ES module": ['["inner","esm"]', {
    "package.json": { type: "module" },
    ...installed("compiled", {}, { "index.js": COMPILED }),
    ...DUAL,
    "src/main.ts":
      'import whole from "compiled"; import { build } from "dual"; export const go = () => [whole.default(), build];',
  }],
  "the CommonJS build of a package, where it is compiled to that": ["cjs", {
    ...options({ module: "commonjs" }),
    ...DUAL,
    "src/main.ts": 'import { build } from "dual"; export const go = () => build;',
  }],
  "packages of ES modules, TypeScript and extensionless imports": ['["deep","source","loose"]', {
    ...installed("outer", { type: "module" }, { "index.js": 'export { word } from "inner";' }),
    ...installed("inner", { type: "module", main: "index.js" }, { "index.js": 'export const word = "deep";' }),
    ...installed("source", { exports: "./index.ts" }, { "index.ts": 'export default "source" as string;' }),
    ...installed("loose", { type: "module" }, {
      "index.js": 'export * from "./a";',
      "a/index.js": 'export const loose = "loose";',
    }),
    "src/main.ts": `import { word } from "outer"; import source from "source"; import { loose } from "loose";
      export const go = () => [word, source, loose];`,
  }],
  "JSON, with and without an attribute": ["[21,21,true]", {
    "src/rates.json": { vat: 21 },
    "src/main.ts": `import rates, { vat } from "./rates.json"; import again from "./rates.json" with { type: "json" };
      export const go = () => [rates.vat, vat, rates === again];`,
  }],
  "a barrel that re-exports a type, in a circle": ["2", {
    "src/lib/index.ts": 'export { A, Size } from "./a"; export * from "./b.js";',
    "src/lib/a.ts": "export interface Size { n: number } export class A { n = 1; }",
    "src/lib/b.ts": 'import { A } from "."; export class B extends A { m = this.n + 1; }',
    "src/lib/b.js": 'throw new Error("stale output");',
    "src/main.ts": 'import { B } from "./lib"; export const go = () => new B().m;',
  }],
  "inherited paths, baseUrl and a byte order mark": ['["near","generated","required"]', {
    "tsconfig.json": '\ufeff{ "extends": "style/base.json", /* ours */ "compilerOptions": { "baseUrl": "src", }, }',
    ...installed("style", {}, { "base.json": { compilerOptions: { paths: { "~*": ["lib/*", "../made/*"] } } } }),
    "src/lib/near.ts": 'export default "near";',
    "made/far.ts": 'export default "generated";',
    "src/lib/asked.ts": 'export default "required";',
    "src/main.ts": `import near from "lib/near"; import far from "~far";
      export const go = () => [near, far, require("~asked").default];`,
  }],
  "a referenced tsconfig": ["app", {
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.tools.json" }, { path: "./tsconfig.app.json" }] },
    "tsconfig.tools.json": { include: ["tools"], compilerOptions: { paths: { "@/*": ["./tools/*"] } } },
    "tsconfig.app.json": { include: ["src"], compilerOptions: { paths: { "@/*": ["./src/*"] } } },
    "src/word.ts": 'export default "app";',
    "src/main.ts": 'import word from "@/word"; export const go = () => word;',
  }],
  "a tsconfig.json in UTF-16": ["wide", {
    "tsconfig.json": Buffer.from('\ufeff{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }', "utf16le"),
    "src/word.ts": 'export default "wide";',
    "src/main.ts": 'import word from "@/word"; export const go = () => word;',
  }],
  "a jsconfig.json and JSX": ["<i>hi", {
    "jsconfig.json": { compilerOptions: { jsx: "preserve", paths: { "@/*": ["./src/*"] } } },
    ...installed("react", {}, { "jsx-runtime.js": "exports.jsx = (tag, props) => `<${tag}>${props.children}`;" }),
    "src/view.js": "export default () => <i>hi</i>;",
    "src/main.js": 'export { default as go } from "@/view";',
  }],
  "class fields under an old target": ["Oslo", {
    ...options({ target: "es2020" }),
    "src/main.ts": `class Model { constructor(values: object) { Object.assign(this, values); } }
      class City extends Model { name!: string; }
      export const go = () => new City({ name: "Oslo" }).name;`,
  }],
  "decorators' metadata between entities that refer to each other": ['["Object","Object","Pet"]', {
    ...options({ module: "commonjs", experimentalDecorators: true, emitDecoratorMetadata: true }),
    "src/link.ts": `export const seen: string[] = []; export interface Tag {} export const link: any = () => {};
      (Reflect as any).metadata = (_: string, type: any) => void seen.push(type.name);`,
    "src/pet.ts": `import { link, Tag } from "./link"; import { Owner } from "./owner";
      export class Pet { @link owner!: Owner; @link tag!: Tag; }`,
    "src/owner.ts":
      'import { link } from "./link"; import { Pet } from "./pet"; export class Owner { @link pet!: Pet; }',
    "src/main.ts": 'import "./owner"; import { seen } from "./link"; export const go = () => seen;',
  }],
  "standard decorators": ["wrapped m", {
    "src/main.ts": `const wrap = (_: unknown, { name }: any) => () => "wrapped " + name;
      class A { @wrap m() {} } export const go = () => new A().m();`,
  }],
  "top-level await, import.meta and import()": ['["late","string",false,"later"]', {
    "src/late.ts": 'export const late = await Promise.resolve("late"); export const then = () => {};',
    "src/later.ts": 'export default "later";',
    "src/main.ts": `import { late } from "./late";
      export const go = async () => [late, typeof import.meta.url, import.meta.main, (await import("./later")).default];`,
  }],
  "a for await at the top": ["[1,2]", {
    "src/main.ts": `import "node:os"; const all: number[] = [];
      for await (const item of [1, 2]) all.push(item);
      export const go = () => all;`,
  }],
  "each module run once and in order, however it is reached": ['["first","shared","package",1]', {
    ...installed("late", { type: "module" }, { "index.js": 'globalThis.runs.push("package");' }),
    "src/first.ts": '(globalThis as any).runs = ["first"]; export {};',
    "src/shared.ts": '(globalThis as any).runs.push("shared"); export const one = 1;',
    "src/common.js": 'module.exports = require("./shared");',
    "src/main.ts": `import "./first"; import "./shared"; import "./common"; import "late";
      export async function go() {
        const [{ one }] = await Promise.all([import("./shared.js"), import("./common")]);
        return [...(globalThis as any).runs, one];
      }`,
  }],
  "a package of ES modules that imports a built-in": ["plum", {
    ...installed("packer", { type: "module" }, {
      "index.js": `import { gunzipSync, gzipSync } from "node:zlib";
        export const roundTrip = (text) => gunzipSync(gzipSync(text)).toString();`,
    }),
    "src/main.ts": 'import { roundTrip } from "packer"; export const go = () => roundTrip("plum");',
  }],
  "CommonJS that awaits, and keeps its builds, variables, exports and bindings": ['["cjs","string","pg",1]', {
    ...DUAL,
    "src/counter.ts": "export let count = 0; export const bump = () => ++count;",
    "src/settings.ts": 'import "./counter"; module.exports = { client: await Promise.resolve("pg") };',
    "src/main.ts":
      `import { build } from "dual"; import { client } from "./settings"; import { bump, count } from "./counter";
      export const go = () => (bump(), [build, typeof __dirname, client, count]);`,
  }],
  "a circle of barrels around a file that awaits": ['["a","b","late"]', {
    "src/lib/index.ts": 'export * from "./a"; export * from "./b";',
    "src/lib/a.ts": 'import "."; export const late = await "late"; export class A { a = "a"; }',
    "src/lib/b.ts": 'import { A } from "."; export class B extends A { b = "b"; }',
    "src/main.ts": 'import { B, late } from "./lib"; export const go = () => [new B().a, new B().b, late];',
  }],
  "two import() calls that wait for one file, and a require() that can't": [
    '["late","late","ERR_REQUIRE_ASYNC_MODULE"]',
    {
      "src/late.ts": 'export const late = await new Promise((resolve) => setTimeout(resolve, 5, "late"));',
      "src/other.ts": "export const other = await 1;",
      "src/a.ts": 'import { late } from "./late"; export const seen = late;',
      "src/b.ts": 'import { late } from "./late"; export const seen = late;',
      "src/main.ts": `const tried = () => { try { require("./other"); } catch (error) { return error.code; } };
      export const go = async () => [...(await Promise.all([import("./a"), import("./b")])).map((it) => it.seen), tried()];`,
    },
  ],
  "an ES module that is itself, whoever imports it": ['["esm","undefined","cjs"]', {
    ...DUAL,
    "sibling/package.json": { type: "module" },
    "sibling/index.ts": 'export { build } from "dual"; export const place: string = typeof __dirname;',
    "src/main.ts": `import { build, place } from "../sibling"; import * as own from "dual";
      export const go = () => [build, place, own.build];`,
  }],
  "CommonJS that is itself, whoever imports it": ['["cjs","string","fig","open","late"]', {
    ...DUAL,
    "src/package.json": { type: "module" },
    "old/state.ts": `export { build } from "dual"; export const place = typeof __dirname; export default "fig";
      export let link = "closed"; export function open() { link = "open"; }`,
    "old/late.ts": 'export const late = await "late";',
    "src/main.ts": `import word, { build, link, open, place } from "../old/state"; import { late } from "../old/late";
      export const go = () => (open(), [build, place, word, link, late]);`,
  }],
  "a circle of both formats": ['["a","b"]', {
    "src/package.json": { type: "module" },
    "old/b.ts": 'import { a } from "../src/main"; export default () => [a, "b"];',
    "src/main.ts": 'import both from "../old/b"; export const a = "a"; export const go = () => both();',
  }],
  "the names that Node finds in CommonJS, though they are not enumerable": ['["default","hidden","listed"]', {
    "package.json": { type: "module" },
    ...installed("logger", {}, {
      "index.js": 'module.exports = require("./lib");',
      "lib.js": `exports.listed = 1; Object.defineProperty(exports, "hidden", { get() { return exports.listed; } });
        Object.defineProperty(exports, "removed", { get() { throw new Error("It was removed."); } });`,
    }),
    "src/main.ts": 'import * as all from "logger"; export const go = () => Object.keys({ ...all }).sort();',
  }],
  "__proto__ as Node has it": ["true", {
    "src/main.ts": "export const go = () => ({} as any).__proto__ === Object.prototype;",
  }],
};

/** A package without "type", with a dependency that has two builds and one that has only an ES module. */
export const WITH_TWO_BUILDS = {
  "package.json": {},
  "node_modules/dual/package.json": { name: "dual", exports: { import: "./a.mjs", require: "./a.cjs" } },
  "node_modules/dual/a.mjs": "export const state = [];",
  "node_modules/dual/a.cjs": "exports.state = [];",
  "node_modules/esm/package.json": { name: "esm", type: "module", exports: "./a.js" },
  "node_modules/esm/a.js": 'export default () => "default";',
};

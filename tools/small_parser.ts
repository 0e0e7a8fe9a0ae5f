// Writes, as JSON to the path that it is given, which of the parser's functions run for each job while magicli goes through
// many kinds of source. It must be a process of its own, in which no parser is loaded yet.
import { copyFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { orNothing } from "../src/base/errors.ts";
import { disk, filesBelow } from "../src/host/files.ts";
import { handover } from "../src/host/installation.ts";
import { findLibrary, type Library } from "../src/host/libraries.ts";
import { asFolder, toUrl } from "../src/host/paths.ts";
import { compile } from "../src/load/compiling/project_code.ts";
import { Resolver } from "../src/load/resolution/resolve.ts";
import { parse } from "../src/swc/swc.ts";
import { CHECKOUT, inTemporaryFolder, task } from "./task_support.ts";
import { marksIn, withMarks } from "./wasm_functions.ts";

/** The syntax that neither magicli nor its libraries use. */
const SAMPLE = `
  import legacy = require("node:os");
  import data from "./data.json" with { type: "json" };
  export * as all from "node:fs";
  export * from "node:path";
  export { default as url, URL } from "node:url";
  export enum Kind { One = 1, Two, Three = One | Two << 1, Text = "é" }
  export const enum Fixed { A = "a" }
  export namespace Outer.Inner { export const value = 0x1fn, big = 1_000, tiny = 1e-7, half = 0.5; export class C {} }
  declare global { interface Window { a: 1 } }
  declare module "other" { export function f<const T extends readonly unknown[]>(this: Window, ...all: T): asserts all; }
  type Mapped<in out T> = { -readonly [K in keyof T as \`get\${string & K}\`]+?: T[K] extends (infer U extends 1)[] ? U : never };
  const mark = (...all: any[]): any => {};
  @mark() export default abstract class Service<T> extends Map<string, T> implements Iterable<any> {
    @mark() name?: string; @mark when!: Date; @mark() list: Kind[] = []; declare other: number;
    static #count = 0; static { Service.#count++; } accessor size2 = 1; protected abstract run(): void;
    constructor(@mark() private readonly db: Map<string, T>, public port = 80) { super(); }
    @mark() async find(@mark() id: number, more?: string | null): Promise<void> { await using it = mark(id); }
    @mark() get total(): number { return #count in Service ? 1 : 0; } set total(value) {}
    override *keys(): any { yield* []; }
  }
  @mark({ list: [Kind], make: async (a: Kind) => { return a; } })
  export class Plain extends mark(Map, "a") { constructor(name: string) { super(); } }
  export let count = 0, { a = 1, ...rest } = data, [b, , c] = [1, 2, 3];
  export const größe = ~count, \\u0078 = ["\\ud83d\\ude00 \\ud83d \\u{1f600} \\x41\\0", \`\\u00e9 \\ud83d\`, 0b11, 0o7, 5e-324];
  export async function* go() {
    using held = mark();
    outer: for await (const x of mark?.()!) { count++; count ??= 2 ** 3; a ||= -b; continue outer; }
    do { switch (typeof count) { case "a": break; default: delete rest.a; } } while (false);
    return [import.meta.url, await import("node:os"), new.target, mark\`a\${1}\`, /a[/]/giu, legacy satisfies object, void 0];
  }`;
const JSX = `
  import { Fragment } from "react";
  export const Page = <T,>({ items, ...rest }: { items: T[] }) => <>
    <a.b c="d &amp; é" {...rest} e={1} f>text {items.map((item) => <li key={1}>{/* none */}</li>)} &nbsp;</a.b>
    <Fragment /> <b>{items}</b> <Page<T> items={items} svg:name="a" label={<i />}>{...items}</Page>
  </>;`;
const SNIPPETS = [
  "(function f(a) {}\n)",
  "(f(a) {}\n)",
  "({ f(a) {} })",
  "(class { #f() {} })",
  "(() => super.a)",
  "let a: ?b",
  "declare module 'a' { export class A { readonly b: any } } export = a; export as namespace a;",
  "'",
];
const SETTINGS = [
  {},
  { experimentalDecorators: true, emitDecoratorMetadata: true, jsx: "react-jsx", target: "es2020" },
  { experimentalDecorators: true, verbatimModuleSyntax: true, jsx: "react", target: "esnext" },
];
const LIBRARIES_TO_READ: Library[] = [
  "yaml",
  "typescript",
  "smol-toml",
  "@clack/prompts",
  "@modelcontextprotocol/server",
];
const LARGEST_FILE = 60_000;

function compileAll(urls: string[]): void {
  const resolver = new Resolver(disk);
  for (const url of urls) {
    for (const format of ["module", "commonjs"] as const) orNothing(() => compile(resolver, url, format));
  }
}

function writeSamples(folder: string): string[] {
  return SETTINGS.flatMap((compilerOptions, index) => {
    const files = {
      "package.json": "{}",
      "tsconfig.json": JSON.stringify({ compilerOptions }),
      "sample.ts": SAMPLE,
      "page.tsx": JSX,
      "plain.jsx": JSX.replace(/<T,>|: \{ items: T\[\] \}/g, ""),
    };
    Deno.mkdirSync(join(folder, `${index}`));
    return Object.entries(files).map(([name, text]) => {
      Deno.writeTextFileSync(join(folder, `${index}`, name), text);
      return toUrl(join(folder, `${index}`, name));
    }).filter((url) => !url.endsWith(".json"));
  });
}

const sourcesBelow = (folder: string): string[] =>
  filesBelow(folder, () => true).filter((url) => /\.[cm]?[jt]sx?$/.test(url)).sort();

await task(() =>
  inTemporaryFolder((folder) => {
    const glue = fileURLToPath(findLibrary("@swc/wasm")!);
    const whole = Deno.readFileSync(join(dirname(glue), "wasm_bg.wasm"));
    copyFileSync(glue, join(folder, "wasm.js"));
    Deno.writeFileSync(join(folder, "wasm_bg.wasm"), withMarks(whole));
    handover.located["@swc/wasm"] = toUrl(join(folder, "wasm.js"));
    const memories: WebAssembly.Memory[] = [];
    WebAssembly.Instance = class extends WebAssembly.Instance {
      constructor(module: WebAssembly.Module, imports?: WebAssembly.Imports) {
        super(module, imports);
        memories.push(this.exports.marks as WebAssembly.Memory);
      }
    };

    const own = ["fixtures", "src", "tests/support"].flatMap((name) =>
      sourcesBelow(asFolder(toUrl(join(CHECKOUT, name))))
    );
    const installed = LIBRARIES_TO_READ.flatMap((name) =>
      sourcesBelow(findLibrary(name)!.replace(/(?<=\/node_modules\/).*/, ""))
    )
      .filter((url) => disk.size(url)! < LARGEST_FILE && !/\/(tests|locales)\//.test(url));
    const isCompiled = (url: string): boolean => /(?<!\.d)\.ts$/.test(url);
    const compiled = [...writeSamples(folder), ...own, ...installed.filter(isCompiled)];
    for (const url of new Set([...compiled, ...installed])) parse(url, disk.text(url)!);

    // The text of a running function is parsed by trial, so errors are common too.
    for (const text of [...SNIPPETS, ...SAMPLE.split("\n")]) {
      for (const url of ["a.js", "a.ts", "a.d.ts"]) parse(url, text);
    }

    const parsing = marksIn(whole, memories);
    compileAll(compiled);
    Deno.writeTextFileSync(Deno.args[0], JSON.stringify({ parsing, compiling: marksIn(whole, memories) }));
    return Promise.resolve();
  })
);

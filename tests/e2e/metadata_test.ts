// Decorator metadata is what tsc writes. The right answer comes from running tsc's own output.
import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import { findLibrary, requireUrl } from "../../src/host/libraries.ts";
import { exec, folderWith, LACKS_NPM, magicli } from "../support/process.ts";

const TYPES = [
  ...["string", "string | null", "number | undefined", "Date | null", "Pet | null", "string | number", "null"],
  ...["string[] | null", "readonly string[]", "ReadonlyArray<Pet>", "Array<Pet>", "readonly [1, 2]", "Tags"],
  ...["Role", "Role.Admin", "Level", "Level.High", "Role | null", "Own.A", "all.Level", "Id", "Colour", "Shape"],
  ...["'a' | 'b'", "`id-${number}`", "true", "-1", "bigint", "(string)", "() => void", "Promise<Pet>", "Pet", "T"],
  ...["string & { brand: 1 }", "keyof Shape", "{ a: 1 }", "unknown", "Map<string, Pet> | undefined"],
];

const FILES = {
  "package.json": {},
  "kinds/index.ts": 'export * from "./all";',
  "kinds/all.ts": `export enum Role { Admin = "admin", Guest = "guest" } export enum Level { Low, High }
    export type Id = string; export type Tags = string[]; export class Pet {} export interface Shape { a: 1 }
    export const Colour = { red: "red", blue: "blue" } as const; export type Colour = typeof Colour[keyof typeof Colour];`,
  "main.ts": `import { Colour, Id, Level, Pet, Role, Shape, Tags } from "./kinds"; import * as all from "./kinds";
    const seen: string[] = [];
    (Reflect as any).metadata = (key: string, types: any) => (_: unknown, member: string) =>
      void seen.push([member, key, [types].flat().map((type) => type?.name ?? typeof type)].join(" "));
    const mark: any = () => {};
    enum Own { A = "a", B = "b" }
    @mark class Entity<T extends string> {
      constructor(private readonly role: Role, name: string | null = null, ...rest: number[]) {}
      ${
    TYPES.map((type, at) => `@mark field${at}!: ${type};\n@mark method${at}(it?: ${type}): ${type} { throw 0; }`).join(
      "\n",
    )
  }
    }
    // swc also gives a class itself a type, which nobody reads.
    export const go = () => seen.filter((line) => line !== " design:type Function").sort();`,
};

for (const strictNullChecks of [false, true]) {
  Deno.test(`metadata is tsc's, with strictNullChecks ${strictNullChecks}`, { ignore: LACKS_NPM }, async () => {
    const compilerOptions = {
      module: "commonjs",
      target: "es2022",
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      strictNullChecks,
      types: [],
    };
    const cwd = folderWith({ ...FILES, "tsconfig.json": { compilerOptions } });
    const ours = await magicli("main.ts go", { cwd });
    assertEquals(ours.stderr, "");

    const ts = requireUrl(findLibrary("typescript"));
    const { options } = ts.convertCompilerOptionsFromJson({ ...compilerOptions, outDir: "out", lib: ["es2022"] }, cwd);
    ts.createProgram([join(cwd, "main.ts")], options).emit();
    const { stdout } = await exec(["node", "-p", 'JSON.stringify(require("./out/main.js").go())'], { cwd });
    assert(JSON.parse(stdout).length > 4 * TYPES.length);
    assertEquals(JSON.parse(ours.stdout), JSON.parse(stdout));
  });
}

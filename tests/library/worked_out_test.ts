// Types and defaults that must be worked out from the source, seen by what a line gives or why it is refused.
import { lineCases, toolWith } from "../support/in_process.ts";

const tool = toolWith({
  "mod.ts": `
    enum Mode { Fast, Safe }
    const SOME = ["a", "b"] as const;
    const ALL = [...SOME, "c"] as const;
    let variable = 1;
    type Shape = { kind: "dot" } | { kind: "line"; length: number };
    type Login = { user: string } | { token: string };
    class Base { id!: number; }
    export class Named extends Base { name = ""; }

    export const spreadItems = (v: typeof ALL[number]) => v;
    export const enumMember = (v = Mode.Safe) => v;
    export const enumKey = (v: keyof typeof Mode) => v;
    export const endless = (v = Infinity) => String(v);
    export const fromVariable = (v = variable) => v;
    export const like = (v = /a/) => String(v);
    export const extracted = (v: Extract<Shape, { kind: "line" }>) => v;
    export const keyed = (v: Record<"a" | "b", number>) => v;
    export const second = (v: [string, number][1]) => v;
    export const left = (v: Login & { zip: string }) => v;
    export const right = (v: { zip: string } & Login) => v;
    export const loosened = (v: { [K in keyof Base]?: Base[K] }) => v ?? {};
    export const tightened = (v: { [K in "zip"]-?: string }) => v;
    export const renamed = (v: { [K in "zip" as Uppercase<K>]: string }) => v;
    export const partly = (v: Partial<Base | number>) => v;
    export const shouted = (v: Uppercase<"a" | "b">) => v;
    export const inherits = (v: Named) => v.id;
    export const labelled = (...given: [zip: string, count?: number]) => given;
    export const unpacked = (...[zip, count]: [string, number]) => [zip, count];`,
});

lineCases(tool, {
  "spreadItems d": ["one of a, b, c"],
  "enumMember fast": "0",
  "enumKey slow": ["one of Fast, Safe"],
  "endless x": ["a number"],
  "fromVariable x": ["a number"],
  "like b+": "/b+/",
  "extracted --kind dot --length 1": ['"dot"', "line"],
  "keyed --a 1": ["Missing required option --b"],
  "second x": ["a number"],
  "left --user 1 --zip 2": '{"user":"1","zip":"2"}',
  "right --zip 2 --token 1": '{"zip":"2","token":"1"}',
  "loosened": "{}",
  "tightened": ["Missing required option --zip"],
  "renamed --ZIP 1": '{"ZIP":"1"}',
  "partly 1": "1",
  "shouted c": ["one of A, B"],
  "inherits --id x": ["a number"],
  "labelled --zip 1": '["1"]',
  "labelled --count 1": ["Missing", "zip"],
  "unpacked --count 1 --zip 2": '["2",1]',
});

// What is said beside a result or a refusal, to help with the next line.
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { lineCases, runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const tool = toolWith({
  "money.d.ts": "export declare class Money { private constructor(); add(): Money }",
  "mod.ts": `
    import type { Money } from "./money.d.ts";
    export const visit = (v: string | (() => void)) => typeof v;
    export const pay = (v: Money) => typeof v;
    export const pair = (v: [string, number, ...boolean[]]) => v;
    export const nested = (v: ((string | number)[] | (boolean | Date)[] | URL[])[]) => v;
    /** @deprecated Use pay. */
    export const old = (/** @deprecated It is ignored. */ fast = false, /** @deprecated */ slow = false) => {};
    export const text = () => "a";
    export const aborted = (signal: AbortSignal) => signal.aborted;
    export const twice = ({ a }: { a: number }, { a: b }: { a: number }, { a: c, b: d }: { a: number; b?: number }) => [a, b, c, d];
    export function* counted() { yield { id: 1 }; yield { id: 2 }; }
    export const fetched = (type: string) => new Response('{"a":1}\\n', { headers: { "content-type": type } });`,
});

lineCases(tool, {
  "visit 'x => x'": ["function"],
  "pay 5": ["Money"],
  "visit plain": "string",
  "text --.toUpperCase --each": ["only", "--json", "can follow a step"],
  "aborted": "false",
  "twice --a 1 --b 2 --c 3": "[1,2,3,null]",
  "counted --yaml": "- id: 1\n- id: 2",
  "fetched application/json --json": '{"a":1}',
  "fetched text/plain --json": '"{\\"a\\":1}\\n"',
});

Deno.test("help spells a tuple, and says only array for lists that are past reading", async () => {
  assertStringIncludes((await tool("pair --help")).stdout, "[string, number, ...]");
  assertMatch((await tool("nested --help")).stdout, /<v\S*> array\b/);
});

Deno.test("help marks a deprecated option, with its reason if it has one", async () => {
  const { stdout } = await tool("old --help");
  assertMatch(stdout, /fast.*\(deprecated: It is ignored\.?\)/);
  assertMatch(stdout, /slow.*\(deprecated\)/);
});

Deno.test("an unknown command of a module with no functions is told so", async () => {
  assertFails(await runWith({ module: { limit: 1 } }, "start"), 2, "exports no functions");
});

Deno.test("a list of the commands or members says whether it is whole", async () => {
  const many = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, () => {}]));
  assertFails(await runWith({ module: many(2) }, "unheard"), 2, "The commands are f0, f1.");
  assertFails(await runWith({ module: many(30) }, "unheard"), 2, ", …");
});

Deno.test("only a result that is a function is said to be callable", async () => {
  const module = { make: () => () => 1, plain: () => ({ a: 1 }) };
  assertFails(await runWith({ module }, "make --.unheard"), 2, "To call it, write --. instead.");
  assertEquals((await runWith({ module }, "plain --.unheard")).stderr.includes("To call it"), false);
});

const refusing = toolWith({
  "mod.ts": `
    export const one = (count: number) => {};
    export const none = () => {};
    export function pick(count: number): void;
    export function pick(name: string, size: number): void;
    export function pick() {}
    export const upload = (file: File) => {};
    export const counts = (v: number[]) => {};
    export const files = (files: number[], force: boolean) => {};
    export const anything = (v: unknown) => typeof v;`,
});

lineCases(refusing, {
  "one 1 2": ["takes at most 1 (count)"],
  "none 1": ["takes none"],
  "one 1 --jsno": ["Did you mean --json?"],
  "one -x": ["put -- before it"],
  "one --count:='\"a\"'": ['Invalid value "a"'],
  "one --count:=[1]": ["Invalid value [ 1 ]"],
  "counts 1 x": ["--v[1]"],
  "counts x": ["for --v:"],
  "upload --file:=1": ["expected a file"],
  "pick a --size x": ["expected a number"],
  "files --force --files 1 x": ["expected a number"],
  "anything -- '{\"a\":}'": "string",
});

Deno.test("JSON that is broken is refused, unless it stands after -- or is a secret", async () => {
  const free = toolWith({ "mod.ts": "export const f = (v: unknown, /** @secret */ pin?: unknown) => typeof v;" });
  const broken = '{"a":1,}';
  assertFails(await free(["f", broken]), 2, "not valid JSON");
  assertPrints(await free(["f", "--", broken]), "string");
  assertPrints(await free(["f", "a", broken]), "string");
});

Deno.test("a word that a command refuses is taken for a mistyped command only at the root", async () => {
  const module = { default: () => {}, status: () => {}, stop: () => {} };
  assertFails(await runWith({ module }, "statsu"), 2, "status");
  const { status, stderr } = await runWith({ module }, "stop statsu");
  assertEquals([status, stderr.includes("Did you mean")], [2, false]);
});

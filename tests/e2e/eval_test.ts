// `--eval`.
import { assertFails, assertPrints, folderWith, magicli } from "../support/process.ts";

const cwd = folderWith({
  "mod.mjs": "export const twice = (f, x) => f(f(x)); export default async (n) => ({ n });",
  "instance.mjs": "export default new class { #n = 7; get() { return this.#n; } }();",
});
const evaluate = (code, ...rest) => magicli(["--eval", code, "mod.mjs", ...rest], { cwd });

Deno.test("the exports are in scope, and the last expression is printed", async () => {
  assertPrints(await evaluate("twice((x) => x * 3, 1)"), "9");
  assertPrints(await evaluate("const { n } = await mod(4); `n${n}`", "--json"), '"n4"');
});

Deno.test("code that ends in no expression prints nothing, and the methods of an instance are in scope", async () => {
  assertPrints(await evaluate("let n = 1; if (n) n++"), "");
  assertPrints(await magicli(["--eval", "get()", "instance.mjs"], { cwd }), "7");
});

Deno.test("a syntax error is a usage error, and a thrown one a failure", async () => {
  assertFails(await evaluate("twice("), 2, "syntax error");
  assertFails(await evaluate("twice(1, 1)"), 1, "not a function");
});

Deno.test("after the target, it is no flag of magicli's", async () => {
  assertFails(await magicli("mod.mjs twice --eval 1", { cwd }), 2, "--eval comes before the module");
});

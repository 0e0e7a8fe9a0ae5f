// Which top levels make a file a script.
import { assertEquals } from "@std/assert";
import { findScript } from "../../src/load/scripts/find_script.ts";

const START = "export async function seed() {} export const _quiet = () => {}; function helper() {}\n";
const callIn = async (text) => (await findScript("file:///a.js", { text: () => text }))?.call;

const SCRIPTS = [
  "await seed();",
  "void seed().then(helper).catch(helper).finally(helper);",
  "helper().then(seed);",
  "[1].forEach(() => seed());",
  "(async () => { await seed(); })();",
  "console.log(JSON.stringify(await seed()));",
  "process.exitCode = await seed();",
  "const result = await seed(); console.log(result);",
  "const result = await seed(process.argv[2]);",
  "const status = main();",
  "ready && seed();",
  "if (ready) helper(); else { seed(); }",
  "try { seed(); } catch {}",
  "switch (a) { case 1: seed(); }",
  "for (const a of all) await seed(a);",
  "if (ready) return; seed();",
];
const MODULES = [
  "helper(); _quiet();",
  "export const kept = await seed();",
  "const other = await seed(); console.log('ready');",
  "const later = () => seed();",
  "cache.value = seed();",
  "helper(seed); helper().catch(seed); app.on('a', () => seed());",
  "import.meta.main && seed();",
  "if (process.env.RUN) seed();",
  "const isEntry = process.argv[1] === here; if (isEntry) seed();",
  "if (isMain()) seed();",
  "if (require.main !== module) return; seed();",
];

/** Only CommonJS may return from its top level. */
const textOf = (line) =>
  line.includes("return") ? `function seed() {} module.exports = { seed };\n${line}` : START + line;

for (const line of [...SCRIPTS, ...MODULES]) {
  Deno.test(`${line} makes a ${SCRIPTS.includes(line) ? "script" : "module"}`, async () => {
    assertEquals(Boolean(await callIn(textOf(line))), SCRIPTS.includes(line));
  });
}

Deno.test("each way to export makes a command", async () => {
  const ways = ["export { seed };", "export default seed;", "export default { seed };", "exports.a = seed;"];
  for (const way of ways) assertEquals(await callIn(`function seed() {} ${way} seed();`), "seed()", way);
  assertEquals(await callIn('function seed() {} export { seed } from "./b.js"; seed();'), undefined);
});

Deno.test("a file with no exports is refused, unless it starts magicli, is broken or is a bundle", async () => {
  const texts = ["helper();", "export {};", 'require("magicli")();', "helper(", `helper();${" ".repeat(2 ** 20)}`];
  const findings = await Promise.all(texts.map((text) => findScript("file:///a.js", { text: () => text })));
  assertEquals(findings, [{}, {}, null, null, null]);
});

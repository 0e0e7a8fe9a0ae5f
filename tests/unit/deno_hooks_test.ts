// The quirks of Deno's module hooks that the loader leans on, each shown with Deno alone. When an upgrade makes one of
// these fail, the code that the test names can go, or must change.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertPrints, exec, folderWith } from "../support/process.ts";

function onDeno(script, files = {}) {
  const cwd = folderWith({
    "package.json": {},
    "main.mjs": `import { createRequire, registerHooks } from "node:module";
      const require = createRequire(import.meta.url);
      const DENO_LOADS_IT = { source: null, format: "builtin", shortCircuit: true };
      const asModule = (source) => ({ source, format: "module", shortCircuit: true });
      ${script}`,
    ...files,
  });
  return exec([Deno.execPath(), "run", "-A", "--no-config", "--unstable-detect-cjs", "main.mjs"], { cwd });
}

Deno.test("withoutLoadHooks(): require fails on an ES module that imports a built-in, only under a load hook", async () => {
  const files = { "zip.mjs": 'export { constants } from "node:zlib";' };
  const script = (between) =>
    `const hooks = registerHooks({ load: () => DENO_LOADS_IT }); ${between}
    console.log(typeof require("./zip.mjs").constants);`;
  assertStringIncludes((await onDeno(script(""), files)).stderr, 'Unsupported scheme "node"');
  assertPrints(await onDeno(script("hooks.deregister();"), files), "object");
});

Deno.test("withoutLoadHooks(): an import() is loaded by the hook that is there afterwards", async () => {
  const script = `registerHooks({ resolve: (name, context, next) => next(name, context) });
    const later = import("./word.mjs");
    registerHooks({ load: () => asModule('export default "hooked";') });
    console.log((await later).default);`;
  assertPrints(await onDeno(script, { "word.mjs": 'export default "on disk";' }), "hooked");
});

Deno.test("DENO_LOADS_IT: a load hook that calls next breaks require of JSON, and that answer does not", async () => {
  const script = (load) => `registerHooks({ load: ${load} }); console.log(require("./a.json").n);`;
  const files = { "a.json": '{ "n": 1 }' };
  assertEquals((await onDeno(script("(url, context, next) => next(url, context)"), files)).status, 1);
  assertPrints(await onDeno(script("() => DENO_LOADS_IT"), files), "1");
});

Deno.test("DISGUISE: an import of a file that Deno takes for CommonJS is handed to require", async () => {
  const script = `const isImport = ({ conditions = [] }) => !conditions.includes("require");
    const isWanted = (url, context) => /word/.test(url) && isImport(context);
    registerHooks({ load: (...asked) => isWanted(...asked) ? asModule('export default "hooked";') : DENO_LOADS_IT });
    console.log((await import("./word.js")).default, (await import("./word.js.mjs")).default);`;
  assertPrints(await onDeno(script, { "word.js": 'module.exports = "on disk";' }), "on disk hooked");
});

Deno.test("linkOnly(): require asks no hook about an ES module's imports, but runs one that has been linked", async () => {
  const files = { "outer.mjs": 'export { default } from "./inner.mjs";', "inner.mjs": 'export default "on disk";' };
  const script = (before) =>
    `registerHooks({ load: (url) => /inner/.test(url) ? asModule('export default "hooked";') : DENO_LOADS_IT });
    ${before} console.log(require("./outer.mjs").default);`;
  const linking =
    `const text = 'import "data:text/javascript,throw 0"; import "' + import.meta.resolve("./outer.mjs") + '";';
    await import("data:text/javascript," + encodeURIComponent(text)).catch(() => {});`;
  assertPrints(await onDeno(script(""), files), "on disk");
  assertPrints(await onDeno(script(linking), files), "hooked");
});

Deno.test("ImportHooks.load(): only the load hook is told the attributes of an import()", async () => {
  const script = `const tell = (hook, { importAttributes }) => console.log(hook, importAttributes.type);
    registerHooks({
      resolve: (name, context, next) => (tell("resolve", context), next(name, context)),
      load: (url, context) => (tell("load", context), DENO_LOADS_IT),
    });
    await import("./a.json", { with: { type: "json" } });`;
  assertPrints(await onDeno(script, { "a.json": "{}" }), "resolve undefined\nload json");
});

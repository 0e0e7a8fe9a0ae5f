// What a build reads from a file's code, and a built tool from a function's text.
import { assertEquals } from "@std/assert";
import { needsOf } from "../../src/builder/graph/file_needs.ts";
import { signatureInText } from "../../src/builder/signature_in_text.ts";
import { parse, prepareSwc } from "../../src/swc/swc.ts";

await prepareSwc();
const URL_OF_FILE = new URL("mod.mjs", import.meta.url).href;
const needsIn = (text) => needsOf({ url: URL_OF_FILE, text, ...parse(URL_OF_FILE, text) });

for (
  const [code, reason] of Object.entries({
    'require("a"); typeof require; require.main; import.meta.env': undefined,
    "const load = require": "uses require in its own way",
    'createRequire("/")': "loads through createRequire",
    'eval("1")': "calls eval",
    "module.filename": "refers to its own place",
    "use(import.meta)": "refers to its own place",
    'require.resolve("a")': "looks for a file by its name",
    "import(name)": "loads by a computed name",
  })
) {
  Deno.test(`${code} ${reason ?? "can be bundled"}`, () => assertEquals(needsIn(code).reason, reason));
}

Deno.test("each way to load a module by a call is found", () => {
  const { calls } = needsIn('module.require("a"); import("b", { with: { type: "text" } }); import.meta.resolve("c")');
  assertEquals(calls.map(({ specifier, kind, type }) => [specifier, kind, type]).sort(), [
    ["a", "require", undefined],
    ["b", "dynamic", "text"],
    ["c", "resolve", undefined],
  ]);
});

Deno.test("a file that asks for its caller, or uses Deno, is known", () => {
  const marksIn = (code) => ["looksAtCaller", "usesDeno"].filter((mark) => needsIn(code)[mark]);
  assertEquals(
    ["site.getFileName()", "module.parent.filename", "Deno.cwd()", "other.cwd()"].map(marksIn),
    [["looksAtCaller"], ["looksAtCaller"], ["usesDeno"], []],
  );
});

for (
  const [text, expected] of Object.entries({
    "async a => a(b, c)": "a",
    'function f(a = g(1, [2]), /* , c */ b = ",)", ...more) {}': "a b ...more",
    "class A { m(z) {} constructor(a, b) {} }": "a b",
    "class A { m(z) {} }": "",
    "({ a }, b) => a": "opaque",
    "(...all) => all": "opaque",
    "function (a) { return arguments; }": "opaque",
  })
) {
  Deno.test(`the parameters of ${text} are "${expected}"`, () => {
    const { opaque, parameters } = signatureInText(text);
    assertEquals(
      opaque ? "opaque" : parameters.map(({ name, rest }) => (rest ? "..." : "") + name).join(" "),
      expected,
    );
  });
}

const FOLDER = new URL("./", URL_OF_FILE).href;

for (
  const [code, expected] of Object.entries({
    'read(new URL("a.txt", import.meta.url).href)': "a.txt",
    'read(new URL("a.txt", import.meta.url).toString())': "a.txt",
    'read(new URL("a.txt", import.meta.url).pathname)': "a.txt",
    'read(join(dirname(fileURLToPath(import.meta.url)), "a", "b.txt"))': "a/b.txt",
    'read(resolve(import.meta.dirname, "a.txt"))': "a.txt",
    'read(join(dirname(join(__dirname, "a", "b")), "c"))': "a/c",
    'read(dirname(join(__dirname, "a", name)))': "a/ and more",
    "read(`${__dirname}/a/${name}.txt`)": "a/ and more",
    'read(__dirname + "/a/" + name)': "a/ and more",
    'const sub = join("a", "b"); read(join(__dirname, sub))': "a/b",
    'read(join("a", "b")); use(import.meta.url.length)': "mod.mjs",
    'const a = b, b = a; read(join(__dirname, "c", a))': "c/ and more",
  })
) {
  Deno.test(`${code} names ${expected}`, () => {
    const paths = needsIn(code).tracer.pathsUsed();
    assertEquals(paths.map(({ url, isOpen }) => url.replace(FOLDER, "") + (isOpen ? " and more" : "")), [expected]);
  });
}

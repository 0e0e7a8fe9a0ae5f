// What a build reads from a file's code, and a built tool from a function's text.
import { assertEquals } from "@std/assert";
import { RESULT } from "../../src/base/signature.ts";
import { chunkLoader } from "../../src/builder/bundling/chunk_loader.ts";
import { withOwnNames } from "../../src/builder/bundling/function_names.ts";
import { needsOf } from "../../src/builder/graph/file_needs.ts";
import { signatureInText } from "../../src/builder/signature_in_text.ts";
import { keyOf, signaturesIn, tableOf } from "../../src/builder/signature_table.ts";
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
    'read(new URL("./", import.meta.url).href + "a.txt")': "a.txt",
    'read(new URL("./", import.meta.url).toString() + "a.txt")': "a.txt",
    'read(join(__dirname, "d", dirname("a/b")))': "d/ and more",
    'read(join(dirname(fileURLToPath(import.meta.url)), "a", "b.txt"))': "a/b.txt",
    'const { dirname: here, url } = import.meta; read(join(here, "a.txt"))': "a.txt",
    'const { url } = import.meta; read(new URL("a.txt", url))': "a.txt",
    'const path = join(__dirname, "a"); read(join(path, "b"))': "a/b",
    'if (import.meta.url === main || typeof __dirname) read(join(__dirname, "a"))': "a",
    'read(resolve(import.meta.dirname, "a.txt"))': "a.txt",
    'read(join(__dirname, "a#b%.txt"))': "a%23b%25.txt",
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

Deno.test("a path to the file's own folder is lost, unless it goes straight to what reads it", () => {
  const isLost = (code) => needsIn(code).tracer.pathsUsed()[0].isLost;
  assertEquals(["readdirSync(__dirname)", "use(__dirname)", "use(import.meta)"].map(isLost), [false, true, true]);
});

Deno.test("a file's own place, and the names that could be packages, are noted", () => {
  assertEquals(["use(__dirname)", "use(import.meta)", "use(1)"].map((code) => needsIn(code).usesOwnPlace), [
    true,
    true,
    false,
  ]);
  assertEquals([...needsIn('use("left-pad", "Two words", 1)').names], ["left-pad"]);
});

Deno.test("a built tool's table knows a function's steps, and which of them are private", async () => {
  const overloads = [{ parameters: [{ name: "count", optional: false, type: { kind: "number" } }] }];
  const shapes = [{ onward: [["add", 1], ["size", 2], ["hidden", null]] }, {
    overloads,
    description: "Adds.",
    onward: [[RESULT, 0]],
  }, { onward: [] }];
  const rows = ["b", "a"].map((
    name,
  ) => [keyOf({ path: [name] }), { info: { overloads: [] }, summary: { description: name }, result: 0 }]);
  const signatures = signaturesIn(JSON.stringify(tableOf(rows, {})), JSON.stringify(shapes));
  const steps = ["add", "hidden", "other"].map((name) => ({ path: ["a"], steps: [RESULT, name], text: "(own) => {}" }));
  const [add, hidden, other] = await signatures.functions(steps);
  assertEquals([add.overloads, add.returns.methods], [overloads, [{ name: "add", description: "Adds." }]]);
  assertEquals([hidden.private, other.private, other.overloads[0].parameters[0].name], [true, false, "own"]);
  const { functions } = await signatures.outline([{ path: ["a"] }, { path: ["b"] }]);
  assertEquals(functions.map(({ description, index }) => description + index), ["b1", "a0"]);
});

Deno.test("a bundle's functions keep their names, and lose the helper that gave them", () => {
  const helper =
    'var __defProp = Object.defineProperty;\nvar __name = (target, value) => __defProp(target, "name", { value });\n';
  const code = withOwnNames(`${helper}// a.js
    function same() {} __name(same, "same");
    function other2() {} __name(other2, "other");
    var arrow = __name(() => {}, "arrow"), arrow2 = __name(() => {}, "arrow");
    var Same = class { static { __name(this, "Same"); } }, Other2 = class { static { __name(this, "Other"); } };
    globalThis.named = [same, other2, arrow, arrow2, Same, Other2];`);
  const holder = {};
  new Function("globalThis", code)(holder);
  assertEquals(holder.named.map(({ name }) => name), ["same", "other", "arrow", "arrow", "Same", "Other"]);
  assertEquals([code.match(/__name\(/g), code.match(/Object\.defineProperty\(/g).length], [null, 3]);
});

Deno.test("a built tool runs a chunk once, and unpacks one only when it is asked for", () => {
  const unpacked = [];
  const unpack = (holder) => unpacked.push(holder) && "return {};";
  const chunks = {
    entry: (load) => load("packed") === load("packed"),
    packed: () => {},
    unused: () => {},
  };
  assertEquals([chunkLoader(chunks, unpack)("entry"), unpacked], [true, [chunks.packed]]);
});

// Real packages look the same under magicli as under tsx: their names, their default exports, and what the files of a
// project share of them. A difference fails, unless docs/projects.md names the package.
import { assert } from "@std/assert";
import * as fc from "fast-check";
import { join } from "node:path";
import { CHECKOUT, exec, folderWith, writeFiles } from "../support/process.ts";
import { executableOf, LAST_RELEASE } from "../support/releases.ts";
import { installWith } from "../support/runtimes.ts";

/** What the packages depend on is pinned by this date. */
const PUBLISHED_BEFORE = "2026-12-24";
const SAMPLE_SIZE = 12;

const packages = Deno.readTextFileSync(join(CHECKOUT, "tests/packages/packages.txt")).match(/^[^#\n].*/gm).map(
  (line) => {
    const [, name, version, path = ""] = /^(.+)@([^/]+)(\/.*)?$/.exec(line);
    return { pin: `${name}@${version}`, specifier: name + path };
  },
);
const sample = (await fc.sample(fc.shuffledSubarray(packages, { minLength: SAMPLE_SIZE, maxLength: SAMPLE_SIZE }), {
  seed: 1,
  numRuns: 1,
}))[0];
const installed = await installWith([`--before=${PUBLISHED_BEFORE}`, ...packages.map(({ pin }) => pin)]);
const { home, tsx, node20, node24, bun, executable, throughMagicli } = installed;

const MANUAL = Deno.readTextFileSync(join(CHECKOUT, "docs/projects.md"));
const [, KNOWN_DIFFERENCES] = MANUAL.split("### Where it differs from tsx");

/** The files of each kind of project, and what its main.ts has before it imports the package. */
const KINDS = {
  "CommonJS": [{ "package.json": {} }, ""],
  "an ES module": [{ "package.json": { type: "module" } }, ""],
  "a mixed project": [{
    "package.json": {},
    "plain.mjs": "export const plain = 1;",
    "sibling/package.json": { type: "module" },
    "sibling/typed.ts": "export const typed: number = 2;",
  }, 'import "./plain.mjs"; import "./sibling/typed.ts";'],
};

/** Each of these has its own import of the package, and marks the first object that it finds there. */
const OTHER_FILES = ["script.js", "page.jsx"];
const otherFile = (specifier, name) =>
  `import * as found from "${specifier}";
  export const own = found;
  const holder = Object.keys(found).sort().map((key) => found[key]).find((value) => Object.isExtensible(value));
  if (holder) Reflect.defineProperty(holder, Symbol.for("${name}"), { value: true, configurable: true });`;

const FACTS = `import { own as script } from "./script.js"; import { own as page } from "./page.jsx";
  const valueOf = (name: string) => (found as any)[name];
  const names = Object.keys(found).filter((name) => !/^(default|module.exports|__esModule)$/.test(name) && valueOf(name) !== undefined);
  const defaultIn = (file: string, { default: value }: any) =>
    value === undefined ? [] : [file + " has a default " + typeof value + ", whose default is " + typeof value?.default];
  const sharedWith = (file: string, own: any) => [
    ...defaultIn(file, own),
    ...names.filter((name) => own[name] === valueOf(name)).map((name) => file + " has the same " + name),
    ...[...names, "default"].some((name) => Object(valueOf(name))[Symbol.for(file)] === true) ? [file + " has left its mark"] : [],
  ];
  export const facts = (): string[] => [
    ...names.map((name) => name + ": " + typeof valueOf(name)),
    ...defaultIn("main.ts", found),
    ...sharedWith("script.js", script),
    ...sharedWith("page.jsx", page),
  ];`;

function projectFor(specifier, kind) {
  const [files, before] = KINDS[kind];
  const cwd = join(home, "projects", kind, specifier.replaceAll("/", "+"));
  writeFiles(cwd, {
    ...files,
    "main.ts": `${before} import * as found from "${specifier}";\n${FACTS}`,
    ...Object.fromEntries(OTHER_FILES.map((name) => [name, otherFile(specifier, name)])),
    // Node drops what a pipe has not taken yet when the process exits.
    "direct.ts": `import { facts } from "./main";
      process.stdout.write(JSON.stringify(facts()) + "\\n", () => process.exit());`,
  });
  return cwd;
}

/** The facts that a command prints last, or else its complaint. */
async function answerOf(command, cwd) {
  const { status, stdout, stderr } = await exec(command, { cwd });
  return status === 0 ? JSON.parse(stdout.trim().split("\n").at(-1)) : `status ${status}: ${stderr.slice(0, 400)}`;
}

const through = (command, cwd) => answerOf([...command, "main.ts", "facts", "--exit"], cwd);

async function throughBuiltTool(cwd) {
  const away = folderWith();
  const { status, stderr } = await exec([executable, `--build=${join(away, "tool.mjs")}`, "main.ts"], { cwd });
  return status === 0 ? await answerOf([node24, "tool.mjs", "facts", "--exit"], away) : stderr;
}

/** magicli may give more names than Node can detect in CommonJS, but never fewer. */
function differenceOf(wanted, got) {
  if (typeof got === "string") return got;
  const lacking = wanted.filter((name) => !got.includes(name));
  return lacking.length ? `it lacks ${lacking.length} of ${wanted.length} facts, such as ${lacking.slice(0, 4)}` : "";
}

let released;

async function compare(specifier, cwd, wanted, got) {
  const difference = differenceOf(wanted, got);
  if (!difference) return;
  released ??= executableOf(LAST_RELEASE);
  const isNew = !differenceOf(wanted, await through([await released], cwd));
  const message = `${specifier}: ${difference}\n${isNew ? "This is new since" : "It also differs in"} ${LAST_RELEASE}.`;
  assert(KNOWN_DIFFERENCES.includes(`\`${specifier}\``), message);
  console.log(message);
}

/** Each way to run a sample, with the command that gives its right answer where that is not tsx on Node 24. */
const OTHER_WAYS = {
  "from source": [],
  "on Node 24": [],
  // A package may need a later Node, and Bun has builds and modules of its own.
  "on Node 20": [node20, ...tsx.slice(1)],
  "on Bun": [bun],
};

for (const each of packages) {
  const { specifier } = each;
  Deno.test(specifier, async (test) => {
    const runs = Object.keys(KINDS).map(async (kind) => {
      const cwd = projectFor(specifier, kind);
      return { kind, cwd, byTsx: await answerOf([...tsx, "direct.ts"], cwd), got: await through([executable], cwd) };
    });
    const results = await Promise.all(runs);
    for (const { kind, cwd, byTsx, got } of results) {
      // tsx can't require a package that has only an `import` build. magicli can, and must then give that.
      const wanted = Array.isArray(byTsx) ? byTsx : results.find(({ kind }) => kind === "an ES module").byTsx;
      assert(Array.isArray(wanted) && wanted.length > 0, `tsx has no answer from ${kind}: ${wanted}`);
      await test.step(`from ${kind}`, () => compare(specifier, cwd, wanted, got));
      if (!sample.includes(each)) continue;

      for (const [way, reference] of Object.entries(OTHER_WAYS)) {
        const right = reference.length ? await answerOf([...reference, "direct.ts"], cwd) : wanted;
        const fn = async () => await compare(specifier, cwd, right, await through(throughMagicli[way], cwd));
        await test.step({ name: `from ${kind}, ${way}`, ignore: typeof right === "string", fn });
      }
      await test.step(`from ${kind}, built`, async () => compare(specifier, cwd, wanted, await throughBuiltTool(cwd)));
    }
  });
}

// Runs the examples in the docs. A block with `title=NAME` is a file, and a `console` block is a session.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { FLAGS, usageOfFlag } from "../../src/base/flags.ts";
import { copyCheckout } from "../../tools/task_support.ts";
import { assertPrints, CHECKOUT, exec, folderWith, IS_WINDOWS, shell, writeFiles } from "../support/process.ts";

const pagesIn = (folder) =>
  readdirSync(join(CHECKOUT, folder)).filter((name) => name.endsWith(".md")).map((name) => `${folder}/${name}`);
const PAGES = ["README.md", ...pagesIn("docs"), ...pagesIn("docs/contributing")];
const read = (path) => Deno.readTextFileSync(join(CHECKOUT, path));
const DENO = `deno() { shift; '${Deno.execPath()}' run --quiet --no-lock --config '${
  join(CHECKOUT, "deno.json")
}' "$@"; }`;

for (const page of PAGES.filter((page) => read(page).includes("```console"))) {
  Deno.test(`the examples in ${page} print what it says`, { ignore: IS_WINDOWS }, async () => {
    const cwd = folderWith();
    cpSync(join(CHECKOUT, "fixtures"), join(cwd, "fixtures"), { recursive: true });
    for (const [, language, title, body] of read(page).matchAll(/^```(\w+)(?: title=(\S+))?\n([^]*?)^```$/gm)) {
      if (title?.startsWith("fixtures/")) assertStringIncludes(read(title), body);
      else if (title) writeFiles(cwd, { [title]: body.replace("jsr:@magicli/core", "@magicli/core") });
      for (const step of language === "console" ? body.split(/^\$ /m).slice(1) : []) {
        const [command, ...output] = step.split("\n");
        const { stdout } = await shell(`${DENO}\n{ ${command}\n} 2>&1`, { cwd });
        assertEquals(stdout.trimEnd(), output.join("\n").trimEnd(), `${command}\n${stdout}`);
      }
    }
  });
}

Deno.test("the manual's tables of flags have every built-in flag, and no other", () => {
  const rowsIn = (text) => [...text.matchAll(/^\| `(--[^`]+)` +\|/gm)].map(([, usage]) => usage);
  const [tables] = read("docs/flags.md").split("\n## ");
  const isForEach = ({ goesWith }) => goesWith === "each";
  assertEquals(rowsIn(tables), FLAGS.filter((flag) => !isForEach(flag)).map(usageOfFlag));
  assertEquals(
    rowsIn(read("docs/records.md")).filter((usage) => !usage.startsWith("--each")),
    FLAGS.filter(isForEach).map(usageOfFlag),
  );
});

Deno.test("the README's first command runs in a clone", async () => {
  const [, words] = /^npx -y deno@\S+ (run .*)$/m.exec(read("README.md"));
  assertPrints(await exec([Deno.execPath(), "--quiet", ...words.split(" ")], { cwd: CHECKOUT }), "Hello, Ada!");
});

Deno.test("the examples in the API's comments run", async () => {
  const { status, stdout, stderr } = await exec([
    Deno.execPath(),
    "test",
    "-A",
    "--doc",
    "mod.ts",
    "src/entry/library.ts",
  ], {
    cwd: CHECKOUT,
  });
  assertEquals(status, 0, stdout + stderr);
  assertStringIncludes(stdout, "3 passed");
});

Deno.test("every link between the pages leads to a file and a heading", () => {
  // The release runs this test in such a copy.
  const copy = folderWith();
  copyCheckout(copy, false);
  for (const page of PAGES) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert(existsSync(join(copy, target)), `${page}: ${link}`);
      const anchors = read(target).match(/(?<=^#+ ).*/gm)?.map((title) =>
        title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
      );
      assert(!anchor || anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});

// Which of a project's files a build takes to be kept out of git.
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { gitIgnoredIn } from "../../src/builder/carrying/git_ignored.ts";
import { asFolder, toUrl } from "../../src/host/paths.ts";
import { folderWith } from "../support/process.ts";

function ignoredOf(rules, names) {
  const files = { ".git/HEAD": "", ".gitignore": rules, "app/.gitignore": "own", "app/out/a": "" };
  const home = asFolder(toUrl(join(folderWith(files), "app")));
  return names.filter((name) => gitIgnoredIn(home)(home + name));
}

Deno.test("the rules of the repository above a project count, and one for a folder needs a folder", () => {
  assertEquals(ignoredOf("*.log\nout/\nnotes/", ["a.log", "own", "out", "notes", "main.js"]), ["a.log", "own", "out"]);
});

Deno.test("a project that lies in an ignored folder goes by its own rules", () => {
  assertEquals(ignoredOf("*", ["own", "main.js"]), ["own"]);
});

// The flags that stand before the target.
import { assertEquals, assertThrows } from "@std/assert";
import { UsageError } from "../../src/base/errors.ts";
import { toSettings } from "../../src/command/settings.ts";
import { lineForCode, readOwnFlags } from "../../src/entry/before_target.ts";

const settings = toSettings({});
const read = (line) => readOwnFlags(line.split(" "), settings);

Deno.test("a build's flags take values, and --include several", () => {
  const { build, platform, includes } = read("--build=tool --target=x86_64-pc-windows-msvc --include=a --include=b");
  assertEquals([build, platform, includes], ["tool", "x86_64-pc-windows-msvc", ["a", "b"]]);
});

for (
  const [line, message] of Object.entries({
    "--build=": "--build needs a value",
    "--env-file=": "--env-file needs a value",
    "--target=linux": "--target goes with --build",
    "--include=a": "--include goes with --build",
    "--eval=1 --build=tool": "--eval can't go with --build",
    "--eval=1 --mcp": "--eval can't go with --mcp",
  })
) {
  Deno.test(`${line} is refused`, () => void assertThrows(() => read(line), UsageError, message));
}

Deno.test("only a way to print can follow the target of --eval", () => {
  const after = (...words) => lineForCode(read("--eval=1"), words, settings)[0];
  assertEquals(after("--json").json, true);
  for (const word of ["sum", "--each"]) assertThrows(() => after(word), UsageError, "no command");
});

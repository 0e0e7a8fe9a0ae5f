// Starts magicli as a user would. MAGICLI names an executable to test in place of cli.ts, or is a command as JSON.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { splitLine } from "../../src/describe/shell_line.ts";

export const CHECKOUT = fileURLToPath(new URL("../../", import.meta.url));
export const FIXTURES = Deno.env.get("MAGICLI_FIXTURES") ?? join(CHECKOUT, "fixtures");
export const MAGICLI = Deno.env.has("MAGICLI")
  ? Deno.env.get("MAGICLI").startsWith("[") ? JSON.parse(Deno.env.get("MAGICLI")) : [Deno.env.get("MAGICLI")]
  : [Deno.execPath(), "run", "-A", "--quiet", join(CHECKOUT, "cli.ts")];
export const IS_WINDOWS = Deno.build.os === "windows";
/** The npm package's command is under test, so what is Deno's own is skipped. */
export const IS_NODE = Deno.env.get("MAGICLI_NODE") === "1";
/** The output of `deno compile` can't download, build or sandbox. */
export const IS_COMPILED = Deno.env.get("MAGICLI_COMPILED") === "1";

export const denoOnly = { ignore: IS_NODE };
export const fullDenoOnly = { ignore: IS_NODE || IS_COMPILED };
export const posixOnly = { ignore: IS_WINDOWS };
/** `onTerminal` needs this, since the `script` of macOS has other flags. */
export const linuxOnly = { ignore: Deno.build.os !== "linux" };

/** Under `deno task test:jsr` and `test:published`, magicli itself needs JSR, so no test can point it at another registry. */
export const NEEDS_JSR = !("scopes" in config) || Deno.env.has("MAGICLI_PUBLISHED");

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "magicli-test-")));
addEventListener("unload", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

export const ENV = { NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", MAGICLI_CACHE_DIR: join(scratch, "cache") };

/** A new folder outside the checkout, with these files in it. An object is written as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, "case-"));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isData = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(folder, name), isData ? content : JSON.stringify(content));
  }
}

function canLink() {
  const folder = folderWith({ "real/file": "" });
  try {
    symlinkSync("real", join(folder, "link"));
  } catch { /* The link is then missing. */ }
  return existsSync(join(folder, "link/file"));
}

/** Wine makes no links, and may have no npm. Windows itself has both. */
export const LACKS_LINKS = IS_WINDOWS && !canLink();
export const LACKS_NPM = IS_WINDOWS &&
  !Deno.env.get("PATH").split(delimiter).some((folder) => existsSync(join(folder, "npm.cmd")));

export const wordsOf = (line) => typeof line !== "string" ? line : line ? splitLine(line.trimEnd()).words : [];

export function start([program, ...args], { cwd = FIXTURES, env = {}, stdin } = {}) {
  const streams = { stdin: stdin === undefined ? "null" : "piped", stdout: "piped", stderr: "piped" };
  return new Deno.Command(program, { args, cwd, env: { ...ENV, ...env }, ...streams }).spawn();
}

export async function exec(command, options = {}) {
  const child = start(command, options);
  const input = options.stdin === undefined ? undefined : new Blob([options.stdin]).stream().pipeTo(child.stdin);
  const [{ code, stdout, stderr }] = await Promise.all([child.output(), input?.catch(() => {})]);
  const decoder = new TextDecoder();
  return { status: code, bytes: stdout, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

export const magicli = (line, options) => exec([...MAGICLI, ...wordsOf(line)], options);

/** Runs a bash script in which `magicli` is the command under test. */
export function shell(script, options) {
  const quoted = MAGICLI.map((word) => `'${word}'`).join(" ");
  return exec(["bash", "-o", "pipefail", "-c", `magicli() { ${quoted} "$@"; }\n${script}`], options);
}

// deno-lint-ignore no-control-regex
const WAITING_LINE = /(\r\x1b\[K[^\r\n]*…)+\r\x1b\[K/g;

/** Runs a line on a terminal of this width. Gives all that both streams wrote, even what was cleared again. */
export async function writtenToTerminal(line, options, columns = 80) {
  const env = { LINE: `stty cols ${columns}; ${MAGICLI.join(" ")} ${line}` };
  return (await shell('script -qec "$LINE" /dev/null', { ...options, env })).stdout;
}

/** What stays on the terminal. On a busy machine, magicli also says what it is doing, on a line that it then clears. */
export async function onTerminal(line, options, columns = 80) {
  const written = await writtenToTerminal(line, options, columns);
  return written.replace(WAITING_LINE, "").replaceAll("\r\n", "\n");
}

/** Reads a stream until the text has come, and gives all that came. */
export async function readUntil(reader, expected) {
  let text = "";
  while (!text.includes(expected)) {
    const { done, value } = await reader.read();
    if (done) throw new Error(`The stream ended without ${JSON.stringify(expected)}: ${text.slice(-300)}`);
    text += new TextDecoder().decode(value);
  }
  return text;
}

export function assertPrints({ status, stdout, stderr }, text) {
  assertEquals({ status, stdout, stderr }, { status: 0, stdout: text === "" ? "" : `${text}\n`, stderr: "" });
}

export function assertFails({ status, stdout, stderr }, expected, ...parts) {
  assertEquals({ status, stdout }, { status: expected, stdout: "" }, `${status}\n${stdout}\n${stderr}`);
  for (const part of parts) assertStringIncludes(stderr, part);
}

/** One test for each command line: what it prints, or the parts of the usage error that it gets. */
export function cases(target, table, options) {
  for (const [line, expected] of Object.entries(table)) {
    const isRefused = Array.isArray(expected);
    const name = `${target} ${line} ${isRefused ? "is refused" : `prints ${JSON.stringify(expected)}`}`;
    Deno.test(name, { ignore: options?.ignore }, async () => {
      const result = await magicli(`${target} ${line}`.trim(), options);
      if (isRefused) assertFails(result, 2, ...expected);
      else assertPrints(result, expected);
    });
  }
}

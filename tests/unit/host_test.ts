// Files, processes and installed packages, as magicli reaches them.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { throws } from "node:assert";
import { existsSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { writeAll } from "../../src/host/blocking.ts";
import { installPackage } from "../../src/host/deno/packages.ts";
import { filesBelow } from "../../src/host/files.ts";
import { LineFile } from "../../src/host/line_file.ts";
import { asFolder, displayPath, stemOf, toUrl } from "../../src/host/paths.ts";
import { readEnv } from "../../src/host/permissions.ts";
import { isRunning, thisProcess } from "../../src/host/processes.ts";
import { CHECKOUT, exec, folderWith, linuxOnly, magicli, posixOnly } from "../support/process.ts";

Deno.test("filesBelow() gives files and empty folders, and follows a circle of links once", posixOnly, () => {
  const folder = folderWith({ "a/b.txt": "", "bare/node_modules/c.txt": "" });
  symlinkSync("..", join(folder, "a/up"));
  symlinkSync("nowhere", join(folder, "dangling"));
  const root = asFolder(toUrl(folder));
  assertEquals(filesBelow(root, () => true).map((url) => url.slice(root.length)), ["a/b.txt", "bare/"]);
});

Deno.test("a file's name is shown without its escapes, and an address as it is", () => {
  assertEquals(stemOf(toUrl("my tool.ts")), "my tool");
  assertEquals(displayPath("https://example.com/a.ts"), "https://example.com/a.ts");
});

Deno.test("a name that no variable can have has no value", () => {
  assertEquals(["", "A=B", "A\0"].map(readEnv), [undefined, undefined, undefined]);
});

Deno.test("writeAll() goes on after a short write, and after one that would block", () => {
  const taken = [];
  let isBusy = false;
  const writeSync = (bytes) => {
    isBusy = !isBusy;
    if (isBusy) throw Object.assign(new Error(), { code: "EAGAIN" });
    taken.push(bytes[0]);
    return 1;
  };
  writeAll({ writeSync }, Uint8Array.of(1, 2, 3));
  assertEquals(taken, [1, 2, 3]);
});

Deno.test("a LineFile gives back a line of any length, and can be closed to others", () => {
  const path = join(folderWith({ lines: "" }), "lines");
  const file = new LineFile(path);
  const long = "é".repeat(50_000);
  for (const text of ["short", long]) file.append(`${text}\n`);
  file.keepFromOthers();
  assertEquals(file.lineAt(file.lineAt(0).next).text, long);
  file.close();
  if (!posixOnly.ignore) assertEquals(statSync(path).mode & 0o777, 0o600);
});

Deno.test("a LineFile is no device", posixOnly, () => {
  throws(() => new LineFile("/dev/null"), /not a regular file/);
});

Deno.test("a process is told from a later one with the same number", linuxOnly, () => {
  assertEquals([isRunning(thisProcess()), isRunning({ ...thisProcess(), started: "1" })], [true, false]);
});

const MS = { name: "ms", range: "2.1.3" };

Deno.test("a private package is asked of the registry that .npmrc names, and no copy of that file stays", async () => {
  const asked = [];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    asked.push(decodeURIComponent(new URL(url).pathname));
    return new Response("", { status: 404 });
  });
  const npmrc = `@corp:registry=http://127.0.0.1:${server.addr.port}/`;
  const [cwd, home] = [folderWith({ "package.json": {}, ".npmrc": npmrc }), folderWith()];
  const env = { NPM_CONFIG_REGISTRY: `http://127.0.0.1:${server.addr.port}/public/` };
  assertEquals((await magicli("npm:@corp/lib --help", { cwd, env })).status, 1);
  assertEquals(asked.filter((path) => path.includes("corp")), ["/@corp/lib"]);
  installPackage({ ...MS, npmrc }, asFolder(toUrl(home)));
  assert(!existsSync(join(home, ".npmrc")));
});

Deno.test("a package is installed into its home, and again once that has lost a file", posixOnly, () => {
  const folder = folderWith();
  const home = asFolder(toUrl(folder));
  const main = join(folder, "node_modules/ms/index.js");
  assertEquals(installPackage(MS, home).folder, home);
  rmSync(main);
  installPackage(MS, home);
  assert(readFileSync(main, "utf8").includes("module.exports"));
  const { problem } = installPackage({ ...MS, range: "0.0.0-none" }, home);
  assertEquals([problem.includes("0.0.0-none"), existsSync(join(folder, "installed"))], [true, false]);
});

Deno.test("a package whose home can't be written is installed for this run", posixOnly, () => {
  const blocked = asFolder(toUrl(join(folderWith({ file: "" }), "file/home")));
  assert(existsSync(new URL("node_modules/ms/index.js", installPackage(MS, blocked).folder)));
});

/** Asks a registry on loopback for a package, in a process of its own, since installing blocks the one that it runs in. */
async function problemWith(answer, mostSeconds) {
  const stop = new AbortController();
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => answer(stop.signal));
  const wanted = { ...MS, npmrc: `registry=http://127.0.0.1:${server.addr.port}/`, mostSeconds };
  const code = `import { installPackage } from "${toUrl(join(CHECKOUT, "src/host/deno/packages.ts"))}";
    console.log(installPackage(${JSON.stringify(wanted)}).problem);`;
  const env = { DENO_DIR: folderWith(), NPM_CONFIG_REGISTRY: `http://127.0.0.1:${server.addr.port}/` };
  const { stdout } = await exec([Deno.execPath(), "eval", "--no-lock", "--node-modules-dir=manual", code], {
    cwd: CHECKOUT,
    env,
  });
  stop.abort();
  return stdout;
}

Deno.test("a registry that is silent, or that refuses, is named as the cause", async () => {
  const silence = (signal) => new Promise((resolve) => signal.onabort = () => resolve(new Response()));
  assertStringIncludes(await problemWith(silence, 1), "did not answer within 1 s");
  assertStringIncludes(await problemWith(() => new Response("", { status: 401 })), "401");
});

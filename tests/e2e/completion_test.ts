// Real Tab presses in real shells, through tmux. A shell that is not installed is skipped, except in CI.
import { assert, assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, denoOnly, folderWith, MAGICLI, magicli, writeFiles } from "../support/process.ts";
import { lacks, openTerminal } from "../support/terminal.ts";

const AWKWARD = 'it\'s $(touch hacked) `touch hacked` "x"';
const MODULE = `
  /** Paints a wall: $(touch hacked) \`touch hacked\`. */
  export const paint = (colour: "red" | "green" | ${JSON.stringify(AWKWARD)}, dryRun?: boolean) => "got " + colour;
  export const polish = () => Deno.writeTextFileSync("hacked", "");
  console.log("noise");`;

const SHELLS = {
  bash: { start: "bash --norc --noprofile", load: (name) => `source <(${name} --completion=bash)` },
  zsh: { start: "zsh -f", load: (name) => `autoload -U compinit; compinit -uD; source <(${name} --completion=zsh)` },
  fish: {
    start: "fish --no-config",
    load: (name) => `set fish_autosuggestion_enabled 0; ${name} --completion=fish | source`,
  },
};

async function terminal(shell, program) {
  const cwd = folderWith({ "walls/paint.ts": MODULE, "walls/notes.txt": "" });
  const library = [
    Deno.execPath(),
    "run",
    "-A",
    "--no-lock",
    "--config",
    join(CHECKOUT, "deno.json"),
    join(cwd, "bin/wall.ts"),
  ];
  const shim = (words) => `#!/bin/sh\nexec ${words.map((word) => `'${word}'`).join(" ")} "$@"\n`;
  writeFiles(cwd, {
    "bin/magicli": shim(MAGICLI),
    "bin/wall": shim(library),
    "bin/wall.ts": 'import { magicli } from "@magicli/core"; magicli({ modulePath: "../walls/paint.ts" });',
  });
  for (const name of ["magicli", "wall"]) Deno.chmodSync(join(cwd, "bin", name), 0o755);
  const session = await openTerminal(SHELLS[shell].start, cwd);
  await session.type(`${SHELLS[shell].load(program)}; expr 4000 + 321\r`, "4321");
  return session;
}

for (const shell of Object.keys(SHELLS)) {
  Deno.test(
    `${shell} completes targets, commands, options and choices, as text`,
    { ignore: lacks("tmux", shell) },
    async () => {
      await using session = await terminal(shell, "magicli");
      const { cwd, type } = session;
      await type("magicli wal\t", "magicli walls/");
      await type("\t", "walls/paint.ts");
      await type("p\t\t", shell === "bash" ? "polish" : "Paints a wall: $(touch hacked) `touch hacked`.");
      await type("\x15magicli walls/paint.ts pa\t", "paint.ts paint");
      await type("--dry-\t", "--dry-run");
      await type("--colour=g\t", "--colour=green");
      await type("\r", "got green");
      await type("magicli walls/paint.ts paint it\t\r", `got ${AWKWARD}`);
      assert(!existsSync(join(cwd, "hacked")));
    },
  );

  Deno.test(`${shell} completes a library user's CLI`, { ignore: lacks("tmux", shell) }, async () => {
    await using session = await terminal(shell, "wall");
    const screen = await session.type("wall pa\t--col\tr\t\r", "got red");
    assert(!/not found|Unknown command/.test(screen), `The shell ran what the module printed:\n${screen}`);
  });
}

Deno.test("pressing Tab gives the target no way to act", denoOnly, async () => {
  const cwd = folderWith({
    "acts.ts": `
      const attempts = {
        write: () => Deno.writeTextFileSync("written", ""),
        run: () => new Deno.Command(Deno.execPath(), { args: ["--version"] }).outputSync(),
        net: () => Deno.listen({ hostname: "127.0.0.1", port: 0 }),
        ffi: () => Deno.dlopen("nothing", {}),
      };
      export const refused: Record<string, () => void> = {};
      for (const [name, attempt] of Object.entries(attempts)) {
        try { attempt(); } catch (error) { if (error instanceof Deno.errors.NotCapable) refused[name] = () => {}; }
      }`,
  });
  const { stdout } = await magicli(["--magicli-complete", "fish", "magicli acts.ts refused "], { cwd });
  assertEquals(stdout.match(/(?<=:)(write|run|net|ffi)$/gm), ["write", "run", "net", "ffi"]);
});

Deno.test("Tab does not run a module for which a sandbox is asked", async () => {
  const cwd = folderWith({ "mod.ts": "export const go = () => {};" });
  const offered = async (flag) =>
    (await magicli(["--magicli-complete", "fish", `magicli ${flag} mod.ts `], { cwd })).stdout;
  assertEquals([(await offered("")).includes("go"), await offered("--sandbox")], [true, ""]);
});

Deno.test("Tab knows the commands of a module that imports a native addon", denoOnly, async () => {
  const cwd = folderWith({
    "package.json": {},
    "addon.node": "",
    "mod.js": 'const { open } = require("./addon.node").binding(); exports.resize = () => open();',
  });
  const { stdout } = await magicli(["--magicli-complete", "fish", "magicli mod.js res"], { cwd });
  assert(stdout.includes("resize"), stdout);
});

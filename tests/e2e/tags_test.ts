// A `@confirm` and a `@secret` hold however a function comes to be exported.
import { assertEquals } from "@std/assert";
import { assertFails, cases, folderWith, magicli } from "../support/process.ts";

const LIBRARY = `
  /** @confirm Sure? */
  export function wipe(/** @secret */ token) { return "wiped"; }
  export const service = { /** @confirm Sure? */ wipe(/** @secret */ token) { return "wiped too"; } };
  export async function connect() { return { /** @confirm Sure? */ wipe(/** @secret */ token) {} }; }`;

/** By the name of the command. */
const WAYS = {
  "chosen": "globalThis.isDry ? () => {} : wipe",
  "fallback": "globalThis.other ?? wipe",
  "last": "(0, wipe)",
  "resolved": "await Promise.resolve(wipe)",
  "imported": '(await import("./later.EXT")).wipe',
  "shared wipe": "globalThis.shared ?? await connect()",
  "proxied": "new Proxy(wipe, {})",
  "connected wipe": "await connect()",
  "created wipe": "Object.create(service)",
  "copied wipe": "Object.fromEntries(Object.entries(service))",
};

for (const extension of ["mts", "mjs"]) {
  const exports = Object.entries(WAYS).map(([name, code]) => `export const ${name.split(" ")[0]} = ${code};`);
  const source = ['import { connect, service, wipe } from "./library.EXT";', ...exports].join("\n");
  const cwd = folderWith({
    [`library.${extension}`]: LIBRARY,
    [`later.${extension}`]: LIBRARY.replaceAll("wiped", "wiped later"),
    [`ways.${extension}`]: source.replaceAll("EXT", extension),
  });
  for (const [name, code] of Object.entries(WAYS)) {
    Deno.test(`the tags hold through ${code}, in .${extension}`, async () => {
      assertFails(await magicli(`ways.${extension} ${name} hunter2`, { cwd }), 2, "--yes: Sure?");
      const { stdout } = await magicli(`ways.${extension} --dry-run ${name} hunter2`, { cwd });
      assertEquals(stdout, `${name.replace(" ", ".")}(***)\n`);
    });
  }
}

const cwd = folderWith({
  "places.ts": `
    /** Drops one. */
    export function drop(id: number): void;
    /** Drops all. @confirm Sure? */
    export function drop(): void;
    export function drop(id?: number) {}
    interface Store { /** @confirm Sure? */ wipe(): void }
    export const store: Store = { /** Wipes it. */ wipe() {} };
    export const login = (/** @secret */ { user, pin }: { user: string; pin: string }) => {};
    export const pair = (/** @secret */ [key]: [string]) => {};`,
  "typed.mjs": "/** @confirm Sure? */ export function wipe() {}",
  "typed.d.mts": "/** Wipes it. */ export function wipe(): void;",
});

cases("", {
  "places.ts drop": ["--yes: Sure?"],
  "places.ts store wipe": ["--yes: Sure?"],
  "typed.mjs wipe": ["--yes: Sure?"],
  "places.ts --dry-run login --user ada --pin 4711": "login({user: ***, pin: ***})",
  "places.ts --dry-run pair --key 4711": "pair([***])",
}, { cwd });

// What magicli knows about its own installation, and about how this process was started.
import manifest from "../../deno.json" with { type: "json" };
import { runtime } from "./runtime.ts";

export const VERSION: string = manifest.version;

/** The `npm:` specifiers of what magicli depends on, by package name. */
export const DEPENDENCIES: Record<string, string> = manifest.imports;

/** Bundling leaves no `src/host/installation.ts`: every module then lies directly in one folder. */
export const IS_BUNDLED: boolean = !import.meta.url.endsWith("/src/host/installation.ts");

/** The folder that holds magicli's own code and nothing of the user's. */
export const OWN_FOLDER: string = import.meta.url.split("/").slice(0, IS_BUNDLED ? -1 : -2).join("/") + "/";

/** The bundle for JSR defines this. */
declare const MAGICLI_FOR_JSR: boolean | undefined;

/** JSR makes an npm package of each version. That lies on the disk too, but has its libraries as dependencies. */
export const IS_FROM_NPM_TARBALL: boolean = typeof MAGICLI_FOR_JSR === "boolean" &&
  OWN_FOLDER.includes("/node_modules/");

/** The executables and the npm package have magicli's libraries beside its code. The bundle on JSR does not. */
export const CARRIES_LIBRARIES: boolean = IS_BUNDLED && OWN_FOLDER.startsWith("file:") && !IS_FROM_NPM_TARBALL;

/** A checkout needs its deno.json to find `@std`. Publishing and bundling write the dependencies into the code. */
export const CHECKOUT_CONFIG: string | undefined = !IS_BUNDLED && OWN_FOLDER.startsWith("file:")
  ? `${OWN_FOLDER.slice(0, -"src/".length)}deno.json`
  : undefined;

/** Set while the `magicli` command runs. It is shared with any other copy of magicli that the target imports. */
export const COMMAND_RUNNING: unique symbol = Symbol.for("magicli.command");

/** What a restart, or the portable executable's launcher, tells the process that it starts. */
export interface Handover {
  isRestarted?: boolean;
  /** Deno was told to find npm packages in node_modules. */
  usesNodeModules?: boolean;
  /** The target, which a sandbox may not be able to look for. */
  sandboxed?: { specifier: string; namedIn?: string };
  /** What the first process found or fetched, for one that may do neither: URLs by library or `npm:` specifier. */
  located?: Record<string, string>;
  /** The descriptors that the protocol of `--mcp` was moved to. */
  protocol?: [input: number, output: number];
}

const HANDOVER_MARK = "#magicli=";

/** Puts a handover into the URL of the main module, which needs no permission to read and reaches no child process. */
export function withHandover(entry: string, given: Handover): string {
  // JSR has no checksum for an address with a fragment.
  const script = /^https?:/.test(entry)
    ? `data:text/javascript,${encodeURIComponent(`import { main } from "${entry}"; main();`)}`
    : entry;
  return script.split(HANDOVER_MARK)[0] + HANDOVER_MARK + encodeURIComponent(JSON.stringify(given));
}

/** What this process was handed. It adds the packages that it locates, for a process that it may start in turn. */
export const handover: Handover & Required<Pick<Handover, "located">> = { located: {} };

export function takeHandover(): void {
  const [, text] = runtime.mainModule().split(HANDOVER_MARK);
  const { located, ...rest }: Handover = text ? JSON.parse(decodeURIComponent(text)) : {};
  Object.assign(handover, rest);
  Object.assign(handover.located, located);
}

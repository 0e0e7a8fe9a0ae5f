// Why a target did not load, in words.
import { Failure, messageOf } from "../base/errors.ts";
import { handover, OWN_FOLDER } from "../host/installation.ts";
import { displayPath } from "../host/paths.ts";
import { projectOf } from "./resolution/project.ts";
import type { Target } from "./target.ts";

const MISSING_PACKAGE =
  /not a dependency|Could not (find|resolve)( a matching)? (package|")|Cannot find (package|module) '[^./]/;
const MISSING_FILE = /Module not found:? "?file:|Cannot find module|Unable to load|Could not find referrer/;
const NOT_DOWNLOADED =
  /(Import '.*' failed|package .*(does not exist|not found|failed to load)|Failed (loading|caching)|Could not find (npm package|version)|Module not found "http)/;

function remedyFor(message: string, specifier: string): string | undefined {
  if (/scheme "bun"|protocol 'bun:'|["']bun:\w/.test(message)) {
    return "The module needs Bun. Run it with magicli's npm package, as in: bun --bun magicli";
  }
  if (handover.sandboxed && /Cannot find (module|package)|not found|cached-only/.test(message)) {
    return "The sandbox reads only the project and what it is known to import. Grant more with --allow-read=PATH.";
  }
  if (MISSING_PACKAGE.test(message) && specifier.startsWith("file:")) {
    const project = projectOf(specifier);
    if (!project) return "Install it beside the file (npm install), or import it as npm:<name> or jsr:<name>.";
    const command = project.root ? "deno install" : "npm install";
    const folder = displayPath(project.folder);
    return `Are the dependencies declared and installed? Run "${command}" ${folder === "." ? "here." : `in ${folder}`}`;
  }
  if (NOT_DOWNLOADED.test(message)) return "Check the name, the version and the network connection.";
  if (MISSING_FILE.test(message)) return "Check the path in that import, or build the project if it is generated.";
  if (/Requires \w+ access/.test(message) && !handover.sandboxed) return "Give Deno that permission.";
}

/** Deno's words without its hints, which suit `deno run`, and without the modules that magicli imported through. */
function tidy(message: string): string {
  return message
    // deno-lint-ignore no-control-regex
    .replace(/\x1b\[[\d;]*m/g, "")
    .replace(/(?<!\n)\n+ *(hint:|at data:).*|\nRequire stack:|\n- magicli$|( imported)? from ["']data:[^"']*["']/g, "")
    .replace(/data:text\/javascript,[^\s"']*?(file%3A[^\s"']*?)%22[^\s"']*/g, (_, url) => decodeURIComponent(url))
    .replaceAll(".magicli.mjs", "")
    .replace(/file:\/\/[^\s"']+/g, (url) => URL.canParse(url) ? displayPath(url) : url)
    .trim();
}

/** Whether the module's own code threw it. Its words may then sound like the loader's, but mean something else. */
function isThrownByTarget(error: unknown): boolean {
  if (!(error instanceof Error)) return true;
  const [, topFrame = ""] = String(error.stack).replace(error.message, "").split("\n");
  return !("code" in error) && /(file|https?):\/\//.test(topFrame) && !topFrame.includes(OWN_FOLDER);
}

/** It names the target and, where one is known, the remedy. */
export function loadFailure(target: Target, error: unknown): Failure {
  const heading = `Cannot load ${displayPath(target.specifier)}`;
  const message = tidy(messageOf(error));
  const remedy = isThrownByTarget(error) ? undefined : remedyFor(messageOf(error), target.specifier);
  const isFromLoader = error instanceof Failure || /MODULE_NOT_FOUND/.test((error as { code?: string })?.code ?? "");
  if (!remedy && !isFromLoader) return new Failure(heading, { cause: error });
  return new Failure(`${heading}: ${message}${remedy ? `\n${remedy}` : ""}`);
}

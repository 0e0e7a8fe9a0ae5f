// Turns an error into what stderr says.
import { Failure, isMistake, ownStatusOf, statusOf } from "../base/errors.ts";
import { tagOf } from "../base/objects.ts";
import { firstIssues, type Issue, pathOf, pathText } from "../base/schemas.ts";
import { withoutPrivateValues, withoutSecrets } from "../base/secrets.ts";
import { escapeControls } from "../base/text.ts";
import { oldDenoAdvice } from "../host/deno/version.ts";
import { handover, OWN_FOLDER } from "../host/installation.ts";
import { displayPath, toUrl } from "../host/paths.ts";
import { isDebugging } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";

const MOST_CAUSES = 10;
const LONGEST_LINE = 1000;
const FRAME =
  /^[ \t]+at (?:async )?(?:[^(\n]* \()?((?:file:|https?:|\/|[A-Za-z]:\\).*?)(?:, <anonymous>)?:(\d+):(\d+)\)?$/gm;

/** The nearest place in the user's own code; or else in a package. */
function placeOf({ stack }: Error): string | undefined {
  const frames = [...String(stack).matchAll(FRAME)]
    .map(([, file, line, column]) => ({ url: /^(file|https?):/.test(file) ? file : toUrl(file), line, column }))
    .filter(({ url }) => !url.startsWith(OWN_FOLDER) && URL.canParse(url));
  const isPackage = (url: string): boolean => !url.startsWith("file:") || /\/node_modules\/|\/deno\/npm\//.test(url);
  const frame = frames.find(({ url }) => !isPackage(url)) ?? frames[0];
  return frame && `${displayPath(frame.url)}:${frame.line}:${frame.column}`;
}

/** A schema's error has a line for each of its issues. Its message is kept only if it says something else. */
function issuesOf(error: unknown): string | undefined {
  const { issues, message = "" } = Object(error);
  const isIssue = (issue: unknown): issue is Issue => typeof Object(issue).message === "string";
  if (!Array.isArray(issues) || !issues.length || !issues.every(isIssue)) return undefined;
  const lines = Array.from(
    issues,
    (issue) => [pathText(pathOf(issue)).replace(/^\./, ""), issue.message].filter(Boolean).join(": "),
  );
  const isRepeated = /^\s*\[/.test(message) || String(message).includes(issues[0].message);
  return [isRepeated ? "" : message, ...firstIssues(lines)].filter(Boolean).join("\n");
}

function summaryOf(error: unknown): string {
  if (ownStatusOf(error)) return (error as Error).message;
  const issues = issuesOf(error);
  if (issues) return issues;
  if (!(error instanceof Error)) return typeof error === "string" ? error : runtime.inspect(error);
  const name = error.name === "Error" ? "" : error.name;
  const place = error instanceof Failure ? undefined : placeOf(error);
  const { code } = error as { code?: unknown };
  const isCodeNew = /^(string|number)$/.test(typeof code) && !String(error.message).includes(String(code)) &&
    tagOf(error) !== "DOMException";
  return ([name, error.message].filter(Boolean).join(": ") || "Error") + (isCodeNew && code ? ` (code ${code})` : "") +
    (place ? `\n    at ${place}` : "");
}

/** An error may quote a whole input, as in "Invalid URL: …". Its end is kept too, since that may say what is wrong. */
function withShortLines(text: string): string {
  const cut = (line: string): string =>
    `${line.slice(0, LONGEST_LINE - 200).toWellFormed()} … ${line.slice(-197).toWellFormed()}`;
  return withoutPrivateValues(text).split("\n").map((line) => line.length > LONGEST_LINE ? cut(line) : line).join("\n");
}

function withCauses(error: unknown): unknown[] {
  const all = new Set([error]);
  for (const each of all) {
    if (!(each instanceof Error) || ownStatusOf(each) || all.size > MOST_CAUSES) continue;
    const inner = each instanceof AggregateError ? each.errors.slice(0, MOST_CAUSES) : [];
    for (const cause of [...inner, each.cause]) if (cause !== undefined) all.add(cause);
  }
  return [...all];
}

/** What to do about an act that the sandbox has denied, where Deno's own words don't say, or name too wide a grant. */
function grantFor(text: string): string | undefined {
  const denied = /Requires env access(?: to "([^"]*)")?/.exec(text);
  if (denied) {
    const name = denied[1] ?? "NAME";
    return `The safe way is --ignore-env, with which the environment looks empty. --allow-env=${name} grants one variable.`;
  }
  if (/Requires import access|"https?:[^"]*".*cached-only/s.test(text)) {
    return "The sandbox imports a URL at run time only from a host that is granted, as in --allow-import=example.com.";
  }
  if (/Command failed: /.test(text) && !runtime.isAllowed({ name: "run" })) {
    return "The sandbox starts a program only if it is granted, as in --allow-run=git. A command line needs its shell.";
  }
  return undefined;
}

export interface Setting {
  /** The record that the error is about, such as `people.csv line 3`. */
  place?: string;
  /** The command line that shows the help for what was tried. */
  helpCommand?: string;
}

export function report(error: unknown, { place, helpCommand }: Setting = {}): string {
  const [first, ...causes] = withCauses(error).map(summaryOf).map(withShortLines);
  let lines = [`error: ${place ? `${place}: ` : ""}${first}`, ...causes.map((cause) => `caused by: ${cause}`)];
  const grant = handover.sandboxed && grantFor(lines.join("\n"));
  if (grant) lines = [...lines.map((line) => line.replace(", run again with the --allow-env flag", "")), grant];

  const tooOld = statusOf(error) === 1 ? oldDenoAdvice() : undefined;
  if (tooOld && !lines[0].includes(tooOld)) lines.push(`hint: ${tooOld}`);
  if (isMistake(error) && helpCommand) lines.push(`For help, run: ${helpCommand}`);
  if (isDebugging()) lines.push("", runtime.inspect(error, { depth: MOST_CAUSES }));
  // A secret would no longer be recognised once it was escaped.
  return `${escapeControls(withoutSecrets(lines.join("\n")).replaceAll("\r\n", "\n"), "\n\t")}\n`;
}

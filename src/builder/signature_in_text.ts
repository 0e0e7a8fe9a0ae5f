// Reads the names of a function's parameters from its text, for a built tool, which has no parser.
import { OPAQUE, type Parameter, type Signature } from "../base/signature.ts";
import { isNativeText } from "../base/text.ts";
import { UNKNOWN } from "../base/type.ts";

const LONGEST_HEAD = 2000;
const STRING_OR_COMMENT = /(["'`])(?:\\.|(?!\1)[^\\\n])*\1|\/\*[^]*?\*\/|\/\/.*/g;
const INNERMOST_BRACKETS = /\([^()[\]{}]*\)|\[[^()[\]{}]*\]|\{[^()[\]{}]*\}/g;

/** The text of each parameter, with a `#` for every pair of brackets in it. */
function parameterTexts(text: string): string[] {
  const head = /^class\b/.test(text) ? /\bconstructor\s*\([^]*/.exec(text)?.[0] ?? "()" : text;
  const [, lone] = /^(?:async\s+)?([\w$]+)\s*=>/.exec(head) ?? [];
  if (lone) return [lone];
  // Defaults may hold commas and brackets of their own, so strings and brackets inside the list are blanked first.
  let list = head.slice(head.indexOf("(") + 1, LONGEST_HEAD).replace(STRING_OR_COMMENT, "");
  while (list.search(INNERMOST_BRACKETS) >= 0) list = list.replace(INNERMOST_BRACKETS, "#");
  return list.split(")")[0].split(",").filter((part) => part.trim());
}

/** It is `undefined` for a destructuring pattern. */
function parameterIn(text: string): Parameter | undefined {
  const [, rest, name] = /^\s*(\.\.\.)?([\w$]+)\s*(=|$)/.exec(text) ?? [];
  if (!name) return undefined;
  // The bundler numbers a name that another module has too.
  const otherNames = [name.replace(/(?<!\d)\d+$/, "")];
  return { name, otherNames, rest: Boolean(rest), optional: true, inferred: true, type: UNKNOWN };
}

export function signatureInText(text: string): Signature {
  if (isNativeText(text) || /\barguments\b/.test(text)) return OPAQUE;
  const parameters = parameterTexts(text).map(parameterIn);
  if (!parameters.every((parameter) => parameter !== undefined)) return OPAQUE;
  return parameters.length === 1 && parameters[0].rest ? OPAQUE : { parameters };
}

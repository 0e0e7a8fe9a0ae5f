// The version ranges of `npm:` specifiers, which are a version, a part of one, or either after `^` or `~`.
import { isRecord } from "../../base/objects.ts";
import { parseJsonc } from "./json_file.ts";

const numbersIn = (text: string): number[] => (/^[\^~=v]*([\d.]*)/.exec(text)![1].match(/\d+/g) ?? []).map(Number);

/** How many of a range's leading numbers a version must have exactly. */
function fixedNumbersIn(range: string): number {
  if (range[0] === "~") return 2;
  if (range[0] !== "^") return 3;
  const numbers = numbersIn(range);
  const firstNonZero = numbers.findIndex(Boolean);
  return firstNonZero < 0 ? numbers.length : firstNonZero + 1;
}

/** A tag such as `latest` has no numbers, so any version will do for it. */
export function satisfies(version: string, range: string): boolean {
  if (/^\d.*-/.test(range)) return version === range;
  const [actual, least] = [numbersIn(version), numbersIn(range)];
  const fixed = fixedNumbersIn(range);
  const differs = least.findIndex((number, index) => number !== actual[index]);
  return differs < 0 || (differs >= fixed && actual[differs] > least[differs]);
}

/** The version that a deno.lock pins for a range. Deno respells ranges there, so one that fits will do. */
export function lockedVersion(lock: string | undefined, name: string, range: string): string | undefined {
  const content = lock ? parseJsonc(lock) : undefined;
  const specifiers = isRecord(content) && isRecord(content.specifiers) ? content.specifiers : {};
  const keys = [
    `npm:${name}@${range || "*"}`,
    ...Object.keys(specifiers).filter((key) => key.startsWith(`npm:${name}@`)),
  ];
  // What follows a `_` are the peer dependencies.
  return keys.flatMap((key) => specifiers[key] ? String(specifiers[key]).split("_")[0] : [])
    .find((version) => satisfies(version, range));
}

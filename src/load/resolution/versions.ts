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

/** The parts of a prerelease, such as `beta` and `2`. A release has none. */
const prereleaseOf = (text: string): string[] => /^[\^~=v]*[\d.]+-([^+]*)/.exec(text)?.[1].split(".") ?? [];

/** Whether a prerelease comes before another of the same version. Any comes before the release. */
function comesBefore(parts: string[], others: string[]): boolean {
  if (!parts.length || !others.length) return parts.length > 0;
  const differs = others.findIndex((other, index) => other !== parts[index]);
  if (differs < 0 || differs >= parts.length) return differs >= 0;
  const [part, other] = [parts[differs], others[differs]];
  const [isNumber, isOtherNumber] = [part, other].map((each) => /^\d+$/.test(each));
  if (isNumber && isOtherNumber) return Number(part) < Number(other);
  return isNumber || isOtherNumber ? isNumber : part < other;
}

/** As npm has it, but that any version will do for a tag such as `latest`. */
export function satisfies(version: string, range: string): boolean {
  const [actual, least] = [numbersIn(version), numbersIn(range)];
  if (!least.length && !/^[*xX]$/.test(range)) return true;
  const [prerelease, leastPrerelease] = [prereleaseOf(version), prereleaseOf(range)];
  const differs = least.findIndex((number, index) => number !== actual[index]);
  // A prerelease counts only for a range that names one of the very same version.
  if (differs >= 0) return !prerelease.length && differs >= fixedNumbersIn(range) && actual[differs] > least[differs];
  return /^[\^~]/.test(range)
    ? !comesBefore(prerelease, leastPrerelease)
    : prerelease.join() === leastPrerelease.join();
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

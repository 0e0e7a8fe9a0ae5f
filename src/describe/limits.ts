// A schema's limits in a few words, such as `16..120` or `email`.
import type { Notes } from "../base/type.ts";

const LONGEST_PATTERN = 40;

function range(least: number | undefined, most: number | undefined, unit = ""): string | undefined {
  const counted = (count: number): string => `${count}${unit && ` ${unit}${count === 1 ? "" : "s"}`}`;
  if (least === undefined) return most === undefined ? undefined : `at most ${counted(most)}`;
  if (most === undefined) return `at least ${counted(least)}`;
  return least === most ? counted(most) : `${least}..${counted(most)}`;
}

export function limitsText(notes: Notes): string | undefined {
  const limits = notes.limits ?? {};
  const { exclusiveMinimum, exclusiveMaximum, multipleOf, pattern } = limits;
  const words = [
    limits.type ?? limits.format,
    range(limits.minimum, limits.maximum),
    exclusiveMinimum !== undefined && `more than ${exclusiveMinimum}`,
    exclusiveMaximum !== undefined && `less than ${exclusiveMaximum}`,
    multipleOf !== undefined && `a multiple of ${multipleOf}`,
    range(limits.minLength, limits.maxLength, "character"),
    range(limits.minItems, limits.maxItems, "item"),
    pattern && pattern.length <= LONGEST_PATTERN && `/${pattern}/${limits.flags ?? ""}`,
  ];
  return words.filter(Boolean).join(", ") || undefined;
}

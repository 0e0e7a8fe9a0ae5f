// Text becomes one plain value.
import type { ScalarKind } from "../../base/type.ts";

/** Text that is not of a type. `reason` says why, where the type's name alone would not. */
export class Unfit {
  constructor(readonly reason?: string) {}
}

const DIGITS = String.raw`\d+(?:_\d+)*`;
const RADIX = String.raw`0x[\da-f]+(?:_[\da-f]+)*|0b[01]+(?:_[01]+)*|0o[0-7]+(?:_[0-7]+)*`;
const INTEGER = new RegExp(`^[+-]?(?:${DIGITS}|${RADIX})$`, "i");
const FRACTION = new RegExp(String.raw`^[+-]?(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[+-]?\d+)?$`, "i");
const DATE =
  /^(\d{4}|[+-]\d{6})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(Z|[+-]\d\d(?::?\d\d)?)?)?)?)?$/i;
const COMPACT_DATE = /^(\d{4})(\d\d)(\d\d)(?:T(\d\d)(\d\d)(\d\d)?(?:[.,](\d+))?(Z|[+-]\d\d(?:\d\d)?)?)?$/i;

/** The digits that matter in a decimal, with or without an exponent. */
const significant = (text: string): string => text.replace(/e.*|\D/g, "").replace(/^0+/, "").replace(/(?<!0)0+$/, "");

/** Most numbers are typed as JavaScript prints them. Seeing that is much quicker than compiling a pattern. */
function isCanonical(text: string): boolean {
  const number = Number(text);
  return String(number) === text && Math.abs(number) <= Number.MAX_SAFE_INTEGER && !text.includes("e");
}

/** A value with no type: a plain decimal that loses no digit is a number, `true` and `false` are booleans. */
export function untyped(text: string): string | number | boolean {
  if (text === "true" || text === "false") return text === "true";
  if (isCanonical(text)) return Number(text);
  if (!/^-?(0|[1-9]\d*)(\.\d+)?$/.test(text)) return text;
  const number = Number(text);
  const isExact = Math.abs(number) <= Number.MAX_SAFE_INTEGER && significant(String(number)) === significant(text);
  return isExact ? number : text;
}

function toBigInt(text: string): bigint | Unfit {
  if (!INTEGER.test(text)) return new Unfit();
  const size = BigInt(text.replace(/^[+-]|_/g, ""));
  return text[0] === "-" ? -size : size;
}

/** Whether an integer survives as a number. */
export function isExactNumber(integer: bigint): boolean {
  return Number.isFinite(Number(integer)) && BigInt(Number(integer)) === integer;
}

/** A few digits and nothing else, or else `undefined`. This takes a fifth of the time of `Number`. */
function shortInteger(text: string): number | undefined {
  if (!text || text.length > 15) return undefined;
  let number = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return undefined;
    number = number * 10 + digit;
  }
  return number;
}

function toNumber(text: string): number | Unfit {
  const integer = shortInteger(text);
  if (integer !== undefined) return integer;
  if (isCanonical(text) || /^[+-]?Infinity$/.test(text)) return Number(text);
  if (/^[+-]?[\d.]*\d,[\d,.]*\d$/.test(text)) return new Unfit("its comma may be a decimal mark or may group digits");
  if (!INTEGER.test(text) && !FRACTION.test(text)) return new Unfit();
  const digits = text.replace(/^[+-]|_/g, "");
  const size = Number(digits);
  const isInteger = INTEGER.test(text) || !/e/i.test(text);
  if (isInteger ? size > Number.MAX_SAFE_INTEGER : size === Infinity) return new Unfit("it is too large to be exact");
  if (size === 0 && !INTEGER.test(text) && significant(text.toLowerCase())) return new Unfit("it is too small to hold");
  return text[0] === "-" ? -size : size;
}

function toBoolean(text: string): boolean | Unfit {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : new Unfit();
}

function toDate(text: string): Date | Unfit {
  const match = DATE.exec(text) ?? COMPACT_DATE.exec(text);
  if (!match) {
    return new Unfit(
      /^\d\d?[/.-]\d\d?[/.-]\d+( |$)/.test(text) ? "the order of day and month is ambiguous" : undefined,
    );
  }
  const [, year, month = "01", day = "01", hour, minute, second = "00", fraction = "0", zone = ""] = match;
  const date = new Date(`${year}-${month}-${day}`);
  if (date.getUTCDate() !== Number(day)) return new Unfit("there is no such day");
  if (hour === undefined) return date;
  const offset = zone.toUpperCase().replace(/^(.\d\d):?(\d\d)?$/, (_, hours, minutes) => `${hours}:${minutes ?? "00"}`);
  const moment = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}.${fraction}${offset}`);
  return Number.isNaN(moment.getTime()) ? new Unfit("there is no such time") : moment;
}

function toRegExp(text: string): RegExp | Unfit {
  const [, source = text, flags] = /^\/([^]+)\/([dgimsuvy]*)$/.exec(text) ?? [];
  try {
    return new RegExp(source, flags);
  } catch (error) {
    return new Unfit((error as Error).message.split(": ").at(-1)!.toLowerCase());
  }
}

export const SCALARS: Record<ScalarKind, { expected: string; read(text: string): unknown }> = {
  string: { expected: "a string", read: (text) => text },
  number: { expected: "a number", read: toNumber },
  bigint: { expected: "an integer (bigint)", read: toBigInt },
  boolean: { expected: "a boolean (true or false)", read: toBoolean },
  null: { expected: "null", read: (text) => text === "null" ? null : new Unfit() },
  date: { expected: "an ISO 8601 date such as 2025-03-04 or 2025-03-04T09:30", read: toDate },
  url: {
    expected: "a URL such as https://example.com",
    read: (text) => URL.canParse(text) ? new URL(text) : new Unfit(),
  },
  regexp: { expected: "a regular expression", read: toRegExp },
  bytes: { expected: "text for a Uint8Array", read: (text) => new TextEncoder().encode(text) },
};

// A comma splits a word only where it can be nothing else: between the choices of a list.
import { UsageError } from "../../base/errors.ts";
import { quote, shellWord, shorten } from "../../base/text.ts";
import { hasKind, isList, itemAt, type Type, variantsOf } from "../../base/type.ts";
import type { Input } from "../matching/binding.ts";
import { type Destination, destinationName } from "./destination.ts";
import { choiceFor } from "./from_text.ts";
import { SCALARS, Unfit } from "./scalars.ts";

function itemTypes(type: Type): Type[] {
  return variantsOf(type).filter(isList).flatMap((list) => variantsOf(itemAt(list, 0)));
}

/** `1,2` may be two numbers or one, so it is never split. This is how to write it. */
export function numberListAdvice(type: Type, text: string, flag: string): string | undefined {
  const items = itemTypes(type);
  const numbers = text.split(",").map((part) => SCALARS.number.read(part.trim()));
  const isNumbers = items.length > 0 && items.every(({ kind }) => kind === "number" || kind === "bigint");
  if (!isNumbers || numbers.length < 2 || numbers.some((number) => number instanceof Unfit)) return undefined;
  return `Commas do not split: write ${flag} ${shellWord(shorten(`[${numbers}]`, 200))}, or repeat ${flag}.`;
}

export function splitAtCommas(type: Type, input: Input, to: Destination): Input[] {
  const { raw } = input;
  if (to.isSecret || !("text" in raw) || !raw.text.includes(",")) return [input];
  if (/^\s*\[/.test(raw.text) || hasKind(type, "string", "unknown")) return [input];
  const isFlag = to.where.startsWith("-");
  const advice = to.enforced && isFlag &&
    numberListAdvice(type, raw.text, destinationName({ ...to, source: undefined }));
  if (advice) {
    throw new UsageError(`Invalid value ${quote(raw.text)} for ${destinationName(to)}: expected a number. ${advice}`);
  }

  const items = itemTypes(type);
  const choices = items.filter((item) => item.kind === "literal");
  if (!items.length || choices.length < items.length || choiceFor(choices, raw.text)) return [input];
  const parts = raw.text.split(",").map((part) => part.trim());
  const splits = to.enforced || parts.every((part) => choiceFor(choices, part));
  return splits ? parts.map((text) => ({ ...input, raw: { ...raw, text } })) : [input];
}

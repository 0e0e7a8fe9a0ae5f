// The required options and members that a call would lack.
import { type Form, leavesOf, type Option, type Slot } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { UsageError } from "../base/errors.ts";
import { getOwn } from "../base/objects.ts";
import { escapeControls, listOf } from "../base/text.ts";
import { isBoolean, isFunction, type Json, type Type } from "../base/type.ts";
import { valueOf, withFlatMembers } from "./call.ts";
import { lacksIn, pathText } from "./values/members.ts";

export interface Missing {
  name: string;
  type: Type;
  env?: string;
  memberOf?: Option["memberOf"];
}

export class MissingOptions extends UsageError {}

const MOST_NAMED = 10;

function asTyped({ name, type, env }: Missing): string {
  return `--${name}${env ? ` (or set ${env})` : isBoolean(type) ? ` (or --no-${name})` : ""}`;
}

/** The leaves that became required because another leaf of their optional pattern is given. */
function missingLeaves(slot: Slot | null, args: Args, base?: Json): string[] {
  if (!slot || !("parts" in slot)) return [];
  const isGiven = leavesOf(slot.parts).some((leaf) => "option" in leaf && getOwn(args, leaf.option) !== undefined);
  if (slot.optional && !isGiven) return [];
  return slot.parts.flatMap((part, index) => {
    const initial = getOwn(Object(slot.base ?? base), String((part && "key" in part && part.key) || index)) as Json;
    if (part?.kind !== "value") return missingLeaves(part, args, initial);
    return part.needed && initial === undefined ? part.option : [];
  });
}

export function missingFrom(form: Form, given: Args): Missing[] {
  const args = withFlatMembers(form, given);
  const needed = [...form.slots, ...form.constructorSlots ?? []].flatMap((slot) => missingLeaves(slot, args));
  const missing = form.options.flatMap((option): Missing | Missing[] => {
    const value = valueOf(option, args);
    const isNeeded = option.demanded || (needed.includes(option.name) && !option.configured);
    if (value === undefined) return isNeeded ? option : [];
    return (option.enforced && !option.memberOf ? lacksIn(option.type, value) : []).map(({ path, type }) => {
      const flat = form.options.find(({ memberOf }) => memberOf?.option === option.name && memberOf.key === path[0]);
      if (!flat) return { name: option.name + pathText(path), type };
      return path.length === 1 ? flat : { name: flat.name + pathText(path.slice(1)), type };
    });
  });
  return [...new Set(missing)];
}

/** `spell` is how the caller would name one that is missing. */
export function missingError(missing: Missing[], spell = asTyped): UsageError {
  const callback = missing.find(({ type }) => isFunction(type));
  if (callback) {
    const name = escapeControls(callback.name);
    return new UsageError(`This command can't be called from a shell: its parameter ${name} takes a function.`);
  }
  const names = missing.slice(0, MOST_NAMED).map((each) => escapeControls(spell(each)));
  const more = missing.length > MOST_NAMED ? [`${missing.length - MOST_NAMED} more`] : [];
  return new MissingOptions(
    `Missing required option${names.length > 1 ? "s" : ""} ${listOf([...names, ...more], "and")}.`,
  );
}

// The required options and members that a call would lack.
import { distinctBy } from "../base/collections.ts";
import { allSlots, flagOf, type Form, keyOfPart, leavesOf, type Option, type Slot } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { UsageError } from "../base/errors.ts";
import { getOwn } from "../base/objects.ts";
import { pathText } from "../base/schemas.ts";
import { escapeControls, someOf } from "../base/text.ts";
import { classNameOf, isBoolean, isFunction, type Json, type Type, variantsOf } from "../base/type.ts";
import { valueOf, withFlatMembers } from "./call.ts";
import { choicesNote } from "./values/destination.ts";
import { type Lack, lacksIn } from "./values/members.ts";
import { type Destructured, destructuredUnions, objectOfLeaves } from "./values/object_unions.ts";
import { platformClassOf } from "./values/platform_classes.ts";

export type Missing = Pick<
  Option,
  "name" | "shownName" | "type" | "env" | "memberOf" | "secret" | "description" | "limits"
>;

export class MissingOptions extends UsageError {
  constructor(message: string, readonly missing: Missing[]) {
    super(message);
  }
}

const MOST_NAMED = 10;

export function asTyped(missing: Missing): string {
  const flag = flagOf(missing);
  if (missing.env) return `${flag} (or set ${missing.env})`;
  return isBoolean(missing.type) ? `${flag} (or ${flag.replace("--", "--no-")})` : flag;
}

/** The leaves that became required because another leaf of their optional pattern is given. */
function missingLeaves(slot: Slot | null, args: Args, base?: Json): string[] {
  if (!slot || !("parts" in slot)) return [];
  const isGiven = leavesOf(slot.parts).some((leaf) => "option" in leaf && getOwn(args, leaf.option) !== undefined);
  if (slot.optional && !isGiven) return [];
  return slot.parts.flatMap((part, index) => {
    const initial = getOwn(Object(slot.base ?? base), keyOfPart(part, index)) as Json;
    if (part?.kind !== "value") return missingLeaves(part, args, initial);
    return part.needed && initial === undefined ? part.option : [];
  });
}

/** The required members that an option's value lacks, each by the option that would give it. */
function missingMembers({ options }: Form, holder: Option, lacks: Lack[]): Missing[] {
  return lacks.map(({ path: [key, ...rest], type }) => {
    const own = options.find(({ memberOf }) => memberOf?.option === holder.name && memberOf.key === key);
    if (own && !rest.length) return own;
    const [nearest, path] = own ? [own, pathText(rest)] : [holder, pathText([key, ...rest])];
    return {
      name: nearest.name + path,
      shownName: (nearest.shownName ?? nearest.name) + path,
      type,
      secret: nearest.secret,
    };
  });
}

/** What the leaves of a destructured union lack of its nearest object. */
function missingOfUnion(form: Form, destructured: Destructured, args: Args): Missing[] {
  const { union, leaves, isNeeded } = destructured;
  if (!isNeeded && leaves.every(([, { name }]) => getOwn(args, name) === undefined)) return [];
  return lacksIn(union.type, objectOfLeaves(destructured, args)).flatMap(({ path: [key, ...path], type }) => {
    const [, option] = leaves.find(([each]) => each === key) ?? [];
    if (!option?.enforced || option.supplied || option.configured) return [];
    if (path.length) return missingMembers(form, option, [{ path, type }]);
    return option.default ? [] : option;
  });
}

export function missingFrom(form: Form, given: Args): Missing[] {
  const args = withFlatMembers(form, given);
  const patterns = allSlots(form).filter(({ kind }) => kind !== "value");
  const needed = patterns.flatMap((slot) => missingLeaves(slot, args));
  const missing = destructuredUnions(form).flatMap((each) => missingOfUnion(form, each, args));
  for (const option of form.options) {
    const value = valueOf(option, args);
    const isNeeded = option.demanded || (needed.includes(option.name) && !option.configured);
    if (value === undefined && isNeeded) missing.push(option);
    if (typeof value === "object" && option.enforced && !option.memberOf) {
      missing.push(...missingMembers(form, option, lacksIn(option.type, value)));
    }
  }
  return missing.length > 1 ? distinctBy(missing, ({ name }) => name) : missing;
}

export function functionNeeded({ name }: Missing): UsageError {
  return new UsageError(
    `This command can't be called from a shell: its parameter ${escapeControls(name)} takes a function. ` +
      "To supply it from a file, use magicli --with=FILE. To write the call in JavaScript, use magicli --eval.",
  );
}

/** An instance such as a database's connection. */
const isBeyondWords = (variant: Type): boolean =>
  classNameOf(variant) !== undefined || ("label" in variant && !platformClassOf(variant)) ||
  (variant.kind === "object" && variant.members.some(({ type }) => isFunction(type)));

/** `spell` is how the caller would name one that is missing, and `noun` what it would call that. */
export function missingError(missing: Missing[], spell = asTyped, noun = "option"): UsageError {
  const callback = missing.find(({ type }) => isFunction(type));
  if (callback) return functionNeeded(callback);
  const names = someOf(missing.map((each) => escapeControls(spell(each) + choicesNote(each.type))), MOST_NAMED);
  const instance = missing.find(({ type }) => variantsOf(type).every(isBeyondWords));
  const advice = instance
    ? ` To supply ${escapeControls(instance.name)} from a file's export, use magicli --with=FILE.`
    : "";
  return new MissingOptions(`Missing required ${noun}${missing.length > 1 ? "s" : ""} ${names}.${advice}`, missing);
}

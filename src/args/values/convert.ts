// Turns everything that was given for an option into its one value.
import { firstOf, groupBy } from "../../base/collections.ts";
import { flagOf, isChecked, type Option } from "../../base/command_model.ts";
import type { Args } from "../../base/config.ts";
import { orUsageError, UsageError } from "../../base/errors.ts";
import { getOwn, isDataObject, isRecord, setOwn } from "../../base/objects.ts";
import { keepSecret, MASK } from "../../base/secrets.ts";
import { misspelled } from "../../base/suggest.ts";
import { escapeControls, quote } from "../../base/text.ts";
import {
  baseOf,
  hasKind,
  isBoolean,
  isBooleanLike,
  isList,
  itemAt,
  type Json,
  type ListType,
  membersOf,
  partOf,
  type Type,
  UNKNOWN,
  variantsOf,
} from "../../base/type.ts";
import type { Binding, Input } from "../matching/binding.ts";
import { splitAtCommas } from "./commas.ts";
import { type Destination, destinationName, inside, invalid, type Makers, type Read, unfit } from "./destination.ts";
import { fromJson, hasRoomFor, parseJson, toKey, toList, unknownMember } from "./from_json.ts";
import { fromText, wordReaderFor } from "./from_text.ts";
import { memberAt } from "./members.ts";
import { type Destructured, destructuredUnions, disputedLeaves, objectUnionOf, typeMeant } from "./object_unions.ts";
import { SCALARS, Unfit } from "./scalars.ts";
import { givenText, hasSecrets, secretInputs } from "./secret_values.ts";

export interface Values {
  args: Args;
  surplus: unknown[];
}

export interface Conversion {
  read: Read;
  makers?: Makers;
  /** Values are held to advisory types too, in order to find the overload that they fit best. */
  strictly?: boolean;
}

/** How the inputs of one option are converted. */
interface Converting extends Conversion {
  enforced: boolean;
  isFromComment?: boolean;
  /** The inputs that are a secret or hold one, by their raw values. */
  secrets?: Set<Input["raw"]>;
}

function destinationOf(
  { spelled, fallback, raw }: Input,
  { enforced, isFromComment, read, makers, secrets }: Converting,
): Destination {
  const isFromModel = "value" in raw && raw.isFromModel;
  const source = fallback && `from ${fallback}`;
  return {
    where: spelled,
    source,
    enforced: enforced && !(isFromComment && "json" in raw),
    isExact: "json" in raw,
    isFromComment,
    isFromModel,
    read: isFromModel ? undefined : read,
    makers,
    // A variable may hold a password, whether or not a tag says so.
    isSecret: secrets?.has(raw) || (fallback !== undefined && "text" in raw),
  };
}

const withCommas = (type: Type, inputs: Input[], converting: Converting): Input[] =>
  inputs.flatMap((input) => splitAtCommas(type, input, destinationOf(input, converting)));

function fromOne(type: Type, input: Input, converting: Converting, to = destinationOf(input, converting)): unknown {
  const { raw } = input;
  if ("text" in raw) return fromText(type, raw.text, to, raw.literal);
  if ("stdin" in raw || "file" in raw) return converting.read(type, to, "file" in raw ? raw.file : undefined);
  if ("value" in raw) return fromJson(type, raw.value, to);
  if ("on" in raw) {
    const variants = variantsOf(type);
    const list = variants.some((each) => isBooleanLike(each) || each.kind === "unknown")
      ? undefined
      : variants.find(isList);
    return fromJson(type, list && raw.on ? [true] : raw.on, to);
  }
  const json = parseJson(raw.json);
  if (json instanceof Unfit) throw invalid(to, quote(raw.json), json.reason);
  return fromJson(type, json, to);
}

function fromItems(list: ListType, inputs: Input[], converting: Converting): unknown {
  const to = destinationOf(inputs[0], converting);
  if (!hasRoomFor(list, inputs.length)) {
    if (to.enforced) throw unfit(to, `of ${inputs.length} items`, list);
    list = { kind: "array", item: UNKNOWN };
  }
  const items = inputs.map((input, index) => {
    const own = destinationOf(input, converting);
    return fromOne(itemAt(list, index), input, converting, inputs.length > 1 ? inside(own, index) : own);
  });
  return toList(list, items);
}

function fromMany(type: Type, inputs: Input[], converting: Converting): unknown {
  const variants = variantsOf(type);
  const lists = variants.filter(isList);
  if (variants.some(({ kind }) => kind === "unknown")) lists.push({ kind: "array", item: UNKNOWN });
  if (!lists.length && isBoolean(type)) return inputs.map((input) => fromOne(type, input, converting)).at(-1);
  if (!lists.length) {
    throw new UsageError(
      `${destinationName(destinationOf(inputs[0], converting))} was given ${inputs.length} times, but takes one value.`,
    );
  }
  // Among several list types, only one that every item fits is the right one.
  const strict = { ...converting, enforced: true };
  const isGathered = !converting.enforced && inputs.every(({ isPositional }) => isPositional);
  for (const list of lists.length > 1 || isGathered ? lists : []) {
    const result = orUsageError(() => fromItems(list, inputs, strict));
    if (!(result instanceof UsageError)) return result;
  }
  if (!isGathered) return fromItems(lists[0], inputs, converting);
  const to = destinationOf(inputs[1], converting);
  const word = to.isSecret ? MASK : quote(givenText(inputs[1].raw) ?? "-");
  throw new UsageError(`Unexpected argument ${word}: ${destinationName(to)} takes several only if each fits its list.`);
}

/** A copy of what members are added to: the whole that was given, or else an empty object or Map. */
function containerFor(type: Type, start: unknown): Map<unknown, unknown> | object {
  if (start instanceof Map) return start;
  return hasKind(type, "map") && !membersOf(type).length ? new Map() : { ...start as object };
}

/** The inputs of each member, by its name. */
function inputsByMember(type: Type, inputs: Input[], converting: Converting): Map<string, Input[]> {
  const to = { ...destinationOf(inputs[0], converting), source: undefined };
  const nameOf = ({ path, spelled }: Input): string => {
    const member = memberAt(type, path[0]);
    if (member) return member.name;
    const isOpen = !to.enforced ||
      (to.isFromComment && !misspelled(path[0], membersOf(type).map(({ name }) => name)).length);
    if (isOpen) return path[0];
    const whole = { ...to, where: spelled.split(".").slice(0, -path.length).join(".") };
    if (membersOf(type).length) throw unknownMember(whole, path[0], membersOf(type).map(({ name }) => name));
    throw new UsageError(`${destinationName(whole)} is not an object, so ${escapeControls(spelled)} cannot be set.`);
  };
  return groupBy(inputs, nameOf);
}

function fromMembers(
  type: Type,
  members: Iterable<[string, Input[]]>,
  start: unknown,
  converting: Converting,
): unknown {
  const map = variantsOf(type).find((variant) => variant.kind === "map");
  const result = containerFor(type, start);
  for (const [name, own] of members) {
    const below = own.map((input) => ({ ...input, path: input.path.slice(1) }));
    const earlier = result instanceof Map ? undefined : getOwn(result as Record<string, Json>, name);
    const value = fromInputs(memberAt(type, name)?.type ?? UNKNOWN, below, converting, earlier);
    const to = result instanceof Map && { ...destinationOf(own[0], converting), source: undefined };
    if (to) result.set(toKey(map?.key ?? UNKNOWN, name, to), value);
    else setOwn(result, name, value);
  }
  return result;
}

const isAtHand = ({ raw }: Input): boolean => !("stdin" in raw || "file" in raw);

/** The type itself, or for a union of objects, the one that the members are meant for. */
function typeForMembers(type: Type, members: Map<string, Input[]>, start: unknown, converting: Converting): Type {
  const union = objectUnionOf(type);
  if (!union || start instanceof Map) return type;
  return typeMeant(union, {
    names: [...members.keys()],
    isFirm: converting.enforced && [...members.values()].flat().every(isAtHand),
    read: (type, names) =>
      Object(fromMembers(type, names.map((name) => [name, members.get(name)!]), start, converting)),
    spell: (name) => destinationName(destinationOf(members.get(name)![0], converting)),
  });
}

/** `base` is what members that are given one by one are laid over, unless the whole is given too. */
function fromInputs(type: Type, all: Input[], converting: Converting, base?: unknown): unknown {
  if (all.length === 1 && !all[0].path.length && Object.hasOwn(SCALARS, type.kind)) {
    return fromOne(type, all[0], converting);
  }
  const wholes = withCommas(type, all.filter(({ path }) => !path.length), converting);
  const isPart = all.some(({ path, fallback }) => path.length && !fallback);
  const whole = wholes.length > 1
    ? fromMany(type, wholes, converting)
    : wholes[0] && fromOne(isPart ? partOf(type) : type, wholes[0], converting);
  const isOutranked = ({ path, fallback }: Input): boolean =>
    Boolean(fallback) && wholes.length > 0 && (!isRecord(whole) || Object.hasOwn(whole, path[0]));
  const members = all.filter((input) => input.path.length && !isOutranked(input));
  if (!members.length) return whole;
  // What has no prototype stands for a file that is not read yet.
  const canTakeMembers = whole instanceof Map || isDataObject(whole);
  if (wholes.length && !canTakeMembers) {
    const [first, second] = [wholes[0], members[0]].map((input) => destinationName(destinationOf(input, converting)));
    throw new UsageError(`${first} is given a value that is not an object, so ${second} cannot be set too.`);
  }
  const byName = inputsByMember(type, members, converting);
  const start = whole ?? (isRecord(base) ? base : undefined);
  return fromMembers(typeForMembers(type, byName, start, converting), byName, start, converting);
}

function count(inputs: Input[], converting: Converting): number {
  return inputs.reduce((total: number, input) => {
    if ("on" in input.raw) return input.raw.on ? total + 1 : 0;
    return fromOne({ kind: "number" }, input, converting) as number;
  }, 0);
}

/** A word for a rest parameter is one item, and is the whole list only where it can be nothing else. */
function fromRest(list: ListType, inputs: Input[], converting: Converting): unknown {
  const [{ raw, isPositional }] = inputs;
  const isTyped = !hasKind(itemAt(list, 0), "unknown");
  const mayBeWhole = inputs.length === 1 && ("json" in raw || "file" in raw || "value" in raw || isTyped);
  if (!mayBeWhole) return fromItems(list, inputs, converting);
  const strict = { ...converting, enforced: true };
  const asItem = () => fromItems(list, inputs, strict);
  const asWhole = () => fromOne(list, inputs[0], strict);
  const ways = isPositional && !("stdin" in raw) ? [asItem, asWhole] : [asWhole, asItem];
  const results = firstOf(ways, (way) => {
    const result = orUsageError(way);
    return !(result instanceof UsageError) && result;
  });
  return results ?? fromItems(list, inputs, converting);
}

function fromAll(type: Type, option: Option, inputs: Input[], converting: Converting): unknown {
  const { counted, rest } = option;
  if (counted) return count(inputs, converting);
  if (!rest) return fromInputs(type, inputs, converting, baseOf(option.default));
  const dotted = inputs.find(({ path }) => path.length);
  if (dotted) throw new UsageError(`${flagOf(option)} is a list, so ${escapeControls(dotted.spelled)} cannot be set.`);
  const list = variantsOf(type).find(isList) ?? { kind: "array", item: UNKNOWN };
  return fromRest(list, withCommas(list, inputs, converting), converting);
}

function convertingFor(option: Option, inputs: Input[], { read, makers, strictly = false }: Conversion): Converting {
  const secrets = hasSecrets(option) ? new Set(secretInputs(option, inputs).map(({ raw }) => raw)) : undefined;
  const isFromComment = option.isHeldToComment && !option.enforced && !strictly;
  return { read, makers, enforced: strictly || isChecked(option), isFromComment, secrets };
}

/** Gives a function for the values that come one after another in the place of an input, whose own type is `type`. */
export function converterFor(option: Option, type: Type, input: Input, read: Read): (given: unknown) => unknown {
  const converting = convertingFor(option, [input], { read });
  const to = destinationOf(input, converting);
  if (!("text" in input.raw)) return (value) => fromJson(type, value, to);
  const readWord = wordReaderFor(type);
  if (!variantsOf(type).some(isList)) return (text) => readWord(text as string, to);
  return (text) => fromInputs(type, [{ ...input, path: [], raw: { text: text as string } }], converting);
}

/** `type` is what the option's own has been narrowed to. */
function convert(option: Option, inputs: Input[], conversion: Conversion, type = option.type): unknown {
  const converting = convertingFor(option, inputs, conversion);
  const { makers, secrets } = converting;
  secrets?.forEach((raw) => keepSecret(givenText(raw)));
  const value = fromAll(type, option, inputs, converting);
  if (!makers) return value;
  return makers.withInstances(type, value, { ...destinationOf(inputs[0], converting), where: flagOf(option) });
}

const FURTHER_WORD: Option = { name: "", type: UNKNOWN, enforced: false };

/** The types of those leaves of a destructured union that depend on which of its objects is meant. */
function typesOfLeaves({ inputs }: Binding, destructured: Destructured, conversion: Conversion): [Option, Type][] {
  const { union, leaves, base } = destructured;
  const given = new Map(leaves.filter(([, option]) => inputs.has(option) || option.supplied));
  const valueOf = (type: Type, key: string): unknown => {
    const option = given.get(key)!;
    return option.supplied ? undefined : convert(option, inputs.get(option)!, conversion, memberAt(type, key)!.type);
  };
  return disputedLeaves(
    destructured,
    typeMeant(union, {
      names: [...given.keys()],
      isFirm: [...given.values()].every((option) =>
        !inputs.has(option) || isChecked(option) && inputs.get(option)!.every(isAtHand)
      ),
      read: (type, keys) => ({ ...base, ...Object.fromEntries(keys.map((key) => [key, valueOf(type, key)])) }),
      spell: (key) => flagOf(given.get(key)!),
    }),
  );
}

export function valuesOf(binding: Binding, conversion: Conversion): Values {
  const { form, inputs, surplus } = binding;
  const types = new Map(destructuredUnions(form).flatMap((each) => typesOfLeaves(binding, each, conversion)));
  const args = {};
  for (const [option, own] of inputs) setOwn(args, option.name, convert(option, own, conversion, types.get(option)));
  return { args, surplus: surplus.map((input) => convert(FURTHER_WORD, [input], conversion)) };
}

/** The values with nothing read, so that each file stands there by its path. */
export const valuesWithPaths = (binding: Binding): Values =>
  valuesOf(binding, { read: (_type, _to, file) => ({ file }) });

// Turns a signature into flat options, and the slots from which its arguments are rebuilt.
import { groupBy } from "../base/collections.ts";
import {
  type Form,
  isCallback,
  namesOf,
  type Option,
  type Parser,
  type Slot,
  standInFor,
  suppliedAs,
} from "../base/command_model.ts";
import { CONTAINER, type Needs, type Parameter, type Provider, type Signature } from "../base/signature.ts";
import { findByName, kebabCase } from "../base/text.ts";
import {
  admitsUndefined,
  baseOf,
  isAny,
  isFunction,
  isList,
  isRequired,
  isUntyped,
  itemAt,
  type Member,
  membersOf,
  otherValuesOf,
  unionOf,
  UNKNOWN,
  variantsOf,
} from "../base/type.ts";

/** The options of one form, as they are collected. */
interface Collected {
  options: Option[];
  /** The names of top-level parameters, which keep them in a clash with a leaf. */
  reserved?: string[];
  /** The names that `--with` supplies. */
  wired?: readonly string[];
  /** Put before a name that is taken. */
  prefix?: string;
}

/** What the type of a pattern says about one of its parts. */
function memberFor(part: Parameter, { pattern, type }: Parameter, index: number): Member | undefined {
  const list = pattern === "array" ? variantsOf(type).find(isList) : undefined;
  if (list) {
    const item = itemAt(list, index);
    const optional = list.kind !== "tuple" || index >= list.required;
    return { name: "", type: part.rest ? { kind: "array", item } : item, optional };
  }
  const others = otherValuesOf(type);
  return membersOf(type).find(({ name }) => name === part.key) ??
    (others && { name: "", type: others, optional: true });
}

/** A part of a pattern takes its type and its comments from the type of the whole. */
function inherit(part: Parameter, whole: Parameter, index: number): Parameter {
  const member = memberFor(part, whole, index);
  if (!member) return part;
  const { name: _name, type, optional, ...notes } = member;
  const isNamed = variantsOf(type).some((variant) => "label" in variant && variant.label);
  const saysNothing = isUntyped(type) && !isNamed && !(isAny(type) && isUntyped(part.type));
  const keepsOwn = saysNothing || (whole.inferred && !isUntyped(part.type) && !part.isDoubtful);
  return {
    ...notes,
    ...part,
    ...(!keepsOwn &&
      { type, enforced: whole.enforced, isHeldToComment: whole.isHeldToComment, inferred: whole.inferred }),
    optional: part.optional || optional,
  };
}

/** The members of a pattern's type that it does not name. They matter only if a rest takes them. */
function unnamedMembers({ type, parts = [], enforced, isHeldToComment, inferred, pattern }: Parameter): Parameter[] {
  if (pattern !== "object" || inferred) return [];
  const hasRest = parts.some((part) => part?.rest);
  const isWanted = ({ name, type }: Member): boolean => suppliedAs(name, type, enforced) ? hasRest : !isFunction(type);
  const isNamed = ({ name }: Member): boolean => parts.some((part) => part?.key === name);
  return membersOf(type).filter((member) => isWanted(member) && !isNamed(member))
    .map((member) => ({
      ...member,
      key: member.name,
      enforced,
      isHeldToComment,
      optional: member.optional || !hasRest,
    }));
}

function freeName({ options, reserved, prefix }: Collected, { key, name = "value" }: Parameter): string {
  const first = key ?? name;
  const candidates = [first, prefix ? prefix + first[0].toUpperCase() + first.slice(1) : name];
  const isFree = (candidate: string): boolean =>
    !reserved?.includes(candidate) && !options.some(({ name }) => name === candidate);
  while (!candidates.some(isFree)) candidates.push(`${first}${candidates.length}`);
  return candidates.find(isFree)!;
}

/** The name by which `--with` supplies a parameter, if it does. */
function wiredNameOf(
  { wired, key, name, isInput, rest }: Parameter,
  names: readonly string[] = [],
): string | undefined {
  return wired ?? (isInput || rest ? undefined : names.find((each) => each === (key ?? name)));
}

/** The names that some parameters and their destructured members are supplied by. */
export function wiredNamesIn(parameters: (Parameter | null)[], names: readonly string[]): string[] {
  return parameters.flatMap((parameter) => {
    if (!parameter) return [];
    return wiredNameOf(parameter, names) ??
      wiredNamesIn([...parameter.parts ?? [], ...unnamedMembers(parameter)], names);
  });
}

/** `isReached` says that every pattern around the parameter is always passed. */
function toSlot(collected: Collected, parameter: Parameter, isReached: boolean, isLast = false): Slot {
  const { key, pattern, parts = [], optional, type, rest, enforced = false, inferred, ...notes } = parameter;
  const wired = wiredNameOf(parameter, collected.wired);
  if (wired) {
    const name = freeName(collected, parameter);
    collected.options.push({ name, type: UNKNOWN, enforced: false, supplied: "wired", wired });
    return { kind: "value", option: name, key };
  }
  if (pattern) {
    const slots = [...parts, ...unnamedMembers(parameter)].map((part, index): Slot | null => {
      if (part?.rest && pattern === "object") return { kind: "others", type: otherValuesOf(type) ?? UNKNOWN, enforced };
      const own = part && inherit(part, parameter, index);
      return own && toSlot(collected, parameter.secret ? { ...own, secret: true } : own, isReached && !optional);
    });
    // Plain JavaScript gets its leaves' own defaults, as it would from a caller who wrote the object out.
    const base = enforced || !inferred ? baseOf(parameter.default) : undefined;
    const standIn = standInFor(parameter.default);
    const union = pattern === "object" && type.kind === "union" && !inferred ? type : undefined;
    const isOptional = optional && (!key || "default" in parameter);
    return { kind: pattern, parts: slots, key, optional: isOptional, base, standIn, union };
  }
  const name = freeName(collected, parameter);
  const supplied = suppliedAs(key ?? parameter.name, type, enforced, parameter.default) ??
    (isLast && isCallback(parameter) ? "callback" : undefined);
  const needed = !supplied && enforced && !optional && !admitsUndefined(type);
  collected.options.push({
    ...notes,
    name,
    type: rest && isUntyped(type) ? { kind: "array", item: UNKNOWN } : type,
    enforced,
    rest,
    supplied,
    expected: !supplied && isReached && !optional && !inferred,
    required: isReached && needed,
    demanded: isReached && needed,
  });
  return { kind: "value", option: name, key, rest, needed };
}

/** The members of an option that magicli supplies become options that can't be typed, and leave its type. */
function withSuppliedMembers(option: Option): Option[] {
  const { name, type, enforced, rest } = option;
  const own = (rest ? [] : membersOf(type)).flatMap((member): Option | [] => {
    const supplied = member.isGuessed && member.name !== "onProgress"
      ? undefined
      : suppliedAs(member.name, member.type, enforced);
    const memberOf = { option: name, key: member.name };
    return supplied ? { name: `${name}.${member.name}`, type: member.type, enforced, supplied, memberOf } : [];
  });
  if (!own.length) return [option];
  const isLeft = (member: Member): boolean => !own.some(({ memberOf }) => memberOf!.key === member.name);
  const left = (type.kind === "union" ? type.types : [type])
    .map((each) => each.kind === "object" ? { ...each, members: each.members.filter(isLeft) } : each);
  // An object that needs nothing else is there even when nothing is typed.
  const isImplied = left.every((each) => each.kind === "object" && !each.members.length);
  return [{ ...option, type: unionOf(left), ...(isImplied && { required: false, demanded: false }) }, ...own];
}

/** The members of an option that get options of their own. A class that is made from one word is given as that word. */
function typeableMembers({ rest, supplied, type }: Option): Member[] {
  if (rest || supplied) return [];
  const variants = variantsOf(type).filter((variant) => variant.kind !== "object" || !variant.takesWord);
  return membersOf({ kind: "union", types: variants }).filter(({ type }) => !isFunction(type));
}

/**
 * An object's known members as options of their own: by their names where those are free, else dotted. A member that is
 * only guessed takes no name that would mean something else without it, and `mayGuess` says which others those are.
 */
export function memberOptions(all: Option[], mayGuess: (name: string) => boolean): Option[] {
  const options = all.flatMap(withSuppliedMembers);
  const everyMember = options.flatMap(typeableMembers);
  const usesAmong = (members: Member[]): Map<string, string[]> =>
    groupBy([...options.flatMap(namesOf), ...members.map(({ name }) => name)], kebabCase);
  const [uses, declaredUses] = [everyMember, everyMember.filter(({ isGuessed }) => !isGuessed)].map(usesAmong);

  function spellingsOf(holder: Option, { name, isGuessed }: Member): Pick<Option, "name" | "otherNames"> {
    const alike = (isGuessed ? uses : declaredUses).get(kebabCase(name))!;
    const canBeFlag = /^[^-=.\s][^=\s]*$/.test(name);
    if (canBeFlag && alike.length === 1 && (!isGuessed || mayGuess(name))) return { name };
    // `from_line` and `fromLine` share one kebab-case spelling, but each can still be typed as it is written.
    const isOnlyOneSoWritten = alike.filter((other) => other === name).length === 1 &&
      !options.some((option) => namesOf(option).some((other) => kebabCase(other) === kebabCase(name)));
    const isTypedAsWritten = canBeFlag && isOnlyOneSoWritten && !isGuessed && mayGuess(name);
    return { name: `${holder.name}.${name}`, otherNames: isTypedAsWritten ? [name] : undefined };
  }

  return options.flatMap((option) => {
    const members = typeableMembers(option);
    const isOnlyObject = variantsOf(option.type).every(({ kind }) => kind === "object");
    const given = Object(option.default?.value);
    const own = members.map((member): Option => {
      const { name, optional: _optional, isGuessed, ...notes } = member;
      const inHolder = Object.hasOwn(given, name) && { text: JSON.stringify(given[name]), value: given[name] };
      return {
        ...notes,
        ...spellingsOf(option, member),
        default: inHolder || member.default,
        hidden: member.hidden || option.hidden,
        secret: member.secret || option.secret,
        enforced: option.enforced,
        isForProvider: option.isForProvider,
        required: option.required && isOnlyObject && isRequired(member),
        memberOf: { option: option.name, key: name, isGuessed },
      };
    });
    return [members.length && isOnlyObject ? { ...option, required: false } : option, ...own];
  });
}

/** Gives each option its kebab-case spelling for help and messages, where typing that would lead to it. */
export function withShownNames(form: Form): Form {
  const options = form.options.map((option) => {
    const flat = option.memberOf && option.otherNames?.[0];
    if (flat) return { ...option, shownName: flat };
    const kebab = option.name.split(".").map(kebabCase).join(".");
    if (kebab === option.name) return option;
    return findByName(form.options, kebab, namesOf) === option ? { ...option, shownName: kebab } : option;
  });
  return { ...form, options };
}

/** A rest parameter that is a union of tuples is a set of overloads. The signature itself stays, for the rest's name. */
export function withTuplesSpread(signature: Signature): Signature[] {
  const last = signature.parameters.at(-1);
  const variants = last?.rest ? variantsOf(last.type) : [];
  const tuples = variants.filter((variant) => variant.kind === "tuple");
  if (!last || tuples.length < 2 || tuples.length < variants.length) return [signature];
  const { enforced } = last;
  const overloads = tuples.map(({ items, required, rest, names }): Signature => {
    const own = items.map((type, index): Parameter => (
      { name: names?.[index] ?? `${last.name}${index + 1}`, type, optional: index >= required, enforced }
    ));
    const more: Parameter[] = rest ? [{ ...last, type: { kind: "array", item: rest } }] : [];
    return { parameters: [...signature.parameters.slice(0, -1), ...own, ...more] };
  });
  return [...overloads, { ...signature, fallback: true }];
}

const asPrefix = (name: string): string => name.slice(0, 1).toLowerCase() + name.slice(1);

/** Providers share an option of one name. The function's own is another, since an agent may set that. */
function slotsOfProvider(options: Option[], { name, parameters }: Provider, wired: readonly string[]): Slot[] {
  return parameters.map((parameter) => {
    const shared = options.find((option) => option.isForProvider && option.name === parameter.name && !option.supplied);
    if (shared && !wiredNameOf(parameter, wired)) return { kind: "value", option: shared.name };
    const first = options.length;
    const slot = toSlot({ options, wired, prefix: asPrefix(name.replace("new ", "")) }, parameter, true);
    for (const option of options.slice(first)) option.isForProvider = true;
    return slot;
  });
}

function parsersIn(list: Parser["list"], parameters: Parameter[]): Parser[] {
  return parameters.flatMap(({ parse, parsesRest, isParsedByLibrary }, index) =>
    parse ? { list, index, parse, parsesRest, isParsedByLibrary } : []
  );
}

/** `className` names the class whose `constructor` the method needs. */
export function toForm(signature: Signature, constructor?: Signature, className = "", needs?: Needs): Form {
  const options: Option[] = [];
  const { names: wired = [], providers = [], usesContainer = false } = needs ?? {};
  const reserved = signature.parameters.flatMap(({ name }) => name ?? []);
  const slots = signature.parameters.map((each, index, { length }) =>
    toSlot({ options, wired, reserved: each.pattern && reserved }, each, true, index === length - 1)
  );
  const prefix = asPrefix(className) || "new";
  const constructorSlots = constructor?.parameters.map((parameter) =>
    toSlot({ options, wired, prefix }, parameter, true)
  );
  const parsers = [
    ...parsersIn("args", signature.parameters),
    ...parsersIn("constructorArgs", constructor?.parameters ?? []),
  ];

  return {
    options,
    slots,
    constructorSlots,
    parsers: parsers.length ? parsers : undefined,
    providers: needs && providers.map((provider) => ({ provider, slots: slotsOfProvider(options, provider, wired) })),
    container: usesContainer
      ? { name: CONTAINER, type: UNKNOWN, enforced: false, supplied: "wired", wired: CONTAINER }
      : undefined,
    appendsOptions: false,
    appendsWords: Boolean(signature.opaque),
    fallback: signature.fallback,
  };
}

// A signature becomes flat options, and the slots that rebuild its shape.
import { groupBy } from "../base/collections.ts";
import { type Form, namesOf, type Option, type Slot } from "../base/command.ts";
import type { Parameter, Signature } from "../base/signature.ts";
import { kebabCase } from "../base/text.ts";
import {
  admitsUndefined,
  isFunction,
  isList,
  isRequired,
  isUntyped,
  itemAt,
  type Member,
  membersOf,
  UNKNOWN,
  valuesOf,
  variantsOf,
} from "../base/type.ts";

/** The options of one form, as they are collected. */
interface Collected {
  options: Option[];
  /** The names of top-level parameters, which keep them in a clash with a leaf. */
  reserved?: string[];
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
  const others = valuesOf(type);
  return membersOf(type).find(({ name }) => name === part.key) ??
    (others && { name: "", type: others, optional: true });
}

/** A part of a pattern takes its type and its comments from the type of the whole. */
function inherit(part: Parameter, whole: Parameter, index: number): Parameter {
  const member = memberFor(part, whole, index);
  if (!member) return part;
  const { name: _name, type, optional, ...notes } = member;
  const keepsOwn = isUntyped(type) || (whole.inferred && !isUntyped(part.type));
  return {
    ...notes,
    ...part,
    ...(!keepsOwn && { type, enforced: whole.enforced, inferred: whole.inferred }),
    optional: part.optional || optional,
  };
}

/** The members of a pattern's type that it does not name. They matter only if a rest takes them. */
function unnamedMembers({ type, parts = [], enforced, inferred, pattern }: Parameter): Parameter[] {
  if (pattern !== "object" || inferred) return [];
  const hasRest = parts.some((part) => part?.rest);
  return membersOf(type).filter(({ name, type }) => !isFunction(type) && !parts.some((part) => part?.key === name))
    .map((member) => ({ ...member, key: member.name, enforced, optional: member.optional || !hasRest }));
}

function freeName({ options, reserved, prefix }: Collected, { key, name = "value" }: Parameter): string {
  const first = key ?? name;
  const candidates = [first, prefix ? prefix + first[0].toUpperCase() + first.slice(1) : name];
  const isFree = (candidate: string): boolean =>
    !reserved?.includes(candidate) && !options.some(({ name }) => name === candidate);
  while (!candidates.some(isFree)) candidates.push(`${first}${candidates.length}`);
  return candidates.find(isFree)!;
}

/** `isReached` says that every pattern around the parameter is always passed. */
function toSlot(collected: Collected, parameter: Parameter, isReached: boolean): Slot {
  const { key, pattern, parts = [], optional, type, rest, enforced = false, inferred, ...notes } = parameter;
  if (pattern) {
    const slots = [...parts, ...unnamedMembers(parameter)].map((part, index): Slot | null => {
      if (part?.rest && pattern === "object") return { kind: "others", type: valuesOf(type) ?? UNKNOWN, enforced };
      return part && toSlot(collected, inherit(part, parameter, index), isReached && !optional);
    });
    // Plain JavaScript gets its leaves' own defaults, as it would from a caller who wrote the object out.
    const base = enforced || !inferred ? parameter.default?.value : undefined;
    return { kind: pattern, parts: slots, key, optional: optional && (!key || "default" in parameter), base };
  }
  const name = freeName(collected, parameter);
  const needed = enforced && !optional && !inferred && !admitsUndefined(type);
  collected.options.push({
    ...notes,
    name,
    type: rest && isUntyped(type) ? { kind: "array", item: UNKNOWN } : type,
    enforced,
    rest,
    expected: isReached && !optional && !inferred,
    required: isReached && needed,
    demanded: isReached && needed,
  });
  return { kind: "value", option: name, key, rest, needed };
}

/** An object's known members as options of their own: by their names where those are free, else dotted. */
export function memberOptions(options: Option[]): Option[] {
  const typeable = (option: Option): Member[] =>
    option.rest ? [] : membersOf(option.type).filter(({ type }) => !isFunction(type));
  const names = [...options.flatMap(namesOf), ...options.flatMap(typeable).map(({ name }) => name)];
  const uses = groupBy(names, kebabCase);
  return options.flatMap((option) => {
    const members = typeable(option);
    const isOnlyObject = variantsOf(option.type).every(({ kind }) => kind === "object");
    const given = Object(option.default?.value);
    const own = members.map((member): Option => {
      const { name, optional: _optional, ...notes } = member;
      const isFlat = uses.get(kebabCase(name))!.length === 1 && /^[^-=.\s][^=\s]*$/.test(name);
      const initial = Object.hasOwn(given, name)
        ? { text: JSON.stringify(given[name]), value: given[name] }
        : undefined;
      return {
        ...notes,
        name: isFlat ? name : `${option.name}.${name}`,
        default: initial ?? member.default,
        hidden: member.hidden || option.hidden,
        enforced: option.enforced,
        required: option.required && isOnlyObject && isRequired(member),
        memberOf: { option: option.name, key: name },
      };
    });
    return [members.length && isOnlyObject ? { ...option, required: false } : option, ...own];
  });
}

/** `className` names the class whose `constructor` the method needs. */
export function toForm(signature: Signature, constructor?: Signature, className = ""): Form {
  const options: Option[] = [];
  const reserved = signature.parameters.flatMap(({ name }) => name ?? []);
  const slots = signature.parameters.map((each) => toSlot({ options, reserved: each.pattern && reserved }, each, true));
  const prefix = className.slice(0, 1).toLowerCase() + className.slice(1) || "new";
  const constructorSlots = constructor?.parameters.map((parameter) => toSlot({ options, prefix }, parameter, true));
  const opaque = Boolean(signature.opaque);
  return {
    options,
    slots,
    constructorSlots,
    appendsOptions: opaque,
    appendsWords: opaque,
    fallback: signature.fallback,
  };
}

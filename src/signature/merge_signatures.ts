// Merges what is said of one function. It may be described four times: by its running text, by its source, by a .d.ts
// file and by the checker.
import { getOwn } from "../base/objects.ts";
import type { Parameter, Signature } from "../base/signature.ts";
import { isAny, isUntyped, membersOf, type Type, UNKNOWN, variantsOf } from "../base/type.ts";

export const isTyped = ({ inferred, type }: Parameter): boolean => !inferred && !isUntyped(type);

/** Whether a declaration is that of the running function. A transpiler may number a name, a decorator hide them all. */
export function describes(declared: Signature, running: Signature): boolean {
  const shape = ({ parameters }: Signature): string =>
    parameters.map(({ name, pattern }) => pattern ?? name?.replace(/(?<!\d)\d+$/, "")).join();
  return shape(declared) === shape(running) || Boolean(running.opaque);
}

function namesIn(parameters: (Parameter | null)[]): string[] {
  return parameters.flatMap((parameter) =>
    parameter?.parts
      ? namesIn(parameter.parts)
      : [parameter?.key ?? parameter?.name ?? [], parameter?.otherNames ?? []].flat(2)
  );
}

/** Fills in what `other` knows about the same parameter, and keeps its name as another spelling if that is free. */
function complete(parameter: Parameter, other: Parameter | undefined, taken: Set<string>): Parameter {
  if (!other || Boolean(other.rest) !== Boolean(parameter.rest)) return parameter;
  const { description, aliases, env, secret, default: initial, pattern, parts } = other;
  const isNewName = other.name !== undefined && !taken.has(other.name);
  return {
    description,
    aliases,
    env,
    secret,
    ...parameter,
    default: initial?.value === undefined ? parameter.default ?? initial : initial,
    optional: parameter.optional || (initial !== undefined && parameter.enforced === true),
    otherNames: [...parameter.otherNames ?? [], ...isNewName ? [other.name!] : []],
    // Only the leaves of a pattern carry the defaults and comments that its author wrote.
    ...(pattern && (parameter.pattern || parameter.enforced || isUntyped(parameter.type)) &&
      { name: undefined, pattern, parts }),
    ...(parameter.inferred && !other.inferred && { type: other.type, inferred: false, isDoubtful: other.isDoubtful }),
  };
}

/** Signatures that have no body, completed by the implementation, whose own names are accepted too. */
export function implementedBy(declared: Signature[], implementation: Signature): Signature[] {
  const taken = new Set(declared.flatMap(({ parameters }) => namesIn(parameters)));
  const overloads = declared.map(({ parameters }) => ({
    parameters: parameters.map((parameter, index) => {
      const own = implementation.parameters[index];
      // Among overloads, the same position may hold quite different things.
      const isSame = declared.length === 1 || !own?.name || own.name === parameter.name || !taken.has(own.name);
      const other = declared.length > 1 && own?.pattern ? undefined : own;
      return complete(parameter, isSame ? other : undefined, taken);
    }),
  }));
  const accepted = new Set(overloads.flatMap(({ parameters }) => namesIn(parameters)));
  const isEnforced = declared.some(({ parameters }) => parameters.some(({ enforced }) => enforced));
  const hasMore = !isEnforced && namesIn(implementation.parameters).some((name) => !accepted.has(name));
  return hasMore ? [...overloads, { ...implementation, opaque: false, fallback: true }] : overloads;
}

const isBareObject = (type: Type): boolean => type.kind === "object" && !type.members.length;

/** Whether a parameter takes an object of which nothing more is said. */
export const isVague = ({ type }: Parameter): boolean => variantsOf(type).some(isBareObject);

/**
 * The type that the checker infers from a default. A member need not be given if the default's value has it. And `null` or
 * `[]` only stands in for a value, though to the checker nothing else fits.
 */
function widened(type: Type, value: unknown): Type {
  if (variantsOf(type).every(({ kind }) => kind === "null")) return UNKNOWN;
  if (type.kind === "array" && !variantsOf(type.item).length) return { kind: "array", item: UNKNOWN };
  if (type.kind !== "object") return type;
  const members = type.members.map((member) => {
    const own = getOwn(Object(value), member.name);
    return { ...member, type: widened(member.type, own), optional: member.optional || own !== undefined };
  });
  return { ...type, members };
}

/** Signatures with the checker's types where swc could not work them out. All else stays as it is written. */
export function withChecked(written: Signature[], checked: Signature[] | undefined): Signature[] {
  if (!checked?.length || !written.some(({ parameters }) => parameters.some(({ isDoubtful }) => isDoubtful))) {
    return written;
  }
  if (checked.length !== written.length) return checked;
  return written.map((signature, index) => {
    const others = checked[index].parameters;
    const parameters = signature.parameters.flatMap((parameter, at): Parameter | Parameter[] => {
      if (!parameter.isDoubtful) return parameter;
      const { enforced, inferred, rest } = parameter;
      // `...args: Tuple` is as many parameters as the tuple has items.
      if (rest && others[at] && !others[at].rest) return others.slice(at).map((other) => ({ ...other, enforced }));
      const type = others[at]?.type;
      if (!type || (isUntyped(type) && !(isAny(type) && !inferred) && !("label" in type))) return parameter;
      const isGuess = inferred && parameter.default !== undefined;
      const hasDefaults = isGuess || (inferred && parameter.parts?.some((part) => part?.default));
      return {
        ...parameter,
        type: keepNotes(hasDefaults ? widened(type, parameter.default?.value) : type, parameter.type),
        inferred: isGuess,
        enforced: enforced || (inferred && others[at].enforced),
      };
    });
    return { ...signature, parameters, opaque: signature.opaque && parameters.some(({ rest }) => rest) };
  });
}

/** The members keep what was read of them already, as from a default or from the comment of a wrapper. */
function keepNotes(type: Type, written: Type): Type {
  if (type.kind !== "object") return type;
  const before = membersOf(written);
  return {
    ...type,
    members: type.members.map((member) => ({ ...before.find(({ name }) => name === member.name), ...member })),
  };
}

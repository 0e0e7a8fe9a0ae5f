// One function may be described three times: by its running text, by its source and by a .d.ts file.
import type { Parameter, Signature } from "../base/signature.ts";
import { isUntyped, unionOf } from "../base/type.ts";

export const OPAQUE: Signature = { parameters: [], opaque: true };

const isTyped = ({ inferred, type }: Parameter): boolean => !inferred && !isUntyped(type);

/** Whether a declaration is that of the running function. A transpiler may number a name, a decorator hide them all. */
export function describes(declared: Signature, running: Signature): boolean {
  const shape = ({ parameters }: Signature): string =>
    parameters.map(({ name, pattern }) => pattern ?? name?.replace(/\d+$/, "")).join();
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
  const { description, aliases, env, default: initial, pattern, parts } = other;
  const isNewName = other.name !== undefined && !taken.has(other.name);
  return {
    description,
    aliases,
    env,
    ...parameter,
    default: initial?.value === undefined ? parameter.default ?? initial : initial,
    optional: parameter.optional || (initial !== undefined && parameter.enforced === true),
    otherNames: [...parameter.otherNames ?? [], ...isNewName ? [other.name!] : []],
    // Only the leaves of a pattern carry the defaults and comments that its author wrote.
    ...(pattern && (parameter.pattern || parameter.enforced || isUntyped(parameter.type)) &&
      { name: undefined, pattern, parts }),
    ...(parameter.inferred && !other.inferred && { type: other.type, inferred: false }),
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

/** A JavaScript function's signature and its package's declarations. JSDoc outranks them where it gives a type. */
export function withDeclarations(source: Signature, declared: Signature[]): Signature[] {
  if (!source.parameters.some(isTyped)) return implementedBy(declared, source);
  const taken = new Set(namesIn(source.parameters));
  const parameters = source.parameters.map((parameter, index) => {
    const others = declared.flatMap(({ parameters }) => parameters[index] ?? [])
      .filter(({ rest }) => Boolean(rest) === Boolean(parameter.rest));
    const [first] = others;
    if (!first) return parameter;
    const type = unionOf(others.map(({ type }) => type));
    const other = { ...first, type, pattern: undefined, default: parameter.default ?? first.default };
    return complete({ ...parameter, inferred: !isTyped(parameter) || isVaguer(parameter, other) }, other, taken);
  });
  return [{ ...source, parameters }];
}

/** `{Object}` says nothing that a declared object type with members does not say too. */
function isVaguer({ type }: Parameter, other: Parameter): boolean {
  return type.kind === "object" && !type.members.length && other.type.kind === "object";
}

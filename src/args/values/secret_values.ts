// Finds the secrets among what is given for a command, so that no report shows them.
import { remembering } from "../../base/collections.ts";
import { type Command, type Form, namesOf, type Option } from "../../base/command_model.ts";
import type { Args } from "../../base/config.ts";
import { getOwn, isHolder } from "../../base/objects.ts";
import { unfolded } from "../../base/recursion.ts";
import { keepSecret } from "../../base/secrets.ts";
import {
  holdsSecret,
  isList,
  type Member,
  membersOf,
  otherValuesOf,
  partsOf,
  type Type,
  unionOf,
  variantsOf,
} from "../../base/type.ts";
import { valueOf, withFlatMembers } from "../call.ts";
import type { Input, Raw } from "../matching/binding.ts";
import type { Token } from "../matching/tokens.ts";
import { memberAt } from "./members.ts";

/** Whether an option is a secret or holds one. */
export const hasSecrets: (option: Option) => boolean = remembering(
  (option: Option) => Boolean(option.secret) || holdsSecret(option.type),
  new WeakMap(),
);

export const takesSecrets = ({ forms }: Command): boolean => forms.some(({ options }) => options.some(hasSecrets));

/** Whether the member at a path is a secret, lies in one or holds one. */
export function isSecretAt(type: Type, [key, ...rest]: string[]): boolean {
  if (key === undefined) return holdsSecret(type);
  const member = membersOf(unfolded(type)).find(({ name }) => name === memberAt(type, key)?.name);
  return member !== undefined && (Boolean(member.secret) || isSecretAt(member.type, rest));
}

/** The inputs of an option that no message may show. */
export function secretInputs(option: Option, inputs: Input[]): Input[] {
  return hasSecrets(option) ? inputs.filter(({ path }) => option.secret || isSecretAt(option.type, path)) : [];
}

/** An input's text as it was given, before any conversion. */
export function givenText(raw: Raw): string | undefined {
  if ("value" in raw) return isHolder(raw.value) ? undefined : String(raw.value);
  if ("json" in raw) return raw.json;
  return "text" in raw ? raw.text : undefined;
}

/** The type of whatever a value holds besides its known members: a list's items, or a record's or a Map's values. */
const othersOf = remembering(
  (type: Type) => unionOf([...variantsOf(type).filter(isList).flatMap(partsOf), otherValuesOf(type) ?? []].flat()),
  new WeakMap(),
);

/** The secret members of a value, at any depth, each with what it holds. A hook may give a value that holds itself. */
export function secretMembersIn(declared: Type, value: unknown, above: unknown[] = []): [Member, unknown][] {
  if (!isHolder(value) || !holdsSecret(declared) || above.includes(value)) return [];
  const type = unfolded(declared);
  const below = (type: Type, inner: unknown) => secretMembersIn(type, inner, [...above, value]);
  const members = membersOf(type).flatMap((member): [Member, unknown][] =>
    member.secret ? [[member, getOwn(value, member.name)]] : below(member.type, getOwn(value, member.name))
  );
  const items = value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value);
  return [...members, ...items.flatMap((item) => below(othersOf(type), item))];
}

/** `-phunter2` is refused, since only digits may be joined to a letter. The refusal must not show the rest. */
export function keepJoinedSecrets({ forms }: Command, tokens: Token[]): void {
  const letters = forms.flatMap(({ options }) => options).filter(({ secret }) => secret).flatMap(namesOf)
    .filter(({ length }) => length === 1);
  for (const token of tokens) {
    const isJoined = token.kind === "flag" && letters.some((letter) => token.word.startsWith(`-${letter}`));
    if (isJoined) keepSecret(token.word.slice("-p".length));
  }
}

/** Makes sure that no report shows the secrets among the values, or the defaults that stand in for them. */
export function keepSecrets(form: Form, args: Args): void {
  for (const option of form.options.filter(hasSecrets)) {
    const values = [valueOf(option, withFlatMembers(form, args)), option.default?.value];
    if (option.secret) keepSecret(values);
    const members = values.flatMap((value) => secretMembersIn(option.type, value));
    keepSecret(members.map(([member, value]) => [value, member.default?.value]));
  }
}

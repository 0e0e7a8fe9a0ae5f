// What the host has decided for every call: the options on the server's line, and the secrets in its environment.
import { bind } from "../args/matching/bind.ts";
import { type Binding, dashesIn } from "../args/matching/binding.ts";
import { meaningOf } from "../args/matching/flag_values.ts";
import { bestOf } from "../args/matching/overloads.ts";
import { type Flag, type Token, tokenize } from "../args/matching/tokens.ts";
import { memberAt } from "../args/values/members.ts";
import type { Command, Form, Option } from "../base/command_model.ts";
import { orUsageError, UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { isBoolean, type Type, variantsOf } from "../base/type.ts";
import type { App } from "../command/app.ts";
import { locate } from "../command/catalog.ts";
import { isRunnable } from "../command/entry.ts";
import { readCommands } from "../command/read_command.ts";
import { readEnv } from "../host/permissions.ts";

/** An option of the server's line: its flag, and the word that is its value, if it has one. */
export type Setting = [Flag, ...Token[]];

export interface Held {
  /** The forms that have all of the command's settings, each with those bound to it. */
  bindings: Map<Form, Binding>;
  /** The options and members that the model may not set, each as an option's name and then keys. */
  places: string[][];
}

function optionFor(form: Form, flag: Flag): Option | undefined {
  const meaning = orUsageError(() => meaningOf(form, flag));
  return meaning instanceof UsageError ? undefined : meaning.option;
}

export const takes = ({ forms }: Command, [flag]: Setting): boolean => forms.some((form) => optionFor(form, flag));

/** The word after a flag is its value, unless it names what is to be served and the flag is a switch there. */
async function isValue(app: App, flag: Flag, word: string): Promise<boolean> {
  if (flag.value !== undefined || flag.isInner || flag.name.startsWith("no-")) return false;
  const { entry, used } = locate(app.catalog, [word]);
  if (!used) return true;
  const [command] = isRunnable(entry) ? await readCommands(app, [entry]) : [];
  const options = command?.forms.flatMap((form) => optionFor(form, flag) ?? []) ?? [];
  return options.some(({ type }) => !isBoolean(type));
}

/** Tells the names of what is to be served from the settings. */
export async function readServerLine(app: App, words: string[]): Promise<{ names: string[]; settings: Setting[] }> {
  const names: string[] = [];
  const settings: Setting[] = [];
  const tokens = tokenize(words);
  for (const [at, token] of tokens.entries()) {
    const before = tokens[at - 1];
    if (token.kind === "flag") settings.push([token]);
    if (!("text" in token)) continue;
    if (before?.kind === "flag" && await isValue(app, before, token.text)) settings.at(-1)!.push(token);
    else names.push(token.text);
  }
  return { names, settings };
}

const placeOf = ({ name, memberOf }: Option): string[] => memberOf ? [memberOf.option, memberOf.key] : [name];

/** A dotted option may be typed in kebab-case, where the model would use the members' own names. */
function memberNames(type: Type, [key, ...rest]: string[]): string[] {
  const member = key === undefined ? undefined : memberAt(type, key) ?? { name: key, type };
  return member ? [member.name, ...memberNames(member.type, rest)] : [];
}

function placesIn({ form, inputs }: Binding): string[][] {
  const secrets = form.options.filter(({ secret, env }) => secret && env && readEnv(env));
  return [
    ...secrets.map(placeOf),
    ...[...inputs].flatMap(([{ name, type }, own]) => own.map(({ path }) => [name, ...memberNames(type, path)])),
  ];
}

/** It throws for a setting whose value does not fit, so that the host hears of that before any call. */
export function heldFor(command: Command, settings: Setting[]): Held {
  const own = settings.filter((setting) => takes(command, setting));
  const forms = command.forms.filter((form) => own.every(([flag]) => optionFor(form, flag)));
  const bindTo = (form: Form): Binding => bind(form, own.flat(), { readEnv, hasHook: false, builtIns: [] });
  const { binding } = bestOf(forms.length ? forms : command.forms, bindTo);
  if (binding.positionals.length) {
    throw new UsageError(`There is no command or group ${quote(binding.positionals[0])} to serve.`);
  }
  if (dashesIn(binding)) throw new UsageError("Standard input is the host's, so no option can be -.");
  const bindings = new Map(forms.map((form) => [form, bindTo(form)]));
  return { bindings, places: [...bindings.values()].flatMap(placesIn) };
}

export function isHeld({ places }: Held, option: Option): boolean {
  const place = placeOf(option);
  return places.some((held) => held.every((key, at) => key === place[at]));
}

function withoutMembers(type: Type, paths: string[][]): Type {
  if (type.kind === "union") return { ...type, types: type.types.map((each) => withoutMembers(each, paths)) };
  if (type.kind !== "object" || !paths.length) return type;
  const members = type.members.flatMap((member) => {
    const below = paths.filter(([key]) => key === member.name).map((path) => path.slice(1));
    return below.some(({ length }) => length === 0) ? [] : { ...member, type: withoutMembers(member.type, below) };
  });
  return { ...type, members };
}

/** An option as the model is offered it, if anything of it is left to choose. */
export function offered(held: Held, option: Option): Option | undefined {
  if (isHeld(held, option)) return undefined;
  const paths = held.places.filter(([name]) => name === option.name).map((place) => place.slice(1));
  if (!paths.length) return option;
  const type = withoutMembers(option.type, paths);
  const isUsedUp = variantsOf(type).every((each) => each.kind === "object" && !each.members.length && !each.values);
  return isUsedUp ? undefined : { ...option, type, default: undefined };
}

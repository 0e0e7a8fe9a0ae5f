// The usage lines of a command that has types or doc comments. Each can be typed as it stands.
import { isOnlyList, isOptionsObject, positionalOptions } from "../args/matching/binding.ts";
import { distinctBy } from "../base/collections.ts";
import { type Command, declaredForms, flagOf, type Form, isOpenForm, type Option } from "../base/command_model.ts";
import { isBoolean, isFunction } from "../base/type.ts";
import { listedOptions, typeNameOf } from "./options.ts";

const MOST_OVERLOADS = 4;

const isNeeded = ({ required, expected, env, secret }: Option): boolean =>
  Boolean(required || expected) && !env && !secret;

/**
 * A switch, a function and an object of options are better given by name than by position. A needed object whose
 * members have only dotted names, as one of two points has, is shorter as one word of JSON.
 */
function isGivenByName(option: Option, { options }: Form): boolean {
  const members = options.filter(({ memberOf }) => memberOf?.option === option.name);
  const isFlat = ({ name, memberOf }: Option): boolean => name === memberOf!.key;
  const isByMembers = isNeeded(option) ? members.some(isFlat) : members.length > 0;
  if (option.hidden || option.secret || (isByMembers && isOptionsObject(option))) return true;
  return !isNeeded(option) && (isBoolean(option.type) || isFunction(option.type));
}

/** The parameters that the line shows by position. */
function wordOptions(form: Form): Option[] {
  const { single, collecting } = positionalOptions(form);
  const all = collecting ? [...single, collecting] : single;
  const firstByName = all.findIndex((option) => isGivenByName(option, form));
  if (firstByName < 0) return all;
  // A later parameter that is needed can be reached only through those before it.
  const lastNeeded = all.findLastIndex((option) => isNeeded(option) && !isGivenByName(option, form));
  return all.slice(0, Math.max(firstByName, lastNeeded + 1));
}

function wordFor(option: Option, form: Form): string {
  const { single, collecting } = positionalOptions(form);
  const isBeforeOptions = !collecting && single.slice(single.indexOf(option) + 1).every(isOptionsObject);
  const takesMany = option === collecting || (isOnlyList(option) && isBeforeOptions && option !== single.at(-1));
  const name = (option.shownName ?? option.name) + (takesMany ? "..." : "");
  return isNeeded(option) ? `<${name}>` : `[${name}]`;
}

function wordsOf(form: Form): string[] {
  const byPosition = wordOptions(form);
  const isShown = ({ name, memberOf }: Option): boolean =>
    byPosition.some((option) => option.name === name || (isNeeded(option) && option.name === memberOf?.option));
  const byName = listedOptions({ forms: [form] }).filter((option) => !isShown(option));
  const hasMembers = ({ name }: Option): boolean => byName.some(({ memberOf }) => memberOf?.option === name);
  const needed = byName.filter((option) => option.required && isNeeded(option) && !hasMembers(option));
  const hasOthers = byName.some((option) => !needed.includes(option) && !hasMembers(option)) || isOpenForm(form);
  return [
    ...byPosition.map((option) => wordFor(option, form)),
    ...form.appendsWords && !byPosition.at(-1)?.rest ? ["[arguments...]"] : [],
    ...needed.map((option) =>
      isBoolean(option.type) ? flagOf(option) : `${flagOf(option)} <${typeNameOf(option) || "value"}>`
    ),
    ...hasOthers && !byPosition.some((option) => wordFor(option, form) === "[options]") ? ["[options]"] : [],
  ];
}

/** The overloads that a line would call. One that needs a function or a callback is called only if no other can be. */
function formsToShow(command: Command): Form[] {
  const needsFunction = ({ options }: Form): boolean =>
    options.some((option) => isNeeded(option) && isFunction(option.type));
  const callsBack = ({ options }: Form): boolean => options.some(({ supplied }) => supplied === "callback");
  const all = declaredForms(command);
  const callable = all.every(needsFunction) ? all : all.filter((form) => !needsFunction(form));
  return callable.every(callsBack) ? callable : callable.filter((form) => !callsBack(form));
}

/** One line for each overload, up to a few. `start` is what is typed before the arguments. */
export function usageLines(start: string, command: Command): string[] {
  const lines = formsToShow(command).map((form) => [start, ...wordsOf(form)].join(" "));
  return [...new Set(lines)].slice(0, MOST_OVERLOADS);
}

/** The words that every call of a command needs, as a list of commands shows them. */
export function requiredWords(command: Command): string[] {
  const all = formsToShow(command).map((form) =>
    wordOptions(form).filter(isNeeded).map((option) => wordFor(option, form))
  );
  return all.reduce((fewest, words) => words.length < fewest.length ? words : fewest);
}

/** How the usage lines write each option that they show by position, by that option's name. */
export function argumentsOf(command: Command): Map<string, string> {
  const words = formsToShow(command).flatMap((form) =>
    wordOptions(form).map((option) => [option.name, wordFor(option, form)] as const)
  );
  return new Map(distinctBy(words, ([name]) => name));
}

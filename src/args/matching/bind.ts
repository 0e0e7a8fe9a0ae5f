// Decides which word and which flag of a command line goes to which option of one form.
import { remembering } from "../../base/collections.ts";
import { flagOf, type Form, isTypeable, type Option } from "../../base/command_model.ts";
import { UsageError } from "../../base/errors.ts";
import { keepVariable, MASK } from "../../base/secrets.ts";
import { namesToEnd, quote } from "../../base/text.ts";
import { hasKind } from "../../base/type.ts";
import {
  addInput,
  type Binding,
  emptyBinding,
  type Input,
  inputFor,
  isOnlyList,
  isOptionsObject,
  positionalOptions,
  unknownOption,
} from "./binding.ts";
import { type Given, pairFlagsWithValues } from "./flag_values.ts";
import type { Token } from "./tokens.ts";

export interface Surroundings {
  readEnv(variable: string): string | undefined;
  /** Gives the options that still have no value the ones of a settings file. */
  addSettings?(binding: Binding): void;
  /** A hook is there to take the words that no parameter takes. */
  hasHook: boolean;
  /** The built-in flags, to suggest. */
  builtIns: string[];
}

/** More words than parameters. Among overloads, it says that another one was meant. */
export class SurplusWord extends UsageError {}

const wordText = ({ raw }: Input): string => "text" in raw ? raw.text : "-";
const isAfterDashes = ({ raw }: Input): boolean => "literal" in raw;
const isPlainWord = (word: Input): boolean => !/^(\s*[[{]|-$)/.test(wordText(word));

const MOST_NAMED = 6;

function surplusWord(input: Input, form: Form): UsageError {
  const parameters = positionalOptions(form).single;
  const names = parameters.map(({ name, shownName }) => shownName ?? name).join(", ");
  const takes = names ? `takes at most ${parameters.length} (${names})` : "takes none";
  const byName = form.options.filter((option) =>
    isTypeable(option) && !option.hidden && !option.memberOf && !parameters.includes(option)
  );
  const others = byName.length ? ` By name, it takes ${namesToEnd(byName.map(flagOf), MOST_NAMED)}` : "";
  // It may be the rest of a secret that has a space in it.
  const shown = parameters.at(-1)?.secret ? MASK : quote(wordText(input));
  return new SurplusWord(`Unexpected argument ${shown}: this command ${takes}.${others}`);
}

function bindFlags(binding: Binding, flags: Given[]): void {
  const madeUp = remembering((key: string) => unknownOption(binding.form, key));
  for (const flag of flags) addInput(binding, flag.option ?? madeUp(flag.key!), flag);
}

/** The option for each word in turn. It is `undefined` for a word that no parameter is left for. */
function optionsForWords(binding: Binding, words: Given[]): (Option | undefined)[] {
  const { single, collecting: last } = positionalOptions(binding.form);
  const open = single.filter((option) => !binding.inputs.has(option));
  // Of two lists, the one that a flag has filled leaves the words to the other.
  const collecting = last && !last.rest && binding.inputs.has(last) && open.some(isOnlyList) ? undefined : last;
  /** A list before an options object, which goes on taking plain words. */
  let list: Option | undefined;
  return words.map((word) => {
    if (list && isPlainWord(word)) return list;
    const option = open.shift() ?? collecting;
    const isLastForWords = open.every(isOptionsObject) && !collecting &&
      (open.length > 0 || !binding.form.appendsWords);
    list = option && isOnlyList(option) && isLastForWords && isPlainWord(word) ? option : undefined;
    return option;
  });
}

function bindWord(binding: Binding, word: Given, option: Option | undefined, hasHook: boolean): void {
  const { form } = binding;
  if (option) {
    addInput(binding, option, { ...word, spelled: flagOf(option) });
    if (option.rest) binding.tail.push(null);
  } else if (form.appendsWords) {
    binding.surplus.push({ ...word, spelled: "an argument" });
    binding.tail.push(null);
  } else if (!hasHook) {
    throw surplusWord(word, form);
  }
}

export function bind(form: Form, tokens: readonly Token[], { builtIns, hasHook }: Surroundings): Binding {
  const given = pairFlagsWithValues(form, tokens, builtIns);
  const words = given.filter(({ isPositional }) => isPositional);
  const binding = emptyBinding(form);
  // Flags come first, because words fill the parameters that those leave open.
  bindFlags(binding, given.filter(({ isPositional }) => !isPositional));
  const { collecting } = positionalOptions(form);
  if (collecting?.rest) binding.tail = binding.inputs.get(collecting)?.map(() => null) ?? [];

  const options = optionsForWords(binding, words).values();
  for (const each of given) {
    if (each.isPositional) bindWord(binding, each, options.next().value, hasHook);
    else if (each.key !== undefined && !binding.tail.includes(each.key)) binding.tail.push(each.key);
  }

  binding.positionals = words.filter((word) => !isAfterDashes(word)).map(wordText);
  if (tokens.some(({ kind }) => kind === "dashes")) binding.afterDashes = words.filter(isAfterDashes).map(wordText);
  return binding;
}

/** Gives the options that have no value yet that of their variable, or else that of the settings file. */
export function addFallbacks(binding: Binding, surroundings: Pick<Surroundings, "readEnv" | "addSettings">): void {
  for (const option of binding.form.options) {
    const text = option.env ? surroundings.readEnv(option.env) : undefined;
    const isValue = text === "" ? hasKind(option.type, "string") : text !== undefined;
    if (!isValue || inputFor(binding, option)) continue;
    keepVariable(text!);
    addInput(binding, option, { path: [], raw: { text: text! }, spelled: flagOf(option), fallback: option.env });
  }
  surroundings.addSettings?.(binding);
}

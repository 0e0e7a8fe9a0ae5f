// What has been given for each option of one form, from whatever source, before any of it is converted.
import { append } from "../../base/collections.ts";
import { collectorOf, type Form, isTypeable, type Option } from "../../base/command_model.ts";
import { isList, UNKNOWN, variantsOf } from "../../base/type.ts";

/** A value as it was given. */
export type Raw =
  /** `literal` text came after `--`. */
  | { text: string; literal?: boolean }
  | { json: string }
  /** What a flag says when it has no value. */
  | { on: boolean }
  | { stdin: true }
  | { file: string }
  /** A value that has its type already, from a record, a settings file or a model. */
  | { value: unknown; isFromModel?: boolean };

export interface Input {
  /** The members that a dotted option leads through. */
  path: string[];
  raw: Raw;
  /** How a message names it. */
  spelled: string;
  isPositional?: boolean;
  /** The environment variable or the settings file that it is from. It counts only where nothing else gives a value. */
  fallback?: string;
}

export interface Binding {
  form: Form;
  /** By the option that holds the value. An unknown option has one made up for it. */
  inputs: Map<Option, Input[]>;
  /** The words that are appended to an opaque call. */
  surplus: Input[];
  /** The order of what follows the named arguments: an unknown option's key, or `null` for the next word. */
  tail: (string | null)[];
  positionals: string[];
  afterDashes?: string[];
}

export function emptyBinding(form: Form): Binding {
  return { form, inputs: new Map(), surplus: [], tail: [], positionals: [] };
}

/** A binding that can be added to without changing the first. */
export function copyOf(binding: Binding): Binding {
  const inputs = new Map<Option, Input[]>();
  for (const [option, own] of binding.inputs) inputs.set(option, [...own]);
  const { form, surplus, tail, positionals, afterDashes } = binding;
  return { form, inputs, surplus: [...surplus], tail: [...tail], positionals, afterDashes };
}

export function optionNamed({ options }: Form, name: string): Option {
  return options.find((option) => option.name === name)!;
}

/** The option that stands for one that the form does not name. */
export function unknownOption(form: Form, name: string): Option {
  const { type = UNKNOWN, enforced = false } = collectorOf(form) ?? {};
  return { name, type, enforced };
}

/** A member's value goes to the object that holds it. */
export function addInput({ form, inputs }: Binding, option: Option, given: Input): void {
  const { memberOf } = option;
  // A function whose default is a dash has its own meaning for one.
  const isOwnDash = "stdin" in given.raw && option.default?.value === "-" && !given.path.length;
  const input = isOwnDash ? { ...given, raw: { text: "-" } } : given;
  if (!memberOf) append(inputs, option, input);
  else append(inputs, optionNamed(form, memberOf.option), { ...input, path: [memberOf.key, ...input.path] });
}

/** What has already been given for an option, or for the member of it at `path`. */
export function inputFor({ form, inputs }: Binding, option: Option, path: string[] = []): Input | undefined {
  const { memberOf } = option;
  const given = inputs.get(memberOf ? optionNamed(form, memberOf.option) : option);
  if (!given) return undefined;
  const keys = memberOf ? [memberOf.key, ...path] : path;
  return given.find((input) => keys.every((key, depth) => input.path[depth] === key));
}

export const isListOption = ({ type }: Option): boolean => variantsOf(type).some(isList);

/** Whether an option takes nothing but a list. One that takes a single value too is content with one word. */
export const isOnlyList = ({ type }: Option): boolean =>
  variantsOf(type).some(isList) && variantsOf(type).every((variant) => isList(variant) || variant.kind === "null");

/** The parameters that words can fill, in order, and the one that takes however many are left. */
export function positionalOptions(form: Form): { single: Option[]; collecting?: Option } {
  const all = form.slots.flatMap((slot) => slot.kind === "value" ? optionNamed(form, slot.option) : []);
  const options = all.filter((option) => isTypeable(option) && !option.counted);
  const last = options.at(-1);
  const collects = last && (last.rest || (!form.appendsWords && isListOption(last)));
  return collects ? { single: options.slice(0, -1), collecting: last } : { single: options };
}

export const isNamedLikeOptions = (name: string): boolean => /^(opt(ion)?s|config|settings)$/.test(name);

/** Whether a parameter is an object of settings, which a plain word can't be meant for. */
export function isOptionsObject({ name, type }: Option): boolean {
  const kinds = variantsOf(type).map(({ kind }) => kind).filter((kind) => kind !== "null" && kind !== "function");
  return kinds.every((kind) => kind === "object" || (kind === "unknown" && isNamedLikeOptions(name)));
}

/** How many of the values are a `-`. */
export function dashesIn({ inputs, surplus }: Binding): number {
  return [...inputs.values(), surplus].flat().filter(({ raw }) => "stdin" in raw).length;
}

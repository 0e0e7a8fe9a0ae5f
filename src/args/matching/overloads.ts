// Picks the form that a command line fits best.
import { remembering } from "../../base/collections.ts";
import type { Form } from "../../base/command_model.ts";
import { orUsageError, UsageError } from "../../base/errors.ts";
import { getOwn } from "../../base/objects.ts";
import { missingFrom } from "../required.ts";
import { type Values, valuesOf } from "../values/convert.ts";
import { untyped } from "../values/scalars.ts";
import { addFallbacks, bind, SurplusWord, type Surroundings } from "./bind.ts";
import { type Binding, copyOf, type Input } from "./binding.ts";
import { UnknownOption } from "./flag_values.ts";
import type { Token } from "./tokens.ts";

export interface Bound {
  binding: Binding;
  values: Values;
  /** There is a `-` or a file among the values, which is not read yet. */
  isUnread: boolean;
  /** The other overloads that fit as well, as far as can be told without reading that. */
  rivals?: Binding[];
}

/** Stands for stdin or a file, which is read only once the rest of the command line is known to be right. */
const UNREAD = (): unknown => Object.create(null);

const looksLikeJson = (text: string): boolean => /^[[{]/.test(text);

/** Whether a word became something other than what it looks like: `5` a string, or `[1]` not an array. */
export function isSurprise(text: string, value: unknown): boolean {
  return `${typeof value}` !== (looksLikeJson(text) ? "object" : typeof untyped(text));
}

function surprisesIn(inputs: Input[], value: unknown): number {
  const words = inputs.flatMap(({ raw, path }) => "text" in raw && !path.length ? raw.text : []);
  if (words.length < inputs.length) return 0;
  if (words.length === 1) return Number(isSurprise(words[0], value));
  return Array.isArray(value) ? words.filter((word, index) => isSurprise(word, value[index])).length : 0;
}

/** Whether several words, each of them a whole list, were made the items of another list. */
function isPile(inputs: Input[]): boolean {
  return inputs.length > 1 &&
    inputs.every(({ raw, isPositional }) => isPositional && "text" in raw && raw.text[0] === "[");
}

/** The ways in which a form fits badly, the gravest first. */
function flawsOf({ binding, values: { args } }: Bound): number[] {
  const { form } = binding;
  const inputs = [...binding.inputs];
  const flaws = {
    isFallback: form.fallback ?? false,
    missing: missingFrom(form, args).length,
    breaksAdvisoryType: orUsageError(() => valuesOf(binding, { read: UNREAD, strictly: true })) instanceof UsageError,
    absent: form.options.filter(({ name, expected }) => expected && getOwn(args, name) === undefined).length,
    piles: inputs.filter(([{ rest }, own]) => !rest && isPile(own)).length,
    callsBack: form.options.some(({ supplied }) => supplied === "callback"),
    surprises: inputs.reduce((sum, [{ name }, own]) => sum + surprisesIn(own, getOwn(args, name)), 0),
  };
  return Object.values(flaws).map(Number);
}

const compareFlaws = (a: number[], b: number[]): number => a.map((flaw, at) => flaw - b[at]).find(Boolean) ?? 0;

/** The error that says most is the one from the form that understood most of the line. */
function errorRank(error: UsageError): number {
  if (error instanceof UnknownOption) return 2;
  return error instanceof SurplusWord ? 1 : 0;
}

function converted(binding: Binding): Bound {
  let isUnread = false;
  const read = (): unknown => {
    isUnread = true;
    return UNREAD();
  };
  const values = valuesOf(binding, { read });
  return { binding, values, isUnread };
}

/** `bindTo` matches what was given to one form. */
export function bestOf(forms: Form[], bindTo: (form: Form) => Binding): Bound {
  if (forms.length === 1) return converted(bindTo(forms[0]));
  const attempts = forms.map((form) => orUsageError(() => converted(bindTo(form))));
  const [error] = attempts.filter((each) => each instanceof UsageError).sort((a, b) => errorRank(a) - errorRank(b));
  const [best, ...others] = attempts
    .flatMap((bound) => bound instanceof UsageError ? [] : { bound, flaws: flawsOf(bound) })
    .sort((a, b) => compareFlaws(a.flaws, b.flaws));
  // A fallback stands in for names that the declared forms lack, not for values that they refuse.
  if (!best || (best.bound.binding.form.fallback && error && errorRank(error) === 0)) throw error;
  const rivals = others.filter(({ flaws }) => compareFlaws(flaws, best.flaws) === 0).map(({ bound }) => bound.binding);
  return { ...best.bound, rivals };
}

/** Binds a command line. `addMore` may add what a record gives, and the line is still matched only once. */
export type Binder = (addMore?: (binding: Binding) => void) => Bound;

export function binderFor(forms: Form[], tokens: readonly Token[], surroundings: Surroundings): Binder {
  const matched = remembering((form: Form) => bind(form, tokens, surroundings));
  return (addMore) =>
    bestOf(forms, (form) => {
      const binding = copyOf(matched(form));
      addMore?.(binding);
      addFallbacks(binding, surroundings);
      return binding;
    });
}

export const bindBest = (forms: Form[], tokens: readonly Token[], surroundings: Surroundings): Bound =>
  binderFor(forms, tokens, surroundings)();

// Picks the form that a command line fits.
import type { Form } from "../../base/command_model.ts";
import { orUsageError, UsageError } from "../../base/errors.ts";
import { getOwn } from "../../base/objects.ts";
import { missingFrom } from "../required.ts";
import { untyped } from "../values/scalars.ts";
import { bind, type Binding, SurplusWord, type Surroundings, type Values, valuesOf } from "./bind.ts";
import { UnknownOption } from "./flag_values.ts";
import type { Token } from "./tokens.ts";

export interface Bound {
  binding: Binding;
  values: Values;
  /** There is a `-` or a file among them, which is not read yet. */
  isUnread: boolean;
}

/** Stands for stdin or a file, which is read only once the rest of the command line is known to be right. */
const UNREAD = (): unknown => Object.create(null);

/** How many words became something other than what they look like: `5` a string, or `[1]` not an array. */
function surprises({ inputs }: Binding, args: Record<string, unknown>): number {
  return [...inputs].filter(([{ name }, [{ raw, path }, ...more]]) => {
    if (more.length || path.length || !("text" in raw)) return false;
    return `${typeof getOwn(args, name)}` !== (/^[[{]/.test(raw.text) ? "object" : typeof untyped(raw.text));
  }).length;
}

/** Lower is better. */
function cost({ binding, values: { args } }: Bound): number[] {
  const { form } = binding;
  const isAdvisoryMisfit = orUsageError(() => valuesOf(binding, UNREAD, true)) instanceof UsageError;
  const absent = form.options.filter(({ name, expected }) => expected && getOwn(args, name) === undefined);
  const missing = missingFrom(form, args).length;
  const callsBack = form.options.some(({ supplied }) => supplied === "callback");
  return [form.fallback, missing, isAdvisoryMisfit, absent.length, callsBack, surprises(binding, args)].map((part) =>
    Number(part ?? 0)
  );
}

/** The error that says most is the one from the form that understood most of the line. */
const errorRank = (error: UsageError): number =>
  error instanceof UnknownOption ? 2 : error instanceof SurplusWord ? 1 : 0;

/** `bindTo` matches what was given to one form. */
export function bestOf(forms: Form[], bindTo: (form: Form) => Binding): Bound {
  const attempts = forms.map((form) =>
    orUsageError(() => {
      const binding = bindTo(form);
      let isUnread = false;
      const values = valuesOf(binding, () => (isUnread = true, UNREAD()));
      const bound = { binding, values, isUnread };
      return { ...bound, cost: forms.length > 1 ? cost(bound) : [] };
    })
  );
  const errors = attempts.filter((attempt) => attempt instanceof UsageError).sort((a, b) =>
    errorRank(a) - errorRank(b)
  );
  const fits = attempts.flatMap((attempt) => attempt instanceof UsageError ? [] : attempt)
    .sort((a, b) => a.cost.map((part, index) => part - b.cost[index]).find(Boolean) ?? 0);
  // A fallback stands in for names that the declared forms lack, not for values that they refuse.
  if (!fits.length || (fits[0].binding.form.fallback && errors[0] && !errorRank(errors[0]))) throw errors[0];
  return fits[0];
}

export function bindBest(forms: Form[], tokens: readonly Token[], surroundings: Surroundings): Bound {
  const plain = orUsageError(() => bestOf(forms, (form) => bind(form, tokens, surroundings)));
  if (!(plain instanceof UsageError)) return plain;
  // `--files a b` is read as one list only where the line would otherwise be refused.
  const listed = orUsageError(() => bestOf(forms, (form) => bind(form, tokens, surroundings, true)));
  if (!(listed instanceof UsageError)) return listed;
  throw plain instanceof SurplusWord ? listed : plain;
}

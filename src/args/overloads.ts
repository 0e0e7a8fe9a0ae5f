// Picks the form that a command line fits.
import type { Form } from "../base/command.ts";
import { orUsageError, UsageError } from "../base/errors.ts";
import { getOwn } from "../base/records.ts";
import { bind, type Binding, SurplusWord, type Surroundings, type Values, valuesOf } from "./bind.ts";
import { UnknownOption } from "./flag_values.ts";
import { missingFrom } from "./required.ts";
import { untyped } from "./scalars.ts";
import type { Token } from "./tokens.ts";

export interface Bound {
  binding: Binding;
  /** A `-` among them is not read yet. */
  values: Values;
}

/** Stands for stdin, which is read only once the rest of the command line is known to be right. */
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
  return [form.fallback, missing, isAdvisoryMisfit, absent.length, surprises(binding, args)].map((part) =>
    Number(part ?? 0)
  );
}

/** The error that says most is the one from the form that understood most of the line. */
const errorRank = (error: UsageError): number =>
  error instanceof UnknownOption ? 2 : error instanceof SurplusWord ? 1 : 0;

export function bindBest(forms: Form[], tokens: readonly Token[], surroundings: Surroundings): Bound {
  const attempts = forms.map((form) =>
    orUsageError(() => {
      const binding = bind(form, tokens, surroundings);
      const bound = { binding, values: valuesOf(binding, UNREAD) };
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

// Puts the schemas of one parameter together into one function, which runs each on its own part of the value.

import { isHolder, isPlainObject, setOwn } from "../../base/objects.ts";
import {
  type Parse,
  pathOf,
  type SchemaPlace,
  type SchemaUse,
  type StandardSchema,
  type Validated,
} from "../../base/schemas.ts";
import { andThen, type Eventually, isThenable } from "../../base/thenables.ts";

type Place = SchemaUse["at"];

/** Runs several parsers in turn, and waits only if one does. */
function inTurn<T>(
  items: T[],
  parse: (item: T) => Eventually<Validated>,
  done: Validated[] = [],
): Eventually<Validated[]> {
  while (done.length < items.length) {
    const result = parse(items[done.length]);
    if (isThenable(result)) return Promise.resolve(result).then((settled) => inTurn(items, parse, [...done, settled]));
    done.push(result);
  }
  return done;
}

/** A function that takes the input type parses for itself, so it gets the checked value as it was given. */
export function parserOf(schema: StandardSchema, side: SchemaPlace["side"]): Parse {
  const standard = schema["~standard"];
  if (side === "output") return (value) => standard.validate(value);
  return (value) => andThen(standard.validate(value), ({ issues }) => issues ? { issues } : { value });
}

/** For an intersection: each schema sees the value without the members that are declared beside it. */
export function parserOfAll(parsers: Parse[], others: string[] = []): Parse {
  if (parsers.length === 1 && !others.length) return parsers[0];
  return (value) => {
    const entries = Object.entries(Object(value));
    const [own, beside] = [false, true].map((isOther) =>
      Object.fromEntries(entries.filter(([key]) => others.includes(key) === isOther))
    );
    return andThen(inTurn(parsers, (parse) => parse(own)), (results) => {
      const issues = results.flatMap(({ issues = [] }) => [...issues]);
      return issues.length ? { issues } : { value: Object.assign({}, ...results.map(({ value }) => value), beside) };
    });
  };
}

/** A parser for a whole, of which `parse` takes the part at a place. */
export function parserAt([key, ...rest]: Place, parse: Parse): Parse {
  if (key === undefined) return parse;
  const inner = parserAt(rest, parse);
  return (whole) => {
    if (!isHolder(whole) || whole instanceof Map) return { value: whole };
    const keys = key === null ? [...(whole as unknown as unknown[]).keys()] : [key];
    return andThen(inTurn<string | number>(keys, (each) => inner(whole[each])), (results) => {
      const issues = results.flatMap(({ issues = [] }, at) =>
        Array.from(issues, (issue) => ({ message: issue.message, path: [keys[at], ...pathOf(issue)] }))
      );
      if (issues.length) return { issues };
      const copy = Array.isArray(whole) ? [...whole] : isPlainObject(whole) ? { ...whole } : whole;
      for (const [at, { value }] of results.entries()) if (value !== undefined) setOwn(copy, String(keys[at]), value);
      return { value: copy };
    });
  };
}

/** Each gets what the one before it has given. */
export function oneAfterAnother([first, ...rest]: Parse[]): Parse {
  if (!rest.length) return first;
  const next = oneAfterAnother(rest);
  return (value) => andThen(first(value), (result) => result.issues ? result : next(result.value));
}

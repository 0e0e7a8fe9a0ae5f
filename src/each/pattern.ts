// A shortcut for `--each`. Nearly all records of a file have the same shape, and binding each one afresh would take
// longer than most functions do. So one record that was bound the usual way serves as a pattern for the next ones.
//
// For `add(name, { age })` and the row `Ada,36`, the pattern is the call `[<0>, { age: <1> }]` and a reader for each
// column. The row `Grace,45` then needs only those two readers. Whatever is in doubt gives `undefined`, and the record
// goes the usual way, so it is always safe to give up here. tests/library/pattern_test.ts compares the two ways.
import { toCall } from "../args/call.ts";
import { cellText, typeAt } from "../args/filling/fill.ts";
import type { Binding, Input, Raw } from "../args/matching/binding.ts";
import type { Bound } from "../args/matching/overloads.ts";
import { fitsAsIs } from "../args/values/fits_as_is.ts";
import { fromJson } from "../args/values/from_json.ts";
import { fromText } from "../args/values/from_text.ts";
import { lacksIn, memberAt } from "../args/values/members.ts";
import { SCALARS } from "../args/values/scalars.ts";
import { groupBy } from "../base/collections.ts";
import { type Call, isChecked, type Option } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { isPlainObject, isRecord, setOwn } from "../base/objects.ts";
import { hasKind, isList, itemAt, type Type, variantsOf } from "../base/type.ts";
import type { Prepared } from "../call/caller.ts";
import type { DataRecord } from "../formats/record.ts";
import { type Builder, builderFor, Mark } from "./template.ts";

/** What a record gives, field by field. A plain line is one field with no key. */
interface Fields {
  keys: readonly string[];
  values: readonly unknown[];
}

export interface Pattern {
  /** Converts the fields of a record. It gives `undefined` for a record that must be bound the usual way. */
  read(record: DataRecord): unknown[] | undefined;
  /** What `prepare` would make of those values, before any schema has run. */
  prepared(values: unknown[]): Prepared;
}

/** Converts one field, or gives `undefined` if it can't. */
type Reader = (field: unknown) => unknown;

const NO_KEYS: string[] = [];
const SHORT_DECIMAL = /^\d{1,15}(\.\d{1,15})?$/;
/** Text that may be JSON, a function or a list of numbers is left to the usual way, which may refuse it. */
const NEEDS_A_LOOK = /^\s*[[{]|=>|\d,\s*\d|^(async|function)\b/;

function fieldsOf(record: DataRecord): Fields {
  if ("cells" in record) return { keys: record.columns, values: record.cells };
  if ("text" in record) return { keys: NO_KEYS, values: [record.text] };
  const { value } = record;
  return isRecord(value)
    ? { keys: Object.keys(value), values: Object.values(value) }
    : { keys: NO_KEYS, values: [value] };
}

const isSimple = (type: Type): boolean =>
  variantsOf(type).every(({ kind }) => kind === "literal" || kind === "unknown" || Object.hasOwn(SCALARS, kind));

/** Whether an input's value depends on nothing but its own field. */
function standsAlone(option: Option, { path }: Input, record: DataRecord): boolean {
  if (option.rest || option.counted || path.length > 1) return false;
  const objects = variantsOf(option.type).filter(({ kind }) => kind === "object");
  return ("value" in record || isSimple(typeAt({ option, path }))) && objects.length < 2;
}

/** A list that starts with a plain value is one that the usual way may refuse, if its items have no type. */
const isOpenList = (type: Type): boolean =>
  variantsOf(type).some((each) => each.kind === "unknown" || (isList(each) && hasKind(itemAt(each, 0), "unknown")));

/** With `isKept`, the record is looked at again after the call, so the function must get a copy. */
function jsonReader(type: Type, enforced: boolean, isKept: boolean): Reader {
  const to = { where: "", enforced };
  const fits = fitsAsIs(type);
  const isOpen = isOpenList(type);
  return (value) => {
    if (typeof value !== "object") {
      if (`${typeof value}` === type.kind) return value;
      if (typeof value === "string" && NEEDS_A_LOOK.test(value)) return undefined;
      return fits(value) ? value : fromJson(type, value, to);
    }
    if (value === null || (isOpen && Array.isArray(value))) return undefined;
    if (!isKept && fits(value)) return value;
    const converted = fromJson(type, value, to);
    return lacksIn(type, converted).length ? undefined : converted;
  };
}

function readerFor(type: Type, enforced: boolean, record: DataRecord, isKept: boolean): Reader {
  if ("value" in record) return jsonReader(type, enforced, isKept);
  const to = { where: "", enforced };
  if (type.kind === "string") return (text) => typeof text === "string" ? text : undefined;
  const isCell = "cells" in record;
  const isFree = !enforced || variantsOf(type).some(({ kind }) => kind === "unknown");
  return (text) => {
    if (typeof text !== "string") return undefined;
    if (type.kind === "number" && SHORT_DECIMAL.test(text)) return Number(text);
    return isFree && NEEDS_A_LOOK.test(text) ? undefined : fromText(type, isCell ? cellText(text, type) : text, to);
  };
}

/** The values of a bound record with a mark in the place of each field's, and the reader of each field. */
interface Marked {
  args: Args;

  readers: (Reader | undefined)[];
}

/** It gives `undefined` if the value of some field does not simply go to one place. */
function markFields(
  record: DataRecord,
  raws: (Raw | undefined)[],
  { binding, values }: Bound,
  isKept: boolean,
): Marked | undefined {
  const marks = raws.map((_, index) => new Mark(index));
  const readers: Marked["readers"] = raws.map(() => undefined);
  const args = { ...values.args };
  const places = new Map(raws.map((raw, index) => [raw, index]));
  for (const [option, inputs] of binding.inputs) {
    const byMember = groupBy(inputs, ({ path }) => path[0]);
    if (isPlainObject(args[option.name])) args[option.name] = { ...args[option.name] };
    for (const input of inputs.filter(({ raw }) => places.has(raw))) {
      const index = places.get(input.raw)!;
      const [key] = input.path;
      const rivals = key === undefined ? inputs : byMember.get(key)!;
      const holder = args[option.name];
      if (!standsAlone(option, input, record) || rivals.length > 1) return undefined;
      if (key !== undefined && !isPlainObject(holder)) return undefined;
      readers[index] = readerFor(typeAt({ option, path: input.path }), isChecked(option), record, isKept);
      const name = key && (memberAt(option.type, key)?.name ?? key);
      setOwn(name === undefined ? args : holder, name ?? option.name, marks[index]);
    }
  }
  // A `null` was left out, where the next record may have a value.
  return raws.some((raw, index) => raw && !readers[index]) ? undefined : { args, readers };
}

/** Converts a record that has the same keys and the same empty fields as the first. */
function readLike(first: Fields, readers: Marked["readers"], record: DataRecord): unknown[] | undefined {
  const { keys, values: fields } = fieldsOf(record);
  if (fields.length !== first.values.length || keys.length !== first.keys.length) return undefined;
  const values = new Array(fields.length);
  for (let at = 0; at < fields.length; at++) {
    if (keys[at] !== first.keys[at]) return undefined;
    if ((fields[at] === undefined) !== (first.values[at] === undefined)) return undefined;
    const reader = readers[at];
    if (!reader) continue;
    values[at] = reader(fields[at]);
    if (values[at] === undefined) return undefined;
  }
  return values;
}

/** Most calls have no hook and no journal to look at their values by name, so those are made only when asked for. */
class PreparedByPattern implements Prepared {
  constructor(
    readonly binding: Binding,
    public call: Call,
    private readonly buildArgs: Builder,
    private readonly values: unknown[],
  ) {}

  get args(): Args {
    return this.buildArgs(this.values) as Args;
  }
}

/** `raws` are what `fillRow` made of the record's fields. There is no pattern where values could steer the binding. */
export function patternOf(
  record: DataRecord,
  raws: (Raw | undefined)[],
  bound: Bound,
  isKept: boolean,
): Pattern | undefined {
  const { binding, values: { surplus } } = bound;
  if (binding.surplus.length) return undefined;
  const marked = markFields(record, raws, bound, isKept);
  if (!marked) return undefined;
  const { args, readers } = marked;
  const [buildArgs, buildCall] = [builderFor(args), builderFor(toCall(binding, args, surplus))];
  if (!buildArgs || !buildCall) return undefined;

  const first = fieldsOf(record);
  return {
    read(next): unknown[] | undefined {
      try {
        return readLike(first, readers, next);
      } catch {
        // The usual way meets the same error, and says which column it is about.
        return undefined;
      }
    },
    prepared: (values) => new PreparedByPattern(binding, buildCall(values) as Call, buildArgs, values),
  };
}

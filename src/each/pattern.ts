// Nearly all records of a file have one of a few shapes, and binding each one afresh would take longer than most
// functions do. So a record that was bound serves as a pattern for the next ones of its shape.
//
// For `add(name, { age })` and the row `Ada,36`, the pattern is the call `[<0>, { age: <1> }]` and the converter of each
// column. The row `Grace,45` then needs only those two. A record that they refuse is bound afresh, which says why, so it
// is always safe to give up here. tests/library/pattern_test.ts checks that a record's place in a file changes nothing.
import { toCall } from "../args/call.ts";
import { wordOfCellFor } from "../args/filling/fill.ts";
import type { Binding, Input, Raw } from "../args/matching/binding.ts";
import type { Bound } from "../args/matching/overloads.ts";
import { misreadingOf } from "../args/misreadings.ts";
import { converterFor } from "../args/values/convert.ts";
import { lacksIn, memberAt } from "../args/values/members.ts";
import { groupBy } from "../base/collections.ts";
import type { Call, Form, Option } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { isPlainObject, isRecord, setOwn } from "../base/objects.ts";
import { type Type, UNKNOWN, variantsOf } from "../base/type.ts";
import type { Prepared } from "../call/caller.ts";
import type { DataRecord } from "../formats/record.ts";
import { type Builder, builderFor, Mark } from "./template.ts";

/** What a record gives, field by field. A plain line is one field with no key. */
export interface Fields {
  keys: readonly string[];
  values: readonly unknown[];
}

export interface Pattern {
  /** Whether a record has the same keys as the pattern's own, and the same fields empty or `null`. */
  fits(fields: Fields): boolean;
  /** What `prepare` would make of such a record before any schema has run, or `undefined` if it must be bound afresh. */
  prepared(fields: Fields): Prepared | undefined;
}

/** Converts one field. It throws, or gives `undefined`, for one that must be looked at with its whole record. */
type Reader = (field: unknown) => unknown;

const NO_KEYS: string[] = [];

export function fieldsOf(record: DataRecord): Fields {
  if ("cells" in record) return { keys: record.columns, values: record.cells };
  if ("text" in record) return { keys: NO_KEYS, values: [record.text] };
  const { value } = record;
  return isRecord(value)
    ? { keys: Object.keys(value), values: Object.values(value) }
    : { keys: NO_KEYS, values: [value] };
}

/** An empty field and a `null` are bound in their own ways, and in the same way in every record. */
const stateOf = (field: unknown): number => field === undefined ? 0 : field === null ? 1 : 2;
const hasValue = (field: unknown): boolean => field !== undefined && field !== null;

/** It is the same for the records that fit one pattern, and seldom for others. */
export function shapeOf({ keys, values }: Fields): number {
  let hash = 0;
  for (let at = 0; at < values.length; at++) {
    const key = keys[at] ?? "";
    const ofKey = key.length * 131 + key.charCodeAt(0) * 17 + key.charCodeAt(key.length - 1) || 0;
    hash = Math.imul(hash, 1_000_003) + ofKey * 3 + stateOf(values[at]) | 0;
  }
  return hash;
}

function isLike(first: Fields, { keys, values }: Fields): boolean {
  if (values.length !== first.values.length || keys.length !== first.keys.length) return false;
  for (let at = 0; at < values.length; at++) {
    if (keys[at] !== first.keys[at] || stateOf(values[at]) !== stateOf(first.values[at])) return false;
  }
  return true;
}

function refuseToRead(): never {
  throw new Error("A file is read only for a record that is bound afresh.");
}

function readerFor(option: Option, type: Type, input: Input, isCell: boolean): Reader {
  const convert = converterFor(option, type, input, refuseToRead);
  const isText = "text" in input.raw;

  const toWord = isCell ? wordOfCellFor(type) : undefined;
  return (field) => {
    if (isText && typeof field !== "string") return undefined;
    const value = convert(toWord ? toWord(field as string) : field);
    if (misreadingOf({ value, type, flag: "", isVerbatim: !isText })) return undefined;
    return option.enforced && typeof value === "object" && lacksIn(type, value).length ? undefined : value;
  };
}

/** Puts a mark in the place of each field's value, and collects the readers of those fields. */
class Marker {
  readonly readers: (Reader | undefined)[];
  /** The index of each field that has a value, by what was made of it. */
  readonly #indexes = new Map<Raw | undefined, number>();

  constructor(private readonly form: Form, private readonly record: DataRecord, raws: (Raw | undefined)[]) {
    const { values } = fieldsOf(record);
    this.readers = raws.map(() => undefined);
    raws.forEach((raw, index) => raw && hasValue(values[index]) && this.#indexes.set(raw, index));
  }

  /** Whether each field that has a value goes to one place, whatever that value is. */
  get isComplete(): boolean {
    return [...this.#indexes.values()].every((index) => this.readers[index]);
  }

  #mark(option: Option, type: Type, input: Input): Mark | undefined {
    const index = this.#indexes.get(input.raw)!;
    const getsMembers = !input.path.length &&
      this.form.options.some(({ supplied, memberOf }) => supplied && memberOf?.option === option.name);
    const isQuotedCell = "cells" in this.record && !("text" in input.raw);
    if (option.rest || option.counted || getsMembers || isQuotedCell) return undefined;
    this.readers[index] = readerFor(option, type, input, "cells" in this.record);
    return new Mark(index);
  }

  /** `inputs` are those that the value was made from, and it lies `depth` keys deep in the option. */
  marked(option: Option, type: Type, value: unknown, inputs: Input[], depth = 0): unknown {
    if (!inputs.some(({ raw }) => this.#indexes.has(raw))) return value;
    if (inputs.some(({ path }) => path.length === depth)) {
      return inputs.length === 1 ? this.#mark(option, type, inputs[0]) : undefined;
    }
    // In a union, the value of one member may decide the types of the others.
    if (!isPlainObject(value) || variantsOf(type).filter(({ kind }) => kind === "object").length > 1) return undefined;
    const copy = { ...value };
    for (const [name, own] of groupBy(inputs, ({ path }) => memberAt(type, path[depth])?.name ?? path[depth])) {
      setOwn(copy, name, this.marked(option, memberAt(type, name)?.type ?? UNKNOWN, value[name], own, depth + 1));
    }
    return copy;
  }
}

interface Builders {
  args: Builder;
  call(values: unknown[]): Call;
}

function buildersFor(args: Args, { instanceOf, ...lists }: Call): Builders | undefined {
  const [byName, own, forConstructor, forProviders] = [args, lists.args, lists.constructorArgs, lists.providerArgs]
    .map(builderFor);
  if (!byName || !own || !forConstructor || !forProviders) return undefined;
  return {
    args: byName,
    call: (values) => ({
      args: own(values) as unknown[],
      constructorArgs: forConstructor(values) as unknown[],
      providerArgs: forProviders(values) as unknown[][],
      instanceOf,
    }),
  };
}

/** A check needs no call, and only a hook or a journal needs the values by name, so each is made when it is asked for. */
class PreparedByPattern implements Prepared {
  #call?: Call;

  constructor(readonly binding: Binding, private readonly build: Builders, private readonly values: unknown[]) {}

  get args(): Args {
    return this.build.args(this.values) as Args;
  }

  get call(): Call {
    return this.#call ??= this.build.call(this.values);
  }

  set call(call: Call) {
    this.#call = call;
  }
}

function readAll(readers: (Reader | undefined)[], fields: readonly unknown[]): unknown[] | undefined {
  const values = new Array(fields.length);
  try {
    for (let at = 0; at < fields.length; at++) {
      if (readers[at] && (values[at] = readers[at]!(fields[at])) === undefined) return undefined;
    }
    return values;
  } catch {
    // Binding the record afresh meets the same error, and says which column it is about.
    return undefined;
  }
}

/** `raws` are what `fillRow` made of the record's fields. There is no pattern where values could steer the binding. */
export function patternOf(
  record: DataRecord,
  raws: (Raw | undefined)[],
  { binding, values }: Bound,
): Pattern | undefined {
  const marker = new Marker(binding.form, record, raws);
  const args = { ...values.args };
  for (const [option, inputs] of binding.inputs) {
    setOwn(args, option.name, marker.marked(option, option.type, args[option.name], inputs));
  }
  const isUsable = marker.isComplete && !binding.surplus.length;
  const builders = isUsable && buildersFor(args, toCall(binding, args, values.surplus));
  if (!builders) return undefined;
  const first = fieldsOf(record);
  return {
    fits: (fields) => isLike(first, fields),
    prepared(fields): Prepared | undefined {
      const converted = readAll(marker.readers, fields.values);
      return converted && new PreparedByPattern(binding, builders, converted);
    },
  };
}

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
import {
  destructuredUnions,
  disputedLeaves,
  objectOfLeaves,
  objectsMeant,
  type ObjectUnion,
  objectUnionOf,
} from "../args/values/object_unions.ts";
import { groupBy } from "../base/collections.ts";
import type { Call, Form, Option } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { isPlainObject, isRecord, setOwn } from "../base/objects.ts";
import { type Type, UNKNOWN } from "../base/type.ts";
import type { Prepared } from "../call/caller.ts";
import type { DataRecord } from "../formats/record.ts";
import { type Builder, builderFor, Mark } from "./template.ts";

/** What a record gives, field by field. A plain line is one field with no key. */
export interface Fields {
  keys: readonly string[];
  values: readonly unknown[];
}

export interface Pattern {
  /** Whether a record has the same keys as the pattern's own, the same fields empty or `null`, and is of the same kind. */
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
  /** The indexes of the fields that choose an object of a union. */
  readonly deciding: number[] = [];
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

  /** The type that the members of a union have in every record of this kind, if there is one such type. */
  #narrowed(union: ObjectUnion, members: Map<string, Input[]>, value: Args, isEnforced: boolean): Type | undefined {
    if (!union.disputed.some((name) => members.has(name))) return union.type;
    const deciding = union.deciding.flatMap((name) => members.get(name) ?? []);
    this.deciding.push(...deciding.flatMap(({ raw }) => this.#indexes.get(raw) ?? []));
    const [only, other] = objectsMeant(union.objects, value, Object.keys(value));
    return only && !other && isEnforced ? union.narrowedTo(only) : undefined;
  }

  /** The values of a binding, with the marks in them. A field that can't be marked leaves this marker incomplete. */
  markedArgs({ inputs }: Binding, values: Args): Args {
    const types = new Map<Option, Type>();
    for (const destructured of destructuredUnions(this.form)) {
      const given = destructured.leaves.filter(([, option]) => inputs.has(option));
      const members = new Map(given.map(([key, option]) => [key, inputs.get(option)!]));
      const isEnforced = given.some(([, { enforced }]) => enforced);
      const meant = this.#narrowed(destructured.union, members, objectOfLeaves(destructured, values), isEnforced);
      if (!meant) return values;
      for (const [option, type] of disputedLeaves(destructured, meant)) types.set(option, type);
    }
    const args = { ...values };
    for (const [option, own] of inputs) {
      setOwn(args, option.name, this.#marked(option, types.get(option) ?? option.type, args[option.name], own));
    }
    return args;
  }

  /** `inputs` are those that the value was made from, and it lies `depth` keys deep in the option. */
  #marked(option: Option, whole: Type, value: unknown, inputs: Input[], depth = 0): unknown {
    if (!inputs.some(({ raw }) => this.#indexes.has(raw))) return value;
    if (inputs.some(({ path }) => path.length === depth)) {
      return inputs.length === 1 ? this.#mark(option, whole, inputs[0]) : undefined;
    }
    if (!isPlainObject(value)) return undefined;
    const members = groupBy(inputs, ({ path }) => memberAt(whole, path[depth])?.name ?? path[depth]);
    const union = objectUnionOf(whole);
    const type = union ? this.#narrowed(union, members, value, option.enforced) : whole;
    if (!type) return undefined;
    const copy = { ...value };
    for (const [name, own] of members) {
      setOwn(copy, name, this.#marked(option, memberAt(type, name)?.type ?? UNKNOWN, value[name], own, depth + 1));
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

/** For the records of a shape that must each be bound afresh. */
export function withoutPattern(record: DataRecord): Pattern {
  const first = fieldsOf(record);
  return { fits: (fields) => isLike(first, fields), prepared: () => undefined };
}

/** `raws` are what `fillRow` made of the record's fields. The pattern prepares nothing where values could steer the binding. */
export function patternOf(record: DataRecord, raws: (Raw | undefined)[], { binding, values }: Bound): Pattern {
  const marker = new Marker(binding.form, record, raws);
  const args = marker.markedArgs(binding, values.args);
  const isUsable = marker.isComplete && !binding.surplus.length;
  const builders = isUsable && buildersFor(args, toCall(binding, args, values.surplus));
  if (!builders) return withoutPattern(record);

  const first = fieldsOf(record);
  const { deciding, readers } = marker;
  const isOfSameKind = ({ values }: Fields): boolean => deciding.every((at) => values[at] === first.values[at]);
  return {
    fits: (fields) => isLike(first, fields) && (!deciding.length || isOfSameKind(fields)),
    prepared(fields): Prepared | undefined {
      const converted = readAll(readers, fields.values);
      return converted && new PreparedByPattern(binding, builders, converted);
    },
  };
}

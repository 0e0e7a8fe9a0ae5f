// Gives the options of a command their values from one record of `--each`.
import {
  columnNames,
  fill,
  isKnownColumn,
  mayBeNumber,
  type Place,
  placeOf,
  rawOfCell,
  typeAt,
} from "../args/filling/fill.ts";
import {
  addInput,
  type Binding,
  inputFor,
  isOptionsObject,
  positionalOptions,
  type Raw,
  unknownOption,
} from "../args/matching/binding.ts";
import { UnknownOption } from "../args/matching/flag_values.ts";
import { memberAt } from "../args/values/members.ts";
import { remembering } from "../base/collections.ts";
import { collectorOf, flagOf, type Form, isTypeable, type Option } from "../base/command_model.ts";
import { UsageError } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { nearMiss } from "../base/suggest.ts";
import { escapeControls, quote, shorten } from "../base/text.ts";
import { isRequired, isUntyped, membersOf, otherValuesOf, variantsOf } from "../base/type.ts";
import type { Cell, DataRecord } from "../formats/record.ts";

/** Is told of each key that names nothing. */
export type OnUnknown = (key: string) => void;

/** Whether the place must have a value, so that an empty cell can't mean to leave it out. */
function isNeededAt({ option, path }: Place): boolean {
  if (!path.length) return Boolean((option.required || option.expected) && !option.env);
  const holder = typeAt({ option, path: path.slice(0, -1) });
  const { name } = memberAt(holder, path.at(-1)!) ?? {};
  return membersOf(holder).some((member) => member.name === name && isRequired(member));
}

/** Throws for a key that is nearly the name of an option which nothing fills, since the call would take its default. */
export function refuseNearMisses(binding: Binding, keys: string[]): void {
  const { form } = binding;
  const others = keys.filter((key) => !placeOf(form, key));
  if (!others.length) return;
  const named = new Set(keys.map((key) => placeOf(form, key)?.option));
  const open = form.options.filter((option) => isTypeable(option) && !named.has(option) && !inputFor(binding, option));
  const names = open.map(({ name, memberOf }) => memberOf?.key ?? name);
  for (const key of others) {
    const meant = nearMiss(key, names);
    if (!meant) continue;
    const remedy = `Correct it, or else give ${
      escapeControls(flagOf(open[names.indexOf(meant)]))
    } on the command line.`;
    throw new UnknownOption(`${quote(key)} names no option. Did you mean ${escapeControls(meant)}? ${remedy}`);
  }
}

/** For each field of a record: what was made of it, unless it is empty or names nothing. */
type Raws = (Raw | undefined)[];

const positionalsOf = remembering(positionalOptions, new WeakMap());

/** The parameters that neither a word nor a flag has filled, in order. */
export function openOptions({ form, inputs }: Binding): Option[] {
  const { single, collecting } = positionalsOf(form);
  const open = single.filter((option) => !inputs.has(option));
  return collecting && (collecting.rest || !inputs.has(collecting)) ? [...open, collecting] : open;
}

/** A plain line, or a JSON value that is no object, is the next parameter by position. */
function fillNext(binding: Binding, raw: Raw): Raws {
  const [option] = openOptions(binding);
  if (option) addInput(binding, option, { path: [], raw, spelled: flagOf(option), isPositional: true });
  else if (binding.form.appendsWords) binding.surplus.push({ path: [], raw, spelled: "an argument" });
  else throw new UsageError("The command has no parameter left for it.");
  return [raw];
}

/** The parameter that gets the whole record, if only one is open. Those that can be left out do not count beside it. */
function takerOfWhole(binding: Binding): Option | undefined {
  const open = openOptions(binding);
  const needed = open.filter((option) => option.expected || !(option.default || isOptionsObject(option)));
  return [open, needed].find(({ length }) => length === 1)?.[0];
}

/** A member that is only guessed from the function's body says too little: the function may want the other keys too. */
const namesOption = (place: Place | undefined): boolean => place !== undefined && !place.option.memberOf?.isGuessed;

/** One column may be meant as the value itself or as a record with one member, and only a type can say which. */
const isLoneColumnFor = ({ type }: Option, keys: string[]): boolean =>
  keys.length === 1 && type.kind === "unknown" && !type.isAny;

/** Where the keys that name no option go, if anywhere: into the parameter that takes the whole record, or an object rest. */
function placeForOthers(binding: Binding, keys: string[], isText: boolean): ((key: string) => Place) | undefined {
  const { form } = binding;
  if (collectorOf(form)) return (key) => ({ option: unknownOption(form, key), path: [] });
  if (keys.some((key) => namesOption(placeOf(form, key)))) return undefined;
  const guessed = keys.map((key) => placeOf(form, key)?.option.memberOf?.option).find(Boolean);
  const option = form.options.find(({ name }) => name === guessed) ?? takerOfWhole(binding);
  if (option && isText && isLoneColumnFor(option, keys)) return undefined;
  const canHoldIt = option && variantsOf(option.type).some(({ kind }) => /^(unknown|object|map)$/.test(kind));
  const hasOwnNames = option && membersOf(option.type).some(({ isGuessed }) => !isGuessed);
  return canHoldIt && !hasOwnNames ? (key) => ({ option, path: [key] }) : undefined;
}

/** A record of which nothing fits would call a function that waits for several values with none of them. */
function refuseIfNeeded(binding: Binding, keys: string[], isText: boolean): void {
  const open = openOptions(binding);
  if (!keys.length || !open.length || (open.length === 1 && !(isText && isLoneColumnFor(open[0], keys)))) return;
  const [given, wanted] = [keys.map(quote), columnNames([binding.form])].map((names) => shorten(names.join(", "), 200));
  const advice = isText ? " If the file has no header, name its columns with --columns." : "";
  throw new UnknownOption(`None of ${given} names an option. The options are ${escapeControls(wanted)}.${advice}`);
}

const columnLabel = remembering((key: string) => `the column ${quote(key)}`);

function fillFields(binding: Binding, keys: string[], values: unknown[], isText: boolean, onUnknown: OnUnknown): Raws {
  const places = keys.map((key) => placeOf(binding.form, key));
  const placeForOther = places.every(namesOption) ? undefined : placeForOthers(binding, keys, isText);
  if (!placeForOther && !places.some(Boolean)) refuseIfNeeded(binding, keys, isText);
  return keys.map((key, index) => {
    const place = places[index] ?? (key === "__proto__" ? undefined : placeForOther?.(key));
    const value = values[index];
    if (!place) onUnknown(key);
    if (!place) return undefined;
    const isNeeded = (): boolean => isNeededAt(place) && !inputFor(binding, place.option, place.path);
    const raw = isText ? rawOfCell(value as Cell, typeAt(place), typeof value !== "string" && isNeeded()) : { value };
    if (raw) fill(binding, place, { raw, spelled: isText ? columnLabel(key) : key });
    return raw;
  });
}

export function keysOf(record: DataRecord): string[] {
  if ("cells" in record) return record.columns;
  return "value" in record && isRecord(record.value) ? Object.keys(record.value) : [];
}

export function fillRow(binding: Binding, record: DataRecord, onUnknown: OnUnknown): Raws {
  if ("text" in record) return fillNext(binding, { text: record.text });
  if ("cells" in record) return fillFields(binding, record.columns, record.cells, true, onUnknown);
  const { value } = record;
  if (!isRecord(value)) return fillNext(binding, { value });
  return fillFields(binding, Object.keys(value), Object.values(value), false, onUnknown);
}

/** Whether a column's cells may become numbers. One that names no option may go into the whole record. */
export function takesNumbers(forms: Form[], column: string): boolean {
  const types = forms.flatMap((form) => {
    const place = placeOf(form, column);
    if (place) return typeAt(place);
    const wholes = form.options.flatMap(({ type }) => isUntyped(type) ? type : otherValuesOf(type) ?? []);
    return [...wholes, ...[collectorOf(form)?.type ?? []].flat()];
  });
  return types.some(mayBeNumber);
}

/** It is thrown for every record and every overload that is not meant, and making an error takes long. */
const outOfPlace = remembering((key: string) =>
  new UnknownOption(`${quote(key)} does not go with the others that are given.`)
);

/** Among overloads, one that has no place for a key that another has is not the one that was meant. */
export function refuseIfOthers(forms: Form[], key: string): void {
  if (forms.length > 1 && isKnownColumn(forms, key)) throw outOfPlace(key);
}

// `--with-input`: each record beside its result or its error, as one object or as one row.
import { placeOf } from "../args/filling/fill.ts";
import type { Binding } from "../args/matching/binding.ts";
import { hasSecrets, isSecretAt } from "../args/values/secret_values.ts";
import type { Form } from "../base/command_model.ts";
import { isRecord } from "../base/objects.ts";
import { MASK } from "../base/secrets.ts";
import { nearNames } from "../base/suggest.ts";
import { folded } from "../base/text.ts";
import { membersOf, partsOf, type Type } from "../base/type.ts";
import { jsonWithoutSecrets, parseExactJson, toJson } from "../formats/json.ts";
import { type AnyRecord, textOfCell } from "../formats/record.ts";
import { OrderedRow, recordOf } from "../formats/table.ts";
import { openOptions } from "./rows.ts";

/** One line of the output. */
export interface Pair {
  input: unknown;
  result?: unknown;
  error?: string;
}

/** The names of the secret options and members. */
function secretNames(forms: Form[]): string[] {
  const namesIn = (
    type: Type,
  ): string[] => [
    ...membersOf(type).flatMap(({ name, secret }) => secret ? name : []),
    ...partsOf(type).flatMap(namesIn),
  ];
  return forms.flatMap(({ options }) => options).flatMap(({ name, secret, type }) => secret ? name : namesIn(type));
}

function maskedField(forms: Form[], key: string, value: unknown): unknown {
  const places = forms.flatMap((form) => placeOf(form, key) ?? []);
  // A column that names nothing may be a secret's, misspelt.
  const own = key.split(".").at(-1)!;
  const isLike = (name: string): boolean => nearNames(own, [name]).length > 0 || folded(own).includes(folded(name));
  if (value !== "" && !places.length && secretNames(forms).some(isLike)) return MASK;
  if (value === "" || !places.some(({ option, path }) => option.secret || isSecretAt(option.type, path))) return value;
  if (!isRecord(value) || places.some(({ option }) => option.secret)) return MASK;
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [name, maskedField(forms, `${key}.${name}`, part)]),
  );
}

function contentOf(record: AnyRecord): unknown {
  if ("cells" in record) {
    return Object.fromEntries(record.columns.map((name, at) => [name, textOfCell(record.cells[at])]));
  }
  if ("text" in record) return record.text;
  return "value" in record ? record.value : null;
}

/** A record as its file has it. `line` is the command line's binding. */
export function inputOf(record: AnyRecord, forms: Form[], line: Binding): unknown {
  const content = contentOf(record);
  if (content === null || !forms.some(({ options }) => options.some(hasSecrets))) return content;
  const fields = isRecord(content) ? Object.entries(content) : [];
  const goesByName = fields.some(([key]) => forms.some((form) => placeOf(form, key)));
  if (!goesByName && openOptions(line).slice(0, 1).some(hasSecrets)) {
    return isRecord(content) ? Object.fromEntries(fields.map(([key]) => [key, MASK])) : MASK;
  }
  const masked = isRecord(content)
    ? Object.fromEntries(fields.map(([key, value]) => [key, maskedField(forms, key, value)]))
    : content;
  return parseExactJson(jsonWithoutSecrets(toJson(masked) as string));
}

type Cells = Map<string, unknown>;

/** The members of a record, or else the one value under a name of its own. */
function cellsOf(value: unknown, name: string): Cells {
  if (value === null || value === undefined) return new Map();
  const isWhole = !isRecord(value) || value instanceof Set || ArrayBuffer.isView(value);
  const plain = isWhole || typeof value.toJSON !== "function" ? value : value.toJSON();
  return new Map(isWhole || !isRecord(plain) ? [[name, value]] : Object.entries(recordOf(plain)));
}

/** The heading of each key. One that is taken gets the prefix, so that both columns are kept. */
function headingsOf(keys: Set<string>, prefix: string, taken: Set<string>): Map<string, string> {
  const headings = new Map<string, string>();
  for (const key of keys) {
    let heading = key;
    while (taken.has(heading) || (heading !== key && keys.has(heading))) heading = prefix + heading;
    taken.add(heading);
    headings.set(key, heading);
  }
  return headings;
}

/** A pair as a row, and whether the columns had room for all of it. */
export interface Placed<Label> {
  label: Label;
  pair: Pair;
  row: OrderedRow;
  fits: boolean;
}

/** Lays pairs out in columns: the input's, the result's, and `error`. It holds them until those are known. */
export class PairColumns<Label> {
  readonly #inputKeys = new Set<string>();
  readonly #resultKeys: Set<string>;
  #headings?: [input: Map<string, string>, result: Map<string, string>];
  readonly #held: { label: Label; pair: Pair }[] = [];

  /** With `waitsForAll`, as for a table, nothing is laid out before the end. */
  constructor(declared: string[], private readonly waitsForAll: boolean) {
    this.#resultKeys = new Set(declared);
  }

  /** Makes room for a record's keys, if there is still time for that. */
  expect(record: AnyRecord): void {
    if (this.#headings) return;
    const keys = "columns" in record ? record.columns : cellsOf(contentOf(record), "input").keys();
    for (const key of keys) this.#inputKeys.add(key);
  }

  /** Gives the rows that can be printed now. */
  add(label: Label, pair: Pair): Placed<Label>[] {
    this.#held.push({ label, pair });
    if (this.#headings) return this.rest();
    const resultKeys = [...cellsOf(pair.result, "result").keys()];
    for (const key of resultKeys) this.#resultKeys.add(key);
    return resultKeys.length && !this.waitsForAll ? this.rest() : [];
  }

  /** Gives the rows that are still held. */
  rest(): Placed<Label>[] {
    const taken = new Set(["error"]);
    const resultKeys = this.#resultKeys.size ? this.#resultKeys : new Set(["result"]);
    this.#headings ??= [headingsOf(this.#inputKeys, "input.", taken), headingsOf(resultKeys, "result.", taken)];
    return this.#held.splice(0).map(({ label, pair }) => ({ label, pair, ...this.#place(pair) }));
  }

  #place({ input, result, error }: Pair): { row: OrderedRow; fits: boolean } {
    const row = new OrderedRow();
    let fits = true;
    for (const [side, cells] of [cellsOf(input, "input"), cellsOf(result, "result")].entries()) {
      const headings = this.#headings![side];
      for (const [key, heading] of headings) {
        // The input is printed as its file has it, where an empty cell is no text at all.
        row.set(heading, side === 0 && cells.get(key) === "" ? undefined : cells.get(key));
      }
      fits &&= [...cells].every(([key, value]) => headings.has(key) || value === undefined);
    }
    return { row: row.set("error", error), fits };
  }
}

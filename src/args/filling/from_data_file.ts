// `--name:=@PATH` for a file of data: CSV, TSV and JSON Lines give a list of records, and YAML and TOML any data.
import { UsageError } from "../../base/errors.ts";
import { isHolder, setOwn } from "../../base/objects.ts";
import {
  hasKind,
  isList,
  isRequired,
  itemAt,
  membersOf,
  otherValuesOf,
  type Type,
  UNKNOWN,
  variantsOf,
} from "../../base/type.ts";
import { readDataFile } from "../../formats/data_files.ts";
import { formatOfPath, type RecordFormat } from "../../formats/file_endings.ts";
import { readRecords } from "../../formats/read_records.ts";
import type { Row } from "../../formats/record.ts";
import type { InputReader } from "../../io/input_reader.ts";
import { type Destination, inside } from "../values/destination.ts";
import { fromJson, parseJson, refuseSlip, toList } from "../values/from_json.ts";
import { fromText } from "../values/from_text.ts";
import { checkedItem, isText } from "../values/items.ts";
import { Unfit } from "../values/scalars.ts";
import { findLoosely, mayBeNumber, rawOfCell } from "./fill.ts";
import { jsonFor } from "./unquoted_values.ts";

const memberFor = (item: Type, column: string) => findLoosely(membersOf(item), column, ({ name }) => [name]);

const typeOfColumn = (item: Type, column: string): Type =>
  memberFor(item, column)?.type ?? otherValuesOf(item) ?? UNKNOWN;

/** A column that the type does not have is kept under its own name. */
function objectOf(item: Type, { columns, cells }: Row, to: Destination): unknown {
  const object = {};
  const objects = variantsOf(item).filter((variant) => variant.kind === "object");
  const names = columns.map((column) => memberFor(item, column)?.name ?? column);
  for (const column of columns.filter((each) => objects.length === 1 && !memberFor(item, each))) {
    refuseSlip(objects[0], column, names, to);
  }
  for (const [index, column] of columns.entries()) {
    const [name, type] = [names[index], typeOfColumn(item, column)];
    const member = memberFor(item, column);
    const raw = rawOfCell(cells[index], type, member !== undefined && isRequired(member));
    if (raw) setOwn(object, name, "text" in raw ? fromText(type, raw.text, inside(to, name)) : raw.value);
  }
  return checkedItem(item, object, to);
}

async function fromRecords(type: Type, input: InputReader, to: Destination, format: RecordFormat): Promise<unknown> {
  const ofObjects = variantsOf(type).filter(isList)
    .find((list) => hasKind(itemAt(list, 0), "object") && !hasKind(itemAt(list, 0), "string"));
  const list = ofObjects ?? (isFree(type) ? { kind: "array", item: UNKNOWN } as const : undefined);
  if (!list) return undefined;
  const item = itemAt(list, 0);
  const reading = {
    isKnownColumn: (name: string) => memberFor(item, name) !== undefined,
    mayBeNumber: (name: string) => mayBeNumber(typeOfColumn(item, name)),
  };
  const objects = [];
  for await (const records of readRecords(input, format, reading)) {
    for (const record of records) {
      const source = `${input.name} line ${record.line}`;
      if ("problem" in record) throw new UsageError(`${source}: ${record.problem}`);
      objects.push("value" in record ? record.value : objectOf(item, record as Row, { ...to, source }));
    }
  }
  return toList(list, objects);
}

/** Whether a parameter has no type at all, so that a file for it had to be JSON. */
const isFree = (type: Type): boolean => variantsOf(type).some((each) => each.kind === "unknown" && !each.label);

async function isOneJsonValue(input: InputReader): Promise<boolean> {
  return !(parseJson(new TextDecoder().decode(await input.whole())) instanceof Unfit);
}

/** It gives `undefined` for a parameter that takes the file as text, as lines or as bytes. */
export async function fromDataFile(type: Type, input: InputReader, to: Destination, path: string): Promise<unknown> {
  if (hasKind(type, "string", "bytes", "file")) return undefined;
  const format = formatOfPath(path);
  if (format === "csv" || format === "tsv") return await fromRecords(type, input, to, format);
  // A typed list reads JSON Lines as it reads any lines.
  if (format === "jsonl") {
    return isFree(type) && !await isOneJsonValue(input) ? await fromRecords(type, input, to, format) : undefined;
  }
  const lists = variantsOf(type).filter(isList);
  const takesLines = lists.some((list) => isText(itemAt(list, 0)) || hasKind(itemAt(list, 0), "bytes"));
  if (takesLines || !(lists.length || hasKind(type, "object", "map") || isFree(type))) return undefined;
  const data = await readDataFile(input, path);
  if (!isHolder(data.value)) return undefined;
  // TOML has no list at its top, so a file with nothing but one list stands for that list.
  const [only, ...others] = Object.values(data.value);
  const isWrapped = format === "toml" && variantsOf(type).every(isList) && Array.isArray(only) && !others.length;
  return fromJson(type, isWrapped ? only : jsonFor(type, data), to);
}

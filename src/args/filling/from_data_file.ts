// `--name:=@PATH` for a table or a settings file: CSV and TSV give a list of objects, and YAML and TOML any data.
import { UsageError } from "../../base/errors.ts";
import { isHolder, setOwn } from "../../base/objects.ts";
import { hasKind, isList, itemAt, membersOf, otherValuesOf, type Type, UNKNOWN, variantsOf } from "../../base/type.ts";
import type { InputReader } from "../../io/input_reader.ts";
import { readDataFile } from "../../io/records/data_files.ts";
import { formatOfPath, readRecords } from "../../io/records/read_records.ts";
import type { Row } from "../../io/records/record.ts";
import { type Destination, inside } from "../values/destination.ts";
import { checkedItem, isText } from "../values/items.ts";
import { fromJson, toList } from "../values/from_json.ts";
import { fromText } from "../values/from_text.ts";
import { cellText, findLoosely } from "./fill.ts";

const memberFor = (item: Type, column: string) => findLoosely(membersOf(item), column, ({ name }) => [name]);

/** A column that the type does not have is kept under its own name. */
function objectOf(item: Type, { columns, cells }: Row, to: Destination): unknown {
  const object = {};
  for (const [index, column] of columns.entries()) {
    const cell = cells[index];
    const { name = column, type = otherValuesOf(item) ?? UNKNOWN } = memberFor(item, column) ?? {};
    if (cell !== undefined) setOwn(object, name, fromText(type, cellText(cell, type), inside(to, name)));
  }
  return checkedItem(item, object, to);
}

async function fromTable(type: Type, input: InputReader, to: Destination, path: string): Promise<unknown> {
  const ofObjects = variantsOf(type).filter(isList)
    .find((list) => hasKind(itemAt(list, 0), "object") && !hasKind(itemAt(list, 0), "string"));
  const list = ofObjects ?? (isFree(type) ? { kind: "array", item: UNKNOWN } as const : undefined);
  if (!list) return undefined;
  const item = itemAt(list, 0);
  const reading = { isKnownColumn: (name: string) => memberFor(item, name) !== undefined, warn: to.warn! };
  const objects = [];
  for await (const records of readRecords(input, formatOfPath(path), reading)) {
    for (const record of records) {
      const source = `${input.name} line ${record.line}`;
      if ("problem" in record) throw new UsageError(`${source}: ${record.problem}`);
      objects.push(objectOf(item, record as Row, { ...to, source }));
    }
  }
  return toList(list, objects);
}

/** Whether a parameter has no type at all, so that a file for it had to be JSON. */
const isFree = (type: Type): boolean => variantsOf(type).some((each) => each.kind === "unknown" && !each.label);

/** It gives `undefined` for a parameter that takes the file as text, as lines or as bytes. */
export async function fromDataFile(type: Type, input: InputReader, to: Destination, path: string): Promise<unknown> {
  if (hasKind(type, "string", "bytes", "file")) return undefined;
  if (/\.[ct]sv$/i.test(path)) return await fromTable(type, input, to, path);
  const lists = variantsOf(type).filter(isList);
  const takesLines = lists.some((list) => isText(itemAt(list, 0)) || hasKind(itemAt(list, 0), "bytes"));
  if (takesLines || !(lists.length || hasKind(type, "object", "map") || isFree(type))) return undefined;
  const data = await readDataFile(input, path, to.warn!);
  if (!isHolder(data)) return undefined;
  // TOML has no list at its top, so a file with nothing but one list stands for that list.
  const [only, ...others] = Object.values(data);
  const isWrapped = /\.toml$/i.test(path) && variantsOf(type).every(isList) && Array.isArray(only) && !others.length;
  return fromJson(type, isWrapped ? only : data, to);
}

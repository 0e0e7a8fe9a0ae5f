// YAML decides by itself what an unquoted value is. Where that does not fit its type, it is read as a word would be.
import { orUsageError, UsageError } from "../../base/errors.ts";
import { getOwn, isHolder, isRecord } from "../../base/objects.ts";
import { isList, itemAt, type Type, UNKNOWN, variantsOf } from "../../base/type.ts";
import type { FileData } from "../../formats/data_files.ts";
import { fromJson } from "../values/from_json.ts";
import { fromText } from "../values/from_text.ts";
import { memberAt } from "../values/members.ts";

const TRIAL = { where: "", enforced: true };

export const partAt = ({ value, asWritten }: FileData, key: string | number): FileData => ({
  value: getOwn(Object(value), String(key)),
  asWritten: getOwn(Object(asWritten), String(key)),
});

function scalarFor(type: Type, value: unknown, text: string): unknown {
  const fits = (json: unknown): boolean => !(orUsageError(() => fromJson(type, json, TRIAL)) instanceof UsageError);
  if (fits(value)) return value;
  const asWord = orUsageError(() => fromText(type, text, TRIAL));
  return [text, asWord].find((each) => !(each instanceof UsageError) && fits(each)) ?? value;
}

/** The data as JSON for a type. */
export function jsonFor(type: Type, data: FileData): unknown {
  const { value, asWritten } = data;
  if (asWritten === undefined || value === null) return value;
  if (!isHolder(value)) return typeof asWritten === "string" ? scalarFor(type, value, asWritten) : value;
  if (isRecord(value)) {
    const memberOf = (key: string): unknown => jsonFor(memberAt(type, key)?.type ?? UNKNOWN, partAt(data, key));
    return Object.fromEntries(Object.keys(value).map((key) => [key, memberOf(key)]));
  }
  const lists = variantsOf(type).filter(isList);
  if (lists.length !== 1) return value;
  return (value as unknown[]).map((_, index) => jsonFor(itemAt(lists[0], index), partAt(data, index)));
}

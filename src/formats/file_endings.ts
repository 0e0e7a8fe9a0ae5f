// What the ending of a file's name says about its format, wherever a file is read.
import type { RECORD_FORMATS } from "../base/flags.ts";
import { getOwn } from "../base/objects.ts";

export type RecordFormat = typeof RECORD_FORMATS[number];
export type FileFormat = RecordFormat | "yaml" | "toml" | "spreadsheet";

const FORMATS: Record<string, FileFormat> = {
  csv: "csv",
  tsv: "tsv",
  tab: "tsv",
  json: "json",
  jsonl: "jsonl",
  ndjson: "jsonl",
  txt: "lines",
  log: "lines",
  lst: "lines",
  yaml: "yaml",
  yml: "yaml",
  toml: "toml",
  xls: "spreadsheet",
  xlsx: "spreadsheet",
  ods: "spreadsheet",
  numbers: "spreadsheet",
};

/** It is `undefined` for an ending that says nothing. */
export const formatOfPath = (path = ""): FileFormat | undefined =>
  getOwn(FORMATS, /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "");

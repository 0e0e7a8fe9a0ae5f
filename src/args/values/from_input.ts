// Reads standard input or a file as a value. The parameter's type decides how: as bytes, as text, as JSON or by lines.
import { streamOf } from "../../base/collections.ts";
import { orUsageError, UsageError } from "../../base/errors.ts";
import { isRecord } from "../../base/objects.ts";
import { keepSecret } from "../../base/secrets.ts";
import { quote } from "../../base/text.ts";
import {
  hasKind,
  isAny,
  isList,
  isUntyped,
  itemAt,
  type ListType,
  membersOf,
  type Type,
  variantsOf,
} from "../../base/type.ts";
import { decodeWhole } from "../../formats/decode.ts";
import { type FileFormat, formatOfPath } from "../../formats/file_endings.ts";
import { linesIn, withoutLineEnd } from "../../formats/lines.ts";
import { type InputReader, type LineReader, SKIP } from "../../io/input_reader.ts";
import { toFile } from "../../io/named_files.ts";
import { type Destination, destinationName, invalid, type Read, unfit } from "./destination.ts";
import { fromJson, hasRoomFor, parseJson, toList } from "./from_json.ts";
import { fromText, wholeJson } from "./from_text.ts";
import { checkedItem, isText } from "./items.ts";
import { platformClassOf } from "./platform_classes.ts";
import { Unfit } from "./scalars.ts";

type LazyList = ListType & { item: Type };

const DATA_FORMATS: (FileFormat | undefined)[] = ["csv", "tsv", "jsonl", "yaml", "toml"];

const isBinary = (variant: Type): boolean =>
  variant.kind === "bytes" || variant.kind === "file" || Boolean(platformClassOf(variant)?.isBinary);

function itemReader(list: ListType, to: Destination, name: string): LineReader {
  const item = list.kind === "tuple" ? undefined : list.item;
  if (item && isUntyped(item) && isAny(item)) return (line) => wholeJson(line) ?? line;
  if (item && (item.kind === "string" || (isUntyped(item) && !to.makers && isText(item)))) return (line) => line;
  let index = 0;
  return (line, number) => {
    const type = itemAt(list, index);
    if (!isText(type) && !line.trim()) return SKIP;
    index++;
    const here = { ...to, source: `${name} line ${number}` };
    return checkedItem(type, fromText(type, isText(type) ? line : line.trim(), here, true), here);
  };
}

function lineReader(list: ListType, to: Destination, name: string): LineReader {
  const read = itemReader(list, to, name);
  if (!to.isSecret) return read;
  return (line, number) => {
    keepSecret(line);
    return read(line, number);
  };
}

async function asLazyList(list: LazyList, input: InputReader, to: Destination): Promise<unknown> {
  const isRaw = list.item.kind === "bytes" || (list.kind === "stream" && isUntyped(list.item));
  if (list.kind === "iterable") {
    if (isRaw) return [await input.whole()];
    if (!input.source.readSync) await input.whole();
    return input.linesSync(lineReader(list, to, input.name));
  }
  const items = isRaw ? input.chunks() : input.lines(lineReader(list, to, input.name));
  return list.kind === "stream" ? streamOf(items) : items;
}

/** A JSON array, or else one item a line. */
function asList(list: ListType, whole: string, input: InputReader, to: Destination): unknown {
  const text = withoutLineEnd(whole);
  const json = text.trimStart()[0] === "[" ? parseJson(text) : undefined;
  const array = Array.isArray(json) ? orUsageError(() => fromJson(list, json, to)) : undefined;
  if (array && !(array instanceof UsageError)) return array;
  const read = lineReader(list, to, input.name);
  const lines = linesIn(whole);
  const items = orUsageError(() => lines.map((line, at) => read(line, at + 1)).filter((item) => item !== SKIP));
  // Lines that are arrays each are no JSON as a whole, so it is broken JSON only if its first line is not one.
  const isBroken = json instanceof Unfit && items instanceof UsageError && !wholeJson(text.trim().split("\n")[0]);
  if (isBroken) throw unfit(to, quote(text), list, json.reason);
  if (items instanceof UsageError) throw array ?? items;
  if (!hasRoomFor(list, items.length) && to.enforced) throw unfit(to, `of ${items.length} lines`, list);
  return toList(list, items);
}

function asBinary(variants: Type[], bytes: Uint8Array, path: string | undefined): unknown {
  if (variants.some(({ kind }) => kind === "bytes")) return bytes;
  const platform = variants.map(platformClassOf).find((each) => each?.isBinary);
  return platform ? platform.make(bytes) : toFile(bytes, path);
}

/** A file for a parameter with no type must be JSON, as the `:=` before its name says. */
function asNamedJson(type: Type, text: string, to: Destination): unknown {
  const json = parseJson(text);
  if (json instanceof Unfit) throw invalid(to, "", json.reason);
  return fromJson(type, json, to);
}

function asTyped(type: Type, whole: string, input: InputReader, to: Destination): unknown {
  const text = withoutLineEnd(whole);
  const variants = variantsOf(type);
  const isObject = hasKind(type, "object", "map") && (variants.length === 1 || text.trimStart()[0] === "{");
  const json = isObject ? parseJson(text) : undefined;
  if (isObject && !(json instanceof Unfit)) return fromJson(type, json, to);
  const list = variants.find(isList);
  if (list && (variants.length === 1 || /^\s*\[|\n/.test(text))) return asList(list, whole, input, to);
  if (json instanceof Unfit && to.enforced) throw unfit(to, quote(text), type, json.reason);
  return fromText(type, text.trim(), to, true);
}

function fromWholeText(type: Type, whole: string, input: InputReader, to: Destination, path?: string): unknown {
  const text = withoutLineEnd(whole);
  const isPlatforms = variantsOf(type).some(platformClassOf);
  if (path !== undefined && hasKind(type, "unknown") && !hasKind(type, "string") && !isPlatforms) {
    return asNamedJson(type, text, to);
  }
  const json = hasKind(type, "unknown") ? wholeJson(text) : undefined;
  if (isAny(type) && json) return fromJson(type, json, to);
  const isGuessed = membersOf(type).some(({ isGuessed }) => isGuessed) && hasKind(type, "unknown");
  if (to.makers && !hasKind(type, "string") && isUntyped(type)) return fromText(type, text, to, true);
  if (!isText(type) && !(isGuessed && !isRecord(json))) return asTyped(type, whole, input, to);

  // Several lines are a text, which arrives exactly. One line is a word.
  if (text.includes("\n")) return whole;
  return hasKind(type, "string") && !hasKind(type, "file") ? fromText(type, text, to, true) : text;
}

const refuseNested: Read = (_type, to) => {
  throw new UsageError(`${destinationName(to)} is a file, whose path must be on the command line.`);
};

/** `path` is missing for standard input. */
export async function readAs(type: Type, input: InputReader, where: Destination, path?: string): Promise<unknown> {
  const to = { ...where, source: `from ${input.name}`, isData: true, read: refuseNested };
  if (path !== undefined && DATA_FORMATS.includes(formatOfPath(path))) {
    const value = await (await import("../filling/from_data_file.ts")).fromDataFile(type, input, to, path);
    if (value !== undefined) return value;
  }

  const variants = variantsOf(type);
  // Bytes are the input itself, where a list of numbers or a text would be one reading of it.
  const takesBytes = variants.some(isBinary);
  const [lazy] = ["asyncIterable", "stream", "iterable"].flatMap((kind) =>
    variants.filter((each) => each.kind === kind)
  );
  if (lazy && !hasKind(type, "string") && (!takesBytes || hasKind(itemAt(lazy as LazyList, 0), "bytes"))) {
    return await asLazyList(lazy as LazyList, input, to);
  }
  const bytes = await input.whole();
  if (to.isSecret) keepSecret(bytes);
  if (takesBytes) return asBinary(variants, bytes, path);
  return fromWholeText(type, decodeWhole(bytes, input), input, to, path);
}

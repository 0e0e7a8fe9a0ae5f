// What a `-` or a file stands for. The parameter's type decides how it is read.
import { streamOf } from "../../base/collections.ts";
import { orUsageError, UsageError } from "../../base/errors.ts";
import { isRecord } from "../../base/objects.ts";
import { escapeControls, quote } from "../../base/text.ts";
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
import { decodeText } from "../../io/decode.ts";
import { InputReader, type LineReader, SKIP } from "../../io/input_reader.ts";
import { openFile, toFile } from "../../io/named_files.ts";
import type { Source } from "../../io/streams.ts";
import { dashesIn, type Values, valuesOf } from "../matching/bind.ts";
import type { Bound } from "../matching/overloads.ts";
import { type Destination, destinationName, type Read, unfit } from "./destination.ts";
import { fromJson, hasRoomFor, parseJson, toList } from "./from_json.ts";
import { fromText, wholeJson } from "./from_text.ts";
import { lacksIn, pathText } from "./members.ts";
import { Unfit } from "./scalars.ts";

const isText = (type: Type): boolean => isUntyped(type) || hasKind(type, "string");
const orJson = (text: string): unknown => wholeJson(text) ?? text;

function lineReader(list: ListType, to: Destination, name: string): LineReader {
  if (list.kind !== "tuple" && isUntyped(list.item) && isAny(list.item)) return orJson;
  if (list.kind !== "tuple" && (list.item.kind === "string" || isUntyped(list.item))) return (line) => line;
  let index = 0;
  return (line, number) => {
    const type = itemAt(list, index);
    if (!isText(type) && !line.trim()) return SKIP;
    index++;
    const here = { ...to, source: `${name} line ${number}` };
    const item = fromText(type, isText(type) ? line : line.trim(), here, true);
    const [lack] = to.enforced ? lacksIn(type, item) : [];
    if (lack) {
      throw new UsageError(`Missing member ${destinationName({ ...here, where: to.where + pathText(lack.path) })}.`);
    }
    return item;
  };
}

async function lazily(list: ListType & { item: Type }, input: InputReader, to: Destination): Promise<unknown> {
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
function asList(list: ListType, text: string, input: InputReader, to: Destination): unknown {
  const json = text.trimStart()[0] === "[" ? parseJson(text) : undefined;
  const whole = Array.isArray(json) ? orUsageError(() => fromJson(list, json, to)) : undefined;
  if (whole && !(whole instanceof UsageError)) return whole;
  const items = orUsageError(() => [...input.linesSync(lineReader(list, to, input.name))]);
  // No function has met a bad line yet, so what is thrown below is the error.
  input.fault = undefined;
  // Lines that are arrays each are no JSON as a whole, so it is broken JSON only if its first line is not one.
  const isBroken = json instanceof Unfit && items instanceof UsageError && !wholeJson(text.trim().split("\n")[0]);
  if (isBroken) throw unfit(to, quote(text), list, json.reason);
  if (items instanceof UsageError) throw whole ?? items;
  if (!hasRoomFor(list, items.length) && to.enforced) throw unfit(to, `of ${items.length} lines`, list);
  return toList(list, items);
}

async function readAs(type: Type, input: InputReader, where: Destination, path?: string): Promise<unknown> {
  const to = { ...where, source: `from ${input.name}`, isData: true, read: refuseNested };
  const variants = variantsOf(type);
  const lazy = ["asyncIterable", "stream", "iterable"].flatMap((kind) => variants.filter((each) => each.kind === kind));
  if (lazy.length && !hasKind(type, "string")) return await lazily(lazy[0] as ListType & { item: Type }, input, to);
  const bytes = await input.whole();
  const binary = (): unknown => hasKind(type, "bytes") ? bytes : toFile(bytes, path);
  if (hasKind(type, "bytes", "file") && !hasKind(type, "string")) return binary();
  const text = orUsageError(() => decodeText(bytes, input.title));
  if (text instanceof UsageError) return hasKind(type, "bytes", "file") ? binary() : Promise.reject(text);
  if (path !== undefined && hasKind(type, "unknown") && !hasKind(type, "string")) {
    const json = parseJson(text);
    if (json instanceof Unfit) {
      throw new UsageError(`Invalid value for ${destinationName(to)}: ${escapeControls(json.reason!)}.`);
    }
    return fromJson(type, json, to);
  }
  if (isAny(type) && wholeJson(text)) return fromJson(type, wholeJson(text), to);
  const isGuessed = membersOf(type).some(({ isGuessed }) => isGuessed) && hasKind(type, "unknown");
  if (isText(type) || (isGuessed && !isRecord(wholeJson(text)))) return text;

  const list = variants.find(isList);
  const isObject = hasKind(type, "object", "map") && (variants.length === 1 || text.trimStart()[0] === "{");
  const json = isObject ? parseJson(text) : undefined;
  if (isObject && !(json instanceof Unfit)) return fromJson(type, json, to);
  if (list && (variants.length === 1 || /^\s*\[|\n/.test(text))) return asList(list, text, input, to);
  if (json instanceof Unfit && to.enforced) throw unfit(to, quote(text), type, json.reason);
  return fromText(type, text.trim(), to, true);
}

const refuseNested: Read = (_type, to) => {
  throw new UsageError(`${destinationName(to)} is a file, whose path must be on the command line.`);
};

export interface Inputs {
  /** With what each `-` and each file stands for. */
  values: Values;
  /** For a hook. Missing if stdin is a terminal or empty. */
  text?: string;
}

/** `opened` gathers what is read on one command line, by path. Standard input has none. */
export async function readInputs(
  { binding }: Bound,
  source: () => Source,
  opened: [path: string | undefined, InputReader][],
  forHook: boolean,
): Promise<Inputs> {
  const earlier = opened.find(([path, { isClaimed }]) => path === undefined && isClaimed);
  if (dashesIn(binding) + Number(Boolean(earlier)) > 1) {
    throw new UsageError(
      "Only one argument can be - (standard input). For a plain dash, write --name=- or put -- first.",
    );
  }
  const open = (path?: string): InputReader => {
    const known = path === undefined ? opened.find(([path]) => path === undefined)?.[1] : undefined;
    const input = known ?? (path === undefined ? new InputReader(source()) : openFile(path));
    if (!known) opened.push([path, input]);
    return input;
  };
  const bytes = forHook && !open().source.isTerminal ? await open().whole() : undefined;
  const text = bytes?.length ? decodeText(bytes) : undefined;

  // Converting once finds what is to be read and as which type, however deep in an option it is.
  const keyOf = (type: Type, path?: string): string => JSON.stringify(path === undefined ? null : [path, type]);
  const wanted = new Map<string, Parameters<Read>>();
  valuesOf(binding, (type, to, path) => {
    if (!wanted.has(keyOf(type, path))) wanted.set(keyOf(type, path), [type, to, path]);
    return {};
  });
  const values = new Map<string, unknown>();
  for (const [key, [type, to, path]] of wanted) {
    values.set(key, await readAs(type, Object.assign(open(path), { isClaimed: true }), to, path));
  }
  return { values: valuesOf(binding, (type, _to, path) => values.get(keyOf(type, path))), text };
}

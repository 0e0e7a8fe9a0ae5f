// What a `-` stands for. The parameter's type decides how stdin is read.
import { streamOf } from "../base/collections.ts";
import { orUsageError, UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { hasKind, isList, isUntyped, itemAt, type ListType, type Type, variantsOf } from "../base/type.ts";
import { decodeText } from "../io/decode.ts";
import { type LineReader, SKIP, Stdin } from "../io/stdin.ts";
import type { Source } from "../io/streams.ts";
import { dashesIn, type Values, valuesOf } from "./bind.ts";
import { type Destination, destinationName, unfit } from "./destination.ts";
import { fromJson, hasRoomFor, parseJson, toList } from "./from_json.ts";
import { fromText } from "./from_text.ts";
import { lacksIn, pathText } from "./members.ts";
import type { Bound } from "./overloads.ts";
import { Unfit } from "./scalars.ts";

const isText = (type: Type): boolean => isUntyped(type) || hasKind(type, "string");

function lineReader(list: ListType, to: Destination): LineReader {
  if (list.kind !== "tuple" && (list.item.kind === "string" || isUntyped(list.item))) return (line) => line;
  let index = 0;
  return (line, number) => {
    const type = itemAt(list, index);
    if (!isText(type) && !line.trim()) return SKIP;
    index++;
    const here = { ...to, source: `stdin line ${number}` };
    const item = fromText(type, isText(type) ? line : line.trim(), here, true);
    const [lack] = to.enforced ? lacksIn(type, item) : [];
    if (lack) {
      throw new UsageError(`Missing member ${destinationName({ ...here, where: to.where + pathText(lack.path) })}.`);
    }
    return item;
  };
}

async function lazily(list: ListType & { item: Type }, stdin: Stdin, to: Destination): Promise<unknown> {
  const isRaw = list.item.kind === "bytes" || (list.kind === "stream" && isUntyped(list.item));
  if (list.kind === "iterable") {
    if (isRaw) return [await stdin.whole()];
    if (!stdin.source.readSync) await stdin.whole();
    return stdin.linesSync(lineReader(list, to));
  }
  const items = isRaw ? stdin.chunks() : stdin.lines(lineReader(list, to));
  return list.kind === "stream" ? streamOf(items) : items;
}

/** A JSON array, or else one item a line. */
function asList(list: ListType, text: string, stdin: Stdin, to: Destination): unknown {
  const json = text.trimStart()[0] === "[" ? parseJson(text) : undefined;
  const whole = Array.isArray(json) ? orUsageError(() => fromJson(list, json, to)) : undefined;
  if (whole && !(whole instanceof UsageError)) return whole;
  const items = orUsageError(() => [...stdin.linesSync(lineReader(list, to))]);
  if (items instanceof UsageError) throw whole ?? items;
  if (!hasRoomFor(list, items.length) && to.enforced) throw unfit(to, `of ${items.length} lines`, list);
  return toList(list, items);
}

async function readAs(type: Type, stdin: Stdin, where: Destination): Promise<unknown> {
  const to = { ...where, source: "from stdin", isData: true };
  const variants = variantsOf(type);
  const lazy = ["asyncIterable", "stream", "iterable"].flatMap((kind) => variants.filter((each) => each.kind === kind));
  if (lazy.length && !hasKind(type, "string")) return await lazily(lazy[0] as ListType & { item: Type }, stdin, to);
  const bytes = await stdin.whole();
  if (hasKind(type, "bytes") && !hasKind(type, "string")) return bytes;
  const text = orUsageError(() => decodeText(bytes));
  if (text instanceof UsageError) return hasKind(type, "bytes") ? bytes : Promise.reject(text);
  if (isText(type)) return text;

  const list = variants.find(isList);
  const isObject = hasKind(type, "object", "map") && (variants.length === 1 || text.trimStart()[0] === "{");
  const json = isObject ? parseJson(text) : undefined;
  if (isObject && !(json instanceof Unfit)) return fromJson(type, json, to);
  if (list && (variants.length === 1 || /^\s*\[|\n/.test(text))) return asList(list, text, stdin, to);
  if (json instanceof Unfit && to.enforced) throw unfit(to, quote(text), type, json.reason);
  return fromText(type, text.trim(), to, true);
}

export interface Piped {
  stdin: Stdin;
  /** With what a `-` stands for. */
  values: Values;
  /** For a hook. Missing if stdin is a terminal or empty. */
  text?: string;
}

export async function readPiped({ binding, values }: Bound, source: Source, forHook: boolean): Promise<Piped> {
  if (dashesIn(binding) > 1) {
    throw new UsageError(
      "Only one argument can be - (standard input). For a plain dash, write --name=- or put -- first.",
    );
  }
  const stdin = new Stdin(source);
  const bytes = forHook && !source.isTerminal ? await stdin.whole() : undefined;
  const text = bytes?.length ? decodeText(bytes) : undefined;

  // Converting once finds the type of the `-`, however deep in an option it is.
  let wanted: [Type, Destination] | undefined;
  valuesOf(binding, (type, to) => (wanted ??= [type, to], {}));
  if (!wanted) return { stdin, values, text };
  const value = await readAs(wanted[0], stdin, wanted[1]);
  return { stdin, values: valuesOf(binding, () => value), text };
}

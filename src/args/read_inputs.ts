// Reads what each `-` and each file of a bound command line stands for.
import { orUsageError, UsageError } from "../base/errors.ts";
import { isList, isUntyped, itemAt, type Type, variantsOf } from "../base/type.ts";
import { decodeWhole } from "../formats/decode.ts";
import { withoutLineEnd } from "../formats/lines.ts";
import { InputReader } from "../io/input_reader.ts";
import { openFile } from "../io/named_files.ts";
import type { Source } from "../io/streams.ts";
import { type Binding, dashesIn } from "./matching/binding.ts";
import { type Bound, isSurprise } from "./matching/overloads.ts";
import { type Values, valuesOf } from "./values/convert.ts";
import type { Makers, Read } from "./values/destination.ts";
import { readAs } from "./values/from_input.ts";
import { fromText } from "./values/from_text.ts";

/** What one command line reads from, its steps included. */
export interface Sources {
  stdin(): Source;
  /** What has been opened so far. Standard input has no path. */
  opened: [path: string | undefined, InputReader][];
  encoding?: string;
}

const SAMPLE_LINES = 20;

function open({ stdin, opened, encoding }: Sources, path?: string): InputReader {
  const known = path === undefined ? opened.find(([path]) => path === undefined)?.[1] : undefined;
  if (known) return known;
  const input = path === undefined ? new InputReader(stdin(), path, encoding) : openFile(path, encoding);
  opened.push([path, input]);
  return input;
}

/** Standard input as a hook gets it. It is `undefined` if that is a terminal or empty. */
export async function textForHook(sources: Sources): Promise<string | undefined> {
  const input = open(sources);
  const bytes = input.source.isTerminal ? undefined : await input.whole();
  return bytes?.length ? withoutLineEnd(decodeWhole(bytes, input)) : undefined;
}

const keyOf = (type: Type, path?: string): string => JSON.stringify(path === undefined ? null : [path, type]);

/** Converting once finds what is to be read and as which type, however deep in an option it is. */
function wantedBy(binding: Binding): Map<string, Parameters<Read>> {
  const wanted = new Map<string, Parameters<Read>>();
  const note: Read = (type, to, path) => {
    if (!wanted.has(keyOf(type, path))) wanted.set(keyOf(type, path), [type, to, path]);
    return {};
  };
  valuesOf(binding, { read: note });
  return wanted;
}

/** How many of the first lines of standard input would not be read as what they look like, as items of a list. */
function misfits(binding: Binding, lines: string[]): number | undefined {
  const [type] = [...wantedBy(binding).values()].find(([, , path]) => path === undefined) ?? [];
  const list = type && variantsOf(type).find(isList);
  if (!list) return undefined;
  const item = itemAt(list, 0);
  return lines.filter((line) => {
    const value = isUntyped(item)
      ? line
      : orUsageError(() => fromText(item, line, { where: "", enforced: true }, true));
    return value instanceof UsageError || isSurprise(line, value);
  }).length;
}

/** Among overloads that take standard input as different lists, the one that its first lines fit best. */
export async function bindingForStdin({ binding, rivals = [] }: Bound, sources: Sources): Promise<Binding> {
  if (!rivals.length || !dashesIn(binding) || misfits(binding, []) === undefined) return binding;
  const start = new TextDecoder().decode(await open(sources).peek());
  const isArray = start.trimStart()[0] === "[";
  const lines = (isArray ? start.split(/[[\],]/) : start.split("\n")).map((line) => line.trim()).filter(Boolean);
  const scores = [binding, ...rivals].map((each) => misfits(each, lines.slice(0, SAMPLE_LINES)) ?? Infinity);
  return [binding, ...rivals][scores.indexOf(Math.min(...scores))];
}

export async function readInputs(binding: Binding, sources: Sources, makers?: Makers): Promise<Values> {
  const isTaken = sources.opened.some(([path, { isClaimed }]) => path === undefined && isClaimed);
  if (dashesIn(binding) + Number(isTaken) > 1) {
    throw new UsageError(
      "Only one argument can be - (standard input). For a plain dash, write --name=- or put -- first.",
    );
  }
  const values = new Map<string, unknown>();
  for (const [key, [type, to, path]] of wantedBy(binding)) {
    const input = open(sources, path);
    input.isClaimed = true;
    values.set(key, await readAs(type, input, { ...to, makers }, path));
  }
  return valuesOf(binding, { read: (type, _to, path) => values.get(keyOf(type, path)), makers });
}

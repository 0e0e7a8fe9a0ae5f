// The signatures that a built tool carries, in place of its source and a parser.
import { take } from "../base/collections.ts";
import type {
  FunctionInfo,
  FunctionRef,
  Hop,
  Outline,
  Results,
  Returned,
  Shape,
  Signature,
  Signatures,
  Summary,
} from "../base/signature.ts";
import { isNativeText } from "../base/text.ts";
import { UNKNOWN } from "../base/type.ts";
import { type Catalog, entriesBelow, isRunnable, MOST_COMMANDS } from "../command/catalog.ts";

export interface Row {
  info: FunctionInfo;
  summary: Summary;
  /** The index of its result's shape. */
  result?: number;
}

export interface Table extends Omit<Outline, "functions"> {
  /** In the order of the source, each with the index of its row. */
  functions: [key: string, row: number][];
  /** As JSON, and each once, since many paths may lead to one function. */
  rows: string[];
}

export function tableOf(functions: [key: string, Row][], about: Omit<Outline, "functions">): Table {
  const texts = functions.map(([, row]) => JSON.stringify(row));
  const indexes = new Map([...new Set(texts)].map((text, index) => [text, index]));
  return {
    ...about,
    functions: functions.map(([key], at) => [key, indexes.get(texts[at])!]),
    rows: [...indexes.keys()],
  };
}

/** The names of all the commands, by which a tool is compared with its module. */
export function commandNames(catalog: Catalog): string[] {
  const entries = [catalog.root, ...take(entriesBelow(catalog, catalog.root), MOST_COMMANDS)];
  return [...new Set(entries.filter(isRunnable).map(({ name }) => name))];
}

export const keyOf = ({ path, constructs }: FunctionRef): string => (constructs ? "new " : "") + JSON.stringify(path);

const isSameHop = (a: Hop, b: Hop): boolean => JSON.stringify(a) === JSON.stringify(b);

const MOST_METHODS = 8;
const OPAQUE: Signature = { parameters: [], opaque: true };

/** What nothing was read for, such as a method of an untyped result, has the names that its text plainly shows. */
function signatureInText(text: string): Signature {
  const head = /^class\b/.test(text) ? /\bconstructor\s*\([^]*/.exec(text)?.[0] ?? "()" : text;
  const [, lone] = /^(?:async\s+)?([\w$]+)\s*=>/.exec(head) ?? [];
  if (isNativeText(text) || /\barguments\b/.test(text)) return OPAQUE;
  // Defaults may hold commas and brackets of their own, so texts and brackets inside the list are blanked first.
  let list = head.slice(head.indexOf("(") + 1, 2000).replace(/(["'`])(?:\\.|(?!\1).)*\1|\/\*[^]*?\*\/|\/\/.*/g, "");
  const innermost = /\([^()[\]{}]*\)|\[[^()[\]{}]*\]|\{[^()[\]{}]*\}/g;
  while (list.search(innermost) >= 0) list = list.replace(innermost, "#");
  const parts = lone ? [lone] : list.split(")")[0].split(",").filter((part) => part.trim());
  const names = parts.map((part) => /^\s*(\.\.\.)?([\w$]+)\s*(=|$)/.exec(part));
  if (names.includes(null) || (names.length === 1 && names[0]![1])) return OPAQUE;
  return {
    parameters: names.map((match) => {
      const [, rest, name] = match!;
      // The bundler numbers a name that another module has too.
      return {
        name,
        otherNames: [name.replace(/\d+$/, "")],
        rest: Boolean(rest),
        optional: true,
        inferred: true,
        type: UNKNOWN,
      };
    }),
  };
}

/** Both are JSON, which is parsed only if it is needed. */
export function signaturesIn(tableText: string, resultsText: string): Signatures {
  let table: Table | undefined, known: Map<string, number>;
  const open = (): Table => table ??= JSON.parse(tableText);
  const rowOf = (ref: FunctionRef): Row | undefined => {
    const index = (known ??= new Map(open().functions)).get(keyOf(ref));
    return index === undefined ? undefined : JSON.parse(open().rows[index]);
  };
  let shapes: Results["shapes"] | undefined;
  const shapeAt = (index: number): Shape => (shapes ??= JSON.parse(resultsText) as Shape[])[index];

  /** The shape after one more hop. It is `null` for a private member, and `undefined` where the way is lost. */
  const onward = (index: number | null | undefined, hop: Hop): number | null | undefined =>
    typeof index === "number" ? shapeAt(index).onward.find(([each]) => isSameHop(each, hop))?.[1] : index;

  function returnedBy(index: number): Returned {
    const result = onward(index, { to: "result" });
    const methods = (typeof result === "number" ? shapeAt(result).onward : []).flatMap(([name, member]) => {
      const shape = member === null ? undefined : shapeAt(member);
      return typeof name === "string" && shape?.overloads ? { name, description: shape.description } : [];
    });
    return { methods: methods.slice(0, MOST_METHODS), hasMore: methods.length > MOST_METHODS };
  }

  const infoOf = (ref: FunctionRef): FunctionInfo => {
    const row = rowOf(ref);
    if (row && !ref.steps) return row.info;
    // The first step is the call whose result the row knows.
    const index = (ref.steps ?? []).slice(1).reduce(onward, row?.result);
    const shape = typeof index === "number" && ref.text ? shapeAt(index) : undefined;
    if (!shape?.overloads) {
      return { overloads: [ref.text ? signatureInText(ref.text) : { parameters: [] }], private: index === null };
    }
    const { overloads, description, confirm } = shape;
    return { overloads, description, confirm, documented: true, returns: returnedBy(index!) };
  };
  return {
    functions: (refs) => Promise.resolve(refs.map(infoOf)),
    outline(refs, isLong) {
      const places = new Map(open().functions.map(([key], place) => [key, place]));
      const placeOf = (index: number): number => places.get(keyOf(refs[index])) ?? places.size;
      const functions = [...refs.keys()].sort((a, b) => placeOf(a) - placeOf(b)).map((index) => {
        const summary = rowOf(refs[index])?.summary;
        return { ...summary, isUndeclared: isLong && summary?.isUndeclared, index };
      });
      return Promise.resolve({ description: open().description, isDocumented: open().isDocumented, functions });
    },
  };
}

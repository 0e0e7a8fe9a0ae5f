// The signatures that a built tool carries, in place of its source and a parser.
import { remembering } from "../base/collections.ts";
import type {
  FunctionInfo,
  FunctionRef,
  Hop,
  Results,
  Shape,
  Signature,
  Signatures,
  Summary,
} from "../base/signature.ts";
import { isNativeText } from "../base/text.ts";
import { UNKNOWN } from "../base/type.ts";

export interface Row {
  info: FunctionInfo;
  summary: Summary;
  /** The index of its result's shape. */
  result?: number;
}

export interface Table {
  description?: string;
  /** In the order of the source, each with the index of its row. */
  functions: [key: string, row: number][];
  /** As JSON, and each once, since many paths may lead to one function. */
  rows: string[];
}

export function tableOf(functions: [key: string, Row][], description?: string): Table {
  const rows: string[] = [];
  const indexOf = remembering((row: string) => rows.push(row) - 1);
  return { description, functions: functions.map(([key, row]) => [key, indexOf(JSON.stringify(row))]), rows };
}

export const keyOf = ({ path, constructs }: FunctionRef): string => (constructs ? "new " : "") + JSON.stringify(path);

const isSameHop = (a: Hop, b: Hop): boolean => JSON.stringify(a) === JSON.stringify(b);

const OPAQUE: Signature = { parameters: [], opaque: true };

/** What nothing was read for, such as a method of an untyped result, has the names that its text plainly shows. */
function signatureInText(text: string): Signature {
  const head = /^class\b/.test(text) ? /\bconstructor\s*\([^]*/.exec(text)?.[0] ?? "()" : text;
  const [, lone] = /^(?:async\s+)?([\w$]+)\s*=>/.exec(head) ?? [];
  if (isNativeText(text) || /\barguments\b/.test(text)) return OPAQUE;
  // Defaults may hold commas and brackets of their own, so texts and brackets inside the list are blanked first.
  let list = head.slice(head.indexOf("(") + 1, 2000).replace(/(["'`])(?:\\.|(?!\1).)*\1|\/\*[^]*?\*\/|\/\/.*/g, "");
  for (let before; before !== list;) {
    list = (before = list).replace(/\([^()[\]{}]*\)|\[[^()[\]{}]*\]|\{[^()[\]{}]*\}/g, "#");
  }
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

  const infoOf = (ref: FunctionRef): FunctionInfo => {
    const row = rowOf(ref);
    if (row && !ref.steps) return row.info;
    // The first step is the call whose result the row knows.
    const shape = (ref.steps ?? []).slice(1).reduce<number | null | undefined>(
      (index, hop) =>
        typeof index === "number" ? shapeAt(index).onward.find(([each]) => isSameHop(each, hop))?.[1] : index,
      row?.result,
    );
    const declared = typeof shape === "number" && ref.text ? shapeAt(shape).overloads : undefined;
    return {
      overloads: declared ?? [ref.text ? signatureInText(ref.text) : { parameters: [] }],
      private: shape === null,
    };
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
      return Promise.resolve({ description: open().description, functions });
    },
  };
}

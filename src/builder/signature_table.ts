// The signatures that a built tool carries, in place of its source and a parser.
import { take } from "../base/collections.ts";
import {
  firstMethods,
  type FunctionInfo,
  type FunctionRef,
  type Hop,
  type Outline,
  RESULT,
  type Returned,
  type Shape,
  type Signatures,
  type Summary,
} from "../base/signature.ts";
import { type Catalog, entriesBelow, MOST_COMMANDS } from "../command/catalog.ts";
import { type Entry, isRunnable } from "../command/entry.ts";
import { signatureInText } from "./signature_in_text.ts";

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

/** Every command of a tool, the root among them if it runs. */
export function allCommands(catalog: Catalog): Entry[] {
  return [catalog.root, ...take(entriesBelow(catalog, catalog.root), MOST_COMMANDS)].filter(isRunnable);
}

/** The names of all the commands, by which a tool is compared with its module. */
export const commandNames = (catalog: Catalog): string[] => [...new Set(allCommands(catalog).map(({ name }) => name))];

export const keyOf = ({ path, constructs }: FunctionRef): string => (constructs ? "new " : "") + JSON.stringify(path);

const isSameHop = (a: Hop, b: Hop): boolean => JSON.stringify(a) === JSON.stringify(b);

/** What the results of the functions offer to steps. An index is `null` for a private member, and `undefined` if lost. */
class Shapes {
  #all?: Shape[];

  constructor(private readonly json: string) {}

  at(index: number): Shape {
    this.#all ??= JSON.parse(this.json) as Shape[];
    return this.#all[index];
  }

  onward(index: number | null | undefined, hop: Hop): number | null | undefined {
    return typeof index === "number" ? this.at(index).onward.find(([each]) => isSameHop(each, hop))?.[1] : index;
  }

  returnedBy(index: number): Returned {
    const result = this.onward(index, RESULT);
    const methods = (typeof result === "number" ? this.at(result).onward : []).flatMap(([name, member]) => {
      const shape = member === null ? undefined : this.at(member);
      return typeof name === "string" && shape?.overloads ? { name, description: shape.description } : [];
    });
    return firstMethods(methods);
  }
}

function infoOf(ref: FunctionRef, row: Row | undefined, shapes: Shapes): FunctionInfo {
  if (row && !ref.steps) return row.info;
  // The first step is the call whose result the row knows.
  let index: number | null | undefined = row?.result;
  for (const hop of ref.steps?.slice(1) ?? []) index = shapes.onward(index, hop);
  const shape = typeof index === "number" && ref.text ? shapes.at(index) : undefined;
  if (!shape?.overloads) {
    // Nothing was read for it, as for a method of an untyped result, so its text is all there is.
    return { overloads: [ref.text ? signatureInText(ref.text) : { parameters: [] }], private: index === null };
  }
  const { overloads, description, confirm } = shape;
  return { overloads, description, confirm, documented: true, returns: shapes.returnedBy(index!) };
}

/** Both are JSON. The shapes are parsed only if a step needs them, and a row only if its function is asked about. */
export function signaturesIn(tableText: string, shapesText: string): Signatures {
  const { functions, rows, ...about }: Table = JSON.parse(tableText);
  const shapes = new Shapes(shapesText);
  const places = new Map(functions.map(([key], place) => [key, place]));
  const placeOf = (ref: FunctionRef): number => places.get(keyOf(ref)) ?? functions.length;
  const rowOf = (ref: FunctionRef): Row | undefined => {
    const found = functions.at(placeOf(ref));
    return found && JSON.parse(rows[found[1]]);
  };
  return {
    functions: (refs) => Promise.resolve(refs.map((ref) => infoOf(ref, rowOf(ref), shapes))),
    outline(refs, isLong) {
      const inOrder = [...refs.keys()].sort((a, b) => placeOf(refs[a]) - placeOf(refs[b])).map((index) => {
        const summary = rowOf(refs[index])?.summary;
        return { ...summary, isUndeclared: isLong && summary?.isUndeclared, index };
      });
      return Promise.resolve({ ...about, functions: inOrder });
    },
  };
}

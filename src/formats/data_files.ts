// Reads a JSON, YAML or TOML file as plain data.
import type * as Toml from "smol-toml";
import type * as Yaml from "yaml";
import { messageOf, UsageError } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { escapeControls } from "../base/text.ts";
import { loadLibrary, prepareLibrary } from "../host/libraries.ts";
import type { ByteInput } from "./decode.ts";
import { formatOfPath } from "./file_endings.ts";
import { jsonProblem, parseExactJson } from "./json.ts";
import { SavedText } from "./saved_text.ts";

/** A file's data. For YAML, `asWritten` has the same shape, with the text of each unquoted value and no other. */
export interface FileData {
  value: unknown;
  asWritten?: unknown;
}

/** An alias may repeat a part that has aliases itself, so that a few lines stand for gigabytes. */
const MOST_REPEATED_VALUES = 1_000_000;

/** The value as JSON would have it: a date is its text, and an integer is a bigint only where a number would round it. */
function asJson(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (value instanceof Date) return value.toISOString();
  if (!isHolder(value)) return value;
  if (Array.isArray(value) || value instanceof Set || value instanceof Uint8Array) return Array.from(value, asJson);
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key, asJson(item)]));
}

/** Throws if the aliases in a document stand for too many values, or for endlessly many. */
function checkAliases(root: unknown): void {
  const { isAlias, isCollection, isNode, isPair } = loadLibrary<typeof Yaml>("yaml");
  const sizes = new Map<string, number>();
  let repeated = 0;
  function sizeOf(node: unknown): number {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value);
    if (!isNode(node)) return 0;
    if (isAlias(node)) {
      repeated += sizes.get(node.source) ?? 0;
      if (repeated === Infinity) throw new Error("an alias refers to something that holds it");
      if (repeated > MOST_REPEATED_VALUES) throw new Error("its aliases stand for more than a million values");
      return sizes.get(node.source) ?? 0;
    }
    if (node.anchor) sizes.set(node.anchor, Infinity);
    const size = isCollection(node) ? node.items.reduce((sum: number, item) => sum + sizeOf(item), 1) : 1;
    if (node.anchor) sizes.set(node.anchor, size);
    return size;
  }
  sizeOf(root);
}

/** The parser quotes the file after a colon, a quotation mark or a sign of YAML's, and that may be a secret. */
const withoutQuotation = (message: string): string => message.split(/: | at line | ["!%\\]/)[0];

function parseYaml(text: string): FileData {
  const { parseDocument, visit } = loadLibrary<typeof Yaml>("yaml");
  const document = parseDocument(text, { intAsBigInt: true, merge: true, logLevel: "error" });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem?.code === "MULTIPLE_DOCS") throw new Error("it holds more than one document");
  const [{ line = 0, col = 0 } = {}] = problem?.linePos ?? [];
  if (problem) throw new Error(`${withoutQuotation(problem.message)} at line ${line}, column ${col}`);
  checkAliases(document.contents);

  /** The data, once each scalar of the document has been changed. */
  function dataWith(valueOf: (node: Yaml.Scalar, place: unknown) => unknown): unknown {
    visit(document, {
      Scalar(place, node) {
        node.value = valueOf(node, place);
      },
    });
    try {
      return asJson(document.toJS({ maxAliasCount: -1 }));
    } catch (error) {
      throw new Error(withoutQuotation(messageOf(error)));
    }
  }
  return {
    // YAML reads a postal code such as 01234 as a number, and would lose its zero.
    value: dataWith(({ value, source = "" }) => typeof value === "bigint" && /^0\d+$/.test(source) ? source : value),
    asWritten: dataWith(({ type, tag, source, value }, place) => {
      if (place === "key") return value;
      return type === "PLAIN" && !tag ? source : null;
    }),
  };
}

function parseToml(text: string): FileData {
  try {
    return { value: asJson(loadLibrary<typeof Toml>("smol-toml").parse(text, { integersAsBigInt: true })) };
  } catch (error) {
    const { line, column } = error as Toml.TomlError;
    throw new Error(`${messageOf(error).split("\n")[0]} at line ${line}, column ${column}`);
  }
}

function parseJsonFile(text: string): FileData {
  try {
    return { value: parseExactJson(text) };
  } catch (error) {
    throw new Error(jsonProblem(messageOf(error)));
  }
}

async function parserFor(path: string): Promise<(text: string) => FileData> {
  if (formatOfPath(path) === "yaml") return await prepareLibrary("yaml").then(() => parseYaml);
  if (formatOfPath(path) === "toml") return await prepareLibrary("smol-toml").then(() => parseToml);
  return parseJsonFile;
}

/** The file's ending says which format it is in. Any other ending is taken for JSON. */
export async function readDataFile(input: ByteInput, path: string): Promise<FileData> {
  const parse = await parserFor(path);
  const saved = new SavedText(input);
  const text = saved.push(await input.whole()) + saved.push(null);
  try {
    return parse(text);
  } catch (error) {
    // The lines after the first show a part of the file, which may hold a secret.
    const reason = messageOf(error).split("\n")[0].replace(/[:.]$/, "");
    throw new UsageError(`Cannot read ${input.name}: ${escapeControls(reason)}.`);
  }
}

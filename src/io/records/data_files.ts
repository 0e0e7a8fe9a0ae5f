// Reads a JSON, YAML or TOML file as plain data.
import type * as Toml from "smol-toml";
import type * as Yaml from "yaml";
import { messageOf, UsageError } from "../../base/errors.ts";
import { isHolder } from "../../base/objects.ts";
import { escapeControls } from "../../base/text.ts";
import { loadLibrary, prepareLibrary } from "../../host/libraries.ts";
import type { InputReader } from "../input_reader.ts";
import { jsonProblem, parseExactJson } from "../json.ts";
import { SavedText } from "./saved_text.ts";

/** An alias may repeat a part that has aliases itself, so that a few lines stand for gigabytes. */
const MOST_ALIASES = 10_000;

/** The value as JSON would have it: a date is its text, and an integer is a bigint only where a number would round it. */
function asJson(value: unknown, above: unknown[] = []): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (value instanceof Date) return value.toISOString();
  if (!isHolder(value)) return value;
  if (above.includes(value)) throw new Error("an alias refers to something that holds it");
  if (Array.isArray(value)) return value.map((item) => asJson(item, [...above, value]));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asJson(item, [...above, value])]));
}

/** The parser quotes the file after a colon, a quotation mark or a sign of YAML's, and that may be a secret. */
const withoutQuotation = (message: string): string => message.split(/: | at line | ["!%\\]/)[0];

function parseYaml(text: string): unknown {
  const { parseDocument, visit } = loadLibrary<typeof Yaml>("yaml");
  const document = parseDocument(text, { intAsBigInt: true, merge: true, logLevel: "error" });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem?.code === "MULTIPLE_DOCS") throw new Error("it holds more than one document");
  const [{ line = 0, col = 0 } = {}] = problem?.linePos ?? [];
  if (problem) throw new Error(`${withoutQuotation(problem.message)} at line ${line}, column ${col}`);
  // YAML reads a postal code such as 01234 as a number, and would lose its zero.
  visit(document, {
    Scalar(_key, node) {
      if (typeof node.value === "bigint" && /^0\d+$/.test(node.source ?? "")) node.value = node.source;
    },
  });
  try {
    return document.toJS({ maxAliasCount: MOST_ALIASES });
  } catch (error) {
    throw new Error(withoutQuotation(messageOf(error)));
  }
}

function parseToml(text: string): unknown {
  try {
    return loadLibrary<typeof Toml>("smol-toml").parse(text, { integersAsBigInt: true });
  } catch (error) {
    const { line, column } = error as Toml.TomlError;
    throw new Error(`${messageOf(error).split("\n")[0]} at line ${line}, column ${column}`);
  }
}

function parseJsonFile(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch (error) {
    throw new Error(jsonProblem(messageOf(error)));
  }
}

async function parserFor(path: string): Promise<(text: string) => unknown> {
  if (/\.ya?ml$/i.test(path)) return await prepareLibrary("yaml").then(() => parseYaml);
  if (/\.toml$/i.test(path)) return await prepareLibrary("smol-toml").then(() => parseToml);
  return parseJsonFile;
}

/** The file's ending says which format it is in. Any other ending is taken for JSON. */
export async function readDataFile(
  input: InputReader,
  path: string,
  warn: (message: string) => unknown,
): Promise<unknown> {
  const parse = await parserFor(path);
  const saved = new SavedText(input.title, warn);
  const text = saved.push(await input.whole()) + saved.push(null);
  try {
    return asJson(parse(text));
  } catch (error) {
    // The lines after the first show a part of the file, which may hold a secret.
    const reason = messageOf(error).split("\n")[0].replace(/[:.]$/, "");
    throw new UsageError(`Cannot read ${input.name}: ${escapeControls(reason)}.`);
  }
}

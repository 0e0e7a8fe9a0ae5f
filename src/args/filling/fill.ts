// A record fills a command's options by name. A row of `--each`, a settings file and an MCP call all come this way.
import { remembering } from "../../base/collections.ts";
import { flagOf, type Form, isTypeable, type Option } from "../../base/command_model.ts";
import { UsageError } from "../../base/errors.ts";
import { folded } from "../../base/text.ts";
import { hasKind, isList, itemAt, type Type, UNKNOWN, variantsOf } from "../../base/type.ts";
import { type Cell, textOfCell } from "../../formats/record.ts";
import { addInput, type Binding, type Input, inputFor } from "../matching/binding.ts";
import { isLeftOut } from "../values/from_json.ts";
import { memberAt } from "../values/members.ts";

/** Where a key's value goes: to an option, or to the member of it at `path`. */
export interface Place {
  option: Option;
  path: string[];
}

/** The item that a key names: exactly, or else in any letter case and with any separators, if only one fits so. */
export function findLoosely<T>(items: T[], key: string, namesOf: (item: T) => string[]): T | undefined {
  const exact = items.find((item) => namesOf(item).includes(key));
  const loose = items.filter((item) => namesOf(item).some((name) => folded(name) === folded(key)));
  return exact ?? (loose.length === 1 ? loose[0] : undefined);
}

function findPlace({ options: all }: Form, key: string): Place | undefined {
  const options = all.filter(isTypeable);
  const optionFor = (name: string) => findLoosely(options, name, ({ name, otherNames = [] }) => [name, ...otherNames]);
  const whole = optionFor(key.trim());
  if (whole) return { option: whole, path: [] };
  const [first, ...path] = key.split(".").map((part) => part.trim());
  const option = path.length && !path.includes("") && !path.includes("__proto__") ? optionFor(first) : undefined;
  return option && memberAt(option.type, path[0]) && { option, path };
}

/** JSON records may each have keys of their own, so only so many are remembered. */
const MOST_REMEMBERED = 10_000;
const placesIn = remembering((_: Form) => new Map<string, Place | undefined>(), new WeakMap());

/** The place that a column or a key names in a form. */
export function placeOf(form: Form, key: string): Place | undefined {
  const places = placesIn(form);
  const known = places.get(key);
  if (known || places.has(key)) return known;
  const place = findPlace(form, key);
  if (places.size < MOST_REMEMBERED) places.set(key, place);
  return place;
}

export function typeAt({ option, path }: Place): Type {
  return path.reduce((type, key) => memberAt(type, key)?.type ?? UNKNOWN, option.type);
}

/** Makes a cell a word. Spaces around it count only where it may be text, and a spreadsheet writes booleans in capitals. */
export function wordOfCellFor(type: Type): (cell: string) => string {
  if (hasKind(type, "string")) return (cell) => cell;
  if (!hasKind(type, "unknown")) return (cell) => cell.trim();
  return (cell) => cell === "TRUE" || cell === "FALSE" ? cell.toLowerCase() : cell;
}

/** What a cell gives. An empty one gives nothing, so that a default applies, unless only `null` would do. */
export function rawOfCell(
  cell: Cell,
  type: Type,
  isNeeded: boolean,
): { text: string } | { value: unknown } | undefined {
  if (typeof cell === "object" && hasKind(type, "string", "unknown")) return { value: cell.quoted };
  const text = textOfCell(cell);
  if (typeof cell === "string" || text.trim()) return { text: wordOfCellFor(type)(text) };
  return isNeeded && hasKind(type, "null") ? { value: null } : undefined;
}

export const mayBeNumber = (type: Type): boolean =>
  variantsOf(type).some((each) => isList(each) ? mayBeNumber(itemAt(each, 0)) : hasKind(each, "number", "unknown"));

/**
 * Gives one place its value. A `null` for an optional place leaves it out. A value from a fallback yields to one that is
 * there already, and any other second value is an error.
 */
export function fill(binding: Binding, place: Place, input: Omit<Input, "path">): void {
  const { option, path } = place;
  const { raw, spelled, fallback } = input;
  if ("value" in raw && isLeftOut(raw.value, typeAt(place), !option.required)) return;
  const earlier = inputFor(binding, option, path);
  if (!earlier) return addInput(binding, option, { path, raw, spelled, fallback });
  if (fallback) return;
  // An object may come both whole and by its members.
  const isMember = earlier.path.length > path.length + Number(Boolean(option.memberOf));
  if (isMember && "value" in raw) return addInput(binding, option, { path, raw, spelled });
  const first = earlier.spelled.startsWith("-") ? "the command line" : earlier.spelled;
  throw new UsageError(`${flagOf(option)} is given twice: by ${first}, and by ${spelled}.`);
}

/** Whether a column's name means something to a command, which is how a header is told from a title above it. */
export function isKnownColumn(forms: Form[], name: string): boolean {
  return forms.some((form) => placeOf(form, name));
}

/** The names that a column could have, to suggest. */
export function columnNames(forms: Form[]): string[] {
  return forms.flatMap(({ options }) => options).filter((option) => isTypeable(option) && !option.hidden)
    .map(({ name }) => name);
}

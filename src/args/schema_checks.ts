// Runs the schemas of a call's parameters, and names each issue by its option.
import { type Call, flagOf, type Form, keyOfPart, type Option, type Parser, type Slot } from "../base/command_model.ts";
import { firstIssues, type Issue, type Path, pathOf, pathText } from "../base/schemas.ts";
import { MASK } from "../base/secrets.ts";
import { escapeControls, shorten } from "../base/text.ts";
import { andThen, type Eventually } from "../base/thenables.ts";
import { readEnv } from "../host/permissions.ts";
import { optionNamed } from "./matching/binding.ts";
import type { Missing } from "./required.ts";
import { isSecretAt } from "./values/secret_values.ts";

export interface Complaint {
  /** It is missing for an issue about a whole that has no option of its own. */
  option?: Option;
  /** The way on from that option. */
  path: Path;
  message: string;
}

/** The option that is nearest to a place in a slot's value, and the rest of the way. */
function optionAt(form: Form, slot: Slot, path: Path): Omit<Complaint, "message"> {
  const [key, ...rest] = path;
  if ("parts" in slot) {
    const part = slot.parts.find((part, index) => keyOfPart(part, index) === String(key));
    return part ? optionAt(form, part, rest) : { path };
  }
  if (slot.kind !== "value") return { path };
  const member = form.options.find(({ memberOf }) => memberOf?.option === slot.option && memberOf.key === key);
  return member ? { option: member, path: rest } : { option: optionNamed(form, slot.option), path };
}

function lineOf(form: Form, { option, path, message }: Complaint, spell: (option: Missing) => string): string {
  const isWhole = !path.length && form.options.some(({ memberOf }) => memberOf && memberOf.option === option?.name);
  const name = option && !isWhole ? spell(option) + pathText(path) : pathText(path).replace(/^\./, "");
  const isSecret = option && !isWhole &&
    (option.secret || (option.env && readEnv(option.env)) || isSecretAt(option.type, path.map(String)));
  // A secret that is too short to be recognised may be quoted too.
  const text = isSecret ? message.replace(/(received|was) (".*"|'.*'|[^\s)]+)/i, `$1 ${MASK}`) : message;
  return escapeControls(shorten(name ? `${name}: ${text}` : text, 400));
}

/** The issues of one parameter's schema, each by the option that it is about. */
export function complaintsAbout(
  form: Form,
  { list, index, parsesRest }: Parser,
  issues: readonly Issue[],
): Complaint[] {
  const slots = list === "args" ? form.slots : form.constructorSlots!;
  return Array.from(issues, (issue) => {
    const path = pathOf(issue);
    // A tuple's items have a parameter each.
    const isSpread = parsesRest && slots.length > index + 1 && slots[index + Number(path[0])];
    const place = isSpread ? optionAt(form, isSpread, path.slice(1)) : optionAt(form, slots[index], path);
    return { ...place, message: issue.message };
  });
}

export interface Parsed {
  call: Call;
  complaints: Complaint[];
}

/** The call with what each of some parsers gives. It waits only if a schema does. */
export function parsedCall(form: Form, given: Call, parsers: Parser[]): Eventually<Parsed> {
  const parsed: Parsed = { call: { ...given }, complaints: [] };
  function from(at: number): Eventually<Parsed> {
    if (at === parsers.length) return parsed;
    const parser = parsers[at];
    const { list, index, parse, parsesRest, isParsedByLibrary } = parser;
    const values = parsed.call[list];
    return andThen(parse(parsesRest ? values.slice(index) : values[index]), ({ value, issues }) => {
      if (issues) parsed.complaints.push(...complaintsAbout(form, parser, issues));
      else if (parsesRest && !isParsedByLibrary) parsed.call[list] = values.slice(0, index).concat(value as unknown[]);
      else if (!isParsedByLibrary && value !== values[index]) {
        parsed.call[list] = Object.assign([...values], { [index]: value });
      }
      return from(at + 1);
    });
  }
  return from(0);
}

/** `spell` is how the caller would name an option. */
export function complaintsText(
  form: Form,
  complaints: Complaint[],
  spell: (option: Missing) => string = flagOf,
): string {
  return firstIssues([...new Set(complaints.map((complaint) => lineOf(form, complaint, spell)))]).join("\n");
}

// Has the values of a call checked by the schemas of their parameters, and names each issue by its option.
import { type Call, flagOf, type Form, keyOfPart, type Option, type Slot } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { UsageError } from "../base/errors.ts";
import { setOwn } from "../base/objects.ts";
import { firstIssues, type Path, pathText, type Verdict } from "../base/schemas.ts";
import { MASK } from "../base/secrets.ts";
import { escapeControls, shorten } from "../base/text.ts";
import { readEnv } from "../host/permissions.ts";
import { toCall } from "./call.ts";
import { type Binding, optionNamed } from "./matching/binding.ts";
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

function withDefault(holder: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const copy = Array.isArray(holder) ? [...holder] : { ...holder as object };
  setOwn(copy, String(key), withDefault(Object(holder)[key], rest, value));
  return copy;
}

export interface Judged {
  complaints: Complaint[];
  /** Gives a call the defaults of the schemas. */
  complete(call: Call): Call;
}

export async function judge(binding: Binding, args: Args): Promise<Judged> {
  const { form } = binding;
  const trial = toCall(binding, args, []);
  const complaints: Complaint[] = [];
  const defaults: Verdict["defaults"] = [];
  for (const [slot, judge] of form.judges ?? []) {
    const list = form.slots.includes(slot) ? "args" : "constructorArgs";
    const index = (list === "args" ? form.slots : form.constructorSlots!).indexOf(slot);
    const isRest = slot.kind === "value" && slot.rest;
    const verdict = await judge(isRest ? trial[list].slice(index) : trial[list][index]);
    complaints.push(...verdict.issues.map(({ path, message }) => ({ ...optionAt(form, slot, path), message })));
    if (!isRest) defaults.push(...verdict.defaults.map(({ path, value }) => ({ path: [list, index, ...path], value })));
  }
  const complete = (call: Call): Call =>
    defaults.reduce((completed, { path, value }) => withDefault(completed, path, value) as Call, call);
  return { complaints, complete };
}

/** `spell` is how the caller would name an option. */
export function complaintsText(
  form: Form,
  complaints: Complaint[],
  spell: (option: Missing) => string = flagOf,
): string {
  return firstIssues([...new Set(complaints.map((complaint) => lineOf(form, complaint, spell)))]).join("\n");
}

/** Throws if a schema rejects a value. Otherwise it gives the function that adds the defaults to the call. */
export async function checkSchemas(
  binding: Binding,
  args: Args,
  spell?: (option: Missing) => string,
): Promise<Judged["complete"]> {
  const { complaints, complete } = await judge(binding, args);
  if (complaints.length) throw new UsageError(complaintsText(binding.form, complaints, spell));
  return complete;
}

// Matches a model's arguments to a form, as a record that fills the options by name.
import { fill } from "../args/filling/fill.ts";
import { addFallbacks, type Surroundings } from "../args/matching/bind.ts";
import { addInput, type Binding, emptyBinding, unknownOption } from "../args/matching/binding.ts";
import { UnknownOption } from "../args/matching/flag_values.ts";
import { bestOf, type Bound } from "../args/matching/overloads.ts";
import { valuesOf } from "../args/values/convert.ts";
import { fromJson } from "../args/values/from_json.ts";
import { type Form, isOpenForm, isTypeable, namesOf, type Option } from "../base/command_model.ts";
import { UsageError } from "../base/errors.ts";
import { getOwn } from "../base/objects.ts";
import { didYouMean } from "../base/suggest.ts";
import { findByName, quote } from "../base/text.ts";
import { readEnv } from "../host/permissions.ts";
import { FURTHER_ARGUMENTS, type Tool } from "./tools.ts";

const inputOf = (key: string, value: unknown) => ({ path: [], raw: { value, isFromModel: true }, spelled: key });

/** A key is one of the tool's properties, or else an option's own name. */
function optionFor(form: Form, { properties }: Tool, key: string): Option | undefined {
  const options = form.options.filter((option) => isTypeable(option) && !option.hidden && !option.isForProvider);
  const isFree = isOpenForm(form) && key !== "__proto__" && !form.options.some(({ name }) => name === key);
  return findByName(options, properties.get(key)?.name ?? key, namesOf) ??
    (isFree ? unknownOption(form, key) : undefined);
}

function unknownArgument({ properties }: Tool, key: string): UnknownOption {
  const keys = [...properties.keys()];
  const hint = properties.has(key)
    ? " It does not go with the others that were given."
    : didYouMean(key, keys) || ` The tool takes ${keys.join(", ") || "none"}.`;
  return new UnknownOption(`Unknown argument ${quote(key)}.${hint}`);
}

/** Throws if the model has given what the host has decided, by whatever name and at whatever depth. */
function refuseHeld(binding: Binding, { held }: Tool): void {
  if (!held.places.length) return;
  const { args } = valuesOf(binding, { read: () => undefined });
  const isGiven = (place: string[]): boolean =>
    place.reduce((value: unknown, key) => value instanceof Map ? value.get(key) : getOwn(Object(value), key), args) !==
      undefined;
  const taken = held.places.find(isGiven);
  if (taken) throw new UsageError(`${quote(taken.join("."))} is set by the host, so leave it out.`);
}

function bindTo(
  form: Form,
  tool: Tool,
  args: Record<string, unknown>,
  addSettings: Surroundings["addSettings"],
): Binding {
  const binding = emptyBinding(form);
  for (const [key, value] of Object.entries(args)) {
    if (tool.properties.get(key) === FURTHER_ARGUMENTS) {
      const items = fromJson(FURTHER_ARGUMENTS.type, value ?? [], { where: key, enforced: true, isFromModel: true });
      binding.surplus = (items as unknown[]).map((item) => inputOf(key, item));
      continue;
    }
    const option = optionFor(form, tool, key);
    // A model may send `null` for the parameters of the other overloads.
    const isForOtherOverload = tool.properties.has(key) && value === null;
    if (option) fill(binding, { option, path: [] }, inputOf(key, value));
    else if (!isForOtherOverload) throw unknownArgument(tool, key);
  }
  refuseHeld(binding, tool);
  for (const [option, inputs] of tool.held.bindings.get(form)!.inputs) {
    for (const input of inputs) addInput(binding, option, input);
  }
  addFallbacks(binding, { readEnv, addSettings });
  return binding;
}

export function bindArguments(
  tool: Tool,
  args: Record<string, unknown>,
  addSettings?: Surroundings["addSettings"],
): Bound {
  return bestOf(tool.command.forms, (form) => bindTo(form, tool, args, addSettings));
}

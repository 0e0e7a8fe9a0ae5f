// A model's arguments are matched to a form, to be converted and checked like those of a command line.
import { addInput, addVariables, type Binding, unknownOption } from "../args/matching/bind.ts";
import { UnknownOption } from "../args/matching/flag_values.ts";
import { bestOf, type Bound } from "../args/matching/overloads.ts";
import { fromJson, isLeftOut } from "../args/values/from_json.ts";
import { type Form, isOpenForm, isTypeable, namesOf } from "../base/command_model.ts";
import { didYouMean } from "../base/suggest.ts";
import { findByName, quote } from "../base/text.ts";
import { readEnv } from "../host/permissions.ts";
import { FURTHER_ARGUMENTS, type Tool } from "./tools.ts";

function bindTo(form: Form, { properties }: Tool, args: Record<string, unknown>): Binding {
  const binding: Binding = { form, inputs: new Map(), surplus: [], tail: [], positionals: [], warnings: [] };
  const options = form.options.filter((option) => isTypeable(option) && !option.hidden);
  for (const [key, value] of Object.entries(args)) {
    const property = properties.get(key);
    const inputOf = (value: unknown) => ({ path: [], raw: { value }, spelled: key });
    if (property === FURTHER_ARGUMENTS) {
      const items = fromJson(property.type, value ?? [], { where: key, enforced: true, isFromModel: true });
      binding.surplus = (items as unknown[]).map(inputOf);
      continue;
    }
    const isFree = isOpenForm(form) && key !== "__proto__" && !form.options.some(({ name }) => name === key);
    const option = findByName(options, property?.name ?? key, namesOf) ??
      (isFree ? unknownOption(form, key) : undefined);
    // A model may send `null` for the parameters of the other overloads.
    if (option ? isLeftOut(value, option.type, !option.required) : property && value === null) continue;
    if (!option) {
      const keys = [...properties.keys()];
      const hint = property
        ? " It does not go with the others that were given."
        : didYouMean(key, keys) || ` The tool takes ${keys.join(", ") || "none"}.`;
      throw new UnknownOption(`Unknown argument ${quote(key)}.${hint}`);
    }
    addInput(form, binding.inputs, option, inputOf(value));
  }
  addVariables(form, binding.inputs, readEnv);
  return binding;
}

export function bindArguments(tool: Tool, args: Record<string, unknown>): Bound {
  return bestOf(tool.command.forms, (form) => bindTo(form, tool, args));
}

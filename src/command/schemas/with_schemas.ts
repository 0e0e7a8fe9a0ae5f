// Adds to a signature what the schemas of its parameters say: descriptions, defaults, limits, and a check of the value.
import type { Module } from "../../base/module.ts";
import { isHolder } from "../../base/objects.ts";
import { isStandardSchema, type SchemaPlace, type StandardSchema } from "../../base/schemas.ts";
import type { FunctionInfo, Parameter, Signature } from "../../base/signature.ts";
import type { Default, Notes, Type } from "../../base/type.ts";
import { toJson } from "../../formats/json.ts";
import { judgeFor } from "./judge.ts";
import { type Outline, outlineOf } from "./outline.ts";

/** It is `undefined` for a schema that is out of reach, and the parameter then has its type alone. */
async function schemaAt({ file, path }: SchemaPlace, module: Module): Promise<StandardSchema | undefined> {
  const holder = file === undefined ? module : await module.reach?.(file).catch(() => undefined);
  const value = path.reduce((value, key) => isHolder(value) ? value[key] : undefined, holder?.exports);
  return isStandardSchema(value) ? value : undefined;
}

function shownDefault(value: unknown): Default | undefined {
  const text = value === undefined ? undefined : toJson(value);
  return typeof text === "string" ? { text, value: JSON.parse(text) } : undefined;
}

/** A member or a parameter with what its place in the schema adds. What its comment says wins. */
function described<T extends Notes & { type: Type; optional: boolean }>(
  own: T,
  outline: Outline,
  isOutput: boolean,
): T {
  const { description, default: initial, changes } = outline.facts;
  const noted = {
    ...own,
    description: own.description ?? description,
    optional: own.optional || initial !== undefined,
  };
  // All else is about what the schema takes, which is not what the user gives here.
  if (isOutput && changes) return noted;
  return {
    ...noted,
    type: describedType(own.type, outline, isOutput),
    default: own.default ?? shownDefault(initial?.value),
    limits: outline.limits,
  };
}

function describedType(type: Type, outline: Outline, isOutput: boolean): Type {
  if (type.kind === "union") {
    return { ...type, types: type.types.map((each) => describedType(each, outline, isOutput)) };
  }
  if (type.kind === "object") {
    return { ...type, members: type.members.map((member) => described(member, outline.at(member.name), isOutput)) };
  }
  if (type.kind !== "array" || (isOutput && outline.at(0).facts.changes)) return type;
  return { ...type, item: describedType(type.item, outline.at(0), isOutput) };
}

async function withSchema(parameter: Parameter, module: Module): Promise<Parameter> {
  const schema = parameter.schema && await schemaAt(parameter.schema, module);
  if (!schema) return parameter;
  const outline = outlineOf(schema);
  const isOutput = parameter.schema!.side === "output";
  if (isOutput && outline.facts.changes) return parameter;
  return { ...described(parameter, outline, isOutput), judge: judgeFor(schema, outline, parameter) };
}

export async function withSchemas(infos: FunctionInfo[], module: Module): Promise<FunctionInfo[]> {
  const complete = (signatures: Signature[]): Promise<Signature[]> =>
    Promise.all(signatures.map(async (signature) => ({
      ...signature,
      parameters: await Promise.all(signature.parameters.map((parameter) => withSchema(parameter, module))),
    })));
  return await Promise.all(infos.map(async (info) => {
    const overloads = await complete(info.overloads);
    const hasSchema = overloads.some(({ parameters }) => parameters.some(({ judge }) => judge));
    return {
      ...info,
      overloads,
      constructors: info.constructors && await complete(info.constructors),
      documented: info.documented || hasSchema,
    };
  }));
}

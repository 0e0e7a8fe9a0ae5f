// A command's options as a JSON Schema (2020-12).
import { groupBy } from "../base/collections.ts";
import { collectorOf, type Command, type Option } from "../base/command.ts";
import { isRequired, type Notes, type ScalarKind, type Type, variantsOf } from "../base/type.ts";
import { isOpen, listedOptions } from "./options.ts";

type Schema = Record<string, unknown>;

/** There is no `format`: validators that don't know one refuse the whole schema, and `date-time` is too narrow. */
const SCALARS: Record<ScalarKind, Schema> = {
  string: { type: "string" },
  number: { type: "number" },
  boolean: { type: "boolean" },
  null: { type: "null" },
  bigint: { anyOf: [{ type: "integer" }, { type: "string", pattern: "^[+-]?[0-9][0-9A-Fa-fOoXx_]*$" }] },
  date: { type: "string", pattern: "^[+-]?[0-9]{4}" },
  url: { type: "string" },
  regexp: { type: "string" },
  bytes: { anyOf: [{ type: "string" }, { type: "array", items: { type: "integer", minimum: 0, maximum: 255 } }] },
};

function annotated(type: Type, { description, default: initial, deprecated }: Notes, enforced: boolean): Schema {
  return {
    ...schemaOf(type, enforced),
    description,
    default: initial?.value,
    deprecated: deprecated === undefined ? undefined : true,
  };
}

function variantSchema(type: Type, enforced: boolean): Schema {
  const inner = (type: Type): Schema => schemaOf(type, enforced);
  if ("item" in type) return { type: "array", items: inner(type.item) };
  switch (type.kind) {
    case "tuple": {
      const { items, required, rest } = type;
      const prefixItems = items.length ? items.map(inner) : undefined;
      return { type: "array", prefixItems, minItems: required, items: rest ? inner(rest) : false };
    }
    case "object": {
      const required = type.members.filter((member) => enforced && isRequired(member)).map(({ name }) => name);
      return {
        type: "object",
        properties: Object.fromEntries(type.members.map((each) => [each.name, annotated(each.type, each, enforced)])),
        required: required.length ? required : undefined,
        additionalProperties: type.values && inner(type.values),
      };
    }
    case "map":
      return { anyOf: [{ type: "object", additionalProperties: inner(type.values) }, { type: "array" }] };
    default:
      return SCALARS[type.kind as ScalarKind] ?? {};
  }
}

function schemaOf(type: Type, enforced: boolean): Schema {
  const variants = variantsOf(type).filter(({ kind }) => kind !== "function");
  if (variants.some(({ kind }) => kind === "unknown")) return {};
  const choices = variants.flatMap((variant) =>
    variant.kind === "literal" ? [variant.value, variant.name ?? []].flat() : []
  );
  const kinds = new Set(choices.map((choice) => typeof choice));
  const schemas = [
    ...choices.length ? [{ type: kinds.size === 1 ? [...kinds][0] : undefined, enum: [...new Set(choices)] }] : [],
    ...variants.filter(({ kind }) => kind !== "literal").map((variant) => variantSchema(variant, enforced)),
  ];
  return schemas.length > 1 ? { anyOf: schemas } : schemas[0] ?? {};
}

export function inputSchema(command: Command): Schema {
  const options = listedOptions(command).filter(({ name }) => !name.includes("."));
  // The command line can do without an option that has a variable to fall back on.
  const isNeeded = ({ required, env }: Option): boolean => Boolean(required) && !env;
  const required = options.filter((option) => isNeeded(option) && !option.memberOf).map(({ name }) => name);
  const members = options.filter((option) => isNeeded(option) && option.memberOf);
  const wholeOrMembers = [...groupBy(members, ({ memberOf }) => memberOf!.option)].map(([whole, parts]) => ({
    anyOf: [{ required: [whole] }, { required: parts.map(({ name }) => name) }],
  }));
  const others = command.forms.map(collectorOf).find(Boolean);
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    type: "object",
    properties: Object.fromEntries(options.map((each) => [each.name, annotated(each.type, each, each.enforced)])),
    required,
    allOf: wholeOrMembers.length ? wholeOrMembers : undefined,
    additionalProperties: others ? schemaOf(others.type, others.enforced) : isOpen(command),
  };
}

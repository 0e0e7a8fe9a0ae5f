// A command's options as a JSON Schema (2020-12) of what the command line accepts.
import {
  collectorOf,
  type Command,
  type Form,
  isOpenForm,
  keyOfPart,
  leavesOf,
  type Option,
  type Slot,
} from "../base/command_model.ts";
import {
  isRequired,
  type Member,
  type Notes,
  partOf,
  type ScalarKind,
  shownDefault,
  type Type,
  UNKNOWN,
  variantsOf,
} from "../base/type.ts";
import { listedOptions } from "./options.ts";

export type Schema = Record<string, unknown>;

/** There is no `format`: validators that don't know one refuse the whole schema, and `date-time` is too narrow. */
const SCALARS: Record<ScalarKind | "file", Schema> = {
  string: { type: "string" },
  number: { type: "number" },
  boolean: { type: "boolean" },
  null: { type: "null" },
  bigint: { anyOf: [{ type: "integer" }, { type: "string", pattern: "^[+-]?[0-9][0-9A-Fa-fOoXx_]*$" }] },
  date: { type: "string", pattern: "^[+-]?[0-9]{4}" },
  url: { type: "string" },
  regexp: { type: "string" },
  file: { type: "string" },
  bytes: { anyOf: [{ type: "string" }, { type: "array", items: { type: "integer", minimum: 0, maximum: 255 } }] },
};

const anyOf = (schemas: Schema[]): Schema => schemas.length > 1 ? { anyOf: schemas } : schemas[0] ?? { not: {} };

/** The formats that JSON Schema itself defines, by the names that schema libraries have for them too. */
const FORMATS = /^(email|uri|uuid|date|time|date-time|duration|hostname|ipv4|ipv6)$/;

function limitsOf({ limits, type }: Notes & { type: Type }): Schema {
  const { format: given = "", type: integer, flags, pattern, ...bounds } = limits ?? {};
  // Without its flags, a pattern would refuse values that are right.
  const others = pattern && !flags ? { ...bounds, pattern } : bounds;
  const format = given === "url" ? "uri" : given;
  const isNumber = variantsOf(type).every(({ kind }) => kind === "number");
  return { ...others, ...(FORMATS.test(format) && { format }), ...(integer && isNumber && { type: integer }) };
}

export function annotationsOf(notes: Notes & { type: Type }): Schema {
  const { description, deprecated } = notes;
  const initial = shownDefault(notes)?.value;
  return { ...limitsOf(notes), description, default: initial, deprecated: deprecated === undefined ? undefined : true };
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
      const { members, values } = type;
      if (type.takesWord) return { anyOf: [inner({ ...type, takesWord: false }), SCALARS.string, SCALARS.number] };
      const required = members.filter((member) => enforced && isRequired(member)).map(({ name }) => name);
      // In an object of optional members, one that the type does not have can only be a slip.
      const others = enforced && members.length > 0 && !required.length ? false : undefined;
      return {
        type: "object",
        properties: Object.fromEntries(
          members.map((each) => [each.name, { ...inner(each.type), ...annotationsOf(each) }]),
        ),
        required: required.length ? required : undefined,
        additionalProperties: values ? inner(values) : others,
      };
    }
    case "map":
      return { anyOf: [{ type: "object", additionalProperties: inner(type.values) }, { type: "array" }] };
    default:
      return SCALARS[type.kind as ScalarKind] ?? {};
  }
}

export function schemaOf(type: Type, enforced: boolean): Schema {
  const variants = variantsOf(type).filter(({ kind }) => kind !== "function");
  if (variants.some(({ kind }) => kind === "unknown") || (!enforced && !variants.length)) return {};
  const choices = variants.flatMap((variant) =>
    variant.kind === "literal" ? [variant.value, variant.name ?? []].flat() : []
  );
  const kinds = new Set(choices.map((choice) => typeof choice));
  return anyOf([
    ...choices.length ? [{ type: kinds.size === 1 ? [...kinds][0] : undefined, enum: [...new Set(choices)] }] : [],
    ...variants.filter(({ kind }) => kind !== "literal").map((variant) => variantSchema(variant, enforced)),
  ]);
}

const isNamed = ({ name }: Option): Schema => ({ required: [name] });

/** A rule about what an option's own value must be, if that is given. */
const inOption = ({ name }: Option, schema: Schema): Schema => ({ properties: { [name]: schema } });

/** Which type of a union an object is, is said by a literal member's own option, or else by the whole. */
function choiceRule(whole: Option, part: Option, member: Member): Schema {
  const choices = schemaOf(member.type, true);
  return {
    if: isNamed(part),
    then: inOption(part, choices),
    else: inOption(whole, { type: "object", properties: { [member.name]: choices } }),
  };
}

/** A required member comes from its own option, from the whole, or from the whole's default. */
function presenceRule(whole: Option, part: Option | undefined, member: Member): Schema {
  const inWhole = inOption(whole, { type: "object", required: [member.name] });
  const isInDefault = Object.hasOwn(Object(whole.default?.value), member.name);
  return anyOf([isInDefault ? inWhole : { ...inWhole, ...isNamed(whole) }, ...part ? [isNamed(part)] : []]);
}

/** What an object and its members' options must give together to make one of its types. */
function variantRule(whole: Option, parts: Option[], members: Member[], isUnion: boolean): Schema {
  const rules = [inOption(whole, { type: "object", ...(isUnion && schemaOf(partOf(whole.type), true)) })];
  for (const member of members) {
    const part = parts.find(({ memberOf }) => memberOf!.key === member.name);
    const isChoice = variantsOf(member.type).every(({ kind }) => kind === "literal");
    if (isUnion && isChoice && part) rules.push(choiceRule(whole, part, member));
    if (isRequired(member) && !part?.env) rules.push(presenceRule(whole, part, member));
  }
  return { allOf: rules };
}

/** An object may be given whole, member by member, or both ways. Together they must have what one of its types needs. */
function objectRule(whole: Option, parts: Option[]): Schema | undefined {
  if (!whole.enforced) return undefined;
  const objects = variantsOf(whole.type).filter((variant) => variant.kind === "object");
  const isImplied = whole.demanded && objects.length === variantsOf(whole.type).length;
  const mustBeNamed = whole.demanded && !isImplied && !whole.env;
  return {
    if: anyOf([...parts.map(isNamed), ...isImplied ? [{ not: isNamed(whole) }] : []]),
    then: anyOf(objects.map(({ members }) => variantRule(whole, parts, members, objects.length > 1))),
    else: { ...inOption(whole, schemaOf(whole.type, true)), ...(mustBeNamed && isNamed(whole)) },
  };
}

/** Once one leaf of an optional pattern is given, the others that it needs must be too. */
function patternRules(slot: Slot | null, options: Option[], inherited?: unknown): Schema[] {
  if (!slot || !("parts" in slot)) return [];
  const named = (name: string): Option | undefined => options.find((option) => option.name === name);
  const given = leavesOf(slot.parts).flatMap((leaf) =>
    "option" in leaf ? options.filter(({ name, memberOf }) => (memberOf?.option ?? name) === leaf.option) : []
  );
  const rules = slot.parts.flatMap((part, index): Schema[] => {
    const initial = Object(slot.base ?? inherited)[keyOfPart(part, index)];
    if (part?.kind !== "value") return patternRules(part, options, initial);
    const leaf = part.needed && initial === undefined ? named(part.option) : undefined;
    const ways = leaf && !leaf.demanded && !leaf.env && !leaf.configured
      ? given.filter(({ name, memberOf }) => (memberOf?.option ?? name) === leaf.name)
      : [];
    return ways.length ? [anyOf(ways.map(isNamed))] : [];
  });
  return slot.optional && rules.length ? [{ if: anyOf(given.map(isNamed)), then: { allOf: rules } }] : rules;
}

/** What an object that also has members as options may be by itself: they may bring what it lacks. */
function loosened(type: Type): Type {
  if (type.kind === "union") return { ...type, types: type.types.map(loosened) };
  if (type.kind !== "object" || !type.members.some(isRequired)) return type;
  return {
    ...type,
    members: type.members.map((member) => ({ ...member, optional: true })),
    values: type.values ?? UNKNOWN,
  };
}

function propertiesOf(options: Option[]): Schema {
  const isHolder = ({ name }: Option): boolean => options.some(({ memberOf }) => memberOf?.option === name);
  return Object.fromEntries(options.map((option) => [
    option.name,
    { ...schemaOf(isHolder(option) ? loosened(option.type) : option.type, option.enforced), ...annotationsOf(option) },
  ]));
}

function formSchema(form: Form): Schema {
  const options = listedOptions({ forms: [form] });
  const partsOf = ({ name }: Option): Option[] => options.filter(({ memberOf }) => memberOf?.option === name);
  // The command line can do without an option that has a variable to fall back on.
  const required = options.filter((option) =>
    option.demanded && !option.env && !option.memberOf && !partsOf(option).length
  );
  const rules = [
    ...options.filter((option) => partsOf(option).length).flatMap((whole) => objectRule(whole, partsOf(whole)) ?? []),
    ...options.filter(({ memberOf, demanded, env }) => memberOf && demanded && !env).map(isNamed),
    ...[...form.slots, ...form.constructorSlots ?? []].flatMap((slot) => patternRules(slot, options)),
  ];
  const others = collectorOf(form);
  return {
    type: "object",
    properties: propertiesOf(options),
    required: required.map(({ name }) => name),
    allOf: rules.length ? rules : undefined,
    additionalProperties: others ? schemaOf(others.type, others.enforced) : isOpenForm(form),
  };
}

export function inputSchema(command: Command): Schema {
  const forms = command.forms.filter(({ fallback }) => !fallback).map(formSchema);
  const $schema = "https://json-schema.org/draft/2020-12/schema";
  if (forms.length === 1) return { $schema, ...forms[0] };
  const required = (forms[0].required as string[]).filter((name) =>
    forms.every((form) => (form.required as string[]).includes(name))
  );
  return { $schema, type: "object", properties: propertiesOf(listedOptions(command)), required, anyOf: forms };
}

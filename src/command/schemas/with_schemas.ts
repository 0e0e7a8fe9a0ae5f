// Gives each parameter that is inferred from a schema the options that the running schema takes, and the function that runs it.

import { intersect } from "../../base/intersection.ts";
import { exportAt, type Module } from "../../base/module.ts";
import { isStandardSchema, type Parse, type SchemaPlace, type SchemaUse } from "../../base/schemas.ts";
import type { FunctionInfo, Parameter, Signature } from "../../base/signature.ts";
import {
  alternatives,
  isNothing,
  type Member,
  membersOf,
  type Notes,
  type Type,
  unionOf,
  variantsOf,
} from "../../base/type.ts";
import { allOf, type Described, describeWith, type Node, notesOfPart } from "./described.ts";
import { jsonSchemaOf, jsonSchemaReader } from "./json_schema.ts";
import { oneAfterAnother, parserAt, parserOf, parserOfAll } from "./parsing.ts";
import { valibot } from "./valibot.ts";
import { zod3, zod4 } from "./zod.ts";

/** What a schema takes. It is `undefined` if its library can't say. */
export function describeSchema(schema: Node, fixedDefaults: readonly string[] = []): Described | undefined {
  if (schema._zod?.def) return describeWith(zod4, schema, fixedDefaults);
  if (schema._def?.typeName) return describeWith(zod3, schema, fixedDefaults);
  if (schema["~standard"]?.vendor === "valibot") return describeWith(valibot, schema, fixedDefaults);
  const json = isStandardSchema(schema) ? jsonSchemaOf(schema) : undefined;
  return json && describeWith(jsonSchemaReader(json), json, fixedDefaults);
}

type Part = Notes & { type: Type; optional: boolean };

/** A type with its alternatives changed, but for `null` and `undefined`. */
function withVariants(type: Type, change: (variant: Type) => Type): Type {
  return unionOf(alternatives(type).map((each) => isNothing(each) ? each : change(each)));
}

/** A parameter or a member with the part at a place changed. */
function changedAt<T extends Part>(whole: T, [key, ...rest]: SchemaUse["at"], change: (part: Part) => Part): T {
  if (key === undefined) return { ...whole, ...change(whole) };
  const inItem = (type: Type): Type => changedAt({ type, optional: false }, rest, change).type;
  const type = withVariants(whole.type, (variant) => {
    if (variant.kind === "tuple") {
      return {
        ...variant,
        items: variant.items.map((item, at) => at === key ? inItem(item) : item),
      };
    }
    if ("item" in variant) return { ...variant, item: inItem(variant.item) };
    if (variant.kind !== "object") return variant;
    return {
      ...variant,
      members: variant.members.map((each) => each.name === key ? changedAt(each, rest, change) : each),
    };
  });
  return { ...whole, type };
}

/** `comments` are by the dotted names of the members. */
export function withComments(type: Type, comments: Record<string, Notes>, above = ""): Type {
  if (!Object.keys(comments).some((name) => name.startsWith(above))) return type;
  return withVariants(type, (variant) => {
    if ("item" in variant) return { ...variant, item: withComments(variant.item, comments, above) };
    if (variant.kind !== "object") return variant;
    const commented = (member: Member): Member => ({
      ...member,
      ...Object.hasOwn(comments, above + member.name) && comments[above + member.name],
      type: withComments(member.type, comments, `${above}${member.name}.`),
    });
    return { ...variant, members: variant.members.map(commented) };
  });
}

/** A part as its schema describes it. What its comment says wins. */
function describedPart(own: Part, described: Described, { others }: SchemaUse, isFixed: boolean): Part {
  const beside = (variant: Type): Type => ({
    kind: "object",
    members: membersOf(variant).filter(({ name }) => others!.includes(name)),
  });
  return {
    ...notesOfPart(described, isFixed),
    ...own,
    type: withVariants(own.type, (variant) => others ? intersect(beside(variant), described.type) : described.type),
    optional: own.optional || Boolean(described.optional),
  };
}

/** A pattern names what the schema gives, and the options are what it takes. So its members take the pattern's place. */
export function withInputAsPattern(parameter: Parameter, others: string[] = []): Parameter {
  const { type, parts = [] } = parameter;
  const variants = variantsOf(type);
  const isObject = variants.length > 0 && variants.every((each) => each.kind === "object" && !each.values);
  if (!isObject) return { ...parameter, pattern: undefined, parts: undefined, name: "input" };

  const members = membersOf(type).map((member): Parameter => {
    const own = parts.find((part) => part?.key === member.name);
    if (own && others.includes(member.name)) return own;
    const { type: _type, optional: _optional, default: _default, pattern: _pattern, parts: _parts, ...notes } = own ??
      {};
    return {
      ...member,
      ...notes,
      key: member.name,
      enforced: true,
      inferred: false,
      isInput: !others.includes(member.name),
    };
  });
  return { ...parameter, pattern: "object", parts: members };
}

/** A rest parameter that is a tuple is as many parameters as that has items. */
export function spread(parameter: Parameter, items: Member[]): Parameter[] {
  const { name, type, parse, isParsedByLibrary } = parameter;
  const own = items.map((item, at): Parameter => ({ ...item, name: `${name}${at + 1}`, enforced: true }));
  const more: Parameter[] = type.kind === "tuple" && type.rest
    ? [{ ...parameter, rest: true, type: { kind: "array", item: type.rest }, parse: undefined }]
    : [];
  return [...own, ...more].map((each, at) => at ? each : { ...each, parse, isParsedByLibrary, parsesRest: true });
}

class SchemaReader {
  /** Some schema can't say what it takes, or is none at all. */
  needsChecker = false;

  constructor(private readonly module: Module, private readonly fixedDefaults: readonly string[] = []) {}

  async #ofClass(place: SchemaPlace): Promise<{ parse?: Parse; change(part: Part): Part }> {
    const { validatorOf } = await import("./class_validator.ts");
    const { parse, optional = [] } = await validatorOf(await exportAt(this.module, place), this.module) ?? {};
    const loosened = (variant: Type): Type =>
      variant.kind === "object"
        ? {
          ...variant,
          members: variant.members.map((each) => optional.includes(each.name) ? { ...each, optional: true } : each),
        }
        : variant;
    return { parse, change: (part) => ({ ...part, type: withVariants(part.type, loosened) }) };
  }

  async #ofUse(use: SchemaUse): Promise<{ parse?: Parse; change?(part: Part): Part; items?: Member[] }> {
    const { places, others, at } = use;
    if (places[0].side === "class") return await this.#ofClass(places[0]);
    const schemas = await Promise.all(places.map((place) => exportAt(this.module, place)));
    const all = schemas.map((schema) =>
      isStandardSchema(schema) ? describeSchema(schema, this.fixedDefaults) : undefined
    );
    const parse = schemas.every(isStandardSchema)
      ? parserOfAll(schemas.map((schema, index) => parserOf(schema, places[index].side)), others)
      : undefined;
    if (!all.every((each) => each !== undefined)) {
      this.needsChecker = true;
      return { parse };
    }

    const running: Described & { parts?: Member[] } = all.length > 1 ? allOf(all) : all[0];
    const comments = Object.assign({}, ...places.map((place) => place.comments));
    const described = { ...running, type: withComments(withComments(running.type, use.comments ?? {}), comments) };
    const isFixed = this.fixedDefaults.includes(places[0].path.at(-1)!);
    return {
      parse,
      change: (part) => describedPart(part, described, use, isFixed),
      items: at.length ? undefined : described.parts,
    };
  }

  async withSchemas(given: Parameter): Promise<Parameter[]> {
    let parameter = given;
    let items: Member[] | undefined;
    const parsers: Parse[] = [];
    for (const use of given.schemas ?? []) {
      const { parse, change, items: own } = await this.#ofUse(use);
      if (change) parameter = changedAt(parameter, use.at, change);
      const isWhole = change && !use.at.length && use.places[0].side !== "class";
      if (isWhole && parameter.pattern === "object") parameter = withInputAsPattern(parameter, use.others);
      items ??= own;

      const admitsNull = (value: unknown): boolean => value === null && use.isNullable === true;
      const unlessAbsent: Parse = (value) =>
        (value === undefined && use.isOptional) || admitsNull(value) ? { value } : parse!(value);
      if (parse) parsers.push(parserAt(use.at, use.isOptional || use.isNullable ? unlessAbsent : parse));
    }
    if (!parsers.length) return [parameter];

    const parsed = { ...parameter, parse: oneAfterAnother(parsers), parsesRest: parameter.rest };
    return parameter.rest && items?.length ? spread(parsed, items) : [parsed];
  }
}

/** It says too whether the function must be read again, by the checker. */
export async function withSchemas(info: FunctionInfo, module: Module): Promise<[FunctionInfo, needsChecker: boolean]> {
  const reader = new SchemaReader(module, info.fixedDefaults);
  const complete = (signatures: Signature[]): Promise<Signature[]> =>
    Promise.all(signatures.map(async (signature) => ({
      ...signature,
      parameters: (await Promise.all(signature.parameters.map((parameter) => reader.withSchemas(parameter)))).flat(),
    })));
  const overloads = await complete(info.overloads);
  const constructors = info.constructors && await complete(info.constructors);
  return [{ ...info, overloads, constructors, documented: true }, reader.needsChecker];
}

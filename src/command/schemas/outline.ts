// What is known of one place in a parameter's schema, from all that its library gives.
import { remembering } from "../../base/collections.ts";
import { isStandardSchema, type Limits, type StandardSchema } from "../../base/schemas.ts";
import { definitionOf } from "./definitions.ts";
import { jsonSchemaOf } from "./json_schema.ts";
import type { Facts, Part } from "./part.ts";

/** A JSON Schema takes time to make, and a call seldom needs one, so each is made when it is first asked for. */
interface Views {
  definition?: Part;
  input(): Part | undefined;
  output(): Part | undefined;
}

/** What a place is apart from its members and its notes, which is the same on both sides unless it is transformed. */
function gistOf({ nodes, facts }: Part): string {
  const kinds = nodes.flatMap((node) => [node.type, node.const, node.enum].flat(2)).filter((each) =>
    each !== undefined
  );
  return JSON.stringify([[...new Set(kinds)].sort(), facts.limits]);
}

/** For a library whose definitions can't be read. With nothing to go by, anything may be transformed. */
function factsFromJsonSchema(views: Views): Facts {
  const [input, output] = [views.input(), views.output()];
  return { ...input?.facts, changes: !input || !output || gistOf(input) !== gistOf(output) };
}

export class Outline {
  readonly facts: Facts;
  /** The place of a member, or with a number, of an item. */
  readonly at: (key: string | number) => Outline = remembering((key: string | number) => {
    const { definition, input, output } = this.views;
    return new Outline({
      definition: definition?.at(key),
      input: () => input()?.at(key),
      output: () => output()?.at(key),
    });
  });

  readonly limits = (): Limits | undefined => (this.views.input()?.facts ?? this.facts).limits;

  constructor(private readonly views: Views) {
    this.facts = views.definition?.facts ?? factsFromJsonSchema(views);
  }

  /** The value that this place gets when it is left out. */
  async makeDefault(): Promise<unknown> {
    const own = this.views.definition?.nodes.find(isStandardSchema);
    if (!own) return structuredClone(this.facts.default?.value);
    return (await own["~standard"].validate(undefined)).value;
  }
}

export const outlineOf: (schema: StandardSchema) => Outline = remembering((schema: StandardSchema) => {
  const jsonSchema = remembering((side: "input" | "output") => jsonSchemaOf(schema, side));
  return new Outline({
    definition: definitionOf(schema),
    input: () => jsonSchema("input"),
    output: () => jsonSchema("output"),
  });
}, new WeakMap());

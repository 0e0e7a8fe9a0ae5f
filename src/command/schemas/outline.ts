// What is known of one place in a parameter's schema, from all that its library gives.
import { remembering } from "../../base/collections.ts";
import { isStandardSchema, type StandardSchema } from "../../base/schemas.ts";
import { definitionOf } from "./definitions.ts";
import { jsonSchemaOf } from "./json_schema.ts";
import type { Facts, Part } from "./part.ts";

interface Views {
  definition?: Part;
  input?: Part;
  /** It is read only where there is no definition to say what is transformed. */
  output?: Part;
}

/** What a place is apart from its members and its notes, which is the same on both sides unless it is transformed. */
function gistOf({ nodes, facts }: Part): string {
  const kinds = nodes.flatMap((node) => [node.type, node.const, node.enum].flat(2)).filter((each) =>
    each !== undefined
  );
  return JSON.stringify([[...new Set(kinds)].sort(), facts.limits]);
}

export class Outline {
  readonly facts: Facts;
  /** The place of a member, or with a number, of an item. */
  readonly at: (key: string | number) => Outline = remembering((key: string | number) => {
    const { definition, input, output } = this.views;
    return new Outline({ definition: definition?.at(key), input: input?.at(key), output: output?.at(key) });
  });

  constructor(private readonly views: Views) {
    const { definition, input, output } = views;
    const [defined, described] = [definition?.facts, input?.facts];
    this.facts = {
      description: described?.description ?? defined?.description,
      default: defined ? defined.default : described?.default,
      limits: described ? described.limits : defined?.limits,
      // With nothing to go by, anything may be transformed.
      changes: defined ? defined.changes : !input || !output || gistOf(input) !== gistOf(output),
    };
  }

  /** The value that this place gets when it is left out. */
  async makeDefault(): Promise<unknown> {
    const own = this.views.definition?.nodes.find(isStandardSchema);
    if (!own) return structuredClone(this.facts.default?.value);
    return (await own["~standard"].validate(undefined)).value;
  }
}

export const outlineOf: (schema: StandardSchema) => Outline = remembering((schema: StandardSchema) => {
  const definition = definitionOf(schema);
  const input = jsonSchemaOf(schema, "input");
  return new Outline({ definition, input, output: definition ? undefined : jsonSchemaOf(schema, "output") });
}, new WeakMap());

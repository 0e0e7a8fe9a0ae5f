// Tests of what is read from source, with each command's JSON Schema written short enough to be checked by eye.
import { assertEquals } from "@std/assert";
import { runWith, toolWith } from "./in_process.ts";

function members({ properties = {}, required = [], additionalProperties: others }) {
  const named = Object.entries(properties).map(([name, schema]) => {
    const initial = "default" in schema ? ` = ${JSON.stringify(schema.default)}` : "";
    const comment = schema.description ? ` (${schema.description})` : "";
    return `${name}${required.includes(name) ? "" : "?"}: ${short(schema)}${initial}${comment}`;
  });
  return [...named, ...others && others !== true ? [`...${short(others)}`] : []].join(", ");
}

function short(schema) {
  if (schema.enum) return schema.enum.map((each) => JSON.stringify(each).replaceAll('"', "'")).join("|");
  if (schema.anyOf) return schema.anyOf.map(short).join("|");
  if (schema.prefixItems) {
    const items = schema.prefixItems.map((each, at) => short(each) + (at < schema.minItems ? "" : "?"));
    return `[${[...items, ...schema.items ? [`...${short(schema.items)}`] : []].join(", ")}]`;
  }
  if (schema.type === "array") return `list<${short(schema.items ?? {})}>`;
  return schema.type === "object" ? `{${members(schema)}}` : schema.format ?? schema.type ?? "any";
}

/** The options of each command of a module, by the command's name. Overloads stand between bars. */
export async function signaturesOf(files) {
  const [main] = Object.keys(files);
  const { stdout, stderr } = await runWith({ modulePath: toolWith(files).path(main) }, "--help-json");
  assertEquals(stderr, "");
  const describe = ({ inputSchema }) =>
    (inputSchema.anyOf?.[0].properties ? inputSchema.anyOf : [inputSchema]).map(members);
  return Object.fromEntries(
    JSON.parse(stdout).commands.map((command) => [command.name, describe(command).join(" | ")]),
  );
}

/** One test for a module, of which the first file is the target. */
export function signatureCases(title, files, expected) {
  Deno.test(title, async () => assertEquals(await signaturesOf(files), expected));
}

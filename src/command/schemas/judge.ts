// Puts a parameter's value to its schema. The value itself is never changed: only what is left out gets a default.
import { getOwn, isDataObject, isHolder } from "../../base/objects.ts";
import { type Judge, type Path, pathOf, type StandardSchema, type Verdict } from "../../base/schemas.ts";
import type { Parameter } from "../../base/signature.ts";
import {
  isList,
  isRequired,
  itemAt,
  membersOf,
  otherValuesOf,
  type Type,
  UNKNOWN,
  variantsOf,
} from "../../base/type.ts";
import type { Outline } from "./outline.ts";

/** What is found on the way through a value. */
interface Survey {
  /** The parameter has the type that the schema gives, so what the schema would transform is not its input. */
  isOutput: boolean;
  /** The places that are kept from the schema for that reason. */
  withheld: Path[];
  /** The required places that are left out. Whether that will do is not for the schema to say. */
  lacking: Path[];
  /** The places that are left out and have a default. */
  open: { path: Path; outline: Outline }[];
}

const startsWith = (path: Path, start: Path): boolean => start.every((key, at) => String(key) === String(path[at]));
const valueAt = (value: unknown, path: Path): unknown =>
  path.reduce((inner, key) => isHolder(inner) ? getOwn(inner, String(key)) : undefined, value);

function membersToShow(
  value: Record<string, unknown>,
  type: Type,
  outline: Outline,
  path: Path,
  survey: Survey,
): object {
  const members = membersOf(type);
  for (const member of members.filter(({ name }) => getOwn(value, name) === undefined)) {
    const place = outline.at(member.name);
    if (place.facts.default) survey.open.push({ path: [...path, member.name], outline: place });
    else if (isRequired(member)) survey.lacking.push([...path, member.name]);
  }
  const entries = Object.entries(value).map(([key, inner]) => {
    const innerType = members.find(({ name }) => name === key)?.type ?? otherValuesOf(type) ?? UNKNOWN;
    return [key, toShow(inner, innerType, outline.at(key), [...path, key], survey)];
  });
  return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined));
}

/** A copy of a value as the schema is to see it. */
function toShow(value: unknown, type: Type, outline: Outline, path: Path, survey: Survey): unknown {
  if (value !== undefined && survey.isOutput && outline.facts.changes) return void survey.withheld.push(path);
  if (isDataObject(value)) return membersToShow(value, type, outline, path, survey);
  if (!Array.isArray(value)) return value;
  const list = variantsOf(type).find(isList);
  return value.map((item, index) =>
    toShow(
      item,
      list ? itemAt(list, index) : UNKNOWN,
      outline.at(list?.kind === "tuple" ? index : 0),
      [...path, index],
      survey,
    )
  );
}

/** A function that takes the input type transforms for itself, so it must not get a default that is transformed already. */
async function defaultsFor({ open, isOutput }: Survey, output: unknown): Promise<Verdict["defaults"]> {
  const defaults = [];
  for (const { path, outline } of open.filter(({ outline }) => isOutput || !outline.facts.changes)) {
    const value = output === undefined ? await outline.makeDefault() : valueAt(output, path);
    if (value !== undefined) defaults.push({ path, value });
  }
  return defaults;
}

/** `parameter` is as it is written, without what its schema adds. */
export function judgeFor(schema: StandardSchema, outline: Outline, parameter: Parameter): Judge {
  const isOutput = parameter.schema!.side === "output";
  const ownDefaults = (parameter.parts ?? []).flatMap((part) => part?.default && part.key ? [[part.key]] : []);
  return async (value) => {
    const survey: Survey = { isOutput, withheld: [], lacking: [], open: [] };
    if (value === undefined) {
      if (outline.facts.default && !parameter.default) survey.open.push({ path: [], outline });
      return { issues: [], defaults: await defaultsFor(survey, undefined) };
    }
    const shown = toShow(value, parameter.type, outline, [], survey);
    // A default in the function's own pattern wins over the schema's.
    survey.open = survey.open.filter(({ path }) => !ownDefaults.some((own) => startsWith(path, own)));
    const result = await schema["~standard"].validate(shown);
    const isAboutValue = (path: Path): boolean =>
      !survey.lacking.some((lack) => startsWith(path, lack)) &&
      !survey.withheld.some((held) => startsWith(path, held) || startsWith(held, path));
    const issues = Array.from(result.issues ?? [], (issue) => ({ path: pathOf(issue), message: issue.message }))
      .filter(({ path }) => isAboutValue(path));
    return {
      issues,
      defaults: issues.length ? [] : await defaultsFor(survey, result.issues ? undefined : result.value),
    };
  };
}

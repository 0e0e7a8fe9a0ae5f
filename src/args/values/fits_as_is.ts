// Turns a type into a test of whether some JSON is already a whole value of it, so that converting would change nothing.
// A no is always safe: the value is then converted, or refused with the reason.

import { remembering } from "../../base/collections.ts";
import { isRecord } from "../../base/objects.ts";
import { classNameOf, hasKind, isRequired, type Type, type TypeOf, variantsOf } from "../../base/type.ts";
import { platformClassOf } from "./platform_classes.ts";

type Test = (json: unknown) => boolean;

const NEVER: Test = () => false;

function testOfObject({ members, values, className }: TypeOf<"object">): Test {
  if (className) return NEVER;
  const tests = new Map(
    members.map((member) => [member.name, { fits: fitsAsIs(member.type), counts: Number(isRequired(member)) }]),
  );
  const required = members.filter(isRequired).length;
  // Beside known members, another key may be a slip.
  const other = members.length ? NEVER : values ? fitsAsIs(values) : () => true;
  return (json) => {
    if (!isRecord(json)) return false;
    let found = 0;
    for (const key in json) {
      const test = tests.get(key);
      if (!(test?.fits ?? other)(json[key])) return false;
      found += test?.counts ?? 0;
    }
    return found === required;
  };
}

function testOfVariant(type: Type): Test {
  switch (type.kind) {
    case "string":
      return (json) => typeof json === "string";
    case "number":
      return (json) => typeof json === "number";
    case "boolean":
      return (json) => typeof json === "boolean";
    case "null":
      return (json) => json === null;
    case "literal":
      return (json) => json === type.value;
    case "unknown":
      return classNameOf(type) || platformClassOf(type) ? NEVER : () => true;
    case "object":
      return testOfObject(type);
    case "array": {
      const fits = fitsAsIs(type.item);
      return (json) => Array.isArray(json) && json.every(fits);
    }
    default:
      return NEVER;
  }
}

export const fitsAsIs: (type: Type) => Test = remembering((type: Type) => {
  const variants = variantsOf(type);
  // Of such a union, another alternative might win and convert the value.
  const holders = variants.filter(({ kind }) => !/^(string|number|boolean|null|literal)$/.test(kind));
  const hasNamedChoice = variants.some((each) =>
    each.kind === "literal" && each.name !== undefined && each.name !== each.value
  );
  if (variants.length > 1 && (holders.length > 1 || hasNamedChoice || hasKind(type, "unknown"))) return NEVER;
  const tests = variants.map(testOfVariant);
  return tests.length === 1 ? tests[0] : (json) => tests.some((test) => test(json));
}, new WeakMap());

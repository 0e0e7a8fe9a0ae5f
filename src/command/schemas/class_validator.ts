// A class with class-validator's decorators, as a schema. The project's own copy of that library does the checking.

import { type Module, packageOf } from "../../base/module.ts";
import { isHolder, isPlainObject } from "../../base/objects.ts";
import type { Issue, Parse, Validated } from "../../base/schemas.ts";

interface Fault {
  property: string;
  constraints?: Record<string, string>;
  children?: Fault[];
}

interface ClassValidator {
  validate(instance: object): Promise<Fault[]>;
  getMetadataStorage(): {
    getTargetValidationMetadatas(
      type: unknown,
      name: string,
      always: boolean,
      strict: boolean,
    ): { type: string; propertyName: string }[];
  };
}

const issuesOf = ({ property, constraints = {}, children = [] }: Fault): Issue[] => [
  ...Object.values(constraints).map((message) => ({ message, path: [property] })),
  ...children.flatMap(issuesOf).map(({ message, path = [] }) => ({ message, path: [property, ...path] })),
];

/** It is `undefined` for a class that has none of the library's checks. */
export async function validatorOf(
  type: unknown,
  module: Module,
): Promise<{ parse: Parse; optional: string[] } | undefined> {
  if (typeof type !== "function") return undefined;
  const library = await packageOf<ClassValidator>(module, "class-validator");
  const checks = library.getMetadataStorage().getTargetValidationMetadatas(type, "", true, false);
  if (!checks.length) return undefined;

  const fresh = (): object => type.length ? Object.create(type.prototype) : Reflect.construct(type, []);
  async function parse(given: unknown): Promise<Validated> {
    const value = isPlainObject(given) ? Object.assign(fresh(), given) : given;
    const issues = isHolder(value) ? (await library.validate(value)).flatMap(issuesOf) : [];
    return issues.length ? { issues } : { value };
  }
  return {
    parse,
    optional: checks.filter(({ type }) => type === "conditionalValidation").map(({ propertyName }) => propertyName),
  };
}

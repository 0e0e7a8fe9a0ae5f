// What the readers of lines and of data files both ask about an item.
import { UsageError } from "../../base/errors.ts";
import { pathText } from "../../base/schemas.ts";
import { hasKind, isUntyped, type Type, variantsOf } from "../../base/type.ts";
import { type Destination, destinationName } from "./destination.ts";
import { lacksIn } from "./members.ts";
import { platformClassOf } from "./platform_classes.ts";

export const isText = (type: Type): boolean =>
  hasKind(type, "string") || (isUntyped(type) && !variantsOf(type).some(platformClassOf));

/** Throws if a value from a line lacks a required member. Unlike an option's, it is not checked again before the call. */
export function checkedItem(type: Type, item: unknown, to: Destination): unknown {
  const [lack] = to.enforced ? lacksIn(type, item) : [];
  if (lack) {
    throw new UsageError(`Missing member ${destinationName({ ...to, where: to.where + pathText(lack.path) })}.`);
  }
  return to.makers ? to.makers.withInstances(type, item, to) : item;
}

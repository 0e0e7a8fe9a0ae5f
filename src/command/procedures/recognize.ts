// Tells the objects that hold a schema and a handler, as tRPC, oRPC and the AI SDK make them. Every call asks this, so it
// only looks, and it runs no getter of the user's.

import { orNothing } from "../../base/errors.ts";
import { isDataObject, isHolder } from "../../base/objects.ts";
import { isStandardSchema } from "../../base/schemas.ts";
import { DEEPEST_NESTING } from "../../base/type.ts";
import type { Holder } from "../reflect.ts";

export type Library = "trpc" | "orpc" | "ai";

function own(holder: unknown, key: string): unknown {
  return isHolder(holder) ? orNothing(() => Object.getOwnPropertyDescriptor(holder, key)?.value) : undefined;
}

/** The library whose procedure a value is, if it is one. */
export function libraryOf(value: unknown): Library | undefined {
  if (own(own(value, "_def"), "procedure") === true) return "trpc";
  if (typeof own(own(value, "~orpc"), "handler") === "function") return "orpc";
  const hasInput = isHolder(own(value, "inputSchema")) || isStandardSchema(own(value, "parameters"));
  return hasInput && typeof own(value, "execute") === "function" ? "ai" : undefined;
}

/** The procedures and groups of a tRPC router, without the router's own members. */
export function recordOfRouter(value: unknown): Holder | undefined {
  const def = own(value, "_def");
  return own(def, "router") === true ? own(def, "record") as Holder : undefined;
}

/** A router of tRPC's, or one of oRPC's, which is a plain object of procedures. */
export function isRouter(value: unknown, depth = 0): boolean {
  if (recordOfRouter(value)) return true;
  const members = isDataObject(value) && depth < DEEPEST_NESTING ? Object.keys(value) : [];
  return members.length > 0 &&
    members.map((key) => own(value, key)).every((each) =>
      libraryOf(each) === "orpc" || (isDataObject(each) && each !== value && isRouter(each, depth + 1))
    );
}

export function descriptionOfProcedure(value: Holder): string | undefined {
  const { meta, route } = Object(value._def ?? value["~orpc"]);
  const texts = [meta, meta?.openapi, route, value].flatMap((each) => [each?.description, each?.summary]);
  return texts.find((text) => typeof text === "string");
}

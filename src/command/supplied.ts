// Which parameters and members magicli fills itself.
import type { Supplied } from "../base/command.ts";
import type { Parameter } from "../base/signature.ts";
import { type Default, isErrorFirst, isFunction, isSignal, isUntyped, type Json, type Type } from "../base/type.ts";

const DOES_NOTHING =
  /^(?:undefined|null|noop|(?:function\s*)?\([^()]*\)\s*(?:=>)?\s*(?:\{\s*\}|undefined|null|void 0))$/;

/** One that has a default of its own, such as a timeout or a logger, keeps it. */
export function suppliedAs(
  name: string | undefined,
  type: Type,
  enforced?: boolean,
  initial?: Default,
): Supplied | undefined {
  if (initial && !DOES_NOTHING.test(initial.text)) return undefined;
  if (enforced && isSignal(type)) return "signal";
  return name === "onProgress" && (isFunction(type) || isUntyped(type)) ? "progress" : undefined;
}

export function isCallback({ type, optional, rest, pattern }: Parameter): boolean {
  return !optional && !rest && !pattern && isErrorFirst(type);
}

/** An object that is as good as leaving a parameter with this default out, if there is one. */
export function standInFor(initial: Default | undefined): Json | undefined {
  return !initial ? {} : initial.isWhole ? initial.value : undefined;
}

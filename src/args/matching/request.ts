// What a command line asks for: which command, which built-in flags, and what is left for its parameters.
import type { Command } from "../../base/command_model.ts";
import type { BuiltIns } from "../../base/flags.ts";
import type { App } from "../../command/app.ts";
import type { Entry } from "../../command/entry.ts";
import { readEnv } from "../../host/permissions.ts";
import type { Surroundings } from "./bind.ts";
import { builtInFlags } from "./built_ins.ts";
import type { Step, Token } from "./tokens.ts";

/** A command line as tokens. */
export interface Line {
  tokens: Token[];
  /** What goes on from the command's result. */
  steps: Step[];
}

/** Its tokens are those that are left for the command's parameters. */
export interface Request extends Line {
  entry: Entry;
  /** It is missing for a group, and for a root that can't be called. */
  command?: Command;
  builtIns: BuiltIns;
  /** Those of them that stand after the command's name. */
  lateFlags?: BuiltIns;
}

/** Whether the line has something that neither a command's name nor a built-in flag accounts for. */
export const hasLeftovers = ({ tokens, steps }: Line): boolean =>
  steps.length > 0 || tokens.some(({ kind }) => kind !== "handled");

export function surroundingsOf({ settings }: App, { config }: Entry): Surroundings {
  const hasHook = [config.pipe, settings.pipe].some((hooks) => hooks?.stdin ?? hooks?.before);
  return { readEnv, hasHook, builtIns: builtInFlags(settings) };
}

// Rewords a usage error in the terms of the help page, and says where a misplaced flag belongs.
import { UnknownOption } from "../args/matching/flag_values.ts";
import type { Request } from "../args/matching/request.ts";
import { asTyped, type Missing, missingError, MissingOptions } from "../args/required.ts";
import { type Command, flagOf } from "../base/command_model.ts";
import { UsageError } from "../base/errors.ts";
import { flagNamed, isBeforeTarget } from "../base/flags.ts";
import { camelCase, escapeControls, shellWord, shorten } from "../base/text.ts";
import type { App } from "../command/app.ts";
import { disk } from "../host/files.ts";
import { argumentsOf } from "./usage.ts";

function asArguments(command: Command, error: MissingOptions): UsageError {
  const words = argumentsOf(command);
  const spell = (missing: Missing): string =>
    words.has(missing.name) ? `${words.get(missing.name)} (${flagOf(missing)})` : asTyped(missing);
  return error.missing.some(({ name }) => words.has(name)) ? missingError(error.missing, spell, "argument") : error;
}

/** For a flag that the `magicli` command takes only before its target. */
function asMisplaced([program, target]: string[], { tokens }: Request, error: UsageError): UsageError {
  const flag = tokens.filter((token) => token.kind === "flag")
    .find(({ spelled }) => error.message.includes(`${spelled}.`) || error.message.includes(`"${spelled}"`));
  const own = flag && flagNamed(flag.name);
  const isMisplaced = own
    ? isBeforeTarget(own)
    : /^(allow|deny)-(read|write|net|env|sys|run|ffi|import)$/.test(flag?.name ?? "");
  if (!flag || !isMisplaced) return error;
  const line = [
    program,
    flag.word + (own?.value && !own.isValueOptional && !flag.value ? `=${own.value}` : ""),
    target,
  ];
  return new UsageError(`${flag.spelled} comes before the module, as in: ${line.map(shellWord).join(" ")}`);
}

/** A dotted option sets exactly the key that is typed, so one is advised only in the spelling that the code has. */
function withDottedAdvice({ module: { url } }: App, { message, unlisted }: UnknownOption): UnknownOption {
  const { holder, flag } = unlisted!;
  const isNegated = flag.name.startsWith("no-") && flag.value === undefined;
  const name = isNegated ? flag.name.slice("no-".length) : flag.name;
  const source = (url && disk.text(url)) ?? "";
  const spellings = new Set([camelCase(name), name.replaceAll("-", "_"), name]);
  const isInSource = (key: string): boolean => source.includes(key.includes("-") ? `"${key}"` : key);
  const [key, other] = spellings.size > 1 ? [...spellings].filter(isInSource) : spellings;

  const start = flagOf(holder).replace("--", isNegated ? "--no-" : "--");
  const advice = key && !other
    ? shorten(`${start}.${key}`, 80)
    : `${start}.<name>, with the name as the code spells it`;
  return new UnknownOption(`${message} ${escapeControls(`To set it in ${holder.name}, write ${advice}.`)}`);
}

export function explained(app: App, request: Request | undefined, given: unknown): unknown {
  const { launcher } = app;
  const error = given instanceof UnknownOption && given.unlisted ? withDottedAdvice(app, given) : given;
  if (error instanceof MissingOptions && request?.command?.documented) return asArguments(request.command, error);
  const isAboutFlag = error instanceof UnknownOption || (error instanceof UsageError && !request?.command);
  return launcher && request && isAboutFlag ? asMisplaced(launcher, request, error) : error;
}

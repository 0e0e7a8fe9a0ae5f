// The library's options, checked and with their defaults.
import type { CommandConfig, Hooks, MagicliOptions } from "../base/config.ts";
import { Failure } from "../base/errors.ts";
import { flagNamed, FLAGS, type NamedFlag } from "../base/flags.ts";
import { isHolder, isRecord } from "../base/objects.ts";
import { escapeControls, quote } from "../base/text.ts";
import { runtime } from "../host/runtime.ts";

export interface Settings {
  name?: string;
  description?: string;
  commands: Record<string, CommandConfig>;
  pipe: Hooks;
  enumerability: NonNullable<MagicliOptions["enumerability"]>;
  delimiter: string;
  validateRequired?: boolean;
  allowUnknown: boolean;
  /** The names of the flags that show help and the version. */
  helpFlags: string[];
  versionFlags: string[];
  /** The built-in flags that a tool's line may have, by the names that they are typed as. */
  flags: Map<string, NamedFlag>;
  version?: string;
  plain: boolean;
}

/** Throws if a value, which is not `undefined`, is wrong. */
type Check = (value: unknown, where: string) => void;

function refuse(where: string, expected: string, value: unknown): never {
  const found = typeof value === "string" ? quote(value) : escapeControls(runtime.inspect(value, { depth: 0 }));
  throw new Failure(`Invalid option ${escapeControls(where)}: expected ${expected}, not ${found}.`);
}

const is = (expected: string, test: (value: unknown) => boolean): Check => (value, where) => {
  if (!test(value)) refuse(where, expected, value);
};
const isName = (value: unknown): boolean => typeof value === "string" && /^-{0,2}[^-=\s][^=]*$/.test(value);

const text = is("a string", (value) => typeof value === "string");
const word = is("a string that is not empty", (value) => typeof value === "string" && value !== "");
const flag = is("true or false", (value) => typeof value === "boolean");
const callable = is("a function", (value) => typeof value === "function");
const location = is(
  "a path, URL or specifier",
  (value) => value instanceof URL || (typeof value === "string" && !!value),
);
const names = is("a name or a list of names", (value) => [value].flat().every(isName));
const flagName = is("the name of a flag, or false", (value) => !value || isName(value));

const shape = (fields: Record<string, Check>, needed: string[] = []): Check => (value, where) => {
  if (!isRecord(value)) refuse(where || "options", "an object", value);
  for (const [name, check] of Object.entries(fields)) {
    if (value[name] !== undefined || needed.includes(name)) check(value[name], where ? `${where}.${name}` : name);
  }
};
const list = (check: Check): Check => (value, where) => {
  if (!Array.isArray(value)) refuse(where, "an array", value);
  value.forEach((item, index) => check(item, `${where}[${index}]`));
};
const table = (check: Check): Check => (value, where) => {
  if (!isRecord(value)) refuse(where, "an object", value);
  for (const [key, item] of Object.entries(value)) check(item, `${where}[${JSON.stringify(key)}]`);
};

const hooks = shape({ stdin: callable, before: callable, after: callable });
const option = shape({
  name: word,
  description: text,
  required: flag,
  type: text,
  alias: names,
  env: word,
  secret: flag,
}, ["name"]);
const commandFields: Record<string, Check> = {
  name: word,
  description: text,
  alias: names,
  confirm: text,
  options: list(option),
  pipe: hooks,
  action: callable,
  version: text,
  commands: list((value, where) => {
    const { value: constant, commands } = isRecord(value) ? value : {} as CommandConfig;
    shape(commandFields, constant === undefined && !commands ? ["name", "action"] : ["name"])(value, where);
  }),
};
const checkOptions = shape({
  modulePath: location,
  with: location,
  module: is("a module's exports", (value) => isHolder(value) && !(value instanceof Promise)),
  name: word,
  description: text,
  commands: table(shape(commandFields)),
  pipe: hooks,
  enumerability: is(
    `"enumerable", "nonenumerable" or "all"`,
    (value) => value === "enumerable" || value === "nonenumerable" || value === "all",
  ),
  subcommandDelimiter: word,
  validateRequiredParameters: flag,
  allowUnknownOptions: flag,
  help: shape({ option: flagName, stripAnsi: flag }),
  version: shape({ option: flagName, value: text }),
});

const isWriter = (value: unknown): boolean =>
  isHolder(value) && ["getWriter", "writeSync", "write"].some((method) => typeof value[method] === "function");
const writer = is("a WritableStream, or an object with a write method", isWriter);
const checkProcess = shape({
  args: list(text),
  stdin: is(
    "text, bytes or a stream",
    (value) => typeof value === "string" || value instanceof Uint8Array || Symbol.asyncIterator in Object(value),
  ),
  stdout: writer,
  stderr: writer,
});

/** Checks the options of `run()` that stand in for the process. */
export function checkStandIns(options: unknown): void {
  checkProcess(options, "");
}

export const withoutDashes = (name: string): string => name.replace(/^--?/, "");

function flagsFor(option: string | false | undefined, usual: string[]): string[] {
  if (option === undefined) return usual;
  return option ? [withoutDashes(option)] : [];
}

/** The names that the options give to help and to the version win over those of other flags. */
function flagsByName(helpFlags: string[], versionFlags: string[]): Settings["flags"] {
  const others = FLAGS.filter(({ key, isBeforeTarget }) => !isBeforeTarget && key !== "help" && key !== "version");
  const lettered = FLAGS.filter(({ key, letter }) => letter && (key !== "version" || versionFlags[0] === "version"));
  return new Map([
    ...lettered.map((flag) => [flag.letter!, flag] as const),
    ...others.map((flag) => [flag.name, flag] as const),
    ...versionFlags.map((name) => [name, flagNamed("version")!] as const),
    ...helpFlags.map((name) => [name, flagNamed("help")!] as const),
  ]);
}

export function toSettings(options: MagicliOptions): Settings {
  checkOptions(options, "");
  const helpFlags = flagsFor(options.help?.option, ["help", "h"]);
  const versionFlags = flagsFor(options.version?.option, ["version"]);
  return {
    name: options.name,
    description: options.description,
    commands: options.commands ?? {},
    pipe: options.pipe ?? {},
    enumerability: options.enumerability ?? "enumerable",
    delimiter: options.subcommandDelimiter ?? "-",
    validateRequired: options.validateRequiredParameters,
    allowUnknown: options.allowUnknownOptions ?? false,
    helpFlags,
    versionFlags,
    flags: flagsByName(helpFlags, versionFlags),
    version: options.version?.value,
    plain: options.help?.stripAnsi ?? false,
  };
}

// Makes one Command of what the source says about a function and what the option `commands` says about it.
import { type Command, type Form, isOpenForm, type Option } from "../base/command_model.ts";
import type { CommandConfig, OptionConfig } from "../base/config.ts";
import { getOwn } from "../base/objects.ts";
import type { Detail, FunctionInfo, FunctionRef, Summary } from "../base/signature.ts";
import { findByName, kebabCase } from "../base/text.ts";
import { isList, type Type, UNKNOWN, variantsOf } from "../base/type.ts";
import { runtime } from "../host/runtime.ts";
import type { App } from "./app.ts";
import { type Entry, signatureRef } from "./entry.ts";
import { memberOptions, toForm, withShownNames, withTuplesSpread } from "./form.ts";
import { type Settings, withoutDashes } from "./settings.ts";

/** Each keeps what the source already says about the items or the members. */
const CONFIGURED_TYPES: Record<string, (known: Type[]) => Type> = {
  string: () => ({ kind: "string" }),
  number: () => ({ kind: "number" }),
  count: () => ({ kind: "number" }),
  boolean: () => ({ kind: "boolean" }),
  array: (known) => known.find(isList) ?? { kind: "array", item: UNKNOWN },
  object: (known) => known.find(({ kind }) => kind === "object") ?? { kind: "object", members: [], values: UNKNOWN },
};

function configure(option: Option, config: OptionConfig, { validateRequired }: Settings): Option {
  const word = config.type?.toLowerCase() ?? "";
  const type = getOwn(CONFIGURED_TYPES, word)?.(variantsOf(option.type));
  return {
    ...option,
    ...(type && { type: option.rest && !isList(type) ? { kind: "array", item: type } : type, enforced: true }),
    configured: true,
    supplied: type ? undefined : option.supplied,
    label: config.type,
    greedy: word === "array",
    counted: word === "count",
    description: config.description ?? option.description,
    env: config.env ?? option.env,
    secret: config.secret ?? option.secret,
    aliases: config.alias === undefined ? option.aliases : [config.alias].flat().map(withoutDashes),
    required: config.required ?? option.required,
    demanded: config.required === false ? false : option.demanded || (config.required && validateRequired),
  };
}

function withConfig(form: Form, configs: OptionConfig[], settings: Settings): Form {
  const pending = new Set(configs);
  const apply = (options: Option[]): Option[] => {
    for (const config of pending) {
      const option = findByName(options, config.name, ({ name, otherNames = [] }) => [name, ...otherNames]);
      if (!option) continue;
      options = options.with(options.indexOf(option), configure(option, config, settings));
      pending.delete(config);
    }
    return options;
  };
  const appendsOptions = settings.allowUnknown;
  const firmFlags = [...settings.flags].flatMap(([name, { key, role }]) =>
    name.length > 1 && (role === "question" || key === "json") ? name : []
  );
  const configured = configs.flatMap(({ name, alias = [] }) => [name, alias].flat()).map(withoutDashes);
  const mayGuess = (name: string): boolean =>
    !isOpenForm({ ...form, appendsOptions }) && ![...configured, ...firmFlags].map(kebabCase).includes(kebabCase(name));
  const known = apply(memberOptions(apply(form.options), mayGuess));
  const hookOnly = [...pending].map((config) =>
    configure({ name: config.name, type: UNKNOWN, enforced: false }, config, settings)
  );
  return { ...form, options: [...known, ...hookOnly], appendsOptions };
}

export function aliasesOf({ alias }: CommandConfig, summary: Summary | undefined): string[] | undefined {
  return alias === undefined ? summary?.aliases : [alias].flat();
}

export function toCommand(
  { name, config, node }: Omit<Entry, "kind">,
  info: FunctionInfo,
  settings: Settings,
): Command {
  const className = node?.keys.at(-2);
  const forms = info.overloads.flatMap(withTuplesSpread).flatMap((signature) =>
    (info.constructors ?? [undefined]).map((constructor) => {
      const form = {
        ...toForm(signature, constructor, className, info.wiring),
        fallback: signature.fallback || constructor?.fallback,
      };
      const configured = withConfig(form, config.options ?? [], settings);
      return info.documented ? withShownNames(configured) : configured;
    })
  );
  const { value } = config;
  return {
    name,
    description: config.description ?? info.description,
    deprecated: info.deprecated,
    examples: info.examples ?? [],
    remarks: info.remarks,
    settingsFiles: info.settingsFiles,
    hidden: info.hidden,
    isReadOnly: info.isReadOnly,
    aliases: aliasesOf(config, info),
    confirm: config.confirm ?? info.confirm,
    asksIf: config.confirm === undefined ? info.asksIf : undefined,
    returns: info.returns,
    documented: Boolean(info.documented),
    value: value === undefined || typeof value === "string" ? value : runtime.inspect(value),
    forms,
  };
}

/** All that is known of some entries: from the source at `refs`, from the running values, and from `--with`. */
export async function describeEntries(
  app: App,
  entries: Entry[],
  refs: FunctionRef[],
  detail?: Detail,
): Promise<FunctionInfo[]> {
  const { signatures, module, wiring } = app;
  const infos = await signatures.functions(
    wiring ? refs.map((ref) => ({ ...ref, supplied: wiring.names })) : refs,
    detail,
  );
  for (const [at, entry] of entries.entries()) {
    if (entry.kind.describe) infos[at] = await entry.kind.describe(entry, infos[at], module);
    if (wiring) infos[at] = await wiring.addTo(infos[at], Boolean(refs[at].classes && !refs[at].steps), module);
  }
  return infos;
}

/** A private method is no command, so it gives `undefined`. */
export async function readCommands(app: App, entries: Entry[], detail?: Detail): Promise<(Command | undefined)[]> {
  const infos = await describeEntries(app, entries, entries.map(signatureRef), detail);
  return infos.map((info, index) => info.private ? undefined : toCommand(entries[index], info, app.settings));
}

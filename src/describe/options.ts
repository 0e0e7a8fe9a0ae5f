// A command's options as people see them: one list for all overloads, with types in words.
import { distinctBy, groupBy } from "../base/collections.ts";
import { type Command, declaredForms, flagOf, isOpenForm, isTypeable, type Option } from "../base/command_model.ts";
import { asFlag } from "../base/text.ts";
import {
  choicesOf,
  isAny,
  isBoolean,
  isFunction,
  isList,
  isRequired,
  itemAt,
  membersOf,
  shownDefault,
  type Type,
  type TypeOf,
  unionOf,
  variantsOf,
} from "../base/type.ts";
import { limitsText } from "./limits.ts";

const TYPE_NAMES: Partial<Record<Type["kind"], string>> = {
  date: "Date",
  url: "URL",
  regexp: "RegExp",
  file: "File",
  map: "object",
};
const LONGEST_INLINE_CHOICES = 24;
const LONGEST_ITEM = 32;
const DEEPEST_SHOWN = 2;
const MOST_INNER = 60;

/** The options of every overload. One is required only if all of them require it. */
export function listedOptions(command: Pick<Command, "forms">): Option[] {
  const forms = declaredForms(command);
  // Where only a comment says that a parameter takes a function, its name is accepted, but not offered.
  const options = forms.flatMap(({ options }) => options)
    .filter((option) => !option.hidden && isTypeable(option) && (option.configured || !isFunction(option.type)));
  return [...groupBy(options, ({ name }) => name).values()].map((same) => ({
    ...same[0],
    type: unionOf(same.map(({ type }) => type)),
    description: same.find(({ description }) => description)?.description,
    required: same.length === forms.length && same.every(({ required }) => required),
  }));
}

function listNameOf(item: Type, spellsChoices: boolean): string {
  const name = nameOf(item, spellsChoices) || "any";
  // Unions of lists within unions of lists are past reading.
  if (/\)\[\]/.test(name) && name.length > LONGEST_ITEM) return "array";
  return name.includes("|") ? `(${name})[]` : `${name}[]`;
}

function variantNameOf(variant: Type, spellsChoices: boolean): string {
  if (variant.kind === "literal") return spellsChoices ? choicesOf(variant)[0] : "choice";
  if (variant.kind === "unknown") return variant.label ?? "any";
  if (variant.kind === "object") return variant.className ?? "object";
  if (variant.kind === "tuple") {
    const items = variant.items.map((item) => nameOf(item, spellsChoices));
    return `[${(variant.rest ? [...items, "..."] : items).join(", ")}]`;
  }
  return isList(variant) ? listNameOf(variant.item, spellsChoices) : TYPE_NAMES[variant.kind] ?? variant.kind;
}

/** A type in words. A function among its alternatives is left out, since no word can give one. */
function nameOf(type: Type, spellsChoices: boolean): string {
  const variants = variantsOf(type).filter(({ kind }) => kind !== "function");
  const names = [...new Set(variants.map((variant) => variantNameOf(variant, spellsChoices)))];
  return names.filter((name) => name !== "any" || names.length === 1 || isAny(type)).join("|");
}

/** The literals that an option accepts, also as items of a list. */
export function literalsIn(type: Type): TypeOf<"literal">[] {
  return variantsOf(type).flatMap((variant) => "item" in variant ? literalsIn(variant.item) : [variant])
    .filter((variant) => variant.kind === "literal");
}

export interface OptionText {
  /** The option's own name. */
  name: string;
  /** The option that it is a member of. */
  holder?: string;
  /** `-t, --to` */
  names: string;
  type: string;
  required: boolean;
  /** The description, and then choices, default and variable. */
  text: string;
  /** The description's later paragraphs. */
  more: string;
}

/** Whether an option's choices are few and short enough to stand for its type. */
function spellsChoices({ type }: Option): boolean {
  const literals = literalsIn(type);
  return choicesOf(unionOf(literals)).join("|").length <= LONGEST_INLINE_CHOICES && !literals.some(({ name }) => name);
}

/** The word that stands after an option in help. A switch has none, and neither has a parameter with no type. */
export function typeNameOf(option: Option): string {
  const { type, label, rest } = option;
  if (isBoolean(type)) return "";
  if (label) return label;
  if (isFunction(type)) return "function";
  const name = nameOf(type, spellsChoices(option));
  const isDeclaredAny = isAny(rest && isList(type) ? itemAt(type, 0) : type);
  return name === (rest ? "any[]" : "any") && !isDeclaredAny ? "" : name;
}

const isOnByDefault = (option: Option): boolean => isBoolean(option.type) && shownDefault(option)?.text === "true";

function defaultNote(option: Option): string | undefined {
  const text = shownDefault(option)?.text;
  if (isOnByDefault(option)) return "on by default";
  const saysNothing = text === undefined || /^(undefined|\{\s*\})$/.test(text) ||
    (text === "false" && isBoolean(option.type));
  return saysNothing ? undefined : `default: ${text}`;
}

function typeNotes(option: Option): (string | undefined)[] {
  if (isFunction(option.type)) return ["needs --eval"];
  const choices = isBoolean(option.type) ? [] : choicesOf(unionOf(literalsIn(option.type)));
  const listsChoices = choices.length > 0 && (!spellsChoices(option) || option.label);
  return [listsChoices ? `one of: ${choices.join(", ")}` : undefined, limitsText(option), defaultNote(option)];
}

/** The flags of an option. A switch that is on by default is shown by the flag that turns it off. */
function flagsOf(option: Option, documented: boolean): string[] {
  const [flag, aliases] = [flagOf(option), (option.aliases ?? []).map(asFlag)];
  if (!documented || !isBoolean(option.type)) return [...aliases, flag];
  const off = flag.replace("--", "--no-");
  if (isOnByDefault(option)) return [off];
  return [...aliases, flag, ...option.required ? [off] : []];
}

function optionText(option: Option, documented: boolean): OptionText {
  const { name, label = "", description, deprecated, env, secret, required = false } = option;
  const notes = [
    ...documented ? typeNotes(option) : [],
    env && `env: ${env}`,
    secret && "secret",
    deprecated !== undefined && `deprecated${deprecated && `: ${deprecated}`}`,
  ];
  return {
    name,
    holder: option.memberOf?.option,
    names: flagsOf(option, documented).join(", "),
    type: documented ? typeNameOf(option) : label,
    required,
    text: [firstParagraph(description), ...notes.map((note) => note && `(${note})`)].filter(Boolean).join(" "),
    more: laterParagraphs(description),
  };
}

/** Whether all that an option can be is an object whose members have rows of their own. */
function isFullyListed({ name, type }: Option, all: Option[]): boolean {
  const variants = variantsOf(type).filter(({ kind }) => kind !== "null");
  return all.some(({ memberOf }) => memberOf?.option === name) &&
    variants.every((variant) => variant.kind === "object" && !variant.values);
}

/** The parameters that take nothing but a function, and that magicli does not supply. */
function functionOptions({ forms }: Command, listed: Option[]): Option[] {
  const all = forms.flatMap(({ options }) => options).filter(({ type, supplied, hidden }) =>
    isFunction(type) && !supplied && !hidden
  );
  return distinctBy(all, ({ name }) => name, new Set(listed.map(({ name }) => name)));
}

/** The members deep in an option that have something to say, each as the dotted option that sets it. */
function describedMembers(holder: Option, depth = 0): Option[] {
  return (depth > DEEPEST_SHOWN ? [] : membersOf(holder.type)).filter(({ hidden }) => !hidden).flatMap((member) => {
    const names = {
      name: `${holder.name}.${member.name}`,
      shownName: `${holder.shownName ?? holder.name}.${member.name}`,
    };
    const secret = member.secret || holder.secret;
    const option = {
      ...member,
      ...names,
      secret,
      aliases: [],
      env: undefined,
      enforced: true,
      required: holder.required && isRequired(member),
    };
    const hasNotes = Boolean(member.description || member.default || limitsText(member));
    return [...hasNotes ? [option] : [], ...describedMembers(option, depth + 1)];
  });
}

/** The options of a documented command. One whose members all have rows needs none, unless it has a text of its own or usage names it. */
function documentedOptions(command: Command, isFull: boolean, inUsage: string[]): Option[] {
  const listed = listedOptions(command);
  const shown = listed.filter((option) =>
    !isFullyListed(option, listed) || (isFull && option.description) || inUsage.includes(option.name)
  );
  const inner = listed.flatMap((option) => isFull && option.memberOf ? describedMembers(option) : []);
  // A library's objects may have hundreds, which --help-json has room for.
  const withInner = shown.flatMap((option) =>
    inner.length > MOST_INNER
      ? option
      : [option, ...inner.filter(({ name }) => name.startsWith(`${option.name}.`) && option.memberOf)]
  );
  return [...withInner, ...functionOptions(command, listed)];
}

/** Plain JavaScript shows names only, and what `commands` adds to them. `isFull` adds the rows that a glance can skip. */
export function optionTexts(command: Command, isFull = false, inUsage: string[] = []): OptionText[] {
  const listed = listedOptions(command);
  const shown = command.documented
    ? documentedOptions(command, isFull, inUsage)
    : listed.filter(({ memberOf, configured }) => configured || !memberOf || memberOf.isGuessed);
  return shown.map((option) => optionText(option, command.documented));
}

const PARAGRAPH_END = /\n[ \t]*\n|\n(?=[ \t]*```)|$/;

export function firstParagraph(text = ""): string {
  return text.trim().slice(0, text.trim().search(PARAGRAPH_END)).replace(/\s+/g, " ");
}

export function laterParagraphs(text = ""): string {
  return text.trim().slice(text.trim().search(PARAGRAPH_END)).replace(/^\s*\n/, "");
}

/** A point after a title, a short form or an initial, as in "Dr.", "etc." and "U.S.", ends no sentence. */
const SENTENCE_END =
  /(?<!\b(?:etc|vs|cf|approx|incl|Dr|Mrs?|Ms|Prof|St|Mt|Jr|Sr|Inc|Ltd)|(?:^|[\s(])\p{L}(?:\.\p{L}{1,2})+)[.!?](?= [^a-z])|[。！？]/u;

export function firstSentence(text = ""): string {
  const paragraph = firstParagraph(text);
  const end = SENTENCE_END.exec(paragraph);
  return end ? paragraph.slice(0, end.index + 1) : paragraph;
}

/** The usage line of plain JavaScript: `name sum <options> [rest...]`. */
export function usageOf(program: string | undefined, command: Command): string {
  const options = listedOptions(command);
  const parameters = command.forms.flatMap(({ slots }) => slots).flatMap((slot) => "option" in slot ? slot.option : []);
  const rest = options.find(({ name, rest }) => rest && parameters.includes(name));
  const words = [program, command.name];
  if (options.some(({ required }) => required)) words.push("<options>");
  else if (options.length || command.forms.some(isOpenForm)) words.push("[options]");
  if (rest) words.push(rest.required ? `<${rest.name}...>` : `[${rest.name}...]`);
  return words.filter(Boolean).join(" ");
}

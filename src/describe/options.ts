// A command's options as people see them: one list for all overloads, with types in words.
import { groupBy } from "../base/collections.ts";
import { type Command, isOpenForm, isTypeable, type Option } from "../base/command_model.ts";
import { asFlag } from "../base/text.ts";
import {
  choicesOf,
  isAny,
  isFunction,
  isList,
  itemAt,
  type Type,
  type TypeOf,
  unionOf,
  variantsOf,
} from "../base/type.ts";

const TYPE_NAMES: Partial<Record<Type["kind"], string>> = { date: "Date", url: "URL", regexp: "RegExp", file: "File" };
const LONGEST_INLINE_CHOICES = 24;
const LONGEST_ITEM = 32;

/** The options of every overload. One is required only if all of them require it. */
export function listedOptions({ forms: all }: Pick<Command, "forms">): Option[] {
  const forms = all.filter(({ fallback }) => !fallback || all.length === 1);
  // Where only a comment says that a parameter takes a function, its name is accepted, but not offered.
  const options = forms.flatMap(({ options }) => options)
    .filter((option) => !option.hidden && isTypeable(option) && (option.configured || !isFunction(option.type)));
  return [...groupBy(options, ({ name }) => name).values()].map((same) => {
    return {
      ...same[0],
      type: unionOf(same.map(({ type }) => type)),
      description: same.find(({ description }) => description)?.description,
      required: same.length === forms.length && same.every(({ required }) => required),
    };
  });
}

/** Whether it takes options that it does not name. */
export function isOpen({ forms }: Command): boolean {
  return forms.some(isOpenForm);
}

function nameOf(type: Type, spellsChoices: boolean): string {
  const names = variantsOf(type).flatMap((variant) => {
    if (variant.kind === "literal") return spellsChoices ? choicesOf(variant)[0] : "choice";
    if (variant.kind === "function") return [];
    if (variant.kind === "unknown") return variant.label ?? "any";
    if (variant.kind === "tuple") {
      const rest = variant.rest ? ["..."] : [];
      return `[${[...variant.items.map((item) => nameOf(item, spellsChoices)), ...rest].join(", ")}]`;
    }
    if (!isList(variant)) return variant.kind === "map" ? "object" : TYPE_NAMES[variant.kind] ?? variant.kind;
    const item = nameOf(variant.item, spellsChoices) || "any";
    // Unions of lists within unions of lists are past reading.
    if (/\)\[\]/.test(item) && item.length > LONGEST_ITEM) return "array";
    return item.includes("|") ? `(${item})[]` : `${item}[]`;
  });
  return [...new Set(names)].filter((name, _, all) => name !== "any" || all.length === 1 || isAny(type)).join("|");
}

/** The literals that an option accepts, also as items of a list. */
export function literalsIn(type: Type): TypeOf<"literal">[] {
  return variantsOf(type).flatMap((variant) =>
    "item" in variant ? literalsIn(variant.item) : variant.kind === "literal" ? variant : []
  );
}

export interface OptionText {
  /** `-t, --to` */
  names: string;
  type: string;
  required: boolean;
  /** The description, and then choices, default and variable. */
  text: string;
}

/** Plain JavaScript shows names only, and what `commands` adds to them. */
export function optionTexts(command: Command): OptionText[] {
  const { documented } = command;
  return listedOptions(command).filter(({ memberOf, configured }) =>
    documented || configured || !memberOf || memberOf.isGuessed
  )
    .map((option) => {
      const { name, aliases = [], label, type, description, deprecated, env, required = false } = option;
      const literals = literalsIn(type);
      const choices = choicesOf(unionOf(literals));
      const spellsChoices = choices.join("|").length <= LONGEST_INLINE_CHOICES && !literals.some(({ name }) => name);
      const isDeclared = isAny(option.rest && isList(type) ? itemAt(type, 0) : type);
      const shown = documented ? nameOf(type, spellsChoices) : "";
      const typeName = isDeclared || shown !== (option.rest ? "any[]" : "any") ? shown : "";
      const notes = [
        documented && choices.length > 0 && (!spellsChoices || label) && `one of: ${choices.join(", ")}`,
        documented && option.default && !/^(undefined|\{\s*\})$/.test(option.default.text) &&
        `default: ${option.default.text}`,
        env && `env: ${env}`,
        deprecated !== undefined && `deprecated${deprecated && `: ${deprecated}`}`,
      ];
      return {
        names: [...aliases.map(asFlag), `--${name}`].join(", "),
        type: label ?? typeName,
        required,
        text: [firstParagraph(description), ...notes.map((note) => note && `(${note})`)].filter(Boolean).join(" "),
      };
    });
}

export function firstParagraph(text = ""): string {
  return text.trim().split(/\n\s*\n|\n\s*```/)[0].replace(/\s+/g, " ");
}

export function firstSentence(text = ""): string {
  const paragraph = firstParagraph(text);
  const end = /(?<!\b(?:e\.g|i\.e|etc|vs|cf))[.!?](?= [^a-z])|[。！？]/.exec(paragraph);
  return end ? paragraph.slice(0, end.index + 1) : paragraph;
}

/** `$ name sum <options> [rest...]`, without the `$`. */
export function usageOf(program: string | undefined, command: Command): string {
  const options = listedOptions(command);
  const rest = options.find(({ name, rest }) =>
    rest && command.forms.some(({ slots }) => slots.some((slot) => "option" in slot && slot.option === name))
  );
  const takes = options.some(({ required }) => required)
    ? "<options>"
    : (options.length || isOpen(command)) && "[options]";
  const more = rest && (rest.required ? `<${rest.name}...>` : `[${rest.name}...]`);
  return [program, command.name, takes, more].filter(Boolean).join(" ");
}

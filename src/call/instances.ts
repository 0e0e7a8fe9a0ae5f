// Makes instances of the target's own classes for the parameters that want them: from one word, or from their fields.
import { toCall } from "../args/call.ts";
import { type Binding, emptyBinding, positionalOptions } from "../args/matching/binding.ts";
import { bindBest } from "../args/matching/overloads.ts";
import { missingFrom } from "../args/required.ts";
import { type Destination, inside, invalid, type Makers } from "../args/values/destination.ts";
import { lacksIn } from "../args/values/members.ts";
import { remembering } from "../base/collections.ts";
import type { Form } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { messageOf, orUsageError, UsageError } from "../base/errors.ts";
import { getOwn, isPlainObject, setOwn } from "../base/objects.ts";
import { unfolded } from "../base/recursion.ts";
import { escapeControls, quote } from "../base/text.ts";
import {
  classNameOf,
  isList,
  itemAt,
  membersOf,
  otherValuesOf,
  partsOf,
  type Type,
  UNKNOWN,
  variantsOf,
} from "../base/type.ts";
import type { App } from "../command/app.ts";
import { exportedClass, refOf } from "../command/exports.ts";
import { toCommand } from "../command/read_command.ts";
import type { KnownClass } from "./caller.ts";
import { withSupplies } from "./holes.ts";

interface Constructor {
  value: KnownClass["value"];
  /** There are none if the constructor is private. */
  forms: Form[];
}

const NO_SURROUNDINGS = { readEnv: () => undefined, hasHook: false, builtIns: [] };
/** An instance is made before the call, when nothing can be supplied yet. */
const argsOf = (binding: Binding, args: Args, surplus: unknown[] = []): unknown[] =>
  withSupplies(binding.form, toCall(binding, args, surplus), () => undefined).args;

const classNamesIn = (type: Type): string[] => [classNameOf(type) ?? [], ...partsOf(type).map(classNamesIn)].flat();

async function constructorOf(app: App, name: string, own?: KnownClass): Promise<Constructor | undefined> {
  const node = exportedClass(app.catalog.root.node!, name, app.settings);
  const exported = node &&
    { value: node.value as unknown as KnownClass["value"], ref: refOf({ ...node, constructs: true }) };
  const known = exported ?? (own?.value.name === name ? own : undefined);
  if (!known) return undefined;
  const [info] = await app.signatures.functions([known.ref]);
  const { forms } = toCommand({ name, config: {} }, info, app.settings);
  return { value: known.value, forms: info.hasPrivateConstructor ? [] : forms };
}

/** Whether a constructor can be called with one plain word. */
function takesWord(form: Form): boolean {
  const { single, collecting } = positionalOptions(form);
  const first = single[0] ?? collecting;
  const isWordy = (variant: Type): boolean =>
    !/^(object|map|function|null)$/.test(variant.kind) && !("label" in variant);
  return first !== undefined && variantsOf(first.type).some(isWordy) &&
    !form.options.some((option) => option !== first && option.demanded);
}

function construct({ value }: Constructor, args: unknown[], to: Destination, shown: string): object {
  try {
    return new value(...args);
  } catch (error) {
    throw invalid(to, shown, messageOf(error).replace(/\.$/, ""), to.isSecret ? `a ${value.name}` : undefined);
  }
}

function fromWord(type: Constructor | undefined, text: string, to: Destination): object | undefined {
  const forms = type?.forms.filter(takesWord) ?? [];
  if (!type || !forms.length) return undefined;
  const bound = orUsageError(() =>
    bindBest(forms, [{ kind: text === "-" ? "literal" : "word", text }], NO_SURROUNDINGS)
  );
  if (bound instanceof UsageError) {
    const [, expected = "another value"] = /expected (.*)\.$/.exec(bound.message) ?? [];
    throw invalid(to, quote(text), undefined, `${expected}, to make a ${escapeControls(type.value.name)} of`);
  }
  if (bound.isUnread) return undefined;
  const args = argsOf(bound.binding, bound.values.args, bound.values.surplus);
  return construct(type, args, to, quote(text));
}

/** The constructor gets the fields that its parameters are named after. If it needs anything else, it is not run. */
function fromFields(type: Constructor, fields: Record<string, unknown>, to: Destination): object {
  const form = type.forms.find((form) => !missingFrom(form, fields).length);
  const names = form?.options.filter(({ memberOf }) => !memberOf).map(({ name }) => name) ?? [];
  const wantsOthers = form?.options.some(({ name, expected }) => expected && getOwn(fields, name) === undefined);
  const isConstructed = form !== undefined && !wantsOthers;
  const passed = Object.fromEntries(Object.entries(fields).filter(([name]) => isConstructed && names.includes(name)));
  const instance = isConstructed
    ? construct(type, argsOf(emptyBinding(form), passed), to, "")
    : Object.create(type.value.prototype);
  for (const [name, value] of Object.entries(fields)) {
    if (!Object.hasOwn(passed, name) || !(name in instance)) setOwn(instance, name, value);
  }
  return instance;
}

function makersOf(classes: Map<string, Constructor | undefined>): Makers {
  function withInstances(declared: Type, value: unknown, to: Destination): unknown {
    const type = unfolded(declared);
    const variants = variantsOf(type);
    const list = variants.find(isList);
    const inItem = (item: unknown, at: number): unknown => withInstances(itemAt(list!, at), item, inside(to, at));
    if (list && Array.isArray(value)) return value.map(inItem);
    if (list && value instanceof Set) return new Set([...value].map(inItem));
    if (!isPlainObject(value)) return value;

    const fields = {};
    for (const [key, inner] of Object.entries(value)) {
      const innerType = membersOf(type).find(({ name }) => name === key)?.type ?? otherValuesOf(type) ?? UNKNOWN;
      setOwn(fields, key, withInstances(innerType, inner, inside(to, key)));
    }
    const objects = variants.filter(({ kind }) => kind === "object");
    const variant = objects.find((each) => !lacksIn(each, value).length) ?? objects[0];
    const own = variant && classes.get(classNameOf(variant) ?? "");
    // What lacks a required field stays plain, so that it is refused as any such object is.
    const [lack] = own && to.enforced ? lacksIn(variant, value) : [];
    return own && !lack ? fromFields(own, fields, to) : fields;
  }
  return {
    withInstances,
    fromWord: (variant, text, to) => fromWord(classes.get(classNameOf(variant) ?? ""), text, to),
  };
}

async function findMakers(app: App, { options }: Form, own?: KnownClass): Promise<Makers> {
  const classes = new Map<string, Constructor | undefined>();
  for (const name of new Set(options.flatMap(({ type }) => classNamesIn(type)))) {
    classes.set(name, await constructorOf(app, name, own));
  }
  return makersOf(classes);
}

const knownMakers = remembering((_: Form) => new Map<unknown, Promise<Makers>>(), new WeakMap());

/** `own` is the class of the object whose method is being called, which counts even if it is not exported. */
export function makersFor(app: App, form: Form, own?: KnownClass): Promise<Makers> {
  const byClass = knownMakers(form);
  if (!byClass.has(own?.value)) byClass.set(own?.value, findMakers(app, form, own));
  return byClass.get(own?.value)!;
}

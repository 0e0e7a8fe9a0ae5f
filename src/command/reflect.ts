// What a running value holds, found without running any of its code but the getters that are asked for.
import { distinctBy, remembering } from "../base/collections.ts";
import { isHolder, tagOf } from "../base/objects.ts";
import { UNSEEN_TEXT } from "../base/signature.ts";
import { isNativeText } from "../base/text.ts";
import { assignedMethodNames } from "./assigned_methods.ts";
import type { Settings } from "./settings.ts";

export type AnyFunction = (...args: unknown[]) => unknown;
export type Holder = Record<string, unknown>;

export interface Looking {
  enumerability: Settings["enumerability"];
  /** Asked before a member is read. */
  wanted(key: string): boolean;
  /** Only those on the value itself, or also those that it inherits. */
  runsGetters?: "own" | "all";
}

const FUNCTION_PARTS = ["prototype", "arguments", "caller"];
/** The last form is `if (!(self instanceof A)) return new A(…)`, where `self` is a copy of `this`. */
const TESTS_FOR_NEW = /\bthis instanceof\b|\bnew\.target\b|!\(\w+ instanceof ([\w$]+)\)\)[^;]*\bnew \1\(/;
const NODE_BASES = /^(EventEmitter|Stream|Readable|Writable|Duplex|Transform|PassThrough)$/;

/** The functions that stand for methods which only an instance has. */
const standIns = new WeakSet<object>();

export function sourceTextOf(fn: unknown): string {
  return standIns.has(fn as object) ? UNSEEN_TEXT : Function.prototype.toString.call(fn);
}

const isNative = (fn: unknown): boolean => isNativeText(sourceTextOf(fn));
const ownValue = (holder: object, key: string): unknown => Object.getOwnPropertyDescriptor(holder, key)?.value;
const isBound = (fn: object): boolean => String(ownValue(fn, "name")).startsWith("bound ");

/** The runtime writes many of its classes in JavaScript, so being native is not the only sign. */
export function isBuiltInClass(value: unknown): boolean {
  if (typeof value !== "function") return false;
  const name = String(ownValue(value, "name"));
  const isStandard = !Object.prototype.propertyIsEnumerable.call(globalThis, name) &&
    (globalThis as Holder)[name] === value;
  return isNative(value) || isStandard ||
    (NODE_BASES.test(name) && "setMaxListeners" in Object(value.prototype));
}

/** The prototypes above a value that its author wrote. */
export function ownAncestors(value: object): object[] {
  const above = Object.getPrototypeOf(value);
  const isBuiltIn = !above || above === Object.prototype || isBuiltInClass(above) ||
    isBuiltInClass(ownValue(above, "constructor"));
  return isBuiltIn ? [] : [above, ...ownAncestors(above)];
}

/** A class, or a constructor from before classes: a capitalised function that uses `this` and has methods. */
export function isClass(value: unknown): boolean {
  // Called as functions, these convert a value.
  if ([String, Number, Boolean, BigInt].includes(value as never)) return false;
  const prototype = typeof value === "function" && Object.getOwnPropertyDescriptor(value, "prototype");
  if (!prototype || !isHolder(prototype.value)) return false;
  if (!prototype.writable && (!Object.isFrozen(value) || /^class\b/.test(sourceTextOf(value)))) return true;
  const isMethod = (key: string): boolean =>
    key !== "constructor" && typeof ownValue(prototype.value, key) === "function";
  return Object.getOwnPropertyNames(prototype.value).some(isMethod) &&
    /^_?[A-Z]/.test(String(ownValue(value as object, "name"))) &&
    (isNative(value) || /\bthis\b|\{\s*\}$/.test(sourceTextOf(value)));
}

/** Whether a function that is no class by `isClass` still fills a new `this`, as `Converter` or a minified `e` may. */
export function mayConstruct(value: unknown, key = ""): boolean {
  const prototype = typeof value === "function" && ownValue(value, "prototype");
  if (!isHolder(prototype) || prototype.constructor !== value) return false;
  const isMeantTo = [key, ownValue(value as object, "name")].some((name) => /^[A-Z]/.test(String(name))) ||
    Object.getOwnPropertyNames(prototype).length > 1;
  return isMeantTo && /\bthis\.[\w$]+\s*=(?!=)/.test(sourceTextOf(value));
}

/** Whether a function tests if it was called with `new`, which shows that it is meant to be called both ways. */
export function worksBothWays(value: unknown): boolean {
  if (typeof value !== "function" || !isHolder(ownValue(value, "prototype"))) return false;
  const text = sourceTextOf(value);
  return !/^class\b/.test(text) && TESTS_FOR_NEW.test(text);
}

/** The methods on a chain of prototypes, the nearest first. */
function methodsOn(prototypes: object[], taken: string[], looking: Looking, holder?: Holder): [string, unknown][] {
  if (looking.enumerability === "nonenumerable") return [];
  const seen = new Set(["constructor", ...FUNCTION_PARTS, ...taken]);
  return prototypes.flatMap((prototype) =>
    distinctBy(Object.getOwnPropertyNames(prototype), (key) => key, seen).filter(looking.wanted)
      .flatMap((key): [string, unknown][] => {
        const { value, get } = Object.getOwnPropertyDescriptor(prototype, key)!;
        if (get) return holder && looking.runsGetters === "all" ? [[key, holder[key]]] : [];
        return typeof value === "function" && (!isNative(value) || isBound(value)) ? [[key, value]] : [];
      })
  );
}

function ownMembers(holder: Holder, keys: string[], looking: Looking): [string, unknown][] {
  const { enumerability, wanted, runsGetters } = looking;
  const holdsStatics = isClass(holder);
  const isPart = (key: string): boolean => typeof holder === "function" && FUNCTION_PARTS.includes(key);
  return keys.filter((key) => wanted(key) && !isPart(key) && key !== "module.exports").flatMap((key) => {
    try {
      const { value, get, enumerable } = Object.getOwnPropertyDescriptor(holder, key)!;
      const counts = enumerable || (holdsStatics && typeof value === "function");
      if (enumerability !== "all" && counts !== (enumerability === "enumerable")) return [];
      return [[key, get && (runsGetters || tagOf(holder) === "Module") ? holder[key] : value]];
    } catch {
      return [];
    }
  });
}

/** A value's own members and the methods that it inherits. A proxy that refuses to be looked at has none. */
export function runningMembersOf(holder: Holder, looking: Looking): [string, unknown][] {
  try {
    if (ArrayBuffer.isView(holder)) return [];
    const keys = Object.getOwnPropertyNames(holder);
    const ancestors = ownAncestors(holder);
    // An inherited getter may keep its answer on the value, out of sight. It is still what the name stands for.
    const taken = keys.filter((key) =>
      !looking.wanted(key) || !ancestors.some((each) => Object.getOwnPropertyDescriptor(each, key)?.get)
    );
    return [...ownMembers(holder, keys, looking), ...methodsOn(ancestors, taken, looking, holder)];
  } catch {
    return [];
  }
}

/** The methods that a class gives its instances. */
export function instanceMethodsOf(type: Holder, looking: Looking): [string, unknown][] {
  if (isBuiltInClass(type)) return [];
  const prototype = type.prototype as object;
  return methodsOn([prototype, ...ownAncestors(prototype)], [], looking);
}

function standInFor(name: string): AnyFunction {
  function method(this: Record<string, AnyFunction>, ...args: unknown[]): unknown {
    return this[name](...args);
  }
  standIns.add(method);
  return Object.defineProperty(method, "name", { value: name });
}

const assignedTo = remembering((type: object): [string, unknown][] => {
  const names = new Set([type, ...ownAncestors(type)].flatMap((each) => assignedMethodNames(sourceTextOf(each))));
  return [...names].map((name) => [name, standInFor(name)]);
}, new WeakMap());

/** The methods that a constructor puts on each instance, and a class's fields that are functions. */
export function assignedMethodsOf(type: Holder, { enumerability, wanted }: Looking): [string, unknown][] {
  return enumerability === "nonenumerable" || isBuiltInClass(type)
    ? []
    : assignedTo(type).filter(([name]) => wanted(name));
}

/** A quick test that rules out most rows of a large table: a plain object that holds only primitives. */
export function isPlainData(value: Holder): boolean {
  try {
    return Object.getPrototypeOf(value) === Object.prototype && tagOf(value) !== "Module" &&
      !Object.getOwnPropertyNames(value).some((key) => isHolder(ownValue(value, key)));
  } catch {
    return false;
  }
}

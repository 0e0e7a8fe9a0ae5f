// What the file of `--with` supplies: its exports that are no plain data, and what its providers give.

import { Failure } from "../base/errors.ts";
import { exportAt, type Module } from "../base/module.ts";
import { getOwn, isDataObject, isHolder } from "../base/objects.ts";
import {
  CONTAINER,
  type FunctionInfo,
  type FunctionRef,
  type Parameter,
  parametersOf,
  type Provider,
  type Signature,
  type Signatures,
} from "../base/signature.ts";
import { stemOf } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { wiredNamesIn } from "./form.ts";
import { type AnyFunction, isClass, sourceTextOf } from "./reflect.ts";

/** What its source says of its providers, by their names. It is plain data, so that a built tool can carry it. */
export type ProviderFacts = Record<string, FunctionInfo>;

const USE = "use";

/** A word or JSON could give such a value, so it takes no option away. */
function isPlainValue(value: unknown, depth = 0): boolean {
  if (!isHolder(value)) return true;
  if (!Array.isArray(value) && !isDataObject(value)) return false;
  const members = Object.values(Object.getOwnPropertyDescriptors(value));
  // A client that is a Proxy shows no members at all.
  const isProxy = !members.length && runtime.builtIn<typeof import("node:util")>("util").types.isProxy(value);
  return !isProxy && (depth > 2 || members.every((member) => !member.get && isPlainValue(member.value, depth + 1)));
}

/** A default export goes by the name of its file. */
function exportsOf({ exports, url = "" }: Module): [key: string, name: string, value: unknown][] {
  return Object.entries(Object(exports)).map(([key, value]) => [key, key === "default" ? stemOf(url) : key, value]);
}

export async function readProviders(module: Module, signatures: Signatures): Promise<ProviderFacts> {
  const all = exportsOf(module);
  const functions = all.filter(([, , value]) => typeof value === "function" && !isClass(value));
  const refOf = ([key, , value]: typeof all[number]): FunctionRef => ({ path: [key], text: sourceTextOf(value) });
  const glanced = await signatures.functions(functions.map(refOf), "quick");
  const providers = functions.filter((_, at) => glanced[at].overloads[0].parameters.at(-1)?.name === USE);

  const supplied = [
    USE,
    ...all.filter(([, , value]) => !isPlainValue(value)).map(([, name]) => name),
    ...glanced.flatMap(({ providing }) => providing?.names ?? []),
  ];
  const infos = await signatures.functions(providers.map((each) => ({ ...refOf(each), supplied, asksChecker: true })));
  return Object.fromEntries(providers.map(([key], at) => [key, infos[at]]));
}

export class Wiring {
  /** The exports that are supplied as they are. */
  readonly values: Map<string, unknown> = new Map();
  readonly names: readonly string[];
  /** By each name that one gives. */
  readonly #providers = new Map<string, Provider>();
  readonly #always: Provider[] = [];

  /** `home` is where its file is. */
  constructor(module: Module, facts: ProviderFacts, readonly home: string | undefined = module.url) {
    for (const [key, name, value] of exportsOf(module)) {
      const info = getOwn(facts, key);
      if (!info && !isPlainValue(value)) this.values.set(name, value);
      if (!info) continue;

      const { isOnce, isAlways, names: gives } = info.providing ?? {};
      const provider = {
        name,
        gives,
        isOnce,
        parameters: info.overloads[0].parameters.slice(0, -1),
        run: value as AnyFunction,
      };
      for (const given of gives ?? [name]) this.#providers.set(given, provider);
      if (isAlways) this.#always.push(provider);
    }
    this.names = [...this.values.keys(), ...this.#providers.keys()];
  }

  /** Each class that a constructor needs gets a provider of its own, which makes it. */
  async #withClassesMade(parameters: Parameter[], module: Module, made: Map<string, Provider>): Promise<Parameter[]> {
    const wired: Parameter[] = [];
    for (const parameter of parameters) {
      const { madeOf } = parameter;
      const type = madeOf && await exportAt(module, madeOf.place);
      const name = typeof type === "function" ? `new ${type.name}` : undefined;
      if (name && !made.has(name)) {
        const run = (...args: unknown[]): unknown =>
          (args.pop() as AnyFunction)(Reflect.construct(type as AnyFunction, args));
        made.set(name, { name, run, parameters: await this.#withClassesMade(madeOf!.parameters, module, made) });
      }
      wired.push(name ? { ...parameter, wired: name } : parameter);
    }
    return wired;
  }

  /** The providers of some names and all that those need, each after what it needs. Those that last come first. */
  #inOrder(names: string[], made: Map<string, Provider>): Provider[] {
    const ordered = new Set<Provider>();
    const providersOf = (names: string[]): Provider[] =>
      names.flatMap((name) => made.get(name) ?? this.#providers.get(name) ?? []);
    const visit = (provider: Provider, above: Provider[]): void => {
      if (above.includes(provider)) {
        const circle = [...above.slice(above.indexOf(provider)), provider].map(({ name }) => name).join(" needs ");
        throw new Failure(`The providers of --with form a circle: ${circle}.`);
      }
      if (above.at(-1)?.isOnce && !provider.isOnce) {
        throw new Failure(
          `The provider ${above.at(-1)!.name} is @once, so it can't need ${provider.name}, which lasts for one call.`,
        );
      }
      if (ordered.has(provider)) return;
      for (const needed of providersOf(wiredNamesIn(provider.parameters, this.names))) {
        visit(needed, [...above, provider]);
      }
      ordered.add(provider);
    };
    for (const provider of [...this.#always, ...providersOf(names)]) visit(provider, []);
    return [...ordered].sort((a, b) => Number(b.isOnce ?? false) - Number(a.isOnce ?? false));
  }

  /** A function of `module` with what it needs from here. `hasInstance` says that it is a class, or a method of one. */
  async addTo(info: FunctionInfo, hasInstance: boolean, module: Module): Promise<FunctionInfo> {
    const made = new Map<string, Provider>();
    const complete = async (signatures: Signature[]): Promise<Signature[]> => {
      const completed = [];
      for (const each of signatures) {
        completed.push({ ...each, parameters: await this.#withClassesMade(each.parameters, module, made) });
      }
      return completed;
    };
    const own = {
      ...info,
      overloads: await complete(info.overloads),
      constructors: info.constructors && await complete(info.constructors),
    };

    const usesContainer = hasInstance && this.names.includes(CONTAINER);
    const needed = [...wiredNamesIn(parametersOf(own), this.names), ...usesContainer ? [CONTAINER] : []];
    return {
      ...own,
      documented: true,
      wiring: { names: this.names, providers: this.#inOrder(needed, made), usesContainer },
    };
  }
}

// Runs JavaScript with the target's exports in scope. Each piece is a call like any other, of a function whose parameters
// are the names of `--with` that it mentions.

import { addFallbacks, bind } from "../../args/matching/bind.ts";
import { type Binding, emptyBinding } from "../../args/matching/binding.ts";
import { bestOf } from "../../args/matching/overloads.ts";
import type { Token } from "../../args/matching/tokens.ts";
import type { BuiltIns } from "../../base/flags.ts";
import type { Module } from "../../base/module.ts";
import { isHolder, tagOf } from "../../base/objects.ts";
import type { FunctionInfo } from "../../base/signature.ts";
import { UNKNOWN } from "../../base/type.ts";
import { printOutcome } from "../../call/call_once.ts";
import { type Callee, NO_HOOKS } from "../../call/caller.ts";
import { execute } from "../../call/execute.ts";
import { type Job, jobFor } from "../../call/job.ts";
import { prepare } from "../../call/prepare.ts";
import type { App } from "../../command/app.ts";
import { toEntry } from "../../command/entry.ts";
import { rootOf } from "../../command/exports.ts";
import { toCommand } from "../../command/read_command.ts";
import { type AnyFunction, type Holder, isClass, ownAncestors } from "../../command/reflect.ts";
import { disk } from "../../host/files.ts";
import { asFolder, isLocal, isRelative, join, toUrl } from "../../host/paths.ts";
import { readEnv } from "../../host/permissions.ts";
import { fail, type Outcome } from "../../io/outcome.ts";
import type { Streams } from "../../io/streams.ts";
import { isProjectCode } from "../../load/compiling/compiled.ts";
import { importModule } from "../../load/load.ts";
import { Resolver } from "../../load/resolution/resolve.ts";
import { type Evaluation, IMPORT, KEEP } from "./compile.ts";

/** The exports by name, the default export also by its own name, and `mod`. Getters run only if they are used. */
function scopeOf(module: Module): Holder {
  const { value, namespace } = rootOf(module);
  const scope = Object.create(null);
  const provide = (name: string, get: () => unknown): unknown =>
    Object.defineProperty(scope, name, { get, configurable: true });

  const ownName = value.name;
  if (typeof value === "function" && typeof ownName === "string") provide(ownName, () => value);
  const inherited = ownAncestors(value).flatMap(Object.getOwnPropertyNames).filter((name) => !(name in globalThis));
  for (const name of inherited) {
    provide(
      name,
      () => typeof value[name] === "function" && !isClass(value[name]) ? value[name].bind(value) : value[name],
    );
  }
  for (const holder of [value, namespace].filter(isHolder)) {
    for (const name of Object.keys(holder)) provide(name, () => holder[name]);
  }
  const hasOnlyDefault = namespace && Object.keys(namespace).join() === "default";
  provide("mod", () => typeof value === "function" || hasOnlyDefault ? value : module.exports);
  return scope;
}

export class Session {
  readonly scope: Holder;
  /** The names that the code has declared for itself. */
  readonly #declared = new Set<string>();
  #job!: Job;
  /** The options of the line, as all the providers together take them. */
  #line!: Binding;

  constructor(
    readonly app: App,
    private readonly builtIns: BuiltIns,
    private readonly tokens: Token[],
    private readonly streams: Streams,
  ) {
    this.scope = scopeOf(app.module);
    this.#set({
      [IMPORT]: (specifier: string) => this.#import(specifier),
      [KEEP]: (values: Holder) => {
        for (const name of Object.keys(values)) this.#declared.add(name);
        this.#set(values);
      },
    });
  }

  #set(values: Holder): void {
    for (const [name, value] of Object.entries(values)) {
      Object.defineProperty(this.scope, name, { value, writable: true, configurable: true });
    }
  }

  /** As a file in the working directory would import it, and so that it is the very module that the target has. */
  async #import(specifier: string): Promise<unknown> {
    const here = asFolder(toUrl("."));
    const url = new Resolver(disk).resolve(specifier, here, "code") ??
      (isRelative(specifier) ? join(here, specifier) : specifier);
    const { reach } = this.app.module;
    const { exports } = isLocal(url) && reach && isLocal(this.app.module.url)
      ? await reach(url, isProjectCode(url))
      : await importModule(url);
    return tagOf(exports) === "Module" ? exports : { default: exports, ...exports as object };
  }

  async #calleeFor(names: readonly string[], action: AnyFunction): Promise<Callee> {
    const { wiring, module, settings } = this.app;
    const own: FunctionInfo = {
      overloads: [{ parameters: names.map((name) => ({ name, type: UNKNOWN, optional: true })) }],
    };
    const entry = toEntry("", undefined, { action });
    return {
      entry,
      command: toCommand(entry, await wiring?.addTo(own, false, module) ?? own, settings),
      hooks: NO_HOOKS,
    };
  }

  /** Prints the value of some code. It throws if that fails. */
  async run({ code, run }: Evaluation): Promise<void> {
    const words = new Set(code.match(/(?<![\w$]|[^.]\.)[\w$]+/g));
    const names = (this.app.wiring?.names ?? []).filter((name) => words.has(name) && !this.#declared.has(name));
    const callee = await this.#calleeFor(names, (...values) => {
      this.#set(Object.fromEntries(names.map((name, at) => [name, values[at]])));
      return run(this.scope);
    });

    const bound = bestOf(callee.command.forms, (form) => {
      const binding = emptyBinding(form);
      for (const [{ name }, inputs] of this.#line.inputs) {
        const option = form.options.find((each) => each.name === name);
        if (option) binding.inputs.set(option, inputs);
      }
      addFallbacks(binding, { readEnv });
      return binding;
    });
    const { caller } = this.#job;
    const prepared = await prepare(callee, bound, caller);
    await printOutcome(() => execute(callee, prepared, caller), this.builtIns, this.streams, this.app.module.url);
  }

  /** Does some work, and then ends the providers. The work may give an exit status. */
  async whileOpen(work: () => Promise<number | void>): Promise<Outcome> {
    const { app, builtIns, tokens, streams } = this;
    const { entry, command } = await this.#calleeFor(app.wiring?.names ?? [], () => {});
    this.#job = await jobFor(app, { entry, command, builtIns, tokens, steps: [] }, streams);
    this.#line = bind(command.forms[0], tokens, this.#job.surroundings);

    const outcome = { called: true, isOver: builtIns.exit || app.wiring !== undefined };
    try {
      const status = await work().finally(() => this.#job.providers?.close());
      return { ...outcome, status: status ?? 0, isOver: outcome.isOver || status !== undefined };
    } catch (error) {
      return { ...outcome, ...await fail(error, streams) };
    } finally {
      this.#job.supplies?.close();
    }
  }
}

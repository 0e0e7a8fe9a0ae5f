// Goes on from a result: `--.name` takes a member and calls it if it is a method, and `--.` calls the result itself.
import { builtInFlags, takeBuiltIns } from "../args/matching/built_ins.ts";
import { type Binder, binderFor } from "../args/matching/overloads.ts";
import type { Request } from "../args/matching/request.ts";
import type { Step } from "../args/matching/tokens.ts";
import type { Command } from "../base/command_model.ts";
import { UsageError } from "../base/errors.ts";
import { FLAGS, givenFlags, mayComeLate } from "../base/flags.ts";
import { isHolder } from "../base/objects.ts";
import { withOwnSecrets } from "../base/secrets.ts";
import type { FunctionRef } from "../base/signature.ts";
import type { App } from "../command/app.ts";
import { type Entry, toEntry } from "../command/entry.ts";
import { beforeStep, classTexts, type Export, isConstructed } from "../command/exports.ts";
import { libraryOf } from "../command/procedures/recognize.ts";
import { describeEntries, toCommand } from "../command/read_command.ts";
import { type Holder, sourceTextOf } from "../command/reflect.ts";
import { BARRED_MEMBER, keyFor, onward, resultRef, stepFlag } from "../command/results.ts";
import { readEnv } from "../host/permissions.ts";
import { type Caller, type KnownClass, NO_HOOKS } from "./caller.ts";
import { execute } from "./execute.ts";
import { prepare } from "./prepare.ts";
import { noSuchMember } from "./result_hints.ts";

/** A value on the way, and where its declaration is. */
interface Position {
  value: unknown;
  ref: FunctionRef;
}

/** What is known of a step once its member's signature has been read. */
interface KnownStep {
  command: Command;
  bind: Binder;
}

function checkSteps(steps: Step[]): void {
  const barred = steps.find(({ name }) => name.split(".").some((part) => BARRED_MEMBER.test(part)));
  if (barred) throw new UsageError(`${stepFlag(barred.name)} is not a member that a step may take.`);
}

/** `--.a.b` is two steps, unless the value has a member of that very name. */
function splitAtDots({ name, tokens }: Step, value: unknown): Step[] | undefined {
  const path = name.split(".");
  if (path.length < 2 || path.includes("") || keyFor(value, name) !== undefined) return undefined;
  return path.map((part, index) => ({ name: part, tokens: index === path.length - 1 ? tokens : [] }));
}

/** The member that a step names, or with no name the value itself. It is `undefined` if there is no such thing. */
function memberFor(value: unknown, name: string): Export | undefined {
  if (!name) {
    return typeof value === "function" || libraryOf(value)
      ? { keys: [], path: [], value: value as unknown as Holder }
      : undefined;
  }
  const key = keyFor(value, name);
  const holder = value as Holder;
  return key === undefined ? undefined : { keys: [key], path: [], value: holder[key] as Holder, holder };
}

function classOf({ value, ref }: Position): KnownClass | undefined {
  const type = isHolder(value) ? Object.getPrototypeOf(value)?.constructor : undefined;
  if (typeof type !== "function" || type === Object) return undefined;
  return {
    value: type,
    get ref(): FunctionRef {
      return { ...onward(ref), text: sourceTextOf(type), stepClasses: classTexts(type) };
    },
  };
}

/** Takes a command's result through the steps of one command line. */
export class StepFollower {
  readonly #firstRef: FunctionRef;
  /** With `--each`, the same steps are taken from every result, so each is read only once. */
  readonly #known = new Map<string, KnownStep | undefined>();

  /** The flags among the steps that no method takes for itself are added to the request's. */
  constructor(private readonly app: App, private readonly request: Request) {
    checkSteps(request.steps);
    this.#firstRef = resultRef(request.entry);
  }

  /** Reads a member's signature. It gives `undefined` for a private member. */
  async #read(entry: Entry, ref: FunctionRef, step: Step): Promise<KnownStep | undefined> {
    const { settings } = this.app;
    const stepClasses = isConstructed(entry.node!) ? classTexts(entry.node!.value) : undefined;
    const [info] = await describeEntries(this.app, [entry], [{ ...ref, stepClasses }]);
    if (info.private) return undefined;
    const command = toCommand(entry, info, settings);
    const [flags, tokens] = takeBuiltIns(step.tokens, settings, command.forms);
    if (!givenFlags(flags).every(mayComeLate)) {
      const allowed = FLAGS.filter(mayComeLate).map(({ name }) => `--${name}`).join(", ");
      throw new UsageError(`${stepFlag(step.name)}: only ${allowed} can follow a step.`);
    }
    Object.assign(this.request.builtIns, flags);
    const surroundings = { readEnv, hasHook: false, builtIns: builtInFlags(settings) };
    return { command, bind: binderFor(command.forms, tokens, surroundings) };
  }

  async #call(
    entry: Entry,
    { command, bind }: KnownStep,
    holder: Position,
    isLast: boolean,
    caller: Caller,
  ): Promise<unknown> {
    const callee = { entry, command, hooks: NO_HOOKS, ownClass: classOf(holder), isFollowed: !isLast };
    try {
      // The call that the step goes on from has been let through, and counts for both.
      const own = { ...caller, beforeCall: undefined, finish: undefined };
      const step = async (): Promise<unknown> =>
        await execute(callee, await prepare(callee, withOwnSecrets(caller.secrets, bind), own), own);
      return await (caller.retrying ? caller.retrying(step) : step());
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${stepFlag(entry.name)}: ${error.message}`) : error;
    }
  }

  /** `number` counts the steps, and tells two of the same name apart. */
  async #take(at: Position, step: Step, isLast: boolean, number: number, caller: Caller): Promise<Position> {
    const { app } = this;
    const found = memberFor(at.value, step.name);
    if (!found) throw await noSuchMember(app, at.ref, at.value, step.name);
    // A Proxy's members are functions, whether or not they are meant to be called.
    const isOnTheWay = !isLast && step.name !== "" && !step.tokens.length && !(found.keys[0] in Object(at.value));
    if (isOnTheWay) return { value: found.value, ref: onward(at.ref, ...found.keys) };

    const entry = toEntry(step.name, isLast ? found : beforeStep(found));
    const isMethod = typeof found.value === "function" && !entry.kind.describe;
    const ref = { ...onward(at.ref, ...found.keys), text: isMethod ? sourceTextOf(found.value) : "" };

    const key = `${number} ${ref.steps!.length} ${step.name} ${ref.text}`;
    if (!this.#known.has(key)) this.#known.set(key, await this.#read(entry, ref, step));
    const known = this.#known.get(key);
    if (!known) throw await noSuchMember(app, at.ref, at.value, step.name);

    const value = await this.#call(entry, known, at, isLast, caller);
    // A method that returns nothing has changed its object, so the next step is about that.
    const staysOnObject = value === undefined && isMethod && step.name !== "" && !isLast;
    return staysOnObject ? at : { value, ref: onward({ ...ref, text: at.ref.text }, ...entry.kind.hopsToResult) };
  }

  readonly follow = async (result: unknown, caller: Caller): Promise<unknown> => {
    let position: Position = { value: result, ref: this.#firstRef };
    const pending = [...this.request.steps];
    for (let number = 0; pending.length; number++) {
      const step = pending.shift()!;
      const parts = splitAtDots(step, position.value);
      if (parts) pending.unshift(...parts);
      else position = await this.#take(position, step, pending.length === 0, number, caller);
    }
    return position.value;
  };
}

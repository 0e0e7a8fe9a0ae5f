// Runs the providers of `--with` around the calls of one run or one server, and ends them.

import { Failure } from "../base/errors.ts";
import { isHolder, isPlainObject, tagOf } from "../base/objects.ts";
import type { Provider } from "../base/signature.ts";
import { andThen } from "../base/thenables.ts";
import { toJson } from "../formats/json.ts";
import { runtime } from "../host/runtime.ts";
import { isSequence } from "../io/output.ts";
import { ClosedPipe } from "../io/streams.ts";
import type { Caller, Prepared } from "./caller.ts";
import { listWithSupplies, supplyOf } from "./holes.ts";

/** A provider that is `@once`, with one choice of arguments. */
interface Lasting {
  provider: Provider;
  args: unknown[];
  value: Promise<unknown>;
  /** Lets `use` end, and resolves once the provider has. */
  end(): Promise<unknown>;
}

interface OpenCall {
  /** Fails the call inside its providers. */
  cutOff(error: unknown): void;
  /** It settles when its providers have ended. */
  ended?: Promise<void>;
}

const neverUsed = ({ name }: Provider): Failure =>
  new Failure(`The provider ${name} has ended without calling use, so nothing was called.`);

const isSame = (a: unknown, b: unknown): boolean =>
  Object.is(a, b) || (a instanceof URL && String(a) === String(b)) ||
  ((isPlainObject(a) || Array.isArray(a)) && typeof toJson(a) === "string" && toJson(a) === toJson(b));

function give({ name, gives }: Provider, value: unknown, provided: Map<string, unknown>): void {
  provided.set(name, value);
  for (const key of gives ?? []) {
    if (!(key in Object(value))) {
      throw new Failure(`The provider ${name} says that it provides ${key}, and gives none.`);
    }
    provided.set(key, Object(value)[key]);
  }
}

/** Runs one provider around `inner`. A failure of that passes through it, and stays one whatever the provider does. */
async function runAround(provider: Provider, args: unknown[], inner: (value: unknown) => Promise<void>): Promise<void> {
  let used: Promise<void> | undefined;
  let failure: { error: unknown } | undefined;
  const use = (value: unknown): Promise<void> => {
    // A transaction may be tried again after a failure. Otherwise the function would act twice.
    if (used && !failure) throw new Failure(`The provider ${provider.name} calls use a second time.`);
    failure = undefined;
    used = inner(value);
    used.catch((error) => failure = { error });
    return used;
  };

  try {
    await provider.run(...args, use);
  } catch (error) {
    await used;
    throw error;
  }
  if (!used) throw neverUsed(provider);
  await used;
}

/** The body of a response may still be read from what the providers give. */
function withBodyRead(result: unknown): unknown {
  if (!isHolder(result) || tagOf(result) !== "Response") return result;
  return (result as unknown as Response).clone().arrayBuffer().then(() => result);
}

export class Providers {
  readonly #lasting: Lasting[] = [];
  /** There are seldom many, and a Set that gains and loses one for each call is slow. */
  readonly #open: OpenCall[] = [];

  #lastingValue(provider: Provider, args: unknown[]): Promise<unknown> {
    const known = this.#lasting.find((each) =>
      each.provider === provider && each.args.every((arg, at) => isSame(arg, args[at]))
    );
    if (known) return known.value;

    let release = (): void => {};
    let ended: Promise<void>;
    const value = new Promise((resolve, reject) => {
      ended = runAround(provider, args, (given) => {
        resolve(given);
        return new Promise((end) => release = end);
      });
      ended.catch(reject);
    });
    const lasting = { provider, args, value, end: () => (release(), ended) };
    this.#lasting.push(lasting);
    // The next call may have better luck.
    value.catch(() => this.#lasting.includes(lasting) && this.#lasting.splice(this.#lasting.indexOf(lasting), 1));
    return value;
  }

  /** Runs the providers from `index` on, and in the innermost, the work. A step has those of its command already. */
  #from(index: number, prepared: Prepared, caller: Caller, work: () => Promise<void>): Promise<void> {
    const { binding: { form }, call } = prepared;
    const { provider } = form.providers![index] ?? {};
    if (!provider) return work();
    const provided = caller.provided!;
    if (provided.has(provider.name)) return this.#from(index + 1, prepared, caller, work);

    const args = listWithSupplies(form, call.providerArgs![index], (option) => supplyOf(option, caller));
    const inner = (value: unknown): Promise<void> => {
      // If the provider tries again, those inside it must run again too.
      for (let at = index + 1; at < form.providers!.length; at++) provided.delete(form.providers![at].provider.name);
      give(provider, value, provided);
      return this.#from(index + 1, prepared, caller, work);
    };
    return provider.isOnce ? this.#lastingValue(provider, args).then(inner) : runAround(provider, args, inner);
  }

  /** Gives the result once the providers have ended. A stream is given at once, and they end when it does. */
  readonly around: NonNullable<Caller["around"]> = (prepared, outer, work) =>
    new Promise((resolve, reject) => {
      const caller = { ...outer, provided: outer.provided ? new Map(outer.provided) : new Map() };
      let result: unknown;
      const open: OpenCall = { cutOff() {}, ended: undefined };
      const inInnermost = (): Promise<void> =>
        new Promise((end, fail) => {
          open.cutOff = fail;
          const settling = andThen(andThen(work(caller), withBodyRead), (value) => {
            result = value;
            if (isSequence(value)) {
              resolve(streamInside(value, { end, fail, ended: Promise.resolve().then(() => ended) }));
            } else end();
          });
          if (settling instanceof Promise) settling.catch(fail);
        });

      const ended: Promise<void> = this.#from(0, prepared, caller, inInnermost);
      open.ended = ended;
      this.#open.push(open);
      const abandon = (): void => open.cutOff(caller.abandoned!.reason);
      caller.abandoned?.addEventListener("abort", abandon);
      const leave = (): void => {
        this.#open[this.#open.indexOf(open)] = this.#open.at(-1)!;
        this.#open.pop();
        caller.abandoned?.removeEventListener("abort", abandon);
      };
      ended.then(() => (leave(), resolve(result)), (error) => (leave(), reject(error)));
    });

  /** Fails each call that is still open, so that its providers end. */
  cutOff(): void {
    for (const { cutOff } of this.#open) cutOff(new DOMException("The call was cut off.", "AbortError"));
  }

  /** Ends all that is open, the last first. It throws the first failure, once all have had their turn. */
  async close(): Promise<void> {
    this.cutOff();
    await Promise.allSettled(this.#open.map(({ ended }) => ended));
    const endings = [];
    for (const { end } of this.#lasting.splice(0).reverse()) endings.push(...await Promise.allSettled([end()]));
    const failed = endings.find((ending) => ending.status === "rejected");
    if (failed) throw failed.reason;
  }
}

interface Ending {
  /** These let `use` end. */
  end(): void;
  fail(error: unknown): void;
  /** It settles when the providers have. */
  ended: Promise<void>;
}

/** A stream that is read in the providers' own context. One that is left early has not done its work, so it fails in them. */
function streamInside(
  items: Iterable<unknown> | AsyncIterable<unknown>,
  { end, fail, ended }: Ending,
): AsyncGenerator<unknown> {
  const { AsyncResource } = runtime.builtIn<typeof import("node:async_hooks")>("async_hooks");
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  const next = AsyncResource.bind(() => iterator.next());
  const close = AsyncResource.bind(() => iterator.return?.());
  /** Is told if the call is cut off while it waits for an item. */
  let wake = (_error: unknown): void => {};
  let failure: { error: unknown } | undefined;
  ended.catch((error) => wake((failure = { error }).error));

  return (async function* () {
    let isOver = false;
    try {
      while (!isOver && !failure) {
        const { done, value } = await new Promise<IteratorResult<unknown>>((resolve, reject) => {
          wake = reject;
          Promise.resolve(next()).then(resolve, reject);
        });
        if (done) isOver = true;
        else yield value;
      }
      end();
    } catch (error) {
      isOver = true;
      fail(error);
    } finally {
      if (!isOver) {
        await Promise.resolve(close()).catch(() => {});
        fail(new ClosedPipe());
        await ended.catch(() => {});
      }
    }
    await ended;
  })();
}

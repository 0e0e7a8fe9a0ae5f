// Keeps a server alive through what its tools do, and ends what they started when it ends.
import { orNothing } from "../base/errors.ts";
import { runtime } from "./runtime.ts";

interface Child {
  kill(): unknown;
}

/** Replaces a global timer function by one whose callbacks hand their errors to `onThrown`. */
function catchInTimer(name: string, onThrown: (error: unknown) => void): void {
  const caught = (callback: () => void) =>
    function (this: unknown, ...args: []): void {
      try {
        callback.apply(this, args);
      } catch (error) {
        onThrown(error);
      }
    };
  const apply = (start: (...args: unknown[]) => unknown, self: unknown, [callback, ...rest]: unknown[]): unknown =>
    start.call(self, typeof callback === "function" ? caught(callback as () => void) : callback, ...rest);
  Reflect.set(globalThis, name, new Proxy(Reflect.get(globalThis, name), { apply }));
}

/** Hands uncaught errors and unhandled rejections to these functions, so that they no longer end the process. */
export function surviveStrays(onThrown: (error: unknown) => void, onRejected: (error: unknown) => void): void {
  process.on("uncaughtException", onThrown).on("unhandledRejection", onRejected);
  // Deno reports a timer's error only after it has forgotten on whose behalf the timer ran.
  if (runtime.name !== "deno") return;
  for (const name of ["setTimeout", "setInterval", "setImmediate"]) catchInTimer(name, onThrown);
}

/** Gives a function that ends the child processes which have been started since. */
export function watchChildren(): () => void {
  const children = new Set<Child>();
  const watch = (
    prototype: object,
    note: (self: NodeJS.EventEmitter & Child, result: Deno.ChildProcess) => void,
  ): void => {
    const { spawn } = prototype as { spawn?(...args: unknown[]): Deno.ChildProcess };
    if (!spawn) return;
    Reflect.set(prototype, "spawn", function (this: NodeJS.EventEmitter & Child, ...args: unknown[]): unknown {
      const result = spawn.apply(this, args);
      note(this, result);
      return result;
    });
  };
  const { ChildProcess } = runtime.builtIn<typeof import("node:child_process")>("child_process");
  watch(ChildProcess.prototype, (child) => {
    children.add(child);
    child.once("exit", () => children.delete(child));
  });
  if (runtime.name === "deno") {
    watch(Deno.Command.prototype, (_command, child) => {
      children.add(child);
      child.status.then(() => children.delete(child));
    });
  }
  // One may have just ended by itself.
  return () => children.forEach((child) => orNothing(() => child.kill()));
}

// Keeps standard output for results alone. Loggers and child processes write to its descriptor, past every stream.

import { isRecord } from "../base/objects.ts";
import { moveStdout } from "./deno/descriptors.ts";
import type { Cancel } from "./interface.ts";
import { runtime } from "./runtime.ts";

type Options = { stdio?: unknown };

/** A child's `stdio`, with what would go to our stdout going to stderr. */
function withoutStdout({ stdio }: Options): unknown {
  const each = stdio === "inherit" ? [0, 1, 2] : stdio;
  if (!Array.isArray(each)) return stdio;
  return each.map((given, at) => (given?.fd ?? given) === 1 || (at === 1 && given === "inherit") ? 2 : given);
}

/** Where descriptors can't be moved, the functions that take one are given another. */
function redirectFunctions(): Cancel {
  let isOn = true;
  const change = (holder: object, name: string, changed: (args: unknown[]) => unknown[]): void => {
    const apply = (original: AnyMethod, self: unknown, args: unknown[]): unknown =>
      original.apply(self, isOn ? changed(args) : args);
    Reflect.set(holder, name, new Proxy(Reflect.get(holder, name), { apply }));
  };

  const fs = runtime.builtIn<object>("fs");
  for (const name of ["write", "writeSync", "writev", "writevSync", "writeFileSync", "appendFileSync"]) {
    change(fs, name, (args) => args[0] === 1 ? [2, ...args.slice(1)] : args);
  }
  const children = runtime.builtIn<object>("child_process");
  for (const name of ["spawn", "spawnSync", "execSync", "execFileSync"]) {
    change(
      children,
      name,
      (args) => args.map((each) => isRecord(each) && each.stdio ? { ...each, stdio: withoutStdout(each) } : each),
    );
  }
  runtime.builtIn<typeof import("node:module")>("module").syncBuiltinESMExports();
  return () => void (isOn = false);
}

type AnyMethod = (...args: unknown[]) => unknown;

/** From now on only `runtime.stdout` leads to standard output, and all else to stderr. It gives what undoes that. */
export function takeStdoutDescriptor(): Cancel | undefined {
  // A person reads both, in one place.
  if (runtime.stdout.isTerminal() && runtime.stderr.isTerminal()) return undefined;
  return (runtime.name === "deno" ? moveStdout() : undefined) ?? redirectFunctions();
}

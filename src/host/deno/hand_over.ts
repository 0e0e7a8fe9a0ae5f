// Hands the terminal, the streams and the signals over to another program.
import { orNothing } from "../../base/errors.ts";
import { IS_WINDOWS } from "../paths.ts";
import { runtime } from "../runtime.ts";

const SIGNALS: Deno.Signal[] = IS_WINDOWS
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR2"];

/** Functions of the C library, where there is one that may be called. */
export function systemCalls<const Symbols extends Deno.ForeignLibraryInterface>(
  symbols: Symbols,
): Deno.DynamicLibrary<Symbols>["symbols"] | undefined {
  const library = { linux: "libc.so.6", darwin: "/usr/lib/libSystem.B.dylib" }[runtime.os];
  if (!library || !runtime.isAllowed({ name: "ffi" })) return undefined;
  return orNothing(() => Deno.dlopen(library, symbols).symbols);
}

/** Becomes the program, under the same process ID, so that there is nothing to relay. Returns only if it can't. */
export function replaceProcess(program: string, args: string[], env: Record<string, string>): void {
  const { execv } = systemCalls({ execv: { parameters: ["buffer", "buffer"], result: "i32" } }) ?? {};
  if (!execv || (Object.keys(env).length && !runtime.isAllowed({ name: "env" }))) return;
  try {
    const words = [program, ...args].map((word) => new TextEncoder().encode(`${word}\0`));
    const pointers = words.map((word) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(word)));
    for (const [name, value] of Object.entries(env)) Deno.env.set(name, value);
    execv(words[0], new BigUint64Array([...pointers, 0n]));
  } catch { /* The caller starts a child instead. */ }
}

/** Runs the program on this process's streams, relays signals to it, and resolves to its exit status. */
export async function runChild(
  program: string,
  args: string[],
  env: Record<string, string>,
  timeoutMs?: number,
): Promise<number> {
  const child = new Deno.Command(program, { args, env }).spawn();
  // It may have just ended.
  const kill = (signal: Deno.Signal): void => orNothing(() => child.kill(signal));
  // A Windows console signals the child itself; listening only keeps this process alive until the child has ended.
  for (const signal of SIGNALS) Deno.addSignalListener(signal, () => IS_WINDOWS || kill(signal));
  const timer = timeoutMs === undefined ? undefined : setTimeout(() => kill("SIGKILL"), timeoutMs);
  const { code } = await child.status;
  clearTimeout(timer);
  return code;
}

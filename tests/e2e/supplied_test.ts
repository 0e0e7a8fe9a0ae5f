// Callbacks, signals, progress and files.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import {
  assertFails,
  assertPrints,
  cases,
  folderWith,
  linuxOnly,
  MAGICLI,
  magicli,
  onTerminal,
  posixOnly,
  readUntil,
  shell,
  start,
} from "../support/process.ts";

const cwd = folderWith({
  "mod.ts": `
    type Done = (error: Error | null, result?: string) => void;
    export const later = (text: string, done: Done) => setTimeout(() => text === "bad" ? done(new Error("no good")) : done(null, text));
    export function either(text: string, done: Done): void;
    export function either(text: string): string;
    export function either(text: string, done?: Done) { return done ? done(null, "callback") : "direct"; }
    export const each = (visit: (item: string) => void) => visit;

    const kinds = (o: object) => Object.entries(o).map(([key, value]) => key + ":" + (value instanceof AbortSignal ? "signal" : typeof value)).join();
    interface Options { signal?: AbortSignal; onProgress?(done: number): void; retries?: number }
    const computed = () => ({ retries: 3 });
    export const optional = (options?: Options) => kinds(options!);
    export const literal = (options: Options = { retries: 3 }) => kinds(options);
    export const opaque = (options: Options = computed()) => kinds(options);
    export const pattern = ({ signal, retries }: Options = { retries: 3 }) => kinds({ signal, retries });
    export const opaquePattern = ({ signal, retries }: Options = computed()) => kinds({ signal, retries });
    export const needed = (options: { signal: AbortSignal }) => kinds(options);

    export async function wait(signal: AbortSignal) {
      try {
        console.log("waiting");
        await new Promise((_, reject) => signal.onabort = () => reject(signal.reason));
      } finally {
        console.log("cleaned up");
      }
    }
    export function stubborn(signal: AbortSignal) {
      signal.onabort = () => console.log("heard");
      console.log("waiting");
      return new Promise(() => {});
    }
    export function copy(count: number, onProgress: (done: number, total: number) => void) {
      for (let i = 1; i <= count; i++) onProgress(i, count), console.log("line " + i);
      return "copied";
    }

    export async function count(onProgress: (done: unknown, total?: number) => void) {
      onProgress("soon");
      onProgress(1);
      onProgress(2.345);
      await new Promise((resolve) => setTimeout(resolve, 600));
    }

    export const price = () => new class Price { cents = 150; toString() { return "1.50"; } }();
    export const words = async (file: File, more: Blob[] = []) => [file.name, file.type, await file.text(), more.length];
    export const port = (settings: { port: number; host?: string }, note = "") => [settings, note];
    export const sum = async (numbers: AsyncIterable<number>) => { let sum = 0; for await (const n of numbers) sum += n; return sum; };`,
  "plain.js": `export const bare = (value) => [value];
    /** @param {function(Error, string)} callback */
    export const documented = (callback) => callback(null, "called back");`,
  "notes.txt": "one\n",
  "wide.txt": Uint8Array.of(0xff, 0xfe, 0xe9, 0),
  "latin.txt": Uint8Array.of(0xe9),
  "settings.json": '\ufeff{ "port": 80 }',
  "numbers.txt": "1\n2\nx\n",
});

cases("mod.ts", {
  "later hi": "hi",
  "either hi": "direct",
  "each": ["takes a function"],
  "optional": "signal:signal,onProgress:function",
  "optional --signal 1": ["Unknown option --signal"],
  "literal": "retries:number,signal:signal,onProgress:function",
  "opaque": "retries:number",
  "opaque --retries 1": "retries:number,signal:signal,onProgress:function",
  "pattern": "signal:signal,retries:number",
  "opaquePattern": "signal:undefined,retries:number",
  "needed": "signal:signal",
  "copy 1": "line 1\ncopied",
  "words notes.txt notes.txt wide.txt": '["notes.txt","text/plain","one\\n",2]',
  "words nope.txt": ['"nope.txt"', "no such file"],
  "words .": ['"."'],
  "port --settings:=@settings.json --host h --note:=@wide.txt": '[{"port":80,"host":"h"},"é"]',
  "port --port 1 --note @notes.txt": '[{"port":1},"@notes.txt"]',
  "port --port 1 --note:=@latin.txt": ['"latin.txt"', "UTF-8"],
  "sum --numbers:=@numbers.txt": ["numbers.txt line 3"],
}, { cwd });
cases("mod.ts", { "words -": '["stdin","","piped",0]' }, { cwd, stdin: "piped" });
cases("plain.js", {
  "bare --value:=@settings.json": '[{"port":80}]',
  "bare --value:=@-": ['"-"', "For standard input"],
  "bare --value:=@notes.txt": ["notes.txt", "JSON"],
  "documented": "called back",
}, { cwd });

Deno.test("a callback's error is a failure", async () => {
  assertFails(await magicli("mod.ts later bad", { cwd }), 1, "no good");
});

Deno.test("help lists nothing that is supplied", async () => {
  for (const name of ["later", "optional", "wait", "copy"]) {
    assert(!/done|signal|onProgress/.test((await magicli(`mod.ts ${name} --help`, { cwd })).stdout), name);
  }
});

async function signalled(command, signals) {
  const child = start([...MAGICLI, "mod.ts", command], { cwd });
  const reader = child.stdout.getReader();
  await readUntil(reader, "waiting");
  for (const [signal, answer] of signals) {
    child.kill(signal);
    await readUntil(reader, answer);
  }
  reader.releaseLock();
  const { code, stderr } = await child.output();
  return [code, new TextDecoder().decode(stderr)];
}

Deno.test("a signal aborts, lets finally blocks run, and sets the status", posixOnly, async () => {
  assertEquals(await signalled("wait", [["SIGINT", "cleaned up"]]), [130, ""]);
  assertEquals(await signalled("wait", [["SIGTERM", "cleaned up"]]), [143, ""]);
});

Deno.test("a function that goes on is ended by a second signal, or in time", posixOnly, async () => {
  assertEquals(await signalled("stubborn", [["SIGTERM", "heard"], ["SIGINT", ""]]), [130, ""]);
  assertEquals(await signalled("stubborn", [["SIGTERM", "heard"]]), [143, ""]);
});

Deno.test(
  "on a terminal, progress is a bar that gives way to every line",
  linuxOnly,
  async () => {
    const shown = await onTerminal("mod.ts copy 2", { cwd }, 30);
    assertStringIncludes(shown, "░  50% 1/2");
    assertEquals(shown.split("\n").map((line) => line.split("\r\x1b[K").at(-1)), ["line 1", "line 2", "copied", ""]);
  },
);

Deno.test(
  "progress with no total is a count, whose last state is drawn though it came too soon",
  linuxOnly,
  async () => {
    const shown = await onTerminal("mod.ts count", { cwd }, 30);
    assertEquals(shown.replaceAll("\x1b[K", "").match(/[\w.]+ done/g), ["1 done", "2.35 done"]);
    const onDumb = await shell(`TERM=dumb script -qec "${MAGICLI.join(" ")} mod.ts count" /dev/null`, { cwd });
    assertPrints(onDumb, "");
  },
);

Deno.test("a terminal is told that a result's own text is not its data", linuxOnly, async () => {
  assertStringIncludes(await onTerminal("mod.ts price", { cwd }), "1.50\nhint: This is the result's own text.");
});

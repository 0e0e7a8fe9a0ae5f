// The flags that this Deno was started with. No API gives them, and asking for permissions shows neither narrow grants
// nor `--unstable-*`, so they are read from the command line that the system knows.
import { orNothing } from "../../base/errors.ts";
import { runtime } from "../runtime.ts";

const PERMISSIONS = ["read", "write", "net", "env", "sys", "run", "ffi", "import"] as const;
const PERMISSION_FLAG = /^--(allow|deny|ignore)-(all|read|write|net|env|sys|run|ffi|import)(=|$)/;
const OTHER_FLAG =
  /^--(unstable-|v8-flags=|(no-prompt|cached-only|no-remote|no-npm)$|(location|cert|seed|conditions)=)/;
const TAKES_NEXT_WORD = /^--(location|cert|seed|conditions)$/;
const SHORT_FLAGS = /^-([A-Za-z]+)(=.*)?$/s;

function outputOf(program: string, args: string[]): string | undefined {
  const output = orNothing(() => new Deno.Command(program, { args, stdin: "null" }).outputSync());
  return output?.success ? new TextDecoder().decode(output.stdout) : undefined;
}

/** `ps` joins the words with spaces, so a flag that may hold one can't be told from its neighbour, and gives nothing. */
function wordsFromPs(): string[] | undefined {
  const line = outputOf("ps", ["-ww", "-o", "args=", "-p", `${Deno.pid}`])?.replace(/\n$/, "");
  if (line === undefined) return undefined;
  const scriptArguments = ["", ...Deno.args].join(" ");
  // The first word is Deno itself, and the last is the script.
  const words = line.slice(0, line.length - scriptArguments.length).split(" ").slice(1, -1);
  const isCutShort = (word: string, index: number): boolean => word[0] !== "-" && /^-.*=/.test(words[index - 1] ?? "");
  return words.some(isCutShort) ? undefined : words;
}

/** The words before the script's own. */
function denoWords(hasAll: boolean): string[] | undefined {
  if (runtime.os === "windows") return undefined;
  if (runtime.os !== "linux") return wordsFromPs();
  const path = `/proc/${Deno.pid}/cmdline`;
  const line = hasAll ? runtime.files.readText(path) : outputOf("cat", [path]);
  return line?.split("\0").slice(1, -2 - Deno.args.length);
}

/** The flags among Deno's words that a restart must keep, or `undefined` if its permissions came from elsewhere. */
export function keptFlags(words: string[]): string[] | undefined {
  const flags = words.flatMap((word, index) => {
    const [, letters, value = ""] = SHORT_FLAGS.exec(word) ?? [];
    if (letters) return [...letters].map((letter, at) => `-${letter}${at === letters.length - 1 ? value : ""}`);
    return TAKES_NEXT_WORD.test(word) ? `${word}=${words[index + 1]}` : word;
  });
  if (flags.some((flag) => /^(-P|--permission-set)/.test(flag))) return undefined;
  return flags.filter((flag) => /^-[ARWNESI]/.test(flag) || PERMISSION_FLAG.test(flag) || OTHER_FLAG.test(flag));
}

export function hasAllPermissions(): boolean {
  return PERMISSIONS.every((name) => {
    const { state, partial } = Deno.permissions.querySync({ name });
    return state === "granted" && !partial;
  });
}

/** Exactly this process's permissions and features as flags, or `undefined` if they can't be known. */
export function ownFlags(): string[] | undefined {
  const hasAll = hasAllPermissions();
  // There may be no /proc.
  const words = orNothing(() => denoWords(hasAll));
  return (words && keptFlags(words)) ?? (hasAll ? ["--allow-all"] : undefined);
}

/** Gives up permissions for good. Node has none to give up. */
export function revoke(names: readonly (typeof PERMISSIONS)[number][]): void {
  if (runtime.name !== "deno") return;
  for (const name of names) Deno.permissions.revokeSync({ name });
}

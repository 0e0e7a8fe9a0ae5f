// The portable form of an executable: a shell script, followed by an archive of the running Deno and a program.
import { concat } from "../base/collections.ts";
import { Failure } from "../base/errors.ts";
import { shellWord } from "../base/text.ts";
import { runtime } from "../host/runtime.ts";

export interface Portable {
  /** By name. They all lie in one folder, so that the launcher can move each into place with one rename. */
  files: Record<string, Uint8Array>;
  /** Lines of bash that start Deno. `$__folder` holds the files. */
  start: string;
  /** The program's name, for messages. */
  name: string;
}

const BLOCK = 512;

/** It is bash, because dash drops the variables whose names it could not use. Its own all start with `__`. */
function launcherFor({ start, name }: Portable, id: string, count: number): string {
  const cache = runtime.os === "darwin" ? "$HOME/Library/Caches" : "${XDG_CACHE_HOME:-$HOME/.cache}";
  const script = `#!/bin/bash -p
# A program with its own Deno. An archive follows this script; the first run unpacks it into the user's cache.
__home=\${MAGICLI_RUNTIME_DIR:-${cache}/magicli}
__has() { [ $# -ge ${count} ]; }
__whole() { __folder=$__home/runtime-${id}; __has "$__folder"/* && [ -x "$__folder/deno" ]; }
__fail() { echo "error: "${shellWord(name)}" $1" >&2; exit 1; }

__unpack() (
  # A run that was killed could not clear up after itself.
  find "$__home" -maxdepth 1 -name 'unpacking.??????' -mmin +60 -exec rm -rf {} + 2>/dev/null
  __draft=$(mktemp -d "$__home/unpacking.XXXXXX") || exit 1
  trap 'rm -rf "$__draft"' EXIT
  trap 'exit 130' INT HUP TERM
  tail -n +@LINE@ "$0" | tar -xzof - -C "$__draft" || __fail "could not unpack itself into $__home. Is the disk full?"
  mkdir -p "$__folder" || exit 1
  # A Deno that is running can't start itself again once its file is replaced, so the first to get there stays.
  if ln "$__draft/deno" "$__folder/" 2>/dev/null || [ -x "$__folder/deno" ]; then rm "$__draft/deno"; fi
  # Each rename is atomic, and a run at the same moment only replaces a file with its twin.
  mv -f "$__draft"/* "$__folder/"
)

if ! __whole; then
  if ! { [ -n "$MAGICLI_RUNTIME_DIR$HOME$XDG_CACHE_HOME" ] && mkdir -p "$__home" && [ -w "$__home" ]; } 2>/dev/null; then
    __home=\${TMPDIR:-/tmp}/magicli-$UID
    mkdir -m 700 "$__home" 2>/dev/null
    # Anyone can make a folder of that name, and what is in it would run.
    [ ! -L "$__home" ] && [ -O "$__home" ] ||
      __fail "has nowhere to unpack itself. Set MAGICLI_RUNTIME_DIR to a folder that you can write to."
  fi
  __whole || __unpack || exit 1
fi
${start}
`;
  return script.replace("@LINE@", String(script.split("\n").length));
}

/** With no time and no owner in it, so that the same files give the same bytes. */
function tarOf(files: [name: string, content: Uint8Array][]): Uint8Array {
  const octal = (number: number, digits: number): string => `${number.toString(8).padStart(digits, "0")}\0`;
  const blocks = files.flatMap(([name, content]) => {
    const header = new Uint8Array(BLOCK);
    const put = (at: number, text: string): void => header.set(new TextEncoder().encode(text), at);
    put(0, name);
    // The mode, the owner, the group, the size and the time; room for the checksum; and the kind, a plain file.
    put(
      100,
      [octal(name === "deno" ? 0o755 : 0o644, 7), octal(0, 7), octal(0, 7), octal(content.length, 11), octal(0, 11)]
        .join(""),
    );
    put(148, `${" ".repeat(8)}0`);
    put(257, "ustar\x0000");
    put(148, octal(header.reduce((sum, byte) => sum + byte), 6));
    return [header, content, new Uint8Array((BLOCK - content.length % BLOCK) % BLOCK)];
  });
  return concat([...blocks, new Uint8Array(2 * BLOCK)]);
}

export function portableOf(portable: Portable): Uint8Array {
  if (runtime.os === "windows") throw new Failure("The portable executable is for Linux and macOS.");
  const files = Object.entries({ ...portable.files, deno: runtime.files.readBytes(runtime.execPath()) });
  const tar = tarOf(files.sort(([a], [b]) => a < b ? -1 : 1));
  const id = runtime.builtIn<typeof import("node:crypto")>("crypto").createHash("sha256").update(tar).digest("hex")
    .slice(0, 16);
  const archive = runtime.builtIn<typeof import("node:zlib")>("zlib").gzipSync(tar, { level: 4 });
  return concat([new TextEncoder().encode(launcherFor(portable, id, files.length)), archive]);
}

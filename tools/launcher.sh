#!/bin/sh
# magicli with its own Deno. An archive follows this script; the first run unpacks it into the user's cache.
home=${MAGICLI_RUNTIME_DIR:-@CACHE@}
own=$home/runtime-@ID@

if [ ! -x "$own/deno" ] || [ ! -f "$own/cli.js" ]; then
  if ! { [ -n "${MAGICLI_RUNTIME_DIR}${HOME}${XDG_CACHE_HOME}" ] && mkdir -p "$home" && [ -w "$home" ]; } 2>/dev/null; then
    home=${TMPDIR:-/tmp}/magicli-$(id -u)
    own=$home/runtime-@ID@
    mkdir -m 700 "$home" 2>/dev/null
    # Anyone can make a folder of that name, and what is in it would run.
    if [ -L "$home" ] || [ ! -O "$home" ]; then
      echo "error: magicli has nowhere to unpack itself. Set MAGICLI_RUNTIME_DIR to a folder that you can write to." >&2
      exit 1
    fi
  fi
fi

if [ ! -x "$own/deno" ] || [ ! -f "$own/cli.js" ]; then
  draft=$(mktemp -d "$home/unpacking.XXXXXX") || exit 1
  trap 'rm -rf "$draft"' EXIT
  trap 'exit 130' INT HUP TERM
  if ! tail -n +@LINE@ "$0" | (cd "$draft" && tar -xzof -); then
    echo "error: magicli could not unpack itself into $home. Is the disk full?" >&2
    exit 1
  fi
  # Each rename is atomic, and a run at the same moment only replaces a file with its twin. The two that are tested go last.
  mkdir -p "$own" && for file in "$draft"/*; do
    case $file in */deno | */cli.js) ;; *) mv -f "$file" "$own/" || exit 1 ;; esac
  done && mv -f "$draft/cli.js" "$draft/deno" "$own/" || exit 1
  rmdir "$draft"
fi

exec "$own/deno" run -A -q --no-config --no-lock --unstable-sloppy-imports --unstable-detect-cjs "$own/cli.js" "$@"

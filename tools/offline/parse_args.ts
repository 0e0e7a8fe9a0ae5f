// Offline stand-in for @std/cli/parse-args: reports the flags in words that take no following word.

interface ParseOptions {
  unknown?: (arg: string, key?: string, value?: unknown) => unknown;
}

export function parseArgs(args: readonly string[], { unknown }: ParseOptions = {}): { _: (string | number)[] } {
  for (const word of args) {
    if (word.startsWith("--")) {
      unknown?.(word, word.slice(2), true);
      continue;
    }
    const [, letters, number] = /^-([A-Za-z]+)(\d+(?:\.\d*)?)$/.exec(word) ?? [];
    // With a number at the end, the real parser gives the first letter everything that follows it.
    if (letters) unknown?.(word, letters[0], letters.slice(1) + number);
    else for (const letter of word.slice(1)) unknown?.(word, letter, true);
  }
  return { _: [] };
}

// Finds the names that a mistyped word may have meant.
import { folded, listOf } from "./text.ts";

const MOST_SUGGESTIONS = 3;

/** Edits between two words, where swapping two neighbours counts as one. */
function distance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const swapped = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      current[column] = Math.min(
        last[column] + 1,
        current[column - 1] + 1,
        last[column - 1] + (a[row - 1] === b[column - 1] ? 0 : 1),
        swapped ? beforeLast[column - 2] + 1 : Infinity,
      );
    }
    [beforeLast, last] = [last, current];
  }
  return last[b.length];
}

/** A short word is near too many names, so it may have fewer mistakes. */
function editsAllowedIn(word: string): number {
  if (word.length < 2) return 0;
  return word.length < 6 ? 1 : 2;
}

/** The names that `typed` is most likely a misspelling of. */
export function misspelled(typed: string, names: readonly string[]): string[] {
  const word = folded(typed);
  const tolerance = editsAllowedIn(word);
  const scored = names
    .filter((name) => Math.abs(folded(name).length - word.length) <= tolerance)
    .map((name) => ({ name, edits: distance(word, folded(name)) }))
    .filter(({ edits }) => edits <= tolerance)
    .sort((a, b) => a.edits - b.edits);
  return scored.filter(({ edits }) => edits === scored[0].edits).map(({ name }) => name);
}

/** The names that `typed` is a misspelling of, or else a part of. */
export function nearNames(typed: string, names: readonly string[]): string[] {
  const word = folded(typed);
  const near = misspelled(typed, names);
  return near.length || word.length < 2 ? near : names.filter((name) => folded(name).includes(word));
}

/** ` Did you mean a or b?`, or nothing when no name is near. */
export function didYouMean(typed: string, names: readonly string[], show = (name: string) => name): string {
  const near = nearNames(typed, names);
  return near.length ? ` Did you mean ${listOf([...new Set(near)].slice(0, MOST_SUGGESTIONS).map(show))}?` : "";
}

/** The name that a key was surely meant as. A short one is near too many others by chance. */
export function nearMiss(key: string, names: readonly string[]): string | undefined {
  return misspelled(key, names).find((name) => Math.max(name.length, key.length) > 3 || folded(name) === folded(key));
}

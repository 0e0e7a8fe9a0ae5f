// Measures text as a terminal shows it, for the columns of help and of tables.
import { unicodeWidth } from "@std/cli/unicode-width";
import { remembering } from "../base/collections.ts";

export const GAP = "   ";

const segmenter = remembering<void, Intl.Segmenter>(() => new Intl.Segmenter());

/** The characters as a reader sees them, each with its accents and what is joined to it. */
export const charactersOf = (text: string): string[] => Array.from(segmenter().segment(text), ({ segment }) => segment);

/** A terminal draws a flag, a joined emoji and a Hangul syllable as one wide character, however many parts it has. */
function widthOfCharacter(character: string): number {
  const isEmoji = /\p{Emoji_Presentation}|\p{Emoji}\ufe0f/u.test(character);
  return isEmoji ? 2 : Math.min(unicodeWidth(character), 2);
}

export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return charactersOf(text).reduce((width, character) => width + widthOfCharacter(character), 0);
}

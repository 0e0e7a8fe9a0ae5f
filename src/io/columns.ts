// Measures text as a terminal shows it, for the columns of help and of tables.
import { unicodeWidth } from "@std/cli/unicode-width";

export const GAP = "   ";

/** One character as a reader sees it, with its accents and what is joined to it. */
export const CHARACTER = /.(?:\p{M}|\u200d.)*/gsu;

export const widthOf = (text: string): number => /^[ -~]*$/.test(text) ? text.length : unicodeWidth(text);

// Measures text as a terminal shows it, for the columns of help and of tables.
import { unicodeWidth } from "@std/cli/unicode-width";

export const GAP = "   ";

export const widthOf = (text: string): number => /^[ -~]*$/.test(text) ? text.length : unicodeWidth(text);

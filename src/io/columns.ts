// What help and tables have in common.
import { unicodeWidth } from "@std/cli/unicode-width";

export const GAP = "   ";

export const widthOf = (text: string): number => /^[ -~]*$/.test(text) ? text.length : unicodeWidth(text);

// Offline stand-in for @std/fmt/colors: the two styles that help uses.

function style(on: number, off: number): (text: string) => string {
  return (text) => globalThis.Deno?.noColor ? text : `\x1b[${on}m${text}\x1b[${off}m`;
}

export const bold: (text: string) => string = style(1, 22);
export const underline: (text: string) => string = style(4, 24);

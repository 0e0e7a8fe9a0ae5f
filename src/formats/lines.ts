// The one splitter of lines.

export function withoutLineEnd(text: string): string {
  return text.endsWith("\n") ? text.slice(0, text.endsWith("\r\n") ? -2 : -1) : text;
}

/** Splits text as it arrives. It holds only the line that is not yet complete. */
export class LineSplitter {
  held = "";
  /** How many lines have been given out. */
  count = 0;

  /** One line at a time: an array of them would outlive a garbage collection, and that makes the heap grow. */
  *push(piece: string, isLast: boolean): Generator<string> {
    const isUnended = isLast && (piece ? !piece.endsWith("\n") : this.held !== "");
    const text = isUnended ? `${piece}\n` : piece;
    let start = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
      const line = this.held + text.slice(start, end);
      this.held = "";
      this.count++;
      start = end + 1;
      yield line.endsWith("\r") ? line.slice(0, -1) : line;
    }
    this.held += text.slice(start);
  }
}

export const linesIn = (text: string): string[] => [...new LineSplitter().push(text, true)];

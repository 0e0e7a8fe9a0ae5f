// Stands between the terminal and the prompt library, for the keys that the library does not see to.
import type { Readable, Writable } from "node:stream";
import { runtime } from "../host/runtime.ts";
import { releaseTerminal, suspend, terminalStreams } from "../host/terminal.ts";

const [CTRL_C, CTRL_D, CTRL_Z] = ["\x03", "\x04", "\x1a"];
const SHOW_CURSOR = "\x1b[?25h";
const HIDE_CURSOR = "\x1b[?25l";

export interface Keyboard {
  input: Readable;
  output: Writable;
  /** The person has pressed Ctrl-D, which ends the question as Ctrl-C does. */
  hasEnded: boolean;
  /** Text came at once with a line end, after it. The library is not shown that text. */
  hasMoreLines: boolean;
  close(): void;
}

export function openKeyboard(): Keyboard {
  const { input: terminal, output } = terminalStreams();
  const { PassThrough } = runtime.builtIn<typeof import("node:stream")>("stream");
  const setRawMode = (isRaw: boolean): unknown => terminal.setRawMode(isRaw);
  const input = Object.assign(new PassThrough(), { isTTY: true, setRawMode });

  function stepAside(): void {
    output.write(`${SHOW_CURSOR}\n`);
    setRawMode(false);
    suspend(() => {
      setRawMode(true);
      output.write(HIDE_CURSOR);
    });
  }

  const decoder = new TextDecoder();
  function onKeys(chunk: Uint8Array | string): void {
    const keys = typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true });
    const [, firstLine, lineEnd, rest] = /^([^\r\n]*)([\r\n]|$)([^]*)$/.exec(keys)!;
    if (firstLine.includes(CTRL_Z)) return stepAside();
    keyboard.hasEnded = firstLine.includes(CTRL_D);
    keyboard.hasMoreLines = rest.trim() !== "";
    input.write(keyboard.hasEnded ? CTRL_C : firstLine + (lineEnd && "\r"));
  }

  function close(): void {
    terminal.off("data", onKeys).pause();
    releaseTerminal();
  }

  const keyboard = { input, output, hasEnded: false, hasMoreLines: false, close };
  setRawMode(true);
  terminal.on("data", onKeys).resume();
  return keyboard;
}

// What completion hands to bash is inserted as it is, so it must come out of the shell as the word that was meant.
import { assertEquals } from "@std/assert";
import { MARK, readQuestion, writeAnswer } from "../../src/describe/shell_line.ts";
import { exec, posixOnly } from "../support/process.ts";

const WORD = 'it\'s "$HOME" `pwd` \\ !1 *';

for (const quote of ["", "'", '"']) {
  Deno.test(`a candidate stays text after ${quote || "no quote"}`, posixOnly, async () => {
    const answer = writeAnswer([{ word: WORD }], readQuestion(["bash", `tool ${quote}`, ""]));
    const inserted = answer.trim().slice(MARK.length);
    assertEquals((await exec(["bash", "-c", `printf %s ${quote}${inserted}${quote}`])).stdout, WORD);
  });
}

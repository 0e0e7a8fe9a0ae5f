// What a journal does when its disk is full for a moment.
import { assert, assertEquals } from "@std/assert";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { orNothing } from "../../src/base/errors.ts";
import { LineFile } from "../../src/host/line_file.ts";
import { contentOfRecord } from "../../src/each/journal/digests.ts";
import { Journal } from "../../src/each/journal/journal.ts";
import { folderWith } from "../support/process.ts";

/** While it is full, it takes only the start of a line. */
class FillingFile extends LineFile {
  isFull = false;

  append(text) {
    super.append(this.isFull ? text.slice(0, 5) : text);
    if (this.isFull) throw new Error("There is no room for it.");
  }
}

Deno.test("after a line that was cut short, nothing is written and no call begins", () => {
  const path = join(folderWith(), "j.jsonl");
  const faults = [];
  const file = new FillingFile(path);
  const journal = new Journal(path, file, {
    purposeIn: () => ({ command: "mod f", options: "" }),
    warn() {},
    onFault: ({ message }) => faults.push(message),
  });
  journal.claim();
  journal.noteBegin("a".repeat(32), 1);
  file.isFull = true;
  journal.noteEnd("a".repeat(32), { value: 1 });
  file.isFull = false;
  assertEquals(orNothing(() => (journal.noteBegin("b".repeat(32), 2), "begun")), undefined);
  journal.close();

  assertEquals(faults.map((message) => message.includes("no room")), [true]);
  assert(readFileSync(path, "utf8").endsWith('\n{"end'));
});

Deno.test("a journal of version 1 knows a JSON record and a plain line by their text", () => {
  assertEquals([{ value: { b: 1, a: "x" } }, { text: "x" }].map(contentOfRecord), ['{"a":"x","b":1}', '"x"']);
});

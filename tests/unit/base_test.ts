// The small functions that everything else leans on.
import { assertEquals } from "@std/assert";
import { circlesIn } from "../../src/base/circles.ts";
import { suppliedAs } from "../../src/base/command_model.ts";
import { flagNamed, usageOfFlag } from "../../src/base/flags.ts";
import { setOwn } from "../../src/base/objects.ts";
import { misspelled } from "../../src/base/suggest.ts";
import { asFlag, findByName } from "../../src/base/text.ts";
import { admitsUndefined, holdsSecret } from "../../src/base/type.ts";
import { assignedMethodNames } from "../../src/command/assigned_methods.ts";

const TEXT = { kind: "string" };
const objectWith = (member) => ({ kind: "object", members: [{ name: "a", optional: false, type: TEXT, ...member }] });

for (
  const [place, around] of Object.entries({
    "a union": (type) => ({ kind: "union", types: [TEXT, type] }),
    "a tuple": (type) => ({ kind: "tuple", items: [TEXT, type], required: 2 }),
    "a tuple's rest": (rest) => ({ kind: "tuple", items: [], required: 0, rest }),
    "a member": (type) => objectWith({ type }),
    "a record": (values) => ({ kind: "object", members: [], values }),
    "a Map": (values) => ({ kind: "map", key: TEXT, values }),
    "a list": (item) => ({ kind: "array", item }),
  })
) {
  Deno.test(`holdsSecret() looks into ${place}`, () => {
    assertEquals([true, false].map((secret) => holdsSecret(around(objectWith({ secret })))), [true, false]);
  });
}

Deno.test("admitsUndefined() looks into a union", () => {
  const unions = [{ kind: "undefined" }, { kind: "null" }].map((type) => ({ kind: "union", types: [TEXT, type] }));
  assertEquals(unions.map(admitsUndefined), [true, false]);
});

Deno.test("setOwn() makes __proto__ a key like any other, and goes through a setter for the rest", () => {
  const record = {
    set name(value) {
      this.was = value;
    },
  };
  setOwn(record, "__proto__", { polluted: true });
  setOwn(record, "name", "Ada");
  assertEquals([record.polluted, Object.hasOwn(record, "__proto__"), record.was], [undefined, true, "Ada"]);
});

Deno.test("findByName() takes an exact name first, and kebab-case only where that names one", () => {
  const find = (typed, ...names) => findByName(names, typed, (name) => [name]);
  assertEquals(find("dry-run", "dryRun", "dry-run"), "dry-run");
  assertEquals(find("dry-run", "dryRun", "other"), "dryRun");
  assertEquals(find("dry-run", "dryRun", "dry_run"), undefined);
  assertEquals(find("v", "V"), undefined);
});

Deno.test("a letter has one dash, and a flag's usage shows whether its value may be left out", () => {
  assertEquals(["v", "vv"].map(asFlag), ["-v", "--vv"]);
  const usages = ["json", "config", "each"].map((name) => usageOfFlag(flagNamed(name)));
  assertEquals(usages, ["--json", "--config=FILE", "--each[=FILE]"]);
});

Deno.test("misspelled() allows one slip in a short word, and two from six letters on", () => {
  assertEquals([misspelled("stxxt", ["start"]), misspelled("stxrt", ["start"])], [[], ["start"]]);
  assertEquals(misspelled("dxplxy", ["deploy"]), ["deploy"]);
});

Deno.test("a signal is not supplied in the place of a default of the parameter's own", () => {
  const supplied = (text) => suppliedAs("signal", { kind: "unknown", label: "AbortSignal" }, true, { text });
  assertEquals(["undefined", "AbortSignal.timeout(5)"].map(supplied), ["signal", undefined]);
});

Deno.test("circlesIn() keeps a circle apart from one that it only leads to", () => {
  const next = { a: ["b"], b: ["a"], c: ["d", "a"], d: ["c"] };
  const circleOf = circlesIn((node) => next[node]);
  const first = circleOf("a");
  assertEquals([first, circleOf("c")], [["a", "b"], ["c", "d"]]);
  assertEquals(circleOf("b") === first, true);
});

for (
  const [text, names] of Object.entries({
    "function A() { this.own = function () { this.inner = () => {}; }; this.count = 1; this.last = () => {} }":
      "own last",
    "function A(a = { b() { this.early = () => {}; } }) { if (a) { this.sometimes = () => {}; } this.own = () => {}; }":
      "own",
    'function A() { /* this.told = () => {} */ say("this.quoted = () => {"); this.own = /* it */ () => {}; }': "own",
    "class A { field = () => {}; constructor(a) { this.own = () => {}; } other() { this.late = () => {}; } }":
      "field own",
  })
) {
  Deno.test(`${text} gives its instances ${names}`, () => assertEquals(assignedMethodNames(text).join(" "), names));
}

// A recursive type holds at every depth, whichever reader has read it.
import { assert, assertEquals } from "@std/assert";
import { toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const DECLARATIONS = `
  type ByChecker<T> = [T] extends [unknown] ? T : never;
  interface Post { id: string; at?: Date; open?: boolean; /** @secret */ key?: string; parent?: Post; replies?: Post[] }
  type Filter = { and: Filter[] } | { or: Filter[] } | { not: Filter } | { since: Date };
  type Twin = { next: Twin; a: 1 } | { next: Twin; b: 1 } | { end: Date };
  interface Team { lead: Person }
  interface Person { born?: Date; team?: Team | null }
  interface Tree<T> { value: T; kids?: Tree<T>[] }
  interface Base { at?: Date; below?: Derived }
  interface Derived extends Base { size?: bigint }
  interface Loose { at: Date; rest?: Partial<Loose> }
  type Nested = { at: Date } | Nested[];
  type Json = string | number | Json[] | { [key: string]: Json };
  export class Folder { name = ""; inner?: Folder }
  /** The innermost value, and its class. */
  function last(value: any): string {
    const inner = value instanceof Date || typeof value !== "object" ? undefined : Object.values(value).at(-1);
    return inner === undefined ? value.constructor.name + " " + (value.toJSON?.() ?? value) : last(inner);
  }`;

const TYPES = ["Post", "Filter", "Twin", "Team", "Tree<Date>", "Derived", "Loose", "Nested", "Json"];
const DAY = '"2024-01-02"';
const DATE = "Date 2024-01-02T00:00:00.000Z";
const nested = (before, inner, after, depth = 6) => before.repeat(depth) + inner + after.repeat(depth);
const parents = "--v" + ".parent".repeat(4);
const ids = [0, 1, 2, 3].map((depth) => `--v${".parent".repeat(depth)}.id=1`).join(" ");

for (
  const [reader, wrap] of Object.entries({
    magicli: (type) => type,
    "the checker": (type) => `ByChecker<${type}>`,
  })
) {
  const commands = TYPES.map((type) =>
    `export const ${/\w+/.exec(type.toLowerCase())} = (v: ${wrap(type)}) => last(v);`
  );
  const tool = toolWith({
    "mod.ts": `${DECLARATIONS}${commands.join("")}
      export const fail = (v: ${wrap("Post")}) => { throw new Error(JSON.stringify(v)); };
      export const folder = (v: ${wrap("Folder")}) => v.inner!.inner!.inner!.inner instanceof Folder;`,
  });
  const call = (command, json, ...flags) => tool([command, `--v=${json}`, ...flags]);

  Deno.test(`${reader}: JSON is converted at every depth`, async () => {
    const values = {
      post: nested('{"id":"a","replies":[', `{"id":"a","at":${DAY}}`, "]}"),
      filter: nested('{"and":[{"not":{"or":[', `{"since":${DAY}}`, "]}}]}"),
      team: nested('{"lead":{"team":', `{"lead":{"born":${DAY}}}`, "}}"),
      tree: nested(`{"value":${DAY},"kids":[`, `{"value":${DAY}}`, "]}"),
      derived: nested('{"below":', `{"at":${DAY}}`, "}"),
      loose: `{"at":${DAY},"rest":${nested('{"rest":', `{"at":${DAY}}`, "}")}}`,
      nested: nested("[", `{"at":${DAY}}`, "]"),
    };
    for (const [command, json] of Object.entries(values)) assertPrints(await call(command, json), DATE);
    assertPrints(await call("folder", nested('{"inner":', '{"name":"a"}', "}")), "true");
    assertPrints(await tool("post --each", values.post), DATE);
  });

  Deno.test(`${reader}: a dotted option has its type at every depth`, async () => {
    assertPrints(await tool(`post ${ids} ${parents}.id=7`), "String 7");
    assertPrints(await tool(`post ${ids} ${parents}.id=7 ${parents}.at=2024-01-02`), DATE);
    assertPrints(await tool(`post ${ids} ${parents}.id=7 ${parents}.open`), "Boolean true");
    assertPrints(await tool(`post ${ids} ${parents}.id=7 '${parents}.replies={"id":"a","at":${DAY}}'`), DATE);
    assertFails(await tool(`post ${ids} ${parents}.id=7 ${parents}.opne`), 2, "opne");
    assertFails(await tool(`post ${ids} ${parents}.at=2024-01-02`), 2, "--parent.parent.parent.parent.id");
    assertFails(await tool("nested word"), 2, "word");
  });

  Deno.test(`${reader}: a mistake is refused at every depth`, async () => {
    const around = (inner, depth) => nested('{"id":"a","parent":', inner, "}", depth);
    assertFails(await call("post", around('{"id":5}')), 2, "expected a string");
    assertFails(await call("post", around("{}")), 2, `--${"parent.".repeat(6)}id`);
    assertFails(await call("team", nested('{"lead":{"team":', "{}", "}}")), 2, "lead.team.lead");
    assertEquals((await call("filter", nested('{"not":', "{}", "}"))).status, 2);
    assertFails(await call("post", around("{}", 400)), 2, "is nested more than 300 levels deep");
    assertPrints(await call("json", nested("[", "1", "]", 400)), "Number 1");
  });

  Deno.test(`${reader}: alternatives that share a recursive member do not double the work`, async () => {
    assertPrints(await call("twin", nested('{"b":1,"next":', `{"end":${DAY}}`, "}", 60)), DATE);
    assertEquals((await call("twin", nested('{"b":1,"next":', '{"end":5}', "}", 60))).status, 2);
  });

  Deno.test(`${reader}: a secret is masked at every depth`, async () => {
    const json = nested('{"id":"a","replies":[', `{"id":"b","key":"far-below-${reader}"}`, "]}");
    for (const flags of [[], ["--dry-run"]]) {
      const { stdout, stderr } = await call("fail", json, ...flags);
      assert(!(stdout + stderr).includes("far-below") && (stdout + stderr).includes("***"), stdout + stderr);
    }
  });
}

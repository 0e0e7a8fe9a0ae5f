// The bodies that a recursive type's marks carry are stored with each mark, so their size has a limit.
import { assertEquals } from "@std/assert";
import { recurrence, tied, unfolded } from "../../src/base/recursion.ts";

/** The kind that a member unfolds to, in an object whose members are all of its own type. */
function kindBelow(memberCount) {
  const member = (_, at) => ({ name: `m${at}`, type: recurrence([], "self"), optional: true });
  const body = { kind: "object", members: Array.from({ length: memberCount }, member) };
  return unfolded(tied(body, [body]).members[0].type).kind;
}

Deno.test("a recursive type is unfolded, unless its copies would be too large", () => {
  assertEquals([kindBelow(10), kindBelow(100)], ["object", "unknown"]);
});

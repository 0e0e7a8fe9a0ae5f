// With no terminal, `@confirm` refuses the call and shows the question that it would have asked.
import { toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": `
    /** @confirm Drop {tables} of {db.name} before {day}, as {nobody}? */
    export const drop = (tables: string[], day: Date, db = { name: "main" }) => "dropped";
    /** @confirm Send {pin}, {account} and {account.key} for {account.user}? */
    export const send = (/** @secret */ pin: string, account: { user: string; /** @secret */ key: string }) => "sent";
    /** @confirm Empty {url}? */
    export const empty = (url: URL) => "emptied";
    /** @confirm */
    export const own = (yes = false) => "done";`,
});

Deno.test("the question has the values of the call, and braces that name no option stay", async () => {
  const line = "drop --tables a --tables b --day 2024-06-15";
  assertFails(await tool(line), 2, "Drop a, b of main before 2024-06-15T00:00:00.000Z, as {nobody}?");
  assertFails(await tool("empty https://a.example"), 2, "Empty https://a.example/?");
  assertPrints(await tool(`${line} --yes`), "dropped");
});

Deno.test("the question shows no secret, not even one that is too short to be looked for", async () => {
  assertFails(await tool("send 12 --user ann --key 34"), 2, "Send ***, *** and *** for ann?");
});

Deno.test("a function's own `yes` answers the question, but only if it is true", async () => {
  assertFails(await tool("own --no-yes"), 2, "Are you sure?");
  assertPrints(await tool("own --yes"), "done");
});

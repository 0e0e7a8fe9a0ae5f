// Objects that hold a schema and a handler, with the real libraries.
import { assertEquals } from "@std/assert";
import { connect } from "../support/mcp.ts";
import { projectWith } from "../support/npm.ts";
import { assertFails, cases, MAGICLI, magicli } from "../support/process.ts";

const cwd = await projectWith(["@trpc/server@11.25.2", "@orpc/server@1.16.1", "zod@4.6.7", "rxjs@7.8.2"], {
  "package.json": { type: "module" },
  "router.ts": `
    import { initTRPC, TRPCError } from "@trpc/server";
    import { z } from "zod";
    const { router, procedure } = initTRPC.context<{ user?: string }>().create();
    const signedIn = procedure.use(({ ctx, next }) => {
      if (!ctx.user) throw new TRPCError({ code: "UNAUTHORIZED", message: "Who are you?" });
      return next();
    });
    export const shop = router({
      orders: router({
        price: procedure.input(z.object({ euros: z.number().transform((n) => n * 100) }))
          .input(z.object({ count: z.number().int().default(1) })).query(({ input }) => input.euros * input.count),
        cancel: signedIn.input(z.string()).mutation(({ ctx, input }) => ctx.user + " " + input),
      }),
      copy: procedure.input(z.tuple([z.string(), z.string().nullish(), z.object({ force: z.boolean().default(false) })]))
        .mutation(({ input }) => input),
      ticks: procedure.subscription(async function* () { yield 1; yield 2; }),
    });`,
  "context.ts": "export const ctx = (user: string, use) => use({ user });",
  "others.ts": `
    import { os } from "@orpc/server";
    import { range } from "rxjs";
    import { z } from "zod";
    export const trim = os.input(z.object({ text: z.string().trim() })).handler(({ input }) => [input.text]);
    export const erase = { inputSchema: z.object({ id: z.number() }), needsApproval: true, execute: ({ id }) => id };
    export const count = (to: number) => range(1, to);`,
});
const options = { cwd, ignore: !cwd };

cases("router.ts", {
  "orders price --euros 2 --count 3": "600",
  "shop orders price --euros 2": "200",
  "orders price --euros 2 --count 1.5": ["--count"],
  "orders price --euros 2 --count 1.5 --dry-run": ["--count"],
  "orders price --euros 2 --dry-run": "orders.price({euros: 2})",
  "ticks": "1\n2",
  "copy a b --force": '["a","b",{"force":true}]',
  "copy a": '["a",null,{"force":false}]',
}, options);
cases("--with=context.ts router.ts", { "orders cancel A1 --user ada": "ada A1" }, options);
cases("others.ts", {
  "trim --text ' a '": '["a"]',
  "erase --id 1": ["--yes"],
  "erase --id 1 --yes": "1",
  "count 2": "1\n2",
}, options);

Deno.test("a procedure's middleware runs", { ignore: !cwd }, async () => {
  assertFails(await magicli("router.ts orders cancel A1", { cwd }), 1, "Who are you?");
});

Deno.test("only a query is read-only for an agent", { ignore: !cwd }, async () => {
  await using server = await connect([...MAGICLI, "--mcp", "router.ts", "orders"], { cwd });
  const { tools } = await server.client.listTools();
  assertEquals(tools.map(({ annotations }) => Boolean(annotations?.readOnlyHint)), [true, false]);
});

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
  "logins.ts": `
    import { z } from "zod";
    const token = z.string();
    export const Login = z.object({ /** @secret */ token });
    export const schemas = { login: Login, other: z.object({ token }) };`,
  "tagged.ts": `
    import { os } from "@orpc/server";
    import { initTRPC } from "@trpc/server";
    import { z } from "zod";
    import * as all from "./logins.ts";
    import { Login, schemas } from "./logins.ts";
    const t = initTRPC.create();
    const withToken = t.procedure.input(Login);
    const nothing = () => {};
    const record = { /** @confirm Sure? */ wipe: t.procedure.mutation(() => "wiped") };
    const made = ({ wipe }) => t.router({ /** @confirm Sure? */ wipe: t.procedure.mutation(() => wipe) });
    export const merged = t.mergeRouters(t.router(record), t.router({
      inline: t.procedure.input(z.object({ /** @secret @env TOKEN */ token: z.string() })).mutation(nothing),
      named: t.procedure.input(Login).output(z.any()).mutation(nothing),
      inherited: withToken.input(z.object({ n: z.number().optional() })).mutation(nothing),
      member: t.procedure.input(schemas.login.strict()).mutation(nothing),
      spaced: t.procedure.input(z.object({ login: all.Login })).mutation(nothing),
      open: t.procedure.input(schemas.other).output(Login).mutation(nothing),
    }));
    const createRouter = (settings) => made(settings);
    export const own = createRouter({ wipe: "wiped" });
    export const prefixed = os.prefix("/a").router({ /** @confirm Sure? */ wipe: os.handler(() => "wiped") });
    function loginIn(language: string) { return z.lazy(() => z.object({ /** @secret */ token: z.string(language) })); }
    export const factory = os.input(loginIn("en")).handler(nothing);
    export const Bare = z.object({ token: z.string() });
    /** @param login.token @secret */
    export const described = (login: z.infer<typeof Bare>) => {};
    export const handled = os.input(Login).handler(nothing);
    export const plain = { inputSchema: Login, execute: nothing };
    const tool = (definition) => definition;
    export const wrapped = tool({ inputSchema: z.object({ /** @secret */ token: z.string() }), execute: nothing });`,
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

cases("tagged.ts --dry-run", {
  "merged inline --token hunter2": "merged.inline({token: ***})",
  "merged named --token hunter2": "merged.named({token: ***})",
  "merged inherited --token hunter2": "merged.inherited({token: ***})",
  "merged member --token hunter2": "merged.member({token: ***})",
  "merged spaced --login.token hunter2": "merged.spaced({login: {token: ***}})",
  "merged open --token hunter2": 'merged.open({token: "hunter2"})',
  "handled --token hunter2": "handled({token: ***})",
  "factory --token hunter2": "factory({token: ***})",
  "described --token hunter2": "described({token: ***})",
  "plain --token hunter2": "plain({token: ***})",
  "wrapped --token hunter2": "wrapped({token: ***})",
}, options);
cases("tagged.ts --dry-run", { "merged inline": "merged.inline({token: ***})" }, { ...options, env: { TOKEN: "abc" } });
cases("tagged.ts", { "merged wipe": ["--yes"], "own wipe": ["--yes"], "prefixed wipe": ["--yes"] }, options);

Deno.test("a procedure's middleware runs", { ignore: !cwd }, async () => {
  assertFails(await magicli("router.ts orders cancel A1", { cwd }), 1, "Who are you?");
});

Deno.test("only a query is read-only for an agent", { ignore: !cwd }, async () => {
  await using server = await connect([...MAGICLI, "--mcp", "router.ts", "orders"], { cwd });
  const { tools } = await server.client.listTools();
  assertEquals(tools.map(({ annotations }) => Boolean(annotations?.readOnlyHint)), [true, false]);
});

// A parameter whose type is inferred from a schema, with the real libraries.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { connect } from "../support/mcp.ts";
import { assertFails, assertPrints, cases, exec, fullDenoOnly, MAGICLI, magicli } from "../support/process.ts";
import { projectWith } from "../support/npm.ts";
import { lacks, openTerminal } from "../support/terminal.ts";

const cwd = await projectWith(["zod@4.6.7", "zod3@npm:zod@3.25.76", "valibot@1.6.0", "arktype@3.0.7"], {
  "package.json": { type: "module" },
  "zod.ts": `
    import { z } from "zod";
    import { type NewUser, greeting } from "./lib/loaded.ts";
    import { Unloaded } from "./lib/unloaded.ts";
    export const Member = z.object({
      email: z.email().describe("Where it goes"),
      /** From the comment */
      age: z.number().int().min(16).max(120).describe("From the schema").optional(),
      plan: z.enum(["basic", "gold"]).default("basic"),
    });
    const Keys = z.object({ /** @secret @env TEST_PIN */ pin: z.string().min(9) });
    export const Login = Keys.extend({ user: z.string() });
    export const login = (given: z.infer<typeof Login>) => { throw new Error("Wrong: " + given.pin); };
    export const join = (member: z.infer<typeof Member>) => member;
    export const own = ({ email, plan = "gold" }: z.infer<typeof Member>) => email + " " + plan;
    export const Order = Member.pick({ plan: true }).extend({
      items: z.array(z.object({ sku: z.string().max(2), count: z.number().default(1) })),
      id: z.uuid().default(() => crypto.randomUUID()),
    });
    interface OrderType extends z.output<typeof Order> {}
    export const order = ({ plan, items, id }: OrderType) => [plan, items, id.length];
    export const Range = z.object({ a: z.number(), b: z.number() })
      .refine(({ a, b }) => a < b, "a must be below b").refine(async ({ a }) => a !== 1, { path: ["a"], message: "taken" });
    export const range = (range: z.infer<typeof Range>) => range;
    export const Via = z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("mail"), to: z.email(), cc: z.boolean().default(false) }),
      z.object({ kind: z.literal("sms"), phone: z.string().min(5) }),
    ]);
    export const send = (via: z.infer<typeof Via>) => via;
    export const Price = z.object({ cents: z.number().max(10).default(5).transform((euros) => euros * 100), n: z.number().max(3).default(3) })
      .refine(({ cents }) => cents <= 1000);
    export const charge = (price: z.infer<typeof Price>) => price;
    export const quote = (price: z.input<typeof Price>) => Price.parse(price);
    export const Port = z.number().min(1).default(80);
    export const listen = (port: z.infer<typeof Port>) => port;
    export const Halved = z.object({ n: z.number().max(4) }).transform(({ n }) => ({ n: n / 2 }));
    export const halved = (given: z.infer<typeof Halved>) => given;
    export const frozen = (member: Readonly<z.infer<typeof Member>>) => member;
    export const maybe = (member: (z.infer<typeof Member>) | undefined) => member;
    export const Euros = z.number().transform((euros) => euros * 100);
    export const inside = (order: { name: string; prices: z.infer<typeof Euros>[]; range?: z.infer<typeof Range> }) => order;
    export const joined = (given: z.infer<typeof Price> & z.infer<typeof Member> & { note: string }) => given;
    export const Kinds = z.object({
      set: z.set(z.number()), map: z.map(z.string(), z.date()), record: z.record(z.string(), z.bigint()),
      late: z.lazy(() => z.boolean().readonly()).catch(true), both: z.object({ a: z.url() }).and(z.object({ b: z.number() })),
    });
    export const kinds = (given: z.infer<typeof Kinds>) => given;
    const Private = z.object({ email: z.email() });
    export const parse = (given: z.infer<typeof Private>) => Private.parse(given);
    export const user = (user: NewUser) => greeting + user.name;
    export const unloaded = (given: z.infer<typeof Unloaded>) => given;`,
  "lib/loaded.ts": `
    import { z } from "zod";
    globalThis.runs = (globalThis.runs ?? 0) + 1;
    if (globalThis.runs > 1) throw new Error("It ran twice.");
    export const greeting = "Hi ";
    export const User = z.object({ name: z.string().min(2).default("Ann") });
    export type NewUser = z.infer<typeof User>;`,
  "lib/unloaded.ts": 'import { z } from "zod";  export const Unloaded = z.object({ e: z.email() });',
  "others.ts": `
    import { z } from "zod3";
    import * as mini from "zod/mini";
    import * as v from "valibot";
    import { type } from "arktype";
    export const Three = z.object({
      e: z.string().email().describe("Mail"),
      n: z.number().int().min(1).max(9).default(2),
      c: z.number().max(10).transform((x) => x * 100).optional(),
    });
    export const three = (given: z.infer<typeof Three>) => given;
    export const Mini = mini.object({ s: mini.string().check(mini.minLength(3)), n: mini._default(mini.number(), 7) });
    export const small = (given: mini.infer<typeof Mini>) => given;
    export const Vali = v.object({
      e: v.pipe(v.string(), v.trim(), v.email(), v.description("Mail")),
      n: v.optional(v.pipe(v.number(), v.maxValue(5), v.transform((x) => x * 100)), 2),
    });
    export const vali = (given: v.InferOutput<typeof Vali>) => given;
    export const Kinds = v.object({
      set: v.set(v.number()), map: v.map(v.string(), v.date()), record: v.record(v.string(), v.bigint()),
      late: v.lazy(() => v.nullable(v.boolean())), pair: v.tuple([v.string(), v.literal(1)]),
    });
    export const kinds = (given: v.InferOutput<typeof Kinds>) => given;
    export const Whole = v.pipe(v.number(), v.integer(), v.minValue(1));
    export const whole = (count: v.InferOutput<typeof Whole>) => count;
    export const Pin = v.pipe(v.string(), v.email());
    export const unlock = (/** @secret */ pin: v.InferOutput<typeof Pin>) => pin;
    export const Ark = type({ e: "string.email", age: "16 <= number.integer <= 120 = 18", "p?": "string.numeric.parse" });
    export const ark = (given: typeof Ark.infer) => given;
    const deepest = (link: any): string => link.next ? deepest(link.next) : link.id + " " + link.at.getUTCFullYear();
    export const MiniLink = mini.object({
      id: mini.optional(mini.string()), at: mini.optional(mini.date()), get next() { return mini.optional(MiniLink); },
    });
    export const miniLink = (link: mini.infer<typeof MiniLink>) => deepest(link);
    export const ValiLink = v.object({ id: v.optional(v.string()), at: v.optional(v.date()), next: v.optional(v.lazy(() => ValiLink)) });
    export const valiLink = (link: v.InferOutput<typeof ValiLink>) => deepest(link);`,
  "late.csv": "email\na@example.com\nnope\n",
  "young.yaml": "age: 3\n",
});

cases("zod.ts", {
  "join --email a@example.com": '{"email":"a@example.com","plan":"basic"}',
  "join --email nope --age 3": ["error: --email: Invalid email address\n--age: Too small"],
  "join --email a@example.com --config=young.yaml": ["--age: Too small"],
  "join --each=late.csv": ["line 3: --email", "0 calls"],
  "own --email a@example.com": "a@example.com basic",
  [`order --items '[{"sku":"a"}]'`]: '["basic",[{"sku":"a","count":1}],36]',
  [`order --items '[{"sku":"abc"}]'`]: ["--items[0].sku: Too big"],
  "range --a 3 --b 2": ["error: a must be below b"],
  "range --a 1 --b 2": ["--a: taken"],
  "send --kind mail --to a@example.com": '{"kind":"mail","to":"a@example.com","cc":false}',
  "send --kind sms --phone 1": ["--phone: Too small"],
  "charge --cents 9": '{"cents":900,"n":3}',
  "charge": '{"cents":500,"n":3}',
  "charge --cents 9 --n 4": ["error: --n: Too big"],
  "quote --cents 7": '{"cents":700,"n":3}',
  "quote --cents 11": ["--cents: Too big"],
  "halved --n 4": '{"n":2}',
  "halved --n 9": ["--n: Too big"],
  "frozen --email nope": ["--email: Invalid email"],
  "maybe --email nope": ["--email: Invalid email"],
  "inside --name a --prices 1 2": '{"name":"a","prices":[100,200]}',
  "inside --name a --prices 1 --range.a 1 --range.b 2": ["--range.a: taken"],
  "joined --cents 2 --email a@example.com --note hi":
    '{"cents":200,"n":3,"email":"a@example.com","plan":"basic","note":"hi"}',
  "kinds --set 1 --map.a 2024-01-02 --record.b 2 --no-late --both.a db://a --both.b 3":
    '{"set":[1],"map":{"a":"2024-01-02T00:00:00.000Z"},"record":{"b":2},"late":false,"both":{"a":"db://a","b":3}}',
  "listen": "80",
  "listen 0": ["--port: Too small"],
  "user": "Hi Ann",
  "user --name A": ["--name: Too small"],
  "unloaded --e nope": ["--e: Invalid email"],
}, { cwd, ignore: !cwd });

cases("others.ts", {
  "three --e a@example.com --c 5": '{"e":"a@example.com","n":2,"c":500}',
  "three --e x --n 1.5": ["--e: Invalid email", "--n: Expected integer"],
  "small --s abc": '{"s":"abc","n":7}',
  "small --s a": ["--s: "],
  "miniLink --next.next.next.id 7 --next.next.next.at 2024-03-04": "7 2024",
  "valiLink --next.next.next.id 7 --next.next.next.at 2024-03-04": "7 2024",
  "vali --e a@example.com": '{"e":"a@example.com","n":200}',
  "vali --e a@example.com --n 5": '{"e":"a@example.com","n":500}',
  "vali --e x": ["--e: Invalid email"],
  "kinds --set 1 --map.a 2024-01-02 --record.b 2 --late=null --pair 1 1":
    '{"set":[1],"map":{"a":"2024-01-02T00:00:00.000Z"},"record":{"b":2},"late":null,"pair":["1",1]}',
  "unlock xy": ["--pin: Invalid email: Received ***"],
  "ark --e a@example.com --p 5": '{"e":"a@example.com","p":5,"age":18}',
  "ark --e x --age 3": ["--e: must be an email", "--age: must be at least 16"],
}, { cwd, ignore: !cwd });

Deno.test("help shows a schema's descriptions, limits and defaults, and a comment wins", { ignore: !cwd }, async () => {
  const SHOWN = {
    "zod.ts join": ["Where it goes (email)", "From the comment (integer, 16..120)", '(default: "basic")'],
    "others.ts three": ["Mail (email)", "(integer, 1..9) (default: 2)"],
    "others.ts vali": ["Mail (email)"],
    "others.ts whole": ["(integer, "],
    "others.ts ark": ["(integer, 16..120) (default: 18)"],
  };
  for (const [line, parts] of Object.entries(SHOWN)) {
    const { stdout } = await magicli(`${line} --help`, { cwd });
    for (const part of parts) assertStringIncludes(stdout, part);
  }
  assert(!/default: "[\w-]{36}"/.test((await magicli("zod.ts order --help", { cwd })).stdout));
  const { properties } = JSON.parse((await magicli("zod.ts join --help-json", { cwd })).stdout).commands[0].inputSchema;
  assertEquals(properties.age, { type: "integer", minimum: 16, maximum: 120, description: "From the comment" });
  assertEquals([properties.email.format, properties.plan.default], ["email", "basic"]);
});

Deno.test("the tags in the comment of a schema's member count", { ignore: !cwd }, async () => {
  assertFails(await magicli("zod.ts login --user a", { cwd, env: { TEST_PIN: "123456789" } }), 1, "Wrong: ***");
});

Deno.test("a schema's error that the function throws has a line for each issue", { ignore: !cwd }, async () => {
  const result = await magicli("zod.ts parse --email nope", { cwd });
  assertEquals([result.status, result.stderr], [1, "error: email: Invalid email address\n"]);
});

Deno.test("a model is shown the schema, and held to it", { ignore: !cwd }, async () => {
  await using server = await connect([...MAGICLI, "--mcp", "zod.ts", "join"], { cwd });
  const { properties, required } = (await server.client.listTools()).tools[0].inputSchema.properties.member;
  assertEquals([properties.age.minimum, required], [16, ["email"]]);
  assertStringIncludes(await server.text("join", { member: { email: "nope" } }), "ERROR error: member.email: Invalid");
});

Deno.test(
  "a built tool has its schemas, those of other files too",
  { ignore: !cwd || fullDenoOnly.ignore },
  async () => {
    await magicli("--build=tool.mjs zod.ts", { cwd });
    const tool = (...words) => exec(["node", join(cwd, "tool.mjs"), ...words]);
    assertPrints(await tool("user"), "Hi Ann");
    assertFails(await tool("user", "--name=A"), 2, "--name: Too small");
    assertFails(await tool("join", "--email=nope"), 2, "--email: Invalid email address");
    assert(!Deno.readTextFileSync(join(cwd, "tool.mjs")).includes(cwd));
  },
);

Deno.test("an answer that the schema refuses is asked for again", { ignore: !cwd || lacks("tmux") }, async () => {
  await using terminal = await openTerminal("bash --norc", cwd);
  await terminal.type(
    `${MAGICLI.map((word) => `'${word}'`).join(" ")} zod.ts join --interactive\r`,
    "Where it goes (email)",
  );
  await terminal.type("nope\r", "Invalid email address");
  await terminal.type("a@example.com\r", '"basic"');
});

Deno.test("a schema's default that a variable holds too is not shown", async () => {
  const isShown = async (env) => /default: "?basic/.test((await magicli("zod.ts join --help", { cwd, env })).stdout);
  assertEquals([await isShown({}), await isShown({ TEST_PLAN: "basic" })], [true, false]);
});

// What is kept of a secret, and so masked.
import { assertEquals } from "@std/assert";
import { keepSecret, secretsKeptBy, withoutSecrets } from "../../src/base/secrets.ts";

const keptOf = (value) => secretsKeptBy(() => keepSecret(value));

Deno.test("what says nothing is not kept, and a circle ends", () => {
  const circle = { word: "round" };
  circle.self = circle;
  assertEquals([keptOf([null, undefined, true, "ab"]), keptOf(circle)], [[], ["round"]]);
});

Deno.test("a date and a URL are kept as they are printed", () => {
  const day = new Date("2024-06-15");
  assertEquals(keptOf(day), [String(day), "2024-06-15T00:00:00.000Z"]);
  assertEquals(keptOf(new URL("https://a.example/hook")).includes("https://a.example/hook"), true);
  assertEquals(keptOf(new URLSearchParams("key=value")), ["key=value", "value"]);
});

Deno.test("a long secret is masked where only its first 50 bytes are shown", () => {
  const secret = "s".repeat(60);
  keepSecret(secret);
  assertEquals(withoutSecrets(`<Buffer ${Array(50).fill("73").join(" ")} ...>`), "<Buffer *** ...>");
});

Deno.test("the latest 1,000 secrets are kept", () => {
  for (let index = 0; index <= 1000; index++) keepSecret(`<${index}>`);
  assertEquals(withoutSecrets("<0> <1> <1000>"), "<0> *** ***");
});

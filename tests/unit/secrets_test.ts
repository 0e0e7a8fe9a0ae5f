// What is kept of a secret, and so masked.
import { assertEquals } from "@std/assert";
import { keepSecret, withoutSecrets, withOwnSecrets } from "../../src/base/secrets.ts";

function keptOf(value) {
  const own = new Map();
  withOwnSecrets(own, () => keepSecret(value));
  return [...own.keys()];
}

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

Deno.test("a secret that is a part of another leaves no tail of that one, whichever came first", () => {
  for (const secrets of [["front", "front-tail"], ["front-tail", "front"]]) {
    const masked = withOwnSecrets(new Map(), () => (keepSecret(secrets), withoutSecrets("is front-tail")));
    assertEquals(masked, "is ***");
  }
});

Deno.test("one call's secret is masked in its own text alone", () => {
  const [first, second] = [new Map(), new Map()];
  withOwnSecrets(first, () => keepSecret("<one>"));
  assertEquals([first, second].map((own) => withOwnSecrets(own, () => withoutSecrets("<one>"))), ["***", "<one>"]);
});

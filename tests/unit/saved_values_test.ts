// A result that a journal has saved prints as it did, and holds no secret.
import { assert, assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { stripVTControlCharacters } from "node:util";
import { keepSecret, withOwnSecrets } from "../../src/base/secrets.ts";
import { endLine, resultIn } from "../../src/each/journal/entries.ts";
import { printResult } from "../../src/io/output.ts";

class Money {
  #cents = 250;
  toString() {
    return `€${this.#cents / 100}`;
  }
}
class User {
  name = "Ada";
  hash = "x";
  toJSON() {
    return { name: this.name };
  }
}
class Point {
  x = 1;
}
const shared = { a: 1 };
const circle = { name: "a" };
circle.self = circle;

const VALUES = {
  "odd numbers": [-0, NaN, -Infinity, 2n ** 70n, 2 ** 60, undefined, null, true],
  "a symbol and a function": [Symbol("s"), function named() {}],
  "collections": [new Set([1, "a"]), new Map([[{ k: 1 }, new Date(0)]]), new Date(NaN)],
  "addresses and bytes": [new URL("https://a.example/b"), Buffer.from("hi"), Int16Array.of(-1, 2), new ArrayBuffer(2)],
  "a buffer": Uint8Array.of(104, 105).buffer,
  "an instance with its own text": new Money(),
  "an instance with its own JSON": new User(),
  "plain instances": [new Point(), /a/g, Object.assign(Object.create(null), { a: 1 })],
  "one object twice": [shared, new Date(0), shared],
  "a circle": circle,
};

async function printed(value, format, isTerminal) {
  let text = "";
  const stdout = { isTerminal, write: (chunk) => void (text += chunk) };
  return await printResult(value, { stdout }, format).then(
    () => stripVTControlCharacters(text),
    ({ message }) => message,
  );
}

for (const [name, value] of Object.entries(VALUES)) {
  Deno.test(`${name} is printed again as it was`, async () => {
    const again = resultIn(JSON.parse(endLine("key", { value })));
    for (const [format, isTerminal] of [[undefined, true], [undefined, false], ["json"], ["raw"], ["csv"]]) {
      assertEquals(await printed(again, format, isTerminal), await printed(value, format, isTerminal), format);
    }
  });
}

Deno.test("a secret is masked as a key, a number, a list of bytes, an address and an instance's text", () => {
  const values = [{ hunter2: 1 }, [4711n], [...Buffer.from("hunter2")], new URL("https://a.example/hunter2"), {
    __proto__: { toString: () => "hunter2" },
  }];
  withOwnSecrets(new Map(), () => {
    keepSecret(["hunter2", "4711"]);
    for (const line of values.map((value) => endLine("key", { value }))) {
      assert(JSON.parse(line).masked && !/hunter2|4711|104,117/.test(line), line);
    }
  });
});

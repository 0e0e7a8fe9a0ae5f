// A module with a secret of each type and a way to fail of each kind, and seeded secrets to give it.
import * as fc from "fast-check";
import { Buffer } from "node:buffer";

/** How a secret of each type is declared, and how it is written as a word and as JSON. */
export const TYPES = {
  text: { type: "string" },
  address: { type: "URL", word: (secret) => `postgres://ada:${encodeURIComponent(secret)}@db.invalid/shop` },
  bytes: { type: "Uint8Array" },
  buffer: { type: "Buffer" },
  list: { type: "string[]", json: (secret) => [secret] },
  map: {
    type: "Map<string, string>",
    json: (secret) => ({ key: secret }),
    word: (secret) => JSON.stringify({ key: secret }),
  },
  object: {
    type: "{ key: string }",
    json: (secret) => ({ key: secret }),
    word: (secret) => JSON.stringify({ key: secret }),
  },
  query: { type: "URLSearchParams", word: (secret) => `key=${encodeURIComponent(secret)}` },
  // No secret is a number, so these are refused.
  number: { type: "number" },
  choice: { type: '"a" | "b"' },
};

export const wordOf = (name, secret) => TYPES[name].word?.(secret) ?? secret;
export const jsonOf = (name, secret) => TYPES[name].json?.(secret) ?? wordOf(name, secret);

export const FAILURES = ["message", "value", "json", "url", "cause", "status", "long"];
export const STRAYS = ["rejection", "timer"];

export const VAULT = `
  import { Buffer } from "node:buffer";
  const plain = (value: any) => value instanceof Map ? [...value.values()] : value.key ?? value.password ?? value;
  const text = (value: any) => ArrayBuffer.isView(value) ? new TextDecoder().decode(value) : String(plain(value));
  async function fail(how: string, value: any) {
    if (how === "message") throw new Error("It is wrong: " + value + " " + text(value));
    if (how === "value") throw { wrong: value };
    if (how === "json") throw new Error("wrong " + JSON.stringify([value, text(value)]));
    if (how === "url") throw new Error("wrong https://example.invalid/?" + new URLSearchParams({ key: text(value) }));
    if (how === "cause") throw new AggregateError([new Error(text(value))], "wrong", { cause: value });
    if (how === "status") throw Object.assign(new Error("wrong " + text(value)), { exitStatus: 3 });
    if (how === "long") throw new Error("wrong " + "x".repeat(190) + text(value));
    if (how === "rejection") Promise.reject(new Error("wrong " + text(value)));
    if (how === "timer") setTimeout(() => { throw { wrong: text(value) }; });
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  ${
  Object.entries(TYPES).map(([name, { type }]) =>
    `export const ${name}Of = (how: string, /** @secret @alias s */ secret: ${type}) => fail(how, secret);`
  ).join("\n")
}`;

let count = 0;
const SIGNS = await fc.sample(fc.string({ unit: fc.constantFrom(..."\"\\'&/ %é:@*"), maxLength: 3 }), {
  seed: 3,
  numRuns: 97,
});

/** A secret that no other test has, with awkward signs in it, and the parts of it that no spelling changes. */
export function newSecret() {
  count++;
  const marks = [`open${count}x`, `sesame${count}x`];
  return { secret: marks.join(SIGNS[count % SIGNS.length]), marks };
}

/** Whether a text shows a mark, as it is or as the numbers of its bytes. */
export function shows(text, marks) {
  const tight = text.replace(/\s/g, "");
  const formsOf = (mark) => [mark, [...Buffer.from(mark)].join(), Buffer.from(mark).toString("hex")];
  return marks.flatMap(formsOf).some((form) => tight.includes(form));
}

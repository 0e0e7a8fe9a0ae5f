// A value of `A & B` fits both.
import { lineCases, toolWith } from "../support/in_process.ts";

const flags = Array.from({ length: 24 }, (_, at) => `({ a${at}?: 1 } | { b${at}?: 2 })`);
const tool = toolWith({
  "mod.ts": `
    type Event = { on: "click"; x: number } | { on: "key"; key: string };
    export const deep = (o: { db: { host: string } } & { db: { port: number } }) => o;
    export const narrow = (o: { k: "a" | "b"; n: string } & { k: string; n: string | number | null }) => o;
    export const click = (o: Event & { on: "click" }) => o;
    export const shared = (o: ("a" | "b" | "c") & ("b" | "c" | "d")) => o;
    export const items = (o: { id: string }[] & { at: Date }[]) => o;
    export const override = (o: { id: string; n: 1 } & { id: number }) => o;
    export const many = (o: ${flags.join(" & ")}) => o;`,
});

lineCases(tool, {
  "deep --db.host 1 --db.port 2": '{"db":{"host":"1","port":2}}',
  "deep --db.port 2": ["db.host"],
  "narrow --k a --n 1": '{"k":"a","n":"1"}',
  "narrow --k z --n 1": ["expected one of a, b"],
  "click --on click --x 1": '{"on":"click","x":1}',
  "click --on click --key a": ["--key"],
  "shared b": "b",
  "shared d": ["expected one of b, c."],
  [`items '[{"id":"1","at":"2024-01-02"}]'`]: '[{"id":"1","at":"2024-01-02T00:00:00.000Z"}]',
  "override --id 7 --n 1": '{"id":7,"n":1}',
  [`many '{"a0":1}'`]: '{"a0":1}',
});

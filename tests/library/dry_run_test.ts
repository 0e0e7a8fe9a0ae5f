// How `--dry-run` shows a call.
import { lineCases, toolWith } from "../support/in_process.ts";

const tool = toolWith({
  "mod.ts": `
    export const login = (user: string, /** @secret */ pin: string, /** @secret */ remember = false) => 1;
    export const deep = (sites: { name: string; keys?: { /** @secret */ pin: number } }[]) => 1;
    export const kinds = (at: Date, url: URL, bytes: Uint8Array, tags: Set<string>, map: Record<string, number>) => 1;
    export const lazy = (items: AsyncIterable<number>, signal: AbortSignal) => 1;
    export class Cart { constructor(owner: string) {} add(item: string) {} }`,
});

lineCases(tool, {
  "login ada 1 --remember --dry-run": 'login("ada", ***, true)',
  [`deep '[{"name":"a","keys":{"pin":7}}]' --dry-run`]: 'deep([{name: "a", keys: {pin: ***}}])',
  [`kinds 2024-01-02 https://a.example ${"x".repeat(17)} --tags a --map '{"a b":1}' --dry-run`]:
    'kinds("2024-01-02T00:00:00.000Z", "https://a.example/", <17 bytes>, Set(1) { "a" }, {"a b": 1})',
  [`deep '[{"name":"a"}]' --dry-run`]: 'deep([{name: "a"}])',
  "lazy 1 2 --dry-run": "lazy(<stream>, <signal>)",
  "cart add tea --owner Ada --dry-run": 'new Cart("Ada").add("tea")',
});

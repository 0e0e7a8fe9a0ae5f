// The ways by which a module says what its functions take: in TypeScript, in comments, in code and in declarations.
import { assertMatch } from "@std/assert";
import { lineCases, runWith, toolWith } from "../support/in_process.ts";
import { signatureCases } from "../support/signatures.ts";

signatureCases("TypeScript's defaults are worked out", {
  "mod.ts": `
    enum Step { First = 5, Second }
    const LIST = [1, 2];
    const SOME = 3;
    const ROUND = -SOME;
    const a: number = 1;
    const circle: any = { get other() { return circle.other; } };
    export const numbers = (endless = Infinity, negative = ROUND, step = Step.Second, off = !1, on = !0) => {};
    export const lists = (empty = [], full = [1, 2], spread = [...LIST, 3], holed = ["a", a]) => {};
    export const texts = (fixed = \`fixed\`, varying = \`n\${a}\`) => {};
    export const objects = (empty = {}, full = { depth: -1, visit() {} }) => {};`,
}, {
  "numbers":
    "endless?: number, negative?: number = -3, step?: 5|'First'|6|'Second' = 6, off?: boolean = false, on?: boolean = true",
  "lists":
    'empty?: list<any> = [], full?: list<number> = [1,2], spread?: list<number> = [1,2,3], holed?: list<string|number> = ["a",1]',
  "texts": 'fixed?: string = "fixed", varying?: string',
  "objects": 'empty?: {...any} = {}, full?: {depth?: number, visit?: any, ...any} = {"depth":-1}, depth?: number = -1',
});

signatureCases("a function is followed through the ways in which TypeScript hands it on", {
  "mod.ts": `
    import usual, * as all from "./other.ts";
    const any = (): any => (...given: unknown[]) => given;
    type Handler = (zip: string) => void;
    interface Kind { (count: number): void }
    const Kind = any() as Kind;
    function listed<A extends unknown[]>(work: (...given: A) => void): (...given: A) => void { return (...given) => work(...given); }
    function same<F extends (...given: any[]) => void>(name: string, work: F): F { return ((...given) => work(...given)) as F; }
    function taking<F extends (...given: any[]) => void>(work: F): (...given: Parameters<F>) => void { return (...given) => work(...given); }

    export { Kind as kind, usual };
    export const whole = all.named;
    export const asserted = any() as Handler;
    export const satisfying = ((zip) => {}) satisfies Handler;
    export const sure = (((zip: string) => {}))!;
    export const contextual: [Handler] extends [unknown] ? Handler : never = (zip) => {};
    export const table: Record<string, Handler> = { first: any() };
    export const frozen = Object.freeze({ inner: (zip: string) => {}, method(count: number) {} });
    export const { taken } = { taken: (zip: string) => {} };
    export const byList = listed(all.named);
    export const bySame = same("a", all.named);
    export const byParameters = taking(all.named);
    export function overloaded(zip: string): void;
    export function overloaded(count: number, step?: number): void;
    export function overloaded(value: unknown, step = 2) {}
    class Base { constructor(owner: string) {} inherited(count: number) {} }
    export class Shelf extends Base {
      field = (zip: string) => {};
      static make(size: number) {}
    }`,
  "other.ts": "export default (flag: boolean) => {}; export const named = (zip: string, count = 1) => {};",
}, {
  "kind": "count: number",
  "usual": "flag: boolean",
  "whole": "zip: string, count?: number = 1",
  "asserted": "zip: string",
  "satisfying": "zip: string",
  "sure": "zip: string",
  "contextual": "zip: string",
  "table-first": "zip: string",
  "frozen-inner": "zip: string",
  "frozen-method": "count: number",
  "taken": "zip: string",
  "byList": "zip: string, count?: number = 1",
  "bySame": "zip: string, count?: number = 1",
  "byParameters": "zip: string, count?: number = 1",
  "overloaded": "zip: string | count: number, step?: number = 2",
  "Shelf-field": "zip: string, owner: string",
  "Shelf-make": "size: number",
  "Shelf-inherited": "count: number, owner: string",
});

signatureCases("comments give JavaScript its types", {
  "mod.mjs": `
    /**
     * @typedef {Object} Settings
     * @property {string} zip Where
     * @property {number} [depth=2] How far
     * @property {boolean} [wide]
     */
    /** @param {Settings} settings */
    export const typed = (settings) => {};
    /** @param {import("./other.mjs").Size} size */
    export const imported = (size) => {};
    /** @type {(zip: string) => void} */
    export const variable = (zip) => {};
    /**
     * @overload
     * @param {string} zip
     * @returns {void}
     * @overload
     * @param {number} count
     * @param {number} step
     * @returns {void}
     */
    export function overloaded(value, step) {}
    /**
     * @param {string} first One
     * @param {number} second Two
     */
    export const renamed = (a, b) => {};
    /** @param {string} only */
    export const unsure = (a, b) => {};
    /**
     * @param {string|{depth: number}} options
     * @param options.depth How far
     */
    export const either = (options) => {};`,
  "other.mjs": '/** @typedef {"s"|"m"} Size */ export {};',
}, {
  "typed":
    "settings?: {zip?: string (Where), depth?: number (How far), wide?: boolean, ...any}, zip?: string (Where), depth?: number (How far), wide?: boolean",
  "imported": "size?: 's'|'m'",
  "variable": "zip: string",
  "overloaded": "zip?: string | count?: number, step?: number",
  "renamed": "a?: string (One), b?: number (Two)",
  "unsure": "a?: any, b?: any",
  "either": "options?: string|{depth?: number (How far), ...any}, depth?: number (How far)",
});

signatureCases("a function's body says which members its options have", {
  "mod.mjs": `
    export function read(options) { return [options.depth, options?.wide, options.onProgress?.(1)]; }
    export function taken(options) { const { depth = 2, wide } = options || {}; }
    export function copied(given) { const options = { fill: 1, ...given }; return options.depth; }
    export function assigned(options) { options.made = 1; return options.depth; }
    export function text(name) { return name.trim() + name.length + name.other; }
    export function parsed(json) { return JSON.parse(json).depth + json.other; }
    export function shadowed(options) { return [].map((options) => options.depth); }
    export function bare(options = {}) { return options.depth; }
    export function hidden() { return arguments[0]; }
    export const arrow = (a) => function () { return arguments; };`,
}, {
  "read": "options?: any, depth?: any, wide?: any",
  "taken": "options?: any, depth?: number = 2, wide?: any",
  "copied": "given?: any, depth?: any",
  "assigned": "options?: any, depth?: any",
  "text": "name?: any",
  "parsed": "json?: any",
  "shadowed": "options?: any",
  "bare": "options?: {depth?: any, ...any} = {}, depth?: any",
  "hidden": "",
  "arrow": "a?: any",
});

// These functions have one text, so that none can be found by that alone.
signatureCases("CommonJS is followed as people and transpilers write it", {
  "mod.cjs": `
    /** @param {string} value */
    const text = (value) => {};
    /** @param {number} value */
    const number = (value) => {};
    exports.first = exports.second = text;
    Object.defineProperty(exports, "got", { enumerable: true, get: function () { return number; } });
    Object.defineProperty(exports, "arrow", { enumerable: true, get: () => text });
    Object.defineProperty(exports, "valued", { enumerable: true, value: number });
    const group = {};
    /** @param {boolean} value */
    group.member = (value) => {};
    exports.group = group;
    exports.whole = require("./whole.cjs");`,
  "whole.cjs": `
    /** @param {string} value */
    const text = (value) => {};
    /** @param {number} value */
    const number = (value) => {};
    module.exports = Object.assign(text, { number });`,
}, {
  "first": "value?: string",
  "second": "value?: string",
  "got": "value?: number",
  "arrow": "value?: string",
  "valued": "value?: number",
  "group-member": "value?: boolean",
  "whole": "value?: string",
  "whole-number": "value?: number",
});

signatureCases("in a bundle, a function is found by its text", {
  "mod.cjs": `
    module.exports = (function () {
      class Inner {
        /** @param {string} text */
        static method(text) {}
      }
      /** @param {number} size */
      const hidden = function (size) {};
      return { hidden, method: Inner.method };
    })();`,
}, { "hidden": "size?: number", "method": "text?: string" });

signatureCases("declarations may have as their default what the code has at its top", {
  "mod.cjs": "exports.take = (value) => {};",
  "mod.d.cts": "declare const all: { take(zip: string): void }; export default all;",
}, { "take": "zip?: string" });

signatureCases("what the checker works out keeps its comments and its constructors", {
  "mod.ts": `
    type Id<T> = T extends unknown ? T : never;
    /** @param options.depth How far */
    export const commented = (options: Id<{ depth?: number }>) => {};
    export class Shelf {
      constructor(size: Id<number>) {}
      add(zip: string) {}
    }
    export class Wide extends Shelf { constructor(width: Id<boolean>) { super(1); } }
    export const listed = [(v) => {}] as Id<((zip: string) => void)[]>;
    export const streamed = (v: Id<ReadableStream<number>>) => {};`,
}, {
  "commented": "options?: {depth?: number (How far)}, depth?: number (How far)",
  "Shelf-add": "zip: string, size: number",
  "Wide-add": "zip: string, width: boolean",
  "listed-0": "v: string",
  "streamed": "v: list<number>",
});

signatureCases("declarations are laid over the code", {
  "mod.mjs": `
    export function renamed(a, b = 2) {}
    export function longer(zip, extra) {}
    export function either(value, { wide } = {}) {}
    export const reserved = (static_) => {};
    export class Shelf { constructor(owner) {} add(item) {} }
    export const starred = (size) => {};`,
  "mod.d.mts": `
    export function renamed(zip: string, count?: number): void;
    export function longer(zip: string): void;
    export function either(zip: string): void;
    export function either(count: number, options?: { wide?: boolean }): void;
    export function reserved(static: boolean): void;
    export class Shelf { constructor(owner: string); add(item: number): this }
    export * from "./more.mjs";`,
  "more.d.mts": 'import type Old = require("./old.cjs"); export function starred(size: Old.Size): void;',
  "old.d.cts": 'declare namespace old { type Size = "s" | "m" } export = old;',
}, {
  "renamed": "zip?: string, count?: number = 2",
  "longer": "zip?: string",
  "either": "zip?: string | count?: number, options?: {wide?: boolean}, wide?: boolean",
  "reserved": "static?: boolean",
  "Shelf-add": "item?: number, owner?: string",
  "starred": "size?: 's'|'m'",
});

signatureCases("declarations may wrap everything in a named module", {
  "mod.mjs": "export const wrapped = (zip) => {};",
  "mod.d.mts": 'declare module "shop" { export function wrapped(zip: string): void; }',
}, {
  "wrapped": "zip?: string",
});

const { path } = toolWith({
  "mod.mjs": `
    export const renamed = (a) => [a];
    export const longer = (zip, extra) => [zip, extra];
    /**
     * @typedef {Object} Settings
     * @property {number} [depth=2] How far
     */
    /** @param {Settings} settings */
    export const typed = (settings) => {};`,
  "mod.d.mts": "export function renamed(zip: string): void; export function longer(zip: string): void;",
});
const declared = (line) => runWith({ modulePath: path("mod.mjs") }, line);

lineCases(declared, { "renamed --a 1": '["1"]', "renamed --zip 1": '["1"]', "longer --zip a --extra b": '["a","b"]' });

Deno.test("help shows the default that a comment gives a property", async () => {
  assertMatch((await declared("typed --help")).stdout, /--depth number +How far \(default: 2\)/);
});

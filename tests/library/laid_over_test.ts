// Where two sources speak of one function, or where a reading could be taken for another function's.
import { signatureCases } from "../support/signatures.ts";

signatureCases("declarations win over a comment", {
  "mod.mjs": `
    /** @param {string} zip */
    export function longer(zip, count = 2) {}
    /** @param {Object} value */
    export function loose(value) {}
    /** @param {string} zip */
    export function added(zip, count) {}`,
  "mod.d.mts": `
    export function longer(zip: string): void;
    export function loose(value: string): void;
    export function added(zip: number, count: number): void;`,
}, {
  "longer": "zip?: string",
  "loose": "value?: string",
  "added": "zip?: number, count?: number",
});

signatureCases("of the calls that name an export, only defineProperty sets it", {
  "mod.cjs": `
    /** @param {string} zip */
    const take = (zip) => {};
    exports.take = take;
    /** @param {number} count */
    function give(count) {}
    Object.defineProperty(exports, "give", { enumerable: true, get: () => give });
    Object.keys(exports, "take", { value: give });`,
}, { "take": "zip?: string", "give": "count?: number" });

signatureCases("in a bundle, a function that a call makes has the comment of its variable", {
  "mod.cjs": `
    module.exports = (function () {
      const curried = (work) => function () { return work(...arguments); };
      /** @param {string} zip */
      var single = curried((zip) => {});
      /** @param {string} zip */
      var twice = curried((zip) => {});
      function other() {
        /** @param {number} count */
        var twice = curried((count) => {});
      }
      return { single, twice };
    })();`,
}, { "single": "zip?: string", "twice": "zip?: string" });

signatureCases("a comment does not describe a function that has taken its place", {
  "mod.mjs": `
    /** @param {string} zip */
    export function swapped(zip) {}
    swapped = (count, step) => {};`,
}, { "swapped": "count?: any, step?: any" });

signatureCases("a computed key is no option", {
  "mod.mjs": "export const computed = ({ [Symbol.iterator]: all, depth }) => {};",
}, { "computed": "depth?: any" });

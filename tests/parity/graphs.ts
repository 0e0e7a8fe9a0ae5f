// Seeded random module graphs, with circles, re-exports, both formats and top-level await.
import * as fc from "fast-check";

const SIZE = 6;
const EDGES = ["import", "import", "namespace", "star", "re-export"];

const edge = fc.record({ to: fc.nat(SIZE - 1), kind: fc.constantFrom(...EDGES) });
const module = fc.record({
  isCommonJs: fc.constantFrom(false, false, false, true),
  awaits: fc.constantFrom(false, false, false, true),
  edges: fc.uniqueArray(edge, { selector: ({ to }) => to, minLength: 1, maxLength: 3 }),
});

function moduleText({ edges, awaits }, index, pathOf) {
  const statements = edges.map(({ to, kind }) => {
    const [from, name] = [JSON.stringify(pathOf(to)), `value${to}`];
    if (kind === "star") return `export * from ${from};`;
    if (kind === "re-export") return `export { ${name} as ${name}From${index} } from ${from};`;
    if (kind === "namespace") return `import * as all${to} from ${from}; note(() => all${to}.${name});`;
    return `import { ${name} as seen${to} } from ${from}; note(() => seen${to});`;
  });
  return `
    // A name in a circle may not be ready yet, and when that is so is part of what is compared.
    function note(read) { try { globalThis.log.push("${index} sees " + read()); } catch { globalThis.log.push("${index} is early"); } }
    ${statements.join("\n")}
    ${awaits ? `await null; globalThis.log.push("${index} goes on");` : ""}
    export const value${index} = ${index};`;
}

function commonJsText({ edges }, index, pathOf, modules) {
  const required = edges.filter(({ to }) => modules[to].isCommonJs)
    .map(({ to }) => `require(${JSON.stringify(pathOf(to))});`);
  return `exports.value${index} = ${index}; ${required.join(" ")} globalThis.log.push("${index} has run");`;
}

/** Programs by title. Every other one is TypeScript, so that both compiled and untouched text are linked. */
export async function randomPrograms(count) {
  const samples = await fc.sample(fc.array(module, { minLength: SIZE, maxLength: SIZE }), { seed: 1, numRuns: count });
  return Object.fromEntries(samples.map((modules, number) => {
    const ending = number % 2 ? "ts" : "js";
    const pathOf = (index) => `./m${index}.${modules[index].isCommonJs ? "cjs" : ending}`;
    const main = `import "./start.js"; import * as all from "${pathOf(0)}"; import "${pathOf(1)}";
      export const go = () => [globalThis.log, Object.keys(all).filter((key) => key.startsWith("value")).sort()];`;
    const files = modules.map((each, index) => [
      pathOf(index),
      (each.isCommonJs ? commonJsText : moduleText)(each, index, pathOf, modules),
    ]);
    const program = { [`main.${ending}`]: main, "start.js": "globalThis.log = [];", ...Object.fromEntries(files) };
    return [`random graph ${number}`, program];
  }));
}

import { assertEquals } from "@std/assert";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { circlesIn } from "../../src/base/circles.ts";
import { walk } from "../../src/swc/ast.ts";
import { parse } from "../../src/swc/swc.ts";
import { CHECKOUT } from "../support/process.ts";

const LAYERS =
  "base host swc formats io load signature command args describe call each pipeline mcp builder entry cli_package"
    .split(" ");

const files = readdirSync(`${CHECKOUT}src`, { recursive: true }).filter((name) => name.endsWith(".ts")).map((name) => {
  const path = name.replaceAll("\\", "/");
  const { body } = parse(path, Deno.readTextFileSync(`${CHECKOUT}src/${path}`));
  const imports = [];
  const names = new Set();
  const keys = new Set();
  walk(body, (node) => {
    const specifier = (node.source ?? (node.callee?.type === "Import" ? node.arguments[0].expression : undefined))
      ?.value;
    if (specifier) {
      imports.push({ specifier, path: join(dirname(path), specifier), isStatic: node.source && !node.typeOnly });
    }
    if (/^(MemberExpression|KeyValueProperty)$/.test(node.type)) keys.add(node.property ?? node.key);
    if (node.type === "Identifier" && !keys.has(node)) names.add(node.value);
  });
  const exportsVariable = body.some(({ declaration }) => /^(let|var)$/.test(declaration?.kind));
  return { path, layer: path.split("/")[0], imports, names, exportsVariable };
});

Deno.test("a folder of src/ imports only the folders before it", () => {
  const against = files.flatMap(({ path, layer, imports }) =>
    imports.filter(({ specifier, path: other }) =>
      specifier[0] === "." && LAYERS.indexOf(other.split("/")[0]) > LAYERS.indexOf(layer)
    )
      .map((other) => `${path}: ${other.path}`)
  );
  assertEquals([against, files.filter(({ layer }) => !LAYERS.includes(layer))], [[], []]);
});

Deno.test("no files import each other in a circle, not even for types or by import()", () => {
  const importsOf = (path) => files.find((file) => file.path === path)?.imports.map((other) => other.path) ?? [];
  const circles = new Set(files.map(({ path }) => path).map(circlesIn(importsOf)));
  assertEquals([...circles].filter((circle) => circle.length > 1), []);
});

Deno.test("no file exports a variable that may change, since a bundle's chunks import copies", () => {
  assertEquals(files.filter(({ exportsVariable }) => exportsVariable).map(({ path }) => path), []);
});

Deno.test("only src/host/ names the runtime", () => {
  const knowing = files.filter(({ names, imports }) =>
    ["Deno", "process", "Bun"].some((name) => names.has(name)) ||
    imports.some(({ specifier, isStatic }) => isStatic && specifier.startsWith("node:"))
  );
  assertEquals([...new Set(knowing.map(({ layer }) => layer))], ["host"]);
});

Deno.test("no report goes round the door that masks secrets", () => {
  const printing = files.filter(({ path, layer, names }) => {
    const writesDirectly = /\bruntime\.stderr\b/.test(Deno.readTextFileSync(`${CHECKOUT}src/${path}`));
    return layer !== "host" && (names.has("console") || writesDirectly);
  });
  // A progress bar shows nothing but numbers.
  assertEquals(printing.map(({ path }) => path).sort(), ["io/progress.ts", "io/streams.ts"]);
});

Deno.test("a plain call reaches neither Node's modules nor any of the large parts", () => {
  const reached = new Set(["entry/command.ts", "entry/library.ts"]);
  for (const path of reached) {
    for (const other of files.find((file) => file.path === path)?.imports ?? []) {
      if (other.isStatic) reached.add(other.specifier[0] === "." ? other.path : other.specifier);
    }
  }
  assertEquals(
    [...reached].filter((path) =>
      /^(node:|npm:|swc\/|describe\/|mcp\/|builder\/|host\/node\/|load\/(hooks|compiling)\/|signature\/.*\/)/.test(path)
    ),
    [],
  );
});

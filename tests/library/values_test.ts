// What a word or JSON becomes for each kind of type, and why it is refused. A list is the parts of the refusal.
import { lineCases, toolWith } from "../support/in_process.ts";

const TYPES = {
  number: "number",
  bigint: "bigint",
  date: "Date",
  url: "URL",
  bytes: "Uint8Array",
  flags: "boolean[]",
  level: "Level",
  levels: "Level[]",
  digit: "1 | 2",
  yes: "true | 'never'",
  numbers: "number[]",
  pair: "[string, number?]",
  headed: "[string, ...number[]]",
  lists: "number[] | boolean[]",
  counts: "Map<string, number>",
  textOrPoint: "string | { x: number }",
  point: "{ x: number; y?: number }",
  shape: "{ kind: 'dot' } | { kind: 'line'; length: number }",
  points: "Map<string, { x: number }>",
  nothing: "null",
  mode: "'fast' | 'Slow'",
  modesOrText: "('a' | 'b')[] | string",
  callbacks: "{ done: () => void }",
  exactPair: "[string, number]",
  buffer: "ArrayBuffer",
  query: "URLSearchParams",
  headers: "Headers",
  form: "FormData",
  shorts: "Int16Array",
  floats: "Float32Array",
};

const tool = toolWith({
  "mod.ts": `
    enum Level { Low = 1, High = 9 }
    function show(value: any) {
      if (value instanceof ArrayBuffer) value = new Uint8Array(value);
      const isCollection = typeof value === "object" && value?.[Symbol.iterator] && !Array.isArray(value);
      const json = JSON.stringify(isCollection ? [...value] : value, (_, it) => typeof it === "bigint" ? it + "n" : it);
      return isCollection ? value.constructor.name + json : json;
    }
    ${Object.entries(TYPES).map(([name, type]) => `export const ${name} = (v: ${type}) => show(v);`).join("\n")}
    export const parsedAny = (v: any) => show(JSON.parse(v));
    export const parsedText = (v: string) => show([typeof v, JSON.parse(v)]);
    export const rest = (...v: number[]) => show(v);
    export const rows = (...v: number[][]) => show(v);`,
});

lineCases(tool, {
  "number 1,5": ["decimal mark"],
  "number 1e999": ["too large"],
  "number 1e-999": ["too small"],
  "number 0e-999": "0",
  "number 1e21": "1e+21",
  "number --v:=9007199254740993": ["too large"],
  "number --v:=18014398509481984": "18014398509481984",
  "number --v:={": ["not valid JSON"],
  "number --v.a=1": ["--v is not an object"],
  "bigint --v:=12": '"12n"',
  "bigint --v:=[12]": ["an integer"],
  "date 20240615T1030Z": '"2024-06-15T10:30:00.000Z"',
  "date 2024-06-15T10:30+02": '"2024-06-15T08:30:00.000Z"',
  "date 2024-06-15T25:00Z": ["no such time"],
  "date --v:=2024": ["ISO 8601"],
  [`url --v:='["https://example.com"]'`]: ["a URL"],
  "bytes --v:=[1,255]": "Uint8Array[1,255]",
  "bytes --v:=[256]": ["Uint8Array"],
  [`bytes --v:='"a"'`]: "Uint8Array[97]",
  "parsedAny [1]": "[1]",
  "parsedText 1": '["string",1]',
  "nothing --v:=null": "null",
  "nothing --v:=0": ["expected null"],

  "level --v:=9": "9",
  [`level --v:='"High"'`]: "9",
  "level --v:=2": ["Low=1, High=9"],
  "levels low,HIGH": "[1,9]",
  "digit 0x2": "2",
  "yes --v=YES": "true",
  "mode FAST": '"fast"',
  "mode slow": '"Slow"',
  [`levels '["Low","High"]'`]: "[1,9]",
  "modesOrText a,b": '"a,b"',
  [`callbacks '{"done":1}'`]: ["--v.done", "only --eval can give"],

  "flags --v": "[true]",
  "numbers --v 1,2": ["--v '[1,2]'"],
  "numbers --v:=1": ["an array"],
  "pair a": '["a"]',
  "pair --v:=[]": ["an array of 1 to 2 items"],
  "exactPair --v:=5": ["an array of 2 items"],
  "exactPair a": ["an array of 2 items"],
  "headed --v:=5": ["an array of 1 or more items"],
  "headed a 1 2": '["a",1,2]',
  "lists --v=yes --v=no": "[true,false]",
  "lists --v=1 --v=0": "[1,0]",
  "lists --v=2 --v=no": ['"no"', "a number"],
  "rest --v:=[1,2]": "[1,2]",
  "rest --v.a=1": ["--v is a list"],
  "rows [1,2]": "[[1,2]]",
  "rows [[1],[2]]": "[[1],[2]]",

  [`counts --v='{"a":1}' --v.b=2`]: 'Map[["a",1],["b",2]]',
  [`counts '[["a",1]]'`]: 'Map[["a",1]]',
  [`counts '[["a",1,2]]'`]: ["Invalid value"],
  [`points '{"a":{}}'`]: ["Missing", "--v.a.x"],
  [`textOrPoint '{"x":1}'`]: '{"x":1}',
  "textOrPoint {}": '"{}"',
  [`textOrPoint '{"x":"1"}'`]: JSON.stringify('{"x":"1"}'),
  "textOrPoint --v=a --v.x=1": ["not an object", "--v.x"],
  [`point '{"x":1,"colour":"red"}'`]: '{"x":1,"colour":"red"}',
  "point --v.colour=red": ['no member "colour"', "It has x, y."],
  [`shape '{"kind":"line"}'`]: ["--length"],
  [`shape '{"kind":"line","length":"long"}'`]: ["--v.length", "a number"],

  "buffer [1]": "Uint8Array[91,49,93]",
  "buffer --v:=[1]": "Uint8Array[1]",
  "buffer --v:=[-1]": ["text, or bytes"],
  "query a=1&a=2": 'URLSearchParams[["a","1"],["a","2"]]',
  [`query '{"a":[1,2]}'`]: 'URLSearchParams[["a","1"],["a","2"]]',
  [`query '{"a":{}}'`]: ["a query such as"],
  [`query '[["a"]]'`]: ["a query such as"],
  "headers 'Accept: text/html'": 'Headers[["accept","text/html"]]',
  "headers Accept": ["a header such as"],
  "form a=1": 'FormData[["a","1"]]',
  [`form '{"a":1}'`]: 'FormData[["a","1"]]',
  "shorts [1,-2]": "Int16Array[1,-2]",
  "shorts [40000]": ["fit a Int16Array"],
  "floats [0.5,0.1]": "Float32Array[0.5,0.10000000149011612]",
  "floats 1": ["a JSON array of numbers"],
});

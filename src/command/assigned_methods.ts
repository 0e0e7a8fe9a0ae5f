// Finds the methods that exist only once a class is constructed. Constructing it would run the user's code, and the parser
// takes too long to load for a plain call, so the class's text is searched.

const COMMENT_OR_TEXT = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[^])*`/g;
/** What follows the `=` of a function, once all that is in brackets has been taken out. */
const FUNCTION = String.raw`\s*=\s*(?:async\s*)?(?:function\b|(?:\(\)|[\w$]+)\s*=>)`;
const ASSIGNMENT = new RegExp(String.raw`\bthis\.([\w$]+)${FUNCTION}`, "g");
const FIELD = new RegExp(String.raw`(?<=^|[;}\n])\s*([\w$]+)${FUNCTION}`, "g");

interface Level {
  /** The text with nothing left in its brackets. */
  text: string;
  /** What was in each pair of braces, by where its opening one is in `text`. */
  blocks: Map<number, string>;
}

function topLevelOf(code: string): Level {
  const level: Level = { text: "", blocks: new Map() };
  let depth = 0;
  let start = 0;
  for (const { 0: bracket, index } of code.matchAll(/[{}()]/g)) {
    const isOpening = bracket === "{" || bracket === "(";
    if (isOpening && depth === 0) level.text += code.slice(start, index + 1);
    if (bracket === "}" && depth === 1) level.blocks.set(level.text.length - 1, code.slice(start, index));
    if (isOpening ? depth === 0 : depth === 1) start = isOpening ? index + 1 : index;
    depth += isOpening ? 1 : -1;
  }
  return { ...level, text: level.text + (depth === 0 ? code.slice(start) : "") };
}

const namesIn = ({ text }: Level, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name]) => name);

/** `text` is that of a class, or of a constructor from before classes. */
export function assignedMethodNames(text: string): string[] {
  const code = text.replace(COMMENT_OR_TEXT, (match) => match[0] === "/" ? " " : '""');
  const body = topLevelOf([...topLevelOf(code).blocks.values()].at(-1) ?? "");
  if (!/^class\b/.test(code)) return namesIn(body, ASSIGNMENT);
  const constructor = /\bconstructor\s*\(\)\s*\{/.exec(body.text);
  const inConstructor = constructor && body.blocks.get(constructor.index + constructor[0].length - 1);
  return [...namesIn(body, FIELD), ...namesIn(topLevelOf(inConstructor ?? ""), ASSIGNMENT)];
}

// Changes the names of tools and of their properties into ones that MCP hosts accept.
import { groupBy } from "../base/collections.ts";
import { fingerprint } from "../base/text.ts";

/** Hosts allow 64 characters, and put the server's name in front of a tool's. */
export const TOOL_NAMES = { barred: /[^\w-]/g, longest: 48 };
export const PROPERTY_KEYS = { barred: /[^\w.-]|^__proto__$/g, longest: 64 };

/** A name that fits stays as it is. The others depend on nothing but the names, so they are the same on every run. */
export function fitted(names: string[], { barred, longest }: typeof TOOL_NAMES): string[] {
  const cleaned = names.map((name) => name.replace(barred, "_") || "_");
  const uses = groupBy(cleaned, (name) => name);
  return cleaned.map((name, index) => {
    const isFine = name.length <= longest && (name === names[index] || uses.get(name)!.length === 1);
    return isFine ? name : `${name.slice(0, longest - 9)}_${fingerprint(names[index]).slice(0, 8)}`;
  });
}

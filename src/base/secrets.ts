// The values of `@secret` options that this run has seen. A message of the function's own may quote one, so they are
// taken out of everything that magicli reports.

export const MASK = "***";

/** A shorter value would be found by chance in line numbers and in words. */
const SHORTEST = 3;
/** With `--each`, every record may have its own. */
const MOST_KEPT = 1000;

const secrets = new Set<string>();

export function keepSecret(value: unknown): void {
  if (typeof value === "object" && value !== null) return Object.values(value).forEach(keepSecret);
  if (value === undefined || typeof value === "boolean" || String(value).length < SHORTEST) return;
  secrets.add(String(value));
  if (secrets.size > MOST_KEPT) secrets.delete(secrets.values().next().value!);
}

export function withoutSecrets(text: string): string {
  const longestFirst = [...secrets].sort((a, b) => b.length - a.length);
  return longestFirst.reduce((masked, secret) => masked.replaceAll(secret, MASK), text);
}

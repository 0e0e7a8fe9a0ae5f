// Records whose keys come from users: no key may be read from, or written to, a prototype.

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Whether a value is what an object literal or JSON gives, and no instance of a class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;
}

/** The same, or an object that has no prototype at all. */
export function isDataObject(value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) || (isRecord(value) && Object.getPrototypeOf(value) === null);
}

export function getOwn<T>(record: Record<string, T> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function setOwn(record: object, key: string, value: unknown): void {
  if (key !== "__proto__") (record as Record<string, unknown>)[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Whether a value can have properties of its own. */
export function isHolder(value: unknown): value is Record<string, unknown> {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** `Object`, `Response`, `RegExp`… Unlike `instanceof`, it loads no class that Deno sets up lazily. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** A default that was read from the source is copied for each call, since the function may change what it is given. */
export function copyOfJson<T>(json: T): T {
  return isHolder(json) ? JSON.parse(JSON.stringify(json)) : json;
}

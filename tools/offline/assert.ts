// Offline stand-in for @std/assert: the assertions that the tests use, on top of node:assert.
import node from "node:assert/strict";

export function assert(condition: unknown, message?: string): asserts condition {
  node.ok(condition, message);
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  node.deepEqual(actual, expected, message);
}

export function assertMatch(actual: string, expected: RegExp, message?: string): void {
  node.match(actual, expected, message);
}

export function assertStringIncludes(actual: string, expected: string, message?: string): void {
  node.ok(actual.includes(expected), message ?? `${JSON.stringify(actual)} lacks ${JSON.stringify(expected)}`);
}

export function assertThrows(action: () => unknown, kind: new (...args: never[]) => Error, text = ""): void {
  node.throws(action, (error: Error) => error instanceof kind && error.message.includes(text));
}

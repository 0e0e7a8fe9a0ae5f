// `--dry-run`: shows a prepared call on one line, as JavaScript would have it.

import { Hole, valueOf } from "../args/call.ts";
import { hasSecrets, secretMembersIn } from "../args/values/secret_values.ts";
import { flagOf } from "../base/command_model.ts";
import { isDataObject, isHolder, isRecord, tagOf } from "../base/objects.ts";
import { MASK, withoutPrivateValues } from "../base/secrets.ts";
import { escapeControls } from "../base/text.ts";

import { productOf } from "../command/app.ts";
import { stepFlag } from "../command/results.ts";
import { inspected } from "../formats/inspected.ts";
import { isSequence } from "../io/output.ts";
import type { Prepared } from "./caller.ts";
import type { Job } from "./job.ts";

const LONGEST_BYTES = 16;

/** The plain values in a secret. They are masked where they stand, however short they are. */
function secretsIn({ binding: { form }, args }: Prepared): Set<unknown> {
  const leavesOf = (value: unknown): unknown[] =>
    isHolder(value) ? [value, ...Object.values(value).flatMap(leavesOf)] : [value];
  const secrets = form.options.filter(hasSecrets).flatMap((option) => {
    const value = valueOf(option, args);
    return option.secret ? leavesOf(value) : secretMembersIn(option.type, value).flatMap(([, each]) => leavesOf(each));
  });
  return new Set(secrets.filter((each) => each !== undefined && each !== null && typeof each !== "boolean"));
}

function shown(value: unknown, secrets: Set<unknown>): string {
  if (secrets.has(value)) return MASK;
  if (value instanceof Hole) return `<${value.option.memberOf?.key ?? value.option.name}>`;
  if (typeof value === "string") return JSON.stringify(withoutPrivateValues(value));
  if (Array.isArray(value)) return `[${value.map((item) => shown(item, secrets)).join(", ")}]`;
  if (value instanceof Uint8Array && value.length > LONGEST_BYTES) return `<${value.length} bytes>`;
  if (value instanceof URL || value instanceof Date) return JSON.stringify(value);
  if (isSequence(value)) return "<stream>";
  if (!isRecord(value) || tagOf(value) !== "Object") return inspected(value, { isOneLine: true });

  const keyOf = (key: string): string => /^[\w$]+$/.test(key) ? key : JSON.stringify(key);
  const members = Object.entries(value).map(([key, member]) => `${keyOf(key)}: ${shown(member, secrets)}`);
  return `${isDataObject(value) ? "" : `${Object(value).constructor.name} `}{${members.join(", ")}}`;
}

/** A step can be checked only on a result, so it is shown by its name alone. Its words may hold a secret. */
export function dryRunLine(
  { callee: { entry }, request: { steps }, caller: { app } }: Job,
  prepared: Prepared,
): string {
  const { call, binding: { form, inputs } } = prepared;
  const secrets = secretsIn(prepared);
  // What a procedure's library gets beside the input has such a name, and is no argument of the author's.
  const isOwn = (arg: unknown): boolean => !(arg instanceof Hole && arg.option.name.startsWith("#"));
  const listOf = (args: unknown[]): string => `(${args.filter(isOwn).map((each) => shown(each, secrets)).join(", ")})`;
  const keys = entry.node?.keys.length ? entry.node.keys : [entry.name || productOf(app).stem];
  const start = form.constructorSlots
    ? `new ${keys.slice(0, -1).join(".") || productOf(app).stem}${listOf(call.constructorArgs)}.${keys.at(-1)}`
    : keys.join(".");

  const ofProviders = [...inputs.keys()].filter(({ isForProvider }) => isForProvider)
    .map((option) => ` ${flagOf(option)}=${shown(valueOf(option, prepared.args), secrets)}`);
  const later = steps.map(({ name }) => ` ${stepFlag(name)}`);
  return escapeControls(withoutPrivateValues([start, listOf(call.args), ...ofProviders, ...later].join("")));
}

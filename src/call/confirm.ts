// Asks the question of a `@confirm` tag.
import { valueOf, withFlatMembers } from "../args/call.ts";
import { type Command, type Form, namesOf } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { Failure, UsageError } from "../base/errors.ts";
import { getOwn, isHolder } from "../base/objects.ts";
import { MASK } from "../base/secrets.ts";
import { escapeControls, findByName, shorten } from "../base/text.ts";
import { holdsSecret } from "../base/type.ts";
import { runtime } from "../host/runtime.ts";
import { askYesOrNo, canAsk } from "../io/questions.ts";
import type { Streams } from "../io/streams.ts";

function shownValue(value: unknown): string {
  if (Array.isArray(value)) return value.map(shownValue).join(", ");
  if (value instanceof Date || value instanceof URL) return value.toJSON();
  return isHolder(value) ? runtime.inspect(value, { isOneLine: true }) : String(value ?? "");
}

/** `{id}` becomes the value of the option `id`, and `{user.name}` a member of it. Any other braces stay. */
export function questionOf({ confirm }: Command, form: Form, given: Args): string {
  const args = withFlatMembers(form, given);
  return (confirm || "Are you sure?").replace(/\{([\w$.-]+)\}/g, (whole, path: string) => {
    const [name, ...keys] = path.split(".");
    const option = findByName(form.options, name, namesOf);
    if (!option) return whole;
    const member = form.options.find(({ memberOf }) => memberOf?.option === option.name && memberOf.key === keys[0]);
    const nearest = member ?? option;
    if (nearest.secret || holdsSecret(nearest.type)) return MASK;
    const start = valueOf(option, args) ?? option.default?.value;
    return shorten(shownValue(keys.reduce((value, key) => getOwn(Object(value), key), start)), 200);
  });
}

/** Throws unless the answer is yes. */
export async function confirm(command: Command, form: Form, args: Args, streams: Streams): Promise<void> {
  const question = questionOf(command, form, args);
  if (!canAsk(streams)) {
    throw new UsageError(
      `This command asks first, and there is no terminal. To say yes, add --yes: ${escapeControls(question)}`,
    );
  }
  if (!await askYesOrNo(question)) throw new Failure("The answer was no, so nothing was done.");
}

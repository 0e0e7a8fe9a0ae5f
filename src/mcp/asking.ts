// Puts the question of a `@confirm` to the person behind the host.

import type * as Core from "@modelcontextprotocol/server";
import { Failure } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { withoutSecrets } from "../base/secrets.ts";
import { fingerprint } from "../base/text.ts";
import type { Caller } from "../call/caller.ts";
import { questionOf } from "../call/confirm.ts";

type Request = Core.ServerContext["mcpReq"];

const CAPABILITIES = "io.modelcontextprotocol/clientCapabilities";

/** Ends a call that must ask first. The host then sends the same call again, with the answer. */
export class Question {
  readonly result: object;

  constructor(key: string, message: string) {
    const params = { mode: "form", message, requestedSchema: { type: "object", properties: {} } };
    this.result = { resultType: "input_required", inputRequests: { [key]: { method: "elicitation/create", params } } };
  }
}

/** A host that names no mode can show a form. */
function canAsk(server: Core.Server, { envelope }: Request): boolean {
  const { elicitation } = Object(envelope)[CAPABILITIES] ?? server.getClientCapabilities() ?? {};
  return isRecord(elicitation) && ("form" in elicitation || !("url" in elicitation));
}

/** A function's own `yes` is no answer here, since the model would give it. */
export function askingHost(server: Core.Server, request: Request): Caller["confirm"] {
  return (command, form, args) => {
    const question = withoutSecrets(questionOf(command, form, args));
    // An answer counts only for the very question that it was given to.
    const key = `confirm-${fingerprint(question)}`;
    const answer = request.inputResponses?.[key];
    if (Object(answer).action === "accept") return Promise.resolve();
    if (answer) throw new Failure("The answer was no, so nothing was done.");
    if (canAsk(server, request)) throw new Question(key, question);
    throw new Failure(
      `This tool asks a person first, and the host can't ask, so nothing was done. The server's line needs --yes for it: ${question}`,
    );
  };
}

// How warnings and questions behave when one command is called many times.
import type { Request } from "../../args/matching/request.ts";
import type { Streams } from "../../io/streams.ts";
import { type Manner, mannerOfOneCall } from "../job.ts";
import { EndOfRun } from "./tally.ts";

const MOST_WARNINGS = 10;

/** Many records may earn the same warning, so each is given once, and only the first few at all. */
function sparingly(warn: Manner["warn"]): Manner["warn"] {
  const warned = new Set<string>();
  return (message) => {
    if (warned.has(message) || warned.size > MOST_WARNINGS) return;
    warned.add(message);
    warn(warned.size > MOST_WARNINGS ? "There are more warnings, which are not shown." : message);
  };
}

/** Each command's question is asked for the first record, and the answer holds for all. A no ends the run. */
function askingOnce(confirm: Manner["confirm"], inputName: string): Manner["confirm"] {
  const answers = new Map<string, Promise<void>>();
  return (command, form, args) => {
    if (!answers.has(command.name)) {
      const question = `${command.confirm} (and likewise for each record of ${inputName})`;
      const answer = confirm({ ...command, confirm: question }, form, args);
      answers.set(command.name, answer.catch((cause) => Promise.reject(new EndOfRun(cause))));
    }
    return answers.get(command.name)!;
  };
}

export function mannerForEach(request: Request, streams: Streams): Manner {
  const { warn, confirm } = mannerOfOneCall(request, streams);
  const { each } = request.builtIns;
  return {
    warn: sparingly(warn),
    confirm: askingOnce(confirm, each && each !== "-" ? each : "stdin"),
    // Standard input is the records' own, or could be read only for the first call.
    readsStdin: false,
  };
}

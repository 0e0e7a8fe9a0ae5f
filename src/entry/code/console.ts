// `--repl`: a console on the runtime's own line editor. Its REPL would not serve, since each line must run in the providers.

import { orNothing } from "../../base/errors.ts";
import { memberNames } from "../../command/results.ts";
import { linesIn } from "../../formats/lines.ts";
import { cacheFolder, store } from "../../host/cache_folder.ts";
import { disk } from "../../host/files.ts";
import { runtime } from "../../host/runtime.ts";
import { fail } from "../../io/outcome.ts";
import type { Streams } from "../../io/streams.ts";
import { compileEvaluation, IMPORT, KEEP, Unfinished } from "./compile.ts";
import type { Session } from "./session.ts";

const MOST_REMEMBERED = 500;

/** The names that may follow, found without running any of the user's code but getters on the way. */
function completions({ scope, app }: Session, line: string): [string[], string] {
  const [typed] = /(?<![\w$.])[\w$.]*$/.exec(line)!;
  const path = typed.split(".");
  const last = path.pop()!;
  const top = (name: string): unknown =>
    name in scope ? scope[name] : app.wiring?.values.get(name) ?? Reflect.get(globalThis, name);
  const holder = orNothing(() => path.slice(1).reduce((value, key) => Object(value)[key], top(path[0])));
  const names = path.length
    ? memberNames(holder ?? {})
    : [...Object.getOwnPropertyNames(scope), ...app.wiring?.names ?? []];
  const fitting = [...new Set(names)].filter((name) => name.startsWith(last) && name !== IMPORT && name !== KEEP);
  return [fitting.map((name) => [...path, name].join(".")), typed];
}

/** Resolves to the exit status at the end of the input. From a pipe, the first failure ends it, as it would end a script. */
export async function openConsole(session: Session, streams: Streams): Promise<number> {
  const { createInterface } = runtime.builtIn<typeof import("node:readline")>("readline");
  const { stdin, stderr } = runtime.builtIn<NodeJS.Process>("process");
  const isTerminal = runtime.stdin.isTerminal();
  const historyFile = cacheFolder() && `${cacheFolder()}console_history`;
  const history = isTerminal && historyFile ? linesIn(disk.text(historyFile) ?? "") : [];
  const editor = createInterface({
    input: stdin,
    output: isTerminal ? stderr : undefined,
    terminal: isTerminal,
    history,
    historySize: MOST_REMEMBERED,
    completer: (line: string) => completions(session, line),
  });
  editor.on("history", (lines) => historyFile && store(historyFile, lines.join("\n")));

  let code = "";
  let isClosed = false;
  const prompt = (): void => {
    editor.setPrompt(code ? "… " : "> ");
    if (isTerminal && !isClosed) editor.prompt();
  };
  editor.on("close", () => isClosed = true).on("SIGINT", () => {
    if (!code && !editor.line) return editor.close();
    code = "";
    editor.write(null, { ctrl: true, name: "e" });
    editor.write(null, { ctrl: true, name: "u" });
    prompt();
  });

  prompt();
  for await (const line of editor) {
    code += `${line}\n`;
    try {
      if (code.trim()) await session.run(await compileEvaluation(code));
      code = "";
    } catch (error) {
      if (!(error instanceof Unfinished)) {
        if (!isTerminal) throw error;
        code = "";
        await fail(error, streams);
      }
    }
    prompt();
  }
  if (code.trim() && !isTerminal) await compileEvaluation(code);
  return 0;
}

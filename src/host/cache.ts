import { cacheFile, store } from "./cache_folder.ts";
import { disk, type Files } from "./files.ts";
import { fingerprint } from "./hash.ts";
import { withRemote } from "./remote.ts";
import { VERSION } from "./installation.ts";

/** A question that was asked of a file, and the fingerprint of its answer. */
type Fact = [question: keyof Files, url: string, answer: string];

interface Entry<T> {
  facts: Fact[];
  value: T;
}

const digest = (answer: unknown): string => answer === undefined ? "" : fingerprint(String(answer));

function recording(facts: Map<string, Fact>): Files {
  const answers = new Map<string, unknown>();
  const asking = <Question extends keyof Files>(question: Question) => (url: string) => {
    const key = question + url;
    // A missing remote file may still be on its way.
    if (!answers.has(key) || (answers.get(key) === undefined && !url.startsWith("file:"))) {
      answers.set(key, disk[question](url));
      facts.set(key, [question, url, digest(answers.get(key))]);
    }
    return answers.get(key) as ReturnType<Files[Question]>;
  };
  return { text: asking("text"), size: asking("size"), real: asking("real"), names: asking("names") };
}

/** An entry is a checksum, a line end and JSON. The checksum also covers the key. */
function read<T>(url: string, key: string): Entry<T> | undefined {
  const content = disk.text(url) ?? "";
  const json = content.slice(content.indexOf("\n") + 1);
  return content.startsWith(`${fingerprint(key + json)}\n`) ? JSON.parse(json) : undefined;
}

/**
 * The result of `compute`, remembered between runs for as long as every file that it read, or looked for and did not
 * find, is the same. Everything else that the result depends on must be in `inputs`.
 */
export async function cached<T>(inputs: unknown, compute: (files: Files) => Promise<T>): Promise<T> {
  const key = `${VERSION} ${fingerprint(JSON.stringify(inputs))}`;
  const url = cacheFile(key);
  const entry = url ? read<T>(url, key) : undefined;
  const holds = ([question, file, answer]: Fact): boolean => digest(disk[question](file)) === answer;
  if (entry && await withRemote(() => entry.facts.map(holds).every(Boolean))) return entry.value;

  const facts = new Map<string, Fact>();
  const value = await compute(recording(facts));
  const json = JSON.stringify({ facts: [...facts.values()], value });
  if (url) store(url, `${fingerprint(key + json)}\n${json}`);
  return value;
}

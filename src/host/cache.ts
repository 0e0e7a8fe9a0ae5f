// Remembers a result between runs for as long as every file that it was worked out from, or that was looked for in
// vain, is the same. Everything else that the result depends on must be in its inputs.
import { checksum } from "../base/checksum.ts";
import { remembering } from "../base/collections.ts";
import { cacheFile, store } from "./cache_folder.ts";
import { disk, type Files, stampOf } from "./files.ts";
import { CHECKOUT_CONFIG, OWN_FOLDER, VERSION } from "./installation.ts";
import { isInstalled, toPath } from "./paths.ts";
import { canRunDeno } from "./permissions.ts";
import { shortfalls, withRemote } from "./remote.ts";
import { runtime } from "./runtime.ts";

/** A question that was asked of a file, and the checksum of its answer. */
type Fact = [question: keyof typeof QUESTIONS, url: string, answer: string];

interface Entry<T> {
  facts: Fact[];
  /** Set where a download was missing, so that it is tried again. */
  expires?: number;
  /** It is from a run that was not allowed to download, and serves only such runs. */
  isPartial?: boolean;
  value: T;
}

const QUESTIONS = { ...disk, stamp: stampOf };
/** A checkout's code changes under one version. These are its parts that decide what is cached. */
const DECIDING_CODE = ["load/compiling", "load/resolution", "load/scripts", "signature", "swc"];

const LONGEST_INPUT = 200;

const digest = (answer: unknown): string => answer === undefined ? "" : checksum(String(answer));

/** A long text, such as a class's, may stand among the inputs thousands of times, and is gone through only once. */
function checksumOfAll(inputs: unknown): string {
  const shortened = remembering(checksum);
  const isLong = (value: unknown): value is string => typeof value === "string" && value.length > LONGEST_INPUT;
  return checksum(JSON.stringify(inputs, (_key, value) => isLong(value) ? shortened(value) : value));
}

/** Installed packages are many files that are seldom edited, so their times are noted in place of their content. */
function noteStamp(facts: Map<string, Fact>, url: string): void {
  const own = stampOf(url);
  // A file that is not there would change its folder's time by appearing.
  const stamped = own ? url : url.replace(/(?<=\/)[^/]+\/?$/, "");
  if (!facts.has(stamped)) facts.set(stamped, ["stamp", stamped, digest(own ?? stampOf(stamped))]);
}

/** The disk, with every question that is asked of it noted among the facts. */
function recording(facts: Map<string, Fact>): Files {
  const answers = new Map<string, unknown>();

  function ask(question: keyof Files, url: string): unknown {
    const key = question + url;
    // A missing remote file may still be on its way, so it is asked for again.
    const isSettled = answers.get(key) !== undefined || (answers.has(key) && url.startsWith("file:"));
    if (isSettled) return answers.get(key);

    const isStamped = question !== "names" && isInstalled(url);
    if (isStamped) noteStamp(facts, url);
    const answer = disk[question](url);
    answers.set(key, answer);
    const isLink = question === "real" && answer !== url;
    if (!isStamped || isLink) facts.set(key, [question, url, digest(answer)]);
    return answer;
  }

  const asking = <Question extends keyof Files>(question: Question) => (url: string) =>
    ask(question, url) as ReturnType<Files[Question]>;
  return { text: asking("text"), size: asking("size"), real: asking("real"), names: asking("names") };
}

/** A bundle has the checksum of its code. */
declare const MAGICLI_BUILD: string | undefined;

let build: string | undefined;

/** Tells this build of magicli from others of the same version. A checkout's is when its files last changed. */
function buildTag(): string {
  if (typeof MAGICLI_BUILD === "string") return MAGICLI_BUILD;
  const { list, stat } = runtime.files;
  const changed = (path: string): number => {
    if (!path.endsWith(".ts")) return list(path).reduce((sum, name) => sum + changed(`${path}/${name}`), 0);
    const { mtime, size } = stat(path);
    return Number(mtime) + size;
  };
  try {
    const isReadable = CHECKOUT_CONFIG && runtime.isAllowed({ name: "read", path: toPath(OWN_FOLDER) });
    return isReadable ? DECIDING_CODE.map((path) => changed(toPath(OWN_FOLDER) + path)).join() : OWN_FOLDER;
  } catch {
    return crypto.randomUUID();
  }
}

/** One place in the cache, and one attempt to fill it. */
class Slot<T> {
  readonly #key: string;
  readonly #url: string | undefined;
  readonly #facts = new Map<string, Fact>();
  readonly #shortfallsBefore = shortfalls.length;
  readonly files = recording(this.#facts);

  constructor(inputs: unknown) {
    build ??= buildTag();
    this.#key = `${VERSION} ${build} ${checksumOfAll(inputs)}`;
    this.#url = cacheFile(this.#key);
  }

  /** An entry is a checksum, a line end and JSON. The checksum also covers the key. */
  read(): Entry<T> | undefined {
    const content = this.#url ? disk.text(this.#url) ?? "" : "";
    const json = content.slice(content.indexOf("\n") + 1);
    const entry = content.startsWith(`${checksum(this.#key + json)}\n`) ? JSON.parse(json) : undefined;
    const isOutdated = entry?.expires < Date.now() || (entry?.isPartial && canRunDeno());
    return isOutdated ? undefined : entry;
  }

  /** Makes this entry depend on all that another one does. */
  adopt({ facts, expires, isPartial }: Omit<Entry<unknown>, "value">): void {
    for (const fact of facts) this.#facts.set(fact[0] === "stamp" ? fact[1] : fact[0] + fact[1], fact);
    if (expires) shortfalls.push(expires - Date.now());
    if (isPartial) shortfalls.push("not allowed");
  }

  get facts(): Fact[] {
    return [...this.#facts.values()];
  }

  write(value: T): T {
    const missing = [...new Set(shortfalls.slice(this.#shortfallsBefore))];
    const lifetime = Math.min(...missing.filter((each) => each !== "not allowed"));
    const isPartial = missing.includes("not allowed");
    if (!this.#url || lifetime === 0) return value;
    const expires = lifetime < Infinity ? Date.now() + lifetime : undefined;
    // A file that has the same text is still there.
    const facts = [...this.#facts.values()].filter(([question, url]) =>
      question !== "size" || !this.#facts.get(`text${url}`)?.[2]
    );
    const json = JSON.stringify({ facts, expires, isPartial, value });
    store(this.#url, `${checksum(this.#key + json)}\n${json}`);
    return value;
  }
}

/** The entries that are being worked out. One may use another, and then holds only as long as that does. */
const unfinished = new Set<Slot<unknown>>();

export async function cached<T>(inputs: unknown[], compute: (files: Files) => Promise<T>): Promise<T> {
  const slot = new Slot<T>(inputs);
  const entry = slot.read();
  const holds = ([question, url, answer]: Fact): boolean => digest(QUESTIONS[question](url)) === answer;
  // Every fact is asked about, so that all of the remote files are fetched at once.
  if (entry && await withRemote(() => entry.facts.map(holds).every(Boolean))) {
    for (const outer of unfinished) outer.adopt(entry);
    return entry.value;
  }
  unfinished.add(slot);
  const value = await compute(slot.files).finally(() => unfinished.delete(slot));
  for (const outer of unfinished) outer.adopt({ facts: slot.facts });
  return slot.write(value);
}

/** For local files alone. `seen` has the answers of earlier calls, for a series that asks the same again and again. */
export function cachedNow<T>(inputs: unknown[], compute: (files: Files) => T, seen: Map<string, string>): T {
  const slot = new Slot<T>(inputs);
  const entry = slot.read();
  const holds = ([question, url, answer]: Fact): boolean => {
    if (!seen.has(question + url)) seen.set(question + url, digest(QUESTIONS[question](url)));
    return seen.get(question + url) === answer;
  };
  return entry?.facts.every(holds) ? entry.value : slot.write(compute(slot.files));
}

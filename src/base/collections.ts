// Small helpers for lists and maps. Those that Node 20 lacks are not polyfills, because the user's code shares the globals.

/** Adds an item to the list that a map has for a key. */
export function append<Key, T>(map: Map<Key, T[]>, key: Key, item: T): void {
  const list = map.get(key);
  if (list) list.push(item);
  else map.set(key, [item]);
}

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** The first `count` items. The rest are never asked for. */
export function take<T>(items: Iterable<T>, count: number): T[] {
  const taken: T[] = [];
  for (const item of items) {
    taken.push(item);
    if (taken.length >= count) break;
  }
  return taken;
}

/** The first answer that `ask` gives. Later items are not asked about. */
export function firstOf<T, Answer>(
  items: Iterable<T>,
  ask: (item: T) => Answer | undefined | false | "",
): Answer | undefined {
  for (const item of items) {
    const answer = ask(item);
    if (answer) return answer;
  }
}

/** `start` and all that it leads to, at any depth: each once, the nearest first. */
export function reachable<T>(start: Iterable<T>, nextOf: (item: T) => Iterable<T>): T[] {
  const reached = new Set(start);
  for (const item of reached) for (const next of nextOf(item)) reached.add(next);
  return [...reached];
}

export function streamOf<T>(items: Iterable<T> | AsyncIterable<T>): ReadableStream<T> {
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: async () => void await iterator.return?.(),
  }, { highWaterMark: 0 });
}

/** A function that works out its answer once for each key. One that is kept for good should have a WeakMap. */
export function remembering<Key, Answer>(
  work: (key: Key) => Answer,
  answers: { has(key: Key): boolean; get(key: Key): Answer | undefined; set(key: Key, answer: Answer): unknown } =
    new Map(),
): (key: Key) => Answer {
  return (key) => {
    const known = answers.get(key);
    if (known !== undefined || answers.has(key)) return known as Answer;
    const answer = work(key);
    answers.set(key, answer);
    return answer;
  };
}

/** The first item of each key. `seen` has the keys that count as met already, and gains the new ones. */
export function distinctBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key, seen: Set<Key> = new Set()): T[] {
  const kept: T[] = [];
  for (const item of items) {
    const key = keyOf(item);
    if (!seen.has(key)) kept.push(item);
    seen.add(key);
  }
  return kept;
}

export function concat(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

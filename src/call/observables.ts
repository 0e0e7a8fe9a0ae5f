// An Observable, as RxJS and tRPC give one, is a stream that is closed with the pipe.

interface Observable {
  subscribe(
    observer: { next(item: unknown): void; error(error: unknown): void; complete(): void },
  ): { unsubscribe(): void };
}

export async function* itemsOf(observable: object): AsyncGenerator<unknown> {
  let waiting: unknown[] = [];
  let ending: { error?: unknown } | undefined;
  let wake = (): void => {};
  const end = (how: { error?: unknown }): void => {
    ending = how;
    wake();
  };
  const subscription = (observable as Observable).subscribe({
    next(item): void {
      waiting.push(item);
      wake();
    },
    error: (error) => end({ error }),
    complete: () => end({}),
  });

  try {
    while (waiting.length || !ending) {
      if (!waiting.length) await new Promise<void>((resolve) => wake = resolve);
      const items = waiting;
      waiting = [];
      yield* items;
    }
    if ("error" in ending) throw ending.error;
  } finally {
    subscription.unsubscribe();
  }
}

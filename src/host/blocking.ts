// Reads and writes that wait until a descriptor is ready. Another program, or Node compatibility, may have made a shared
// descriptor non-blocking.
const RETRY_MS = 2;

const { wait } = Atomics;

function wouldBlock(error: unknown): boolean {
  const { name, code } = Object(error);
  return name === "WouldBlock" || code === "EAGAIN";
}

export function whenReady<T>(attempt: () => T): T {
  while (true) {
    try {
      return attempt();
    } catch (error) {
      if (!wouldBlock(error)) throw error;
      wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

export async function whenReadyAsync<T>(attempt: () => Promise<T>): Promise<T> {
  while (true) {
    try {
      return await attempt();
    } catch (error) {
      if (!wouldBlock(error)) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

export function writeAll(file: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  while (bytes.length) {
    const written = whenReady(() => file.writeSync(bytes));
    if (written === bytes.length) return;
    bytes = bytes.subarray(written);
  }
}

// The line that tells a terminal what takes so long.
import { assertEquals } from "@std/assert";
import { runtime } from "../../src/host/runtime.ts";
import { whileDoingNow } from "../../src/host/waiting.ts";

/** The texts that a terminal shows in turn while the work is done. */
function shownDuring(work) {
  const { stderr, getEnv } = runtime;
  let written = "";
  const writeSync = (bytes) => (written += new TextDecoder().decode(bytes), bytes.length);
  Object.assign(runtime, { stderr: { isTerminal: () => true, writeSync }, getEnv: () => undefined });
  try {
    work();
  } finally {
    Object.assign(runtime, { stderr, getEnv });
  }
  return written.split("\r\x1b[K").slice(1);
}

const nested = (isSlow) => () => whileDoingNow("Loading", () => whileDoingNow("Reading", () => {}, isSlow));

Deno.test("slow work is named, then the work around it, and the line is cleared at the end", () => {
  assertEquals(shownDuring(nested(true)), ["Reading…", "Loading…", ""]);
});

Deno.test("quick work shows nothing", () => assertEquals(shownDuring(nested(false)), []));

// Loads the official SDK, which nothing but serving needs.
import type { App } from "../command/app.ts";
import { CARRIES_LIBRARIES } from "../host/installation.ts";
import { loadLibrary, prepareLibrary, requireUrl } from "../host/libraries.ts";
import { join } from "../host/paths.ts";
import type { Outcome } from "../io/outcome.ts";
import type { Streams } from "../io/streams.ts";
import { type Channel, channelOf } from "./channel.ts";
import { type Sdk, serve, type ServerLine } from "./server.ts";

const NAME = "@modelcontextprotocol/server";

export async function serveWithSdk(
  app: App,
  line: ServerLine,
  streams: Streams,
  channel: Channel = channelOf(streams),
): Promise<Outcome> {
  await prepareLibrary(NAME);
  // The copy that a bundle carries has both entries in one file.
  const sdk = loadLibrary<Sdk>(
    NAME,
    (url) => ({ ...requireUrl(url), ...(!CARRIES_LIBRARIES && requireUrl(join(url, "stdio.cjs"))) }),
  );
  return await serve(sdk, app, line, streams, channel);
}

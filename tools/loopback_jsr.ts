// As much of a JSR registry, on loopback, as `deno publish` and `deno run` need.
import type { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { CHECKOUT, deno, inTemporaryFolder } from "./task_support.ts";

type Files = Record<string, string | Uint8Array>;

export interface Registry extends AsyncDisposable {
  /** It is for the variable JSR_URL. */
  url: string;
  add(name: string, version: string, exports: Record<string, string>, files: Files): void;
  served: Files;
}

const BLOCK = 512;
const PACKAGE_ADDRESS = /^api\/scopes\/([^/]+)\/packages\/([^/]+)(?:\/versions\/([^/]+))?$/;

function untar(tar: Buffer): Files {
  const files: Files = {};
  const field = (start: number, length: number): string =>
    tar.toString("utf8", start, start + length).replace(/\0.*/s, "");
  for (let at = 0; tar[at];) {
    const size = parseInt(field(at + 124, 12), 8);
    files[field(at, 100).replace(/^\.?\//, "")] = tar.subarray(at + BLOCK, at + BLOCK + size);
    at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
  }
  return files;
}

function fileResponse(path: string, content: Files[string] | undefined): Response {
  if (content === undefined) return Response.json({ code: "notFound", message: path }, { status: 404 });
  const type = { ts: "typescript", json: "json" }[path.split(".").at(-1)!] ?? "javascript";
  return new Response(content as BodyInit, { headers: { "content-type": `application/${type}` } });
}

const TWO_DAYS_MS = 2 * 24 * 60 * 60 * 1000;

/** Deno refuses a version that is less than a day old, so by default these are older. */
export function serveRegistry(createdAt: Date = new Date(Date.now() - TWO_DAYS_MS)): Registry {
  const served: Files = {};
  const add: Registry["add"] = (name, version, exports, files) => {
    const manifest: Record<string, object> = {};
    for (const [path, content] of Object.entries(files)) {
      served[`${name}/${version}/${path}`] = content;
      manifest[`/${path}`] = {
        size: content.length,
        checksum: `sha256-${createHash("sha256").update(content).digest("hex")}`,
      };
    }
    served[`${name}/meta.json`] = JSON.stringify({ versions: { [version]: { createdAt } } });
    served[`${name}/${version}_meta.json`] = JSON.stringify({ exports, manifest });
  };

  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const path = new URL(request.url).pathname.slice(1);
    const [, scope, name, version] = PACKAGE_ADDRESS.exec(path) ?? [];
    if (request.method === "POST" && version) {
      const files = untar(gunzipSync(await request.bytes()));
      const { exports } = JSON.parse(String(files["deno.json"]));
      add(`@${scope}/${name}`, version, typeof exports === "string" ? { ".": exports } : exports, files);
      return Response.json({ id: "task", status: "success", error: null });
    }
    return name && !version ? Response.json({ latestVersion: null }) : fileResponse(path, served[path]);
  });
  return { url: `http://127.0.0.1:${server.addr.port}/`, add, served, [Symbol.asyncDispose]: () => server.shutdown() };
}

/** Publishes both packages there: those in a folder, or else ones that are built for the purpose. */
export function publishTo({ url }: Registry, packed?: string): Promise<void> {
  return inTemporaryFolder(async (folder) => {
    const run = (script: string, ...args: string[]): Promise<void> =>
      deno(["run", "-A", join(CHECKOUT, "tools", script), ...args], { env: { JSR_URL: url }, stdout: "null" });
    if (!packed) await run("pack_jsr.ts", `--output=${folder}`);
    await run("publish.ts", `--from=${packed ?? folder}`, "--token=none", "--no-provenance", "--quiet");
  });
}

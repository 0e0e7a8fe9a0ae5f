// Servers on loopback: for plain files, for one npm package, and as much of a JSR registry as `deno publish` and `deno run` need.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

function serve(handle) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handle);
  return { url: `http://127.0.0.1:${server.addr.port}/`, [Symbol.asyncDispose]: () => server.shutdown() };
}

function fileResponse(path, content) {
  if (content === undefined) return Response.json({ code: "notFound", message: path }, { status: 404 });
  const type = path.endsWith(".ts") ? "typescript" : path.endsWith(".json") ? "json" : "javascript";
  return new Response(content, { headers: { "content-type": `application/${type}` } });
}

export function serveFiles(files) {
  return serve(({ url }) => fileResponse(url, files[new URL(url).pathname.slice(1)]));
}

/** An npm registry with one package, made by `npm pack` from a folder. */
export function serveNpmPackage(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const { name, version } = manifest;
  const packed = String(execSync("npm pack --silent --ignore-scripts", { cwd: folder })).trim();
  const archive = readFileSync(join(folder, packed));
  const shasum = createHash("sha1").update(archive).digest("hex");
  return serve(({ url }) =>
    url.endsWith(".tgz") ? new Response(archive) : Response.json({
      name,
      "dist-tags": { latest: version },
      time: { [version]: "2020-01-01T00:00:00Z" },
      versions: { [version]: { ...manifest, hasInstallScript: true, dist: { tarball: `${url}.tgz`, shasum } } },
    })
  );
}

function untar(tar) {
  const files = {};
  const field = (start, length) => tar.toString("utf8", start, start + length).replace(/\0.*/s, "");
  for (let at = 0; tar[at];) {
    const size = parseInt(field(at + 124, 12), 8);
    files[field(at, 100).replace(/^\.?\//, "")] = tar.subarray(at + 512, at + 512 + size);
    at += 512 + Math.ceil(size / 512) * 512;
  }
  return files;
}

export function serveRegistry() {
  const served = {};
  function add(name, version, exports, files) {
    const manifest = {};
    for (const [path, content] of Object.entries(files)) {
      served[`${name}/${version}/${path}`] = content;
      manifest[`/${path}`] = {
        size: content.length,
        checksum: `sha256-${createHash("sha256").update(content).digest("hex")}`,
      };
    }
    served[`${name}/meta.json`] = JSON.stringify({ versions: { [version]: {} } });
    served[`${name}/${version}_meta.json`] = JSON.stringify({ exports, manifest });
  }

  const server = serve(async (request) => {
    const path = new URL(request.url).pathname.slice(1);
    const [, scope, name, version] = /^api\/scopes\/([^/]+)\/packages\/([^/]+)(?:\/versions\/([^/]+))?$/.exec(path) ??
      [];
    if (request.method === "POST" && version) {
      const files = untar(gunzipSync(await request.bytes()));
      const { exports } = JSON.parse(files["deno.json"].toString());
      add(`@${scope}/${name}`, version, typeof exports === "string" ? { ".": exports } : exports, files);
      return Response.json({ id: "task", status: "success", error: null });
    }
    return name && !version ? Response.json({ latestVersion: null }) : fileResponse(path, served[path]);
  });
  return { ...server, add, served };
}

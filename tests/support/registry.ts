// Servers on loopback: for plain files, for one npm package, and for JSR.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export { serveRegistry } from "../../tools/loopback_jsr.ts";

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

// The lists that a sandbox's permissions are made from.
import { assertEquals } from "@std/assert";
import { listFlag, mergedFlags, pathsOf } from "../../src/host/deno/fence.ts";
import { isWithin, linksToDeny } from "../../src/load/sandbox/symbolic_links.ts";

Deno.test("a path with a comma in it stays one path", () => {
  const flag = listFlag("--allow-read", ["/a,b", "/c"]);
  assertEquals([flag, pathsOf("--allow-read", [flag, "--allow-write=/d"])], ["--allow-read=/a,,b,/c", ["/a,b", "/c"]]);
});

Deno.test("a bare flag covers all, and lists of one flag are joined", () => {
  const flags = ["--allow-read=/a", "--allow-net=a.example", "--allow-read=/b", "--allow-net"];
  assertEquals(mergedFlags(flags), ["--allow-read=/a,/b", "--allow-net"]);
  assertEquals([pathsOf("--allow-net", flags), pathsOf("--allow-write", flags)], [undefined, []]);
});

Deno.test("a link is closed if it leads out, to nothing, or to a folder that has such a link", () => {
  const links = [
    { url: "file:///app/near", real: "file:///app/src" },
    { url: "file:///app/data/out", real: "file:///application" },
    { url: "file:///app/around", real: "file:///app/data" },
    { url: "file:///app/broken" },
  ];
  assertEquals(
    linksToDeny(links, (real) => isWithin(real, ["file:///app"])).sort(),
    ["file:///app/around", "file:///app/broken", "file:///app/data/out"],
  );
});

// Declares swc as the library's dependency. A program that may only read can't fetch it later, so Deno must install it
// beforehand, and `deno compile` must embed it. Deno does both for an import that it can see, even one that never runs.
void (() => import("@swc/wasm"));

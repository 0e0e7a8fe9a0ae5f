// Declares what the library needs to read types. A program that may only read can't fetch them later, so Deno must
// install them beforehand, and `deno compile` must embed them. Deno does both for an import that it can see, even one
// that never runs.
void (() => [import("@swc/wasm"), import("get-tsconfig"), import("resolve-pkg-maps"), import("semver")]);

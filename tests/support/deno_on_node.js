// As much of `Deno` as the library's tests use, for running them on Node. The bundler puts it in the place of that name.
import { test } from "node:test";
import { pathToFileURL } from "node:url";

export const onNode = {
  test: (name, options, body = options) => test(name, { skip: options.ignore }, () => body()),
  env: {
    get: (name) => process.env[name],
    has: (name) => name in process.env,
    set: (name, value) => process.env[name] = value,
  },
  build: { os: process.platform === "win32" ? "windows" : process.platform },
  mainModule: pathToFileURL(process.argv[1]).href,
  get exitCode() {
    return process.exitCode ?? 0;
  },
};

export const onUnload = (_event, listener) => process.on("exit", listener);

#!/usr/bin/env -S deno run -A
import { main } from "./src/entry/command.ts";

main();

/**
 * The `magicli` command: runs the functions of any JavaScript or TypeScript module from a shell.
 *
 * ```sh
 * deno run -A jsr:@magicli/cli ./mod.ts --help
 * deno run -A jsr:@magicli/cli ./mod.ts sum --a=4 --b=2
 * ```
 *
 * @module
 */
import { main } from "@magicli/core/cli";

main();

// `--build`: turns a module into a tool of its own.
import { Failure, messageOf, UsageError } from "../base/errors.ts";
import { escapeControls, quote } from "../base/text.ts";
import { denoCompile, isThisPlatform } from "../host/deno/compile.ts";
import { disk, isFolder } from "../host/files.ts";
import { join, stemOf, toPath, toUrl } from "../host/paths.ts";
import { canRunDeno } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { divertStdout } from "../host/user_output.ts";
import type { Streams } from "../io/streams.ts";
import { WITH_DENO } from "../load/downloads.ts";
import type { Target } from "../load/target.ts";
import { warnOn } from "../pipeline/outcome.ts";
import { gapWarnings } from "./gaps.ts";
import { portableOf } from "./portable.ts";
import { scriptFor } from "./script.ts";

export interface Building {
  output: string;
  /** For `deno compile`. */
  platform?: string;
  withMcp?: boolean;
  /** Files and folders to carry, which no tracer could find. */
  includes: string[];
}

async function executableOf(script: string, { output, platform }: Building, { stderr }: Streams): Promise<Uint8Array> {
  const { files } = runtime;
  // Its name is the program's, where no manifest gives one.
  const name = stemOf(toUrl(output)).replace(/[^\w.-]/g, "_").slice(0, 80);
  const folder = files.makeTemporaryFolder();
  try {
    files.write(`${folder}/${name}.js`, script);
    if (await denoCompile(folder, ["--output=built.exe", `./${name}.js`], platform) !== undefined) {
      return files.readBytes(`${folder}/built.exe`);
    }
  } finally {
    files.remove(folder);
  }
  if (!isThisPlatform(platform)) {
    throw new Failure(`Deno's base binary for ${quote(platform!)} could not be downloaded.`);
  }
  await stderr.write(
    "Deno's base binary could not be downloaded, so this is the portable form, which needs bash and tar.\n",
  );
  const start = `exec "$__folder/deno" run -A -q --no-config --no-lock "$__folder/${name}.js" "$@"`;
  return portableOf({ files: { [`${name}.js`]: new TextEncoder().encode(script) }, start, name });
}

/** A file that is there stays as it is until the new one is whole. */
function replace(output: string, content: string | Uint8Array): void {
  const { files } = runtime;
  const draft = `${output}.${crypto.randomUUID()}`;
  try {
    files.makeFolder(toPath(join(toUrl(output), "./")));
    files.write(draft, content, 0o755);
    files.rename(draft, output);
  } catch (error) {
    if (disk.size(toUrl(draft)) !== undefined) files.remove(draft);
    throw new Failure(`Cannot write ${quote(output)}: ${messageOf(error)}`);
  }
}

export async function build(target: Target, building: Building, streams: Streams): Promise<void> {
  const { output, platform, withMcp = false } = building;
  if (!canRunDeno()) throw new Failure(`--build needs Deno. Use ${WITH_DENO}.`);
  const url = disk.real(toUrl(output));
  const isScript = /\.m?js$/.test(output);
  const overwriting = (): UsageError =>
    new UsageError(`${quote(output)} is a source file, so it is not overwritten. Name another output.`);
  if (url === target.specifier) throw overwriting();
  if (/\.([cm]?tsx?|cjs|jsx|jsonc?)$/.test(output) || /[/\\]$/.test(output) || isFolder(url)) {
    throw new UsageError(
      `${
        quote(output)
      } can't be the output. Name a .js or .mjs file for a script, or a file with no such ending for an executable.`,
    );
  }
  if (platform && isScript) throw new UsageError("--target is for an executable. A script runs on every platform.");

  divertStdout();
  const script = await scriptFor(target, withMcp, streams);
  if (script.inputs.includes(url)) throw overwriting();
  for (const warning of gapWarnings(script)) await warnOn(streams)(escapeControls(warning));
  replace(output, isScript ? script.code : await executableOf(script.code, building, streams));
  await streams.stderr.write(`Wrote ${escapeControls(output)}\n`);
}

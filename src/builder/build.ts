// `--build`: turns a module into a tool of its own, which behaves as the module did, or else says why it can't.
import { Failure, messageOf, UsageError } from "../base/errors.ts";
import { escapeControls, quote } from "../base/text.ts";
import { denoCompile, isThisPlatform } from "../host/deno/compile.ts";
import { disk, isFolder } from "../host/files.ts";
import { IS_WINDOWS, join, stemOf, toPath, toUrl } from "../host/paths.ts";
import { canRunDeno } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { divertStdout } from "../host/user_output.ts";
import { whileDoingNow } from "../host/waiting.ts";
import { warnOn } from "../io/outcome.ts";
import type { Streams } from "../io/streams.ts";
import { WITH_DENO } from "../load/downloads.ts";
import type { Target } from "../load/target.ts";
import { EXECUTABLE_VARIABLE } from "./facts.ts";
import { portableOf } from "./portable.ts";
import { type Script, scriptFor, type Scripting } from "./script.ts";
import { flagsForDeno, tryScript } from "./trial.ts";

export interface Building {
  output: string;
  /** For `deno compile`. */
  platform?: string;
  withMcp?: boolean;
  /** Files and folders to carry, which no tracer could find. */
  includes: string[];
  /** Packages that the tool is to find beside itself. */
  externals: string[];
  wiring?: Scripting["wiring"];
}

const isScriptName = (output: string): boolean => /\.m?js$/.test(output);

/** The path that is written. Windows runs an executable only if its name ends in `.exe`. */
function outputPath({ output, platform }: Pick<Building, "output" | "platform">): string {
  const isForWindows = platform ? platform.includes("windows") : IS_WINDOWS;
  return isForWindows && !isScriptName(output) && !/\.exe$/i.test(output) ? `${output}.exe` : output;
}

async function executableOf(script: Script, { output, platform }: Building, { stderr }: Streams): Promise<Uint8Array> {
  const { files } = runtime;
  // Its name is the program's, where no manifest gives one.
  const name = stemOf(toUrl(output)).replace(/[^\w.-]/g, "_").slice(0, 80);
  const flags = flagsForDeno(script);
  const folder = files.makeTemporaryFolder();
  try {
    files.write(`${folder}/${name}.js`, script.code);
    const log = await denoCompile(folder, [...flags, "--output=built.exe", `./${name}.js`], platform);
    if (log !== undefined) return files.readBytes(`${folder}/built.exe`);
  } finally {
    files.remove(folder);
  }
  if (!isThisPlatform(platform)) {
    throw new Failure(`Deno's base binary for ${quote(platform!)} could not be downloaded.`);
  }
  await stderr.write(
    "Deno's base binary could not be downloaded, so this is the portable form, which needs bash and tar.\n",
  );
  const run = `"$__folder/deno" run -A -q --no-config --no-lock ${flags.join(" ")} "$__folder/${name}.mjs" "$@"`;
  const start = `${EXECUTABLE_VARIABLE}=$0 exec ${run}`;
  return portableOf({ files: { [`${name}.mjs`]: new TextEncoder().encode(script.code) }, start, name });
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

/** What a script, a compiled executable and a portable one have in them. */
const MARKS = /\/\/ Built by magicli \d|# A program with its own Deno\./;

function refuseOthersFile(output: string): void {
  if (!disk.size(toUrl(output))) return;
  const { Buffer } = runtime.builtIn<typeof import("node:buffer")>("buffer");
  const text = Buffer.from(runtime.files.readBytes(output)).toString("latin1");
  if (MARKS.test(isScriptName(output) ? text.slice(0, 200) : text)) return;
  throw new UsageError(
    `${quote(output)} was not written by a build, so it is not overwritten. Name another output, or delete it.`,
  );
}

function checkOutput({ output, platform, externals }: Building): void {
  if (externals.length && !isScriptName(output)) {
    throw new UsageError("--external is for a script, beside which npm installs the package. Name a .js or .mjs file.");
  }
  if (/\.([cm]?tsx?|cjs|jsx|jsonc?)$/.test(output) || /[/\\]$/.test(output) || isFolder(toUrl(output))) {
    const remedy = "Name a .js or .mjs file for a script, or a file with no such ending for an executable.";
    throw new UsageError(`${quote(output)} can't be the output. ${remedy}`);
  }
  if (platform && isScriptName(output)) {
    throw new UsageError("--target is for an executable. A script runs on every platform.");
  }
}

export async function build(target: Target, building: Building, streams: Streams): Promise<void> {
  const { platform, includes, withMcp = false } = building;
  if (!canRunDeno()) throw new Failure(`--build needs Deno. Use ${WITH_DENO}.`);
  checkOutput(building);
  const output = outputPath(building);
  const isExecutable = !isScriptName(output);
  refuseOthersFile(output);

  divertStdout();
  const script = await scriptFor(target, {
    output: toUrl(output),
    includes,
    externals: building.externals,
    withMcp,
    isExecutable,
    wiring: building.wiring,
  }, streams);

  if (script.carried?.platform && !isThisPlatform(platform)) {
    throw new Failure(
      `The tool has a native addon for ${script.carried.platform}, so it can't be built for ${quote(platform!)}.`,
    );
  }
  for (const warning of script.warnings) await warnOn(streams)(escapeControls(warning));
  const caution = whileDoingNow("Trying the tool", () => tryScript(script, isExecutable), true);
  if (caution) await warnOn(streams)(escapeControls(caution));
  replace(output, isExecutable ? await executableOf(script, building, streams) : script.code);
  await streams.stderr.write(
    [...script.account, `Wrote ${output}`].map((line) => `${escapeControls(line)}\n`).join(""),
  );
}

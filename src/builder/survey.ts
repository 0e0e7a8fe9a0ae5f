// Runs a target once, to learn what a built tool must carry: its options, its commands and their signatures.
import { take } from "../base/collections.ts";
import type { MagicliOptions } from "../base/config.ts";
import { UsageError } from "../base/errors.ts";
import type { Module } from "../base/module.ts";
import { type FunctionRef, hasSchemas, parametersOf, placesIn } from "../base/signature.ts";
import { openApp } from "../command/app.ts";
import { MOST_COMMANDS } from "../command/catalog.ts";
import { signatureRef } from "../command/entry.ts";
import { beforeStep, type Export, functionsBelow, refOf } from "../command/exports.ts";
import { worksBothWays } from "../command/reflect.ts";
import { withSchemas } from "../command/schemas/with_schemas.ts";
import { toSettings } from "../command/settings.ts";
import { type ProviderFacts, readProviders, Wiring } from "../command/wiring.ts";
import { disk } from "../host/files.ts";
import { CHECKOUT_CONFIG } from "../host/installation.ts";
import { provideModule } from "../host/module_hooks.ts";
import { join, toPath } from "../host/paths.ts";
import type { Streams } from "../io/streams.ts";
import type { Import } from "../load/compiling/compiled.ts";
import { literalText } from "../load/compiling/syntax.ts";
import { parseFile } from "../load/compiling/transpile.ts";
import { openLoader } from "../load/hooks/loader.ts";
import { load, loadBeside, loading } from "../load/load.ts";
import { givenModule, hasExports, packageTargetOf, targetAt } from "../load/main_script.ts";
import type { Plan } from "../load/plan.ts";
import { Resolver } from "../load/resolution/resolve.ts";
import type { Target } from "../load/target.ts";
import { signaturesOf } from "../signature/cached_signatures.ts";
import { extractResults } from "../signature/read_signatures.ts";
import { argumentsOf, hasNode } from "../swc/ast.ts";
import { allCommands, keyOf, tableOf } from "./signature_table.ts";

export interface Survey {
  /** The script that calls `magicli()`, if the target is one. */
  script?: string;
  options: MagicliOptions;
  module: Module;
  /** What the bundle imports for the module. It is missing where the options hold the exports. */
  specifier?: string;
  /** The file of `--with`. */
  beside?: Module;
}

export function isMagicli({ specifier, url }: Import): boolean {
  const isCheckout = CHECKOUT_CONFIG !== undefined && url === join(CHECKOUT_CONFIG, "mod.ts");
  return isCheckout ||
    [specifier, url ?? ""].some((each) => /^((jsr:\/?)?@magicli\/core|(npm:)?magicli)(@[^/]*)?$/.test(each));
}

function importsMagicli(url: string): boolean {
  if (!disk.text(url)?.includes("magicli")) return false;
  const resolver = new Resolver(disk);
  return hasNode(parseFile(resolver, url).body, (node) => {
    const isCall = node.callee?.type === "Import" || node.callee?.value === "require";
    const named = node.type === "TsExternalModuleReference" ? node.expression : node.source;
    const specifier = literalText(isCall ? argumentsOf(node)[0] : named);
    return specifier && isMagicli({ specifier, url: resolver.resolve(specifier, url, "code") });
  });
}

/** A script that imports magicli runs as the main one, with a `magicli()` that only notes its options. */
async function surveyScript(target: Target): Promise<Survey> {
  const script = target.specifier;
  let options: MagicliOptions | undefined;
  const magicli = (given: MagicliOptions = {}): void => {
    options ??= given;
  };
  const recorder = join(script, "./magicli-recorder.cjs");
  provideModule(toPath(recorder), Object.assign(magicli, { magicli, default: magicli, run: undefined }));
  const loader = await openLoader(script, {
    isMain: true,
    substitute: (specifier, url) => isMagicli({ specifier, url }) ? recorder : undefined,
  });

  const { exports } = await loader.load();
  const own: Module = { exports, url: script, manifest: target.manifest! };
  if (!options) return { options: {}, module: own, specifier: script };
  const url = options.with && (await targetAt(String(options.with), script, "with")).specifier;
  const beside = url ? { exports: (await loader.load(url)).exports, url, manifest: () => ({}) } : undefined;
  // This throws for options that are wrong.
  toSettings(options);
  const { module, modulePath } = options;
  const isOwnModule = Boolean(module) || hasExports(exports);
  const byDefault = isOwnModule || modulePath ? undefined : packageTargetOf(script);
  const other = modulePath ? await targetAt(String(modulePath), script) : byDefault;
  const found = { script, options, beside, specifier: module ? undefined : other?.specifier ?? script };
  if (module) return { ...found, module: givenModule(module, other) };
  if (!other?.specifier.startsWith("file:")) return { ...found, module: other ? await load(other) : own };
  const loaded = await loader.load(other.specifier);
  return { ...found, module: { exports: loaded.exports, url: other.specifier, manifest: other.manifest! } };
}

export async function survey(target: Target, wiring?: { file: Target; plan: Plan }): Promise<Survey> {
  const { specifier } = target;
  const mayBeScript = specifier.startsWith("file:") && importsMagicli(specifier);
  if (mayBeScript && wiring) throw new UsageError("A script that calls magicli() names its file in the option with.");
  if (mayBeScript) return await loading(target, () => surveyScript(target));
  const beside = wiring && await loadBeside(wiring.file, target, wiring.plan);
  return { options: {}, module: await load(target, wiring?.plan), specifier, beside };
}

/** An instance's fields are values that can be named, unless the source says that they are private. */
function fieldRefs(nodes: Export[]): FunctionRef[] {
  const instances = new Set(
    nodes.flatMap(({ parent }) => parent && Object.getPrototypeOf(parent.value) !== Object.prototype ? parent : []),
  );
  return [...instances].flatMap(({ value, path }) =>
    Array.isArray(value)
      ? []
      : Object.keys(value).filter((key) => typeof Object.getOwnPropertyDescriptor(value, key)!.value !== "function")
        .map((key) => ({ path: [...path, key], text: "" }))
  );
}

/** The objects that hold commands, whose comments help shows. */
function groupRefs(nodes: Export[]): FunctionRef[] {
  const above = ({ parent }: Export): Export[] => parent?.keys.length ? [parent, ...above(parent)] : [];
  return nodes.flatMap(above).filter(({ value }) => typeof value !== "function").map(refOf);
}

/** Each way in which a command line may call a function: as it is, with `new`, or without. */
function waysToCall(node: Export): Export[] {
  if (!worksBothWays(node.value)) return [node, beforeStep(node)];
  return [true, false].map((constructs) => ({ ...node, constructs }));
}

/** Reads every signature, those of hidden commands and of classes too. The table and the results are JSON. */
export async function tablesOf(
  { module, options, beside }: Survey,
  streams: Streams,
): Promise<[table: string, results: string, files: string[], providers?: ProviderFacts]> {
  const providers = beside && await readProviders(beside, signaturesOf(beside, streams));
  const supplied = beside && new Wiring(beside, providers!).names;
  const signatures = signaturesOf(module, streams);
  const { catalog, settings } = openApp({ module, settings: toSettings(options), signatures });
  const root = catalog.root.node!;
  const nodes = take(functionsBelow(root, settings, true), MOST_COMMANDS);
  const entries = allCommands(catalog);
  const functions = [...typeof root.value === "function" ? [root] : [], ...nodes];
  const all = [
    ...functions.flatMap(waysToCall).map(refOf),
    ...entries.map(signatureRef),
  ];
  const refs = [
    ...new Map([...all, ...groupRefs(nodes), ...fieldRefs(nodes)].map((ref) => [keyOf(ref), ref])).values(),
  ];

  const infos = await signatures.functions(refs.map((ref) => ({ ...ref, supplied })), "with results");
  for (const [at, info] of infos.entries()) {
    const [, needsChecker] = hasSchemas(info) ? await withSchemas(info, module) : [];
    if (needsChecker) {
      [infos[at]] = await signatures.functions([{ ...refs[at], supplied, asksChecker: true }], "with results");
    }
  }
  const { functions: outlined, ...about } = await signatures.outline(refs, true);
  const { roots, shapes } = await extractResults(
    disk,
    module,
    refs.map((ref) => ref.isProcedure ? { path: ["#"], text: "" } : ref),
  );
  const table = tableOf(
    outlined.filter(({ index }) =>
      refs[index].text || refs[index].isProcedure || infos[index].private || infos[index].description
    )
      .map(({ index, ...summary }) => [keyOf(refs[index]), { info: infos[index], summary, result: roots[index] }]),
    about,
  );
  const files = new Set(placesIn(infos.flatMap(parametersOf)).flatMap(({ file }) => file ?? []));
  return [JSON.stringify(table), JSON.stringify(shapes), [...files], providers];
}

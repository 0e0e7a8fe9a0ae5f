// The way in to this folder: answers a request that is not a call, by gathering what is to be shown for a renderer.
import { hasLeftovers, type Request } from "../args/matching/request.ts";
import type { Command, Product } from "../base/command_model.ts";
import { UsageError } from "../base/errors.ts";
import { asFlag, shellWord } from "../base/text.ts";
import { type App, launcherOf, productOf } from "../command/app.ts";
import { type Entry, isRunnable, toEntry } from "../command/entry.ts";
import { isLargeGroup, listBelow, overviewBelow, rowsOf } from "../command/listing.ts";
import { readCommands } from "../command/read_command.ts";
import { isPublished, shownNames } from "../command/shown_names.ts";
import type { Sink } from "../io/streams.ts";
import { renderHelp, startOf } from "./help.ts";
import { type Page, pageFor } from "./layout.ts";
import { renderMarkdown } from "./markdown.ts";
import { renderPlainHelp } from "./plain_help.ts";
import { inputSchema } from "./schema.ts";
import { completionScript } from "./scripts.ts";
import { stepHelp } from "./step_help.ts";
import { noSuchCommand } from "./unknown_command.ts";

export { explained } from "./explain.ts";

/** The entry whose commands a page lists. As in magicli 0.2.1, a command's own page leaves out a few that hang on it. */
function scopeOf(app: App, { entry, command }: Request): Entry | undefined {
  if (entry === app.catalog.root || !command || isLargeGroup(app, entry)) return entry;
  return entry.config.commands && toEntry(entry.name, undefined, entry.config);
}

async function pageOf(app: App, request: Request, page: Page): Promise<string> {
  const { entry, command } = request;
  const product = productOf(app);
  const scope = scopeOf(app, request);
  const listing = scope && await overviewBelow(app, scope);
  if (command?.documented || listing?.isDocumented) {
    const [withResults] = command ? await readCommands(app, [entry], "with results") : [];
    return await renderHelp(app, { entry, product, command: withResults, listing }, page);
  }
  const isRoot = entry === app.catalog.root;
  const description = isRoot ? product.description ?? listing?.description : entry.config.description;
  return renderPlainHelp({ product, isRoot, description, command, listing }, page);
}

export async function help(app: App, request: Request, stdout: Sink): Promise<string> {
  const { entry, command, steps, builtIns } = request;
  const page = pageFor(stdout, app.settings.plain, !builtIns.help || builtIns.isBrief);
  const ofStep = command && steps.length ? await stepHelp(app, request, page) : undefined;
  if (ofStep) return ofStep;
  // Looking through a large package's exports takes longer than loading it. They change only with its files.
  const isFixed = app.launcher && isPublished(app.module) && app.signatures.remember;
  if (!isFixed) return await pageOf(app, request, page);
  const question = [app.launcher, entry.name, Boolean(command), Object.keys(entry.node?.value ?? {}), page];
  return await app.signatures.remember!(question, () => pageOf(app, request, page));
}

interface Reference {
  product: Product;
  commands: Command[];
  /** The name that help shows for each of the commands. */
  names: string[];
  cut: boolean;
}

/** The entry's own command and every one below it. */
async function everything(app: App, top: Entry): Promise<Reference> {
  const { commands: rows, description, cut } = await listBelow(app, top);
  const listed = [{ entry: top, name: top.name, shownName: undefined }, ...rows].filter(({ entry }) =>
    isRunnable(entry)
  );
  const all = await readCommands(app, listed.map(({ entry }) => entry));
  const names = listed.flatMap(({ entry, name, shownName }, at) => {
    if (!all[at]) return [];
    return entry === top && all[at].documented ? shownNames(app, [top]) : shownName ?? name;
  });
  const product = productOf(app);
  const commands = all.filter((command) => command !== undefined);
  return { product: { ...product, description: product.description ?? description }, commands, names, cut };
}

async function helpJson(app: App, entry: Entry): Promise<string> {
  const { product: { name = null, version = null, description = "" }, commands, cut } = await everything(app, entry);
  const described = commands.map((command) => ({
    name: command.name,
    description: command.description ?? "",
    inputSchema: inputSchema(command),
  }));
  return `${JSON.stringify({ name, version, description, commands: described, cut: cut || undefined }, null, 2)}\n`;
}

async function helpMarkdown(app: App, entry: Entry): Promise<string> {
  const { product, commands, names, cut } = await everything(app, entry);
  const launcher = launcherOf(app).map(shellWord).join(" ");
  return renderMarkdown(product, launcher, commands.map((command, at) => ({ ...command, name: names[at] })), cut);
}

function version(app: App, entry: Entry): string {
  const text = entry.config.version ?? productOf(app).version;
  if (text === undefined) throw new UsageError("There is no version to show: this module is not a package's entry.");
  return `${text}\n`;
}

/** The text for a request that is not a call. */
export async function answer(app: App, request: Request, stdout: Sink): Promise<string> {
  const { entry, command, builtIns, tokens } = request;
  if (builtIns.help) return await help(app, request, stdout);
  if (!command && hasLeftovers(request)) throw await noSuchCommand(app, entry, tokens);
  if (builtIns.helpJson) return await helpJson(app, entry);
  if (builtIns.helpMarkdown) return await helpMarkdown(app, entry);
  if (builtIns.completion !== undefined) return completionScript(builtIns.completion, launcherOf(app)[0]);
  if (builtIns.version) return version(app, entry);

  return await help(app, request, stdout);
}

/** The command line that shows the help for what a request was about. A class or a value has none of its own. */
export async function helpCommand(app: App, request: Request | undefined): Promise<string | undefined> {
  const [flag] = app.settings.helpFlags;
  if (!flag) return undefined;
  const hasPage = request !== undefined && isRunnable(request.entry) === Boolean(request.command);
  const { entry, command } = hasPage ? request : { entry: app.catalog.root, command: undefined };
  const plain = [...launcherOf(app), ...entry.name.split(" ").filter(Boolean)].map(shellWord).join(" ");
  const isDocumented = command ? command.documented : entry.name && (await rowsOf(app, [entry])).isDocumented;
  return `${isDocumented ? startOf(app, entry) : plain} ${shellWord(asFlag(flag))}`;
}

// The way in for a project that a built tool has unpacked. It is magicli's own loader, with the answers of the build in
// place of a compiler. It lies among the unpacked files, so that Node 20 can load it in the thread of its hooks too.
import { Failure } from "../base/errors.ts";
import { disk } from "../host/files.ts";
import type { ModuleHooks } from "../host/module_hooks.ts";
import { displayPath, isTypeScript } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { INVENTORY, type Inventory, LOADER } from "../load/carried/inventory.ts";
import type { Import } from "../load/compiling/compiled.ts";
import { type Answers, ProjectCode } from "../load/compiling/project_code.ts";
import { ImportHooks } from "../load/hooks/import_hooks.ts";
import { Loader } from "../load/hooks/loader.ts";
import { runModule } from "../load/load.ts";
import { planFor } from "../load/plan.ts";
import { Resolver, type View } from "../load/resolution/resolve.ts";
import type { Tsconfig } from "../load/resolution/tsconfig.ts";

/** A built-in module keeps its URL, and anything else is a place. */
const urlAt = (root: string, place: string | undefined): string | undefined =>
  place && (/^\w+:/.test(place) ? place : root + place);

class CarriedResolver extends Resolver {
  constructor(private readonly root: string, private readonly links: Inventory["links"]) {
    super(disk);
  }

  /** What the tsconfigs said is in the links and in the compiled code. */
  override tsconfigsOf(): Tsconfig[] {
    return [];
  }

  override resolve(specifier: string, referrer: string, view: View, requires?: boolean): string | undefined {
    const place = this.links[`${referrer.slice(this.root.length)} ${specifier}`];
    return urlAt(this.root, place) ?? super.resolve(specifier, referrer, view, requires);
  }
}

/** For a file that the build did not see, such as a plug-in of the user's. It runs as the runtime would run it. */
function answerWithoutCompiler(question: string, url: string, resolver: Resolver): unknown {
  if (question === "demands") return { awaits: false, needsHooks: false };
  if (question === "code" && !isTypeScript(url)) {
    return { format: resolver.isModule(url) || url.endsWith(".js") ? "module" : "commonjs", imports: [] };
  }
  throw new Failure(`${displayPath(url)} would have to be compiled, and a built tool has no compiler.`);
}

function projectAt(root: string): [ProjectCode, Inventory] {
  const inventory: Inventory = JSON.parse(disk.text(root + INVENTORY)!);
  const resolver = new CarriedResolver(root, inventory.links);
  const answers: Answers = <T>(question: string, url: string, work: (resolver: Resolver) => T): T => {
    const known = url.startsWith(root) ? inventory.answers[`${question} ${url.slice(root.length)}`] : undefined;
    if (known === undefined) {
      return question === "format" ? work(resolver) : answerWithoutCompiler(question, url, resolver) as T;
    }
    const { imports } = known as { imports?: Import[] };
    const located = imports?.map((wanted) => ({ ...wanted, url: urlAt(root, wanted.url) }));
    return (located ? { ...known as object, imports: located } : known) as T;
  };
  return [new ProjectCode(root + inventory.entry, resolver, answers), inventory];
}

export function hooksFor(root: string): ModuleHooks {
  return new ImportHooks(projectAt(root)[0]);
}

/** Gives a function that runs the file at a place. `hasMain` says that the entry is a script that calls `magicli()`. */
export function openCarried(root: string, hasMain: boolean): (place: string) => Promise<{ exports: unknown }> {
  if (runtime.isBun) return async (place) => await runModule(root + place, await planFor({ specifier: root + place }));
  const [code, { env }] = projectAt(root);
  const loader = new Loader(code, { isMain: hasMain, env, thread: [root + LOADER, root] });
  return (place) => loader.load(root + place);
}

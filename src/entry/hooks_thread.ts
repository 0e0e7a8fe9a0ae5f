// The way in for the thread in which Node 20 runs module hooks. Only the npm package has it.
import type { ModuleHooks } from "../host/module_hooks.ts";
import { ProjectCode } from "../load/compiling/project_code.ts";
import { ImportHooks } from "../load/hooks/import_hooks.ts";

export function hooksFor(entry: string): ModuleHooks {
  return new ImportHooks(new ProjectCode(entry));
}

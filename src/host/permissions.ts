// Asking first means that a program with few permissions is never prompted for one that magicli can do without.

export function isAllowed(permission: Deno.PermissionDescriptor): boolean {
  return Deno.permissions.querySync(permission).state === "granted";
}

export function readEnv(variable: string): string | undefined {
  return /^[^=\0]+$/.test(variable) && isAllowed({ name: "env", variable }) ? Deno.env.get(variable) : undefined;
}

/** Whether another Deno can be started. A `deno compile` executable is not one. */
export function canRunDeno(): boolean {
  return !Deno.build.standalone && isAllowed({ name: "run" });
}

// Asking first means that a program with few permissions is never prompted for one that magicli can do without.

export function isAllowed(permission: Deno.PermissionDescriptor): boolean {
  return Deno.permissions.querySync(permission).state === "granted";
}

export function readEnv(variable: string): string | undefined {
  const isName = variable !== "" && !variable.includes("=") && !variable.includes("\0");
  return isName && isAllowed({ name: "env", variable }) ? Deno.env.get(variable) : undefined;
}

/** Whether another Deno can be started. A `deno compile` executable is not one. */
export function canRunDeno(): boolean {
  return !Deno.build.standalone && isAllowed({ name: "run" });
}

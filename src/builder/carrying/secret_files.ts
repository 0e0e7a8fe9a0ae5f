// The files that a build never carries unless `--include` names them, because publishing the tool would publish them.
import { disk } from "../../host/files.ts";

const SECRET_NAME =
  /^(\.env(?!\.(example|sample|template)$)(\..*)?|.*\.env|\.envrc|\.npmrc|\.yarnrc(\.yml)?|\.netrc|\.git|\.git-credentials|\.ssh|\.aws)$/;
const KEY_NAME = /^(id_(rsa|dsa|ecdsa|ed25519)|.*\.(key|p12|pfx|jks|keystore|ppk))$/i;
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY( BLOCK)?-----(\s|\\n)+[\w+/:-]{20}/;
const LARGEST_KEY_FILE = 64 * 1024;

const nameOf = (url: string): string => decodeURIComponent(url.replace(/\/$/, "").split("/").at(-1)!);

export const hasSecretName = (url: string): boolean => SECRET_NAME.test(nameOf(url));

/** For the project's own files. A key in an installed package has been published already. */
export function isSecret(url: string): boolean {
  if (hasSecretName(url) || KEY_NAME.test(nameOf(url))) return true;
  return (disk.size(url) ?? Infinity) <= LARGEST_KEY_FILE && PRIVATE_KEY.test(disk.text(url) ?? "");
}

// The files that publishing a tool must not publish. No list of names is ever long enough, so where the build has to
// guess, it also leaves out whatever is hidden or is kept out of git.
import { Failure } from "../../base/errors.ts";
import { shellWord } from "../../base/text.ts";
import { disk } from "../../host/files.ts";
import { displayPath, foldersAbove, toUrl } from "../../host/paths.ts";
import { isSourceFile } from "../../load/resolution/manifest.ts";

const SECRET_NAME =
  /^(\.env(?!\.(example|sample|template)$)(\..*)?|.*\.env|\.envrc|\.npmrc|\.yarnrc(\.yml)?|\.netrc|\.git|\.git-credentials|\.ssh|\.aws)$/;
const KEY_NAME = /^(id_(rsa|dsa|ecdsa|ed25519)|.*\.(key|p12|pfx|jks|keystore|ppk))$/i;
/** These are often secret, but a file that the code names is needed all the same. */
const DOUBTFUL_NAME =
  /^\.env(?![a-z])|\.env\.|^env\.(.+\.)?json$|^env\..+\.[cm]?[jt]s$|^\.dev\.vars|^\.pgpass$|\.tf(state|vars)(\.|$)|^(credentials|secrets?)(\.(json|ya?ml|toml))?$/i;
/** An encrypted key has headers before its base64. */
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY( BLOCK)?-----(\s|\\[rn])+([\w+/:-]{20}|[A-Z][\w-]+: )/;
const LARGEST_KEY_FILE = 1024 * 1024;

export const nameOf = (url: string): string => decodeURIComponent(url.replace(/\/$/, "").split("/").at(-1)!);

export const hasSecretName = (url: string): boolean => SECRET_NAME.test(nameOf(url));

/** A link has its own name, and that of its target. */
const namesOf = (url: string): string[] => [nameOf(url), nameOf(disk.real(url))];

export const hasDoubtfulName = (url: string): boolean => namesOf(url).some((name) => DOUBTFUL_NAME.test(name));

function holdsPrivateKey(url: string): boolean {
  return (disk.size(url) ?? Infinity) <= LARGEST_KEY_FILE && PRIVATE_KEY.test(disk.text(url) ?? "");
}

/** Whether only `--include` can put a file in. A key in an installed package has been published already. */
export function isSecret(url: string): boolean {
  return namesOf(url).some((name) => SECRET_NAME.test(name) || KEY_NAME.test(name)) || holdsPrivateKey(url);
}

/** Whether a file in a folder is a dot file, or a link that leads to one or through a dot folder. */
export function isHidden(url: string, folder: string): boolean {
  const real = disk.real(url);
  const shared = foldersAbove(disk.real(folder).replace(/\/?$/, "/")).find((above) => real.startsWith(above)) ?? "";
  return nameOf(url)[0] === "." || real.slice(shared.length).split("/").some((name) => name[0] === ".");
}

/** Throws if one of the project's files in a tool looks secret, and `--include` does not name that very file. */
export function refuseSecrets(own: string[], includes: string[], isIgnored: (url: string) => boolean): void {
  const named = includes.map((path) => disk.real(toUrl(path)));
  const reasonFor = (url: string): string | false => {
    if (holdsPrivateKey(url)) return "holds a private key";
    // Code such as `env.client.ts` only reads its variables, unless it is kept out of git.
    if (hasDoubtfulName(url) && (!isSourceFile(url) || isIgnored(url))) return "is named like a file of credentials";
    return nameOf(url)[0] === "." && isIgnored(url) && "is a dot file that git ignores";
  };

  const lines = own.filter((url) => !url.endsWith("/") && !named.includes(disk.real(url))).flatMap((url) => {
    const [reason, path] = [reasonFor(url), displayPath(url)];
    return reason ? `${path} ${reason}. To put it in all the same, add ${shellWord(`--include=${path}`)}` : [];
  });
  if (!lines.length) return;
  throw new Failure(
    ["Anyone who has the tool could read these files, so it is not built.", ...new Set(lines)].join("\n"),
  );
}

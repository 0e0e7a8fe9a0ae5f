// The completion scripts. Each only passes the line to the program and hands its answers to the shell, as data.
import { COMPLETE_FLAG } from "../args/matching/built_ins.ts";
import { UsageError } from "../base/errors.ts";
import type { SHELLS } from "../base/flags.ts";
import { getOwn } from "../base/objects.ts";
import { escapeControls, quote, shellWord } from "../base/text.ts";
import { MARK, powerShellText } from "./shell_line.ts";

interface Names {
  /** The program, as one word of the shell. */
  program: string;
  /** The shell function. */
  helper: string;
}

const bash = ({ program, helper }: Names): string =>
  `# Tab completion for bash. Source this from ~/.bashrc.
${helper}() {
  local line program=\${1:-\${COMP_WORDS[0]}} word=\${2-\${COMP_WORDS[COMP_CWORD]}}
  local typed=\${COMP_LINE:0:COMP_POINT}
  : "\${typed:=\${COMP_WORDS[*]:0:COMP_CWORD+1}}"
  COMPREPLY=()
  while IFS= read -r line; do
    if [[ $line == ${MARK}* ]]; then COMPREPLY+=("\${line#${MARK}}"); fi
  done < <("\${program/#\\~\\//$HOME/}" ${COMPLETE_FLAG} bash "$typed" "$word" </dev/null 2>/dev/null)
  if [[ \${COMPREPLY[0]-} == *[/=:] ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}
complete -o default -F ${helper} -- ${program}
`;

const zsh = ({ program, helper }: Names): string =>
  `#compdef ${program}
# Tab completion for zsh. Source this from ~/.zshrc, after compinit.
${helper}() {
  local line program=\${(Q)words[1]/#\\~\\//$HOME/}
  local typed="\${words[1,CURRENT-1]} \${QIPREFIX}\${IPREFIX}\${PREFIX}"
  local -a whole partial
  for line in "\${(@f)$("$program" ${COMPLETE_FLAG} zsh "$typed" </dev/null 2>/dev/null)}"; do
    case $line in
      (${MARK}whole:*) whole+=("\${line#${MARK}whole:}") ;;
      (${MARK}partial:*) partial+=("\${line#${MARK}partial:}") ;;
    esac
  done
  if (( $#whole + $#partial )); then _describe value whole -- partial -S ''; else _files; fi
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then ${helper} "$@"; else compdef ${helper} ${program}; fi
`;

const fish = ({ program, helper }: Names): string =>
  `# Tab completion for fish. Save this in ~/.config/fish/completions, or source it.
function ${helper}
  set -l program (string replace -r '^~/' "$HOME/" -- (commandline -opc)[1])
  set -l typed (commandline -pc | string collect)
  $program ${COMPLETE_FLAG} fish "$typed" </dev/null 2>/dev/null | string replace -rf '^${MARK}' ''
  or __fish_complete_path (commandline -ct)
end
complete -c ${program} -f -a '(${helper})'
`;

const powershell = ({ program }: Names): string =>
  `# Tab completion for PowerShell. Dot-source this from your $PROFILE.
Register-ArgumentCompleter -Native -CommandName ${program} -ScriptBlock {
  param($word, $command, $cursor)
  $length = $cursor - $command.Extent.StartOffset
  $typed = $command.Extent.Text.PadRight($length).Substring(0, $length)
  $null | & $command.CommandElements[0].Value ${COMPLETE_FLAG} powershell $typed 2>$null | ForEach-Object {
    if ($_.StartsWith('${MARK}')) {
      $text, $shown, $description = $_.Substring(${MARK.length}).Split([char]9)
      [System.Management.Automation.CompletionResult]::new($text, $shown, 'ParameterValue', $description)
    }
  }
}
`;

const SCRIPTS: Record<typeof SHELLS[number], (names: Names) => string> = { bash, zsh, fish, powershell };

function asWordOf(shell: string, text: string): string {
  if (shell === "powershell") return powerShellText(text);
  // Unlike the others, fish reads escapes inside single quotes.
  return shell === "fish" ? `'${text.replace(/['\\]/g, "\\$&")}'` : shellWord(text);
}

export function completionScript(shell: string, name: string): string {
  const script = getOwn(SCRIPTS, shell);
  if (!script) {
    const problem = shell ? `There is no completion for ${quote(shell)}` : "--completion needs a shell";
    throw new UsageError(`${problem}: write --completion=bash, or zsh, fish or powershell.`);
  }
  return script({ program: asWordOf(shell, escapeControls(name)), helper: `_${name.replace(/\W/g, "_")}_complete` });
}

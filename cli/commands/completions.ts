import { Argument, type Command } from "commander";
import { examples } from "../flags.js";
import { say } from "../output.js";

const wordsOf = (command: Command): string[] => [
  ...command.commands.map((each) => each.name()),
  ...command.options.flatMap(({ long }) => long ?? []),
  "--help",
];

function bash(root: Command): string[] {
  return [
    "_nockscope() {",
    `  local word="\${COMP_WORDS[COMP_CWORD]}" words`,
    `  case "$COMP_CWORD:\${COMP_WORDS[1]}" in`,
    `    1:*) words="${wordsOf(root).join(" ")}" ;;`,
    ...root.commands.map(
      (command) =>
        `    *:${command.name()}) words="${wordsOf(command)
          .filter((word) => word[0] === "-" || command.commands.length > 0)
          .join(" ")}" ;;`,
    ),
    "  esac",
    `  if [[ $COMP_CWORD == 1 || $word == -* || $COMP_CWORD:\${COMP_WORDS[1]} == 2:kernel ]]; then`,
    '    COMPREPLY=($(compgen -W "$words" -- "$word"))',
    "  fi",
    "}",
    "complete -o default -F _nockscope nockscope",
  ];
}

function fish(root: Command): string[] {
  const quoted = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;
  return root.commands.flatMap((command) => {
    const after = `complete -c nockscope -n '__fish_seen_subcommand_from ${command.name()}'`;
    return [
      `complete -c nockscope -n __fish_use_subcommand -f -a ${command.name()} -d ${quoted(command.description())}`,
      ...command.commands.map((inner) => `${after} -a ${inner.name()} -d ${quoted(inner.description())}`),
      ...command.options.map(
        (option) => `${after} -l ${option.name()}${option.required ? " -r" : ""} -d ${quoted(option.description)}`,
      ),
    ];
  });
}

const SCRIPTS = { bash, fish, zsh: (root: Command) => ["autoload -U +X bashcompinit && bashcompinit", ...bash(root)] };

export const completionsCommand = (parent: Command): Command =>
  parent
    .command("completions")
    .description("print a shell's completion script")
    .addArgument(new Argument("<shell>").choices(Object.keys(SCRIPTS)))
    .addHelpText(
      "after",
      examples("completions bash >> ~/.bashrc", "completions fish > ~/.config/fish/completions/nockscope.fish"),
    )
    .action((shell: keyof typeof SCRIPTS) => say(...SCRIPTS[shell](parent)));

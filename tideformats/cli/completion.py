"""tideformats completion

The script lists every command, flag and choice, so that the Tab key starts no Python.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args, get_origin, get_type_hints

from typer import Argument

from tideformats.admittance.methods import METHODS
from tideformats.cli import COMMANDS, parser_of
from tideformats.formats.tide_models.files import format_names
from tideformats.published.listing import published_models

_BASH = """\
_tideformats() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD-1]}} choices=
    local command=${{COMP_WORDS[1]}}
    case $command in {groups}) ((COMP_CWORD > 2)) && command="$command ${{COMP_WORDS[2]}}" ;; esac
    ((COMP_CWORD == 1)) && command=
    if [[ $word == -* ]]; then
        case $command in
{flags}
        esac
    else
        case "$command:$previous" in
{values}
        esac
    fi
    COMPREPLY=($(compgen -W "$choices" -- "$word"))
}}
complete -o default -F _tideformats tideformats"""


def _parsers() -> Iterator[tuple[str, Any]]:
    """Each command, and each subcommand under both its words."""
    for name in COMMANDS:
        parser = parser_of(name)
        yield name, parser
        yield from ((f"{name} {label}", part) for label, part in getattr(parser, "commands", {}).items())


def _flags(parser: Any) -> list[str]:
    return [flag for parameter in parser.params for flag in parameter.opts if flag.startswith("--")] + ["--help"]


def _literals(annotation: object) -> list[str]:
    if get_origin(annotation) is Literal:
        return list(map(str, get_args(annotation)))
    return [word for part in get_args(annotation) for word in _literals(part)]


def _values(name: str, parser: Any) -> dict[str, list[str]]:
    """What may follow a word. Where nothing is listed, the shell offers files."""
    open_ended = {"FORMAT": format_names(), "METHOD": list(METHODS)}
    values = {name: list(getattr(parser, "commands", {}))}
    if name in ("fetch", "models"):
        values[name] = [model.name for model in published_models()]
    annotations = get_type_hints(parser.callback) if parser.callback else {}
    for parameter in parser.params:
        choices = _literals(annotations.get(parameter.name)) or open_ended.get(parameter.metavar, [])
        for flag in parameter.opts:
            word = flag if flag.startswith("-") else name.split()[-1]
            values[word] = values.get(word) or choices
    return {word: choices for word, choices in values.items() if choices}


def _bash() -> str:
    parsers = list(_parsers())
    flags = {"": ["--help", "--version"]} | {name: _flags(parser) for name, parser in parsers}
    values = {'":"*': list(COMMANDS)}
    for name, parser in parsers:
        values |= {f'"{name}:{word}"': choices for word, choices in _values(name, parser).items()}
    return _BASH.format(
        groups="|".join(name for name, parser in parsers if hasattr(parser, "commands")),
        flags="\n".join(f'            "{name}") choices="{" ".join(words)}" ;;' for name, words in flags.items()),
        values="\n".join(f'            {case}) choices="{" ".join(words)}" ;;' for case, words in values.items()),
    )


def _fish() -> str:
    start = "complete -c tideformats -n"
    lines = [f"{start} __fish_use_subcommand -f -a '{' '.join(COMMANDS)}'"]
    for name, parser in _parsers():
        within = "; and ".join(f"__fish_seen_subcommand_from {word}" for word in name.split())
        values = _values(name, parser)
        if following := values.get(name.split()[-1]):
            listed = " ".join(following)
            lines.append(f"{start} '{within}; and not __fish_seen_subcommand_from {listed}' -f -a '{listed}'")
        for flag in _flags(parser):
            choices = f" -r -a '{' '.join(values[flag])}'" if flag in values else ""
            lines.append(f"{start} '{within}' -l {flag[2:]}{choices}")
    return "\n".join(lines)


def command(shell: Annotated[Literal["bash", "zsh", "fish"], Argument(help="Your shell.")]) -> None:
    """Print a script that completes commands, flags and their values with the Tab key.

    Save it, and load it from your shell's start-up file: tideformats completion bash > ~/.tideformats.bash
    """
    if shell == "zsh":
        print("autoload -Uz compinit bashcompinit && compinit && bashcompinit")
    print(_fish() if shell == "fish" else _bash())

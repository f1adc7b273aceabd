"""A sound command line, read straight from the command's annotations.

typer takes a fifth of a second to build a parser, which is longer than most commands work. So a line
that is plainly right is read here. Every other line goes to typer, which gives all help and all errors.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from types import ModuleType, NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from typer.models import ArgumentInfo

_UNDERSTOOD = {"default", "param_decls", "help", "metavar", "min", "max", "case_sensitive", "show_default", "hidden"}
_NUMBERS = {int: r"-?[0-9]{1,9}", float: r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?"}
_PLAIN_ARGUMENT, _PLAIN_OPTION = vars(typer.Argument()), vars(typer.Option())


class _UnusualError(Exception):
    """The line, or the command, is one for typer."""


def _require(condition: object) -> None:
    if not condition:
        raise _UnusualError


class _Parameter:
    def __init__(self, parameter: inspect.Parameter) -> None:
        _require(get_origin(parameter.annotation) is Annotated)
        kind, self._info = get_args(parameter.annotation)[:2]
        self.name, self.default = parameter.name, parameter.default
        self.is_argument = isinstance(self._info, ArgumentInfo)
        plain = _PLAIN_ARGUMENT if self.is_argument else _PLAIN_OPTION
        _require(all(key in _UNDERSTOOD or value == plain[key] for key, value in vars(self._info).items()))
        if get_origin(kind) in (Union, UnionType):
            kind, *others = (each for each in get_args(kind) if each is not NoneType)
            _require(not others)
        self.is_list = get_origin(kind) is list
        self.kind = get_args(kind)[0] if self.is_list else kind
        if self.kind is float and isinstance(self.default, int):
            self.default = float(self.default)

    def spellings(self) -> Iterator[tuple[str, bool]]:
        """Each name of an option, and what it means if that is a flag."""
        stated = [name for name in (self._info.default, *(self._info.param_decls or ())) if isinstance(name, str)]
        for names in stated or ["--" + self.name.replace("_", "-")]:
            yield from zip(names.split("/"), (True, False), strict=False)

    def converted(self, word: str) -> Any:
        if self.kind is str or (get_origin(self.kind) is Literal and word in get_args(self.kind)):
            return word
        _require(self.kind in _NUMBERS and re.fullmatch(_NUMBERS[self.kind], word))
        number, low, high = self.kind(word), self._info.min, self._info.max
        _require((low is None or number >= low) and (high is None or number <= high))
        return number


def _values(function: Callable[..., None], words: Sequence[str]) -> dict[str, Any]:
    parameters = [_Parameter(each) for each in inspect.signature(function, eval_str=True).parameters.values()]
    options = {name: (each, on) for each in parameters if not each.is_argument for name, on in each.spellings()}
    values: dict[str, Any] = {}
    rest, loose = list(words), []
    while rest:
        word = rest.pop(0)
        if not word.startswith("-"):
            loose.append(word)
            continue
        name, equals, attached = word.partition("=") if word.startswith("--") else (word, "", "")
        _require(name in options)
        option, on = options[name]
        if option.kind is bool:
            _require(not equals)
            values[option.name] = on
            continue
        _require(equals or rest)
        value = option.converted(attached if equals else rest.pop(0))
        values[option.name] = [*values.get(option.name, []), value] if option.is_list else value
    for argument in (each for each in parameters if each.is_argument):
        if loose and argument.is_list:
            values[argument.name], loose = [argument.converted(word) for word in loose], []
        elif loose:
            values[argument.name] = argument.converted(loose.pop(0))
        else:  # One that follows a list would have taken a word from it.
            _require(not any(each.is_argument and each.is_list and each.name in values for each in parameters))
    values = {each.name: each.default for each in parameters} | values
    _require(not loose and inspect.Parameter.empty not in values.values())
    return values


def read(module: ModuleType, words: Sequence[str]) -> tuple[Callable[..., None], dict[str, Any]] | None:
    """The function that a subcommand's words name, and its arguments. None leaves them to typer."""
    try:
        if group := getattr(module, "commands", None):
            _require(len(group) > 1 and words and words[0] in group)
            return group[words[0]], _values(group[words[0]], words[1:])
        return module.command, _values(module.command, words)
    except _UnusualError:
        return None


def run(module: ModuleType, words: Sequence[str]) -> int | None:
    """The exit status, as typer would give it. None if the line is left to typer, and nothing has run."""
    if (found := read(module, words)) is None:
        return None
    function, values = found
    try:
        function(**values)
    except typer.Exit as ending:
        return int(ending.exit_code)
    except BrokenPipeError:
        return 1
    except KeyboardInterrupt:
        return 130
    return 0

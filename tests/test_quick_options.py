"""The quick reading of a command line against typer's, for every command."""

import functools
import importlib
import inspect
import random
import re
import typing
from types import SimpleNamespace

import pytest
import typer

from tideformats.cli import COMMANDS, quick

WORDS = ["a.txt", "", "3", "0", "-1", "2.5", "1e3", "1_0", "nan", "x=y", "-", "--", "--force", "-ofile", "UTC"]


def functions():
    for name, (module, _) in COMMANDS.items():
        loaded = importlib.import_module(module)
        yield from (getattr(loaded, "commands", None) or {name: loaded.command}).values()


def random_line(function, parser, chance):
    """Mostly what is needed, with a few options, and now and then a word that does not belong."""
    groups, stated = [], inspect.signature(function, eval_str=True).parameters
    for parameter in parser.params:
        if chance.random() > (0.95 if parameter.required else 3 / len(parser.params)):
            continue
        choices = re.findall(r"'([^']*)'", str(typing.get_args(stated[parameter.name].annotation)[0]))
        for _ in range(chance.choice([1, 1, 1, 2])):
            word = chance.choice(WORDS if chance.random() < 0.3 else choices or ["2", "3"])
            name = chance.choice([*parameter.opts, *parameter.secondary_opts])
            if parameter.param_type_name == "argument":
                groups.append([word])
            elif parameter.is_flag and chance.random() < 0.95:
                groups.append([name])
            else:
                groups.append(chance.choice([[name, word], [name, word], [f"{name}={word}"]]))
    chance.shuffle(groups)
    return [word for group in groups for word in group]


@pytest.mark.parametrize("function", list(functions()), ids=lambda each: f"{each.__module__}.{each.__name__}")
def test_what_is_read_quickly_is_what_typer_reads(function):
    seen, app, chance, accepted = [], typer.Typer(add_completion=False), random.Random(0), 0
    app.command()(functools.wraps(function)(lambda **values: seen.append(values)))
    parser = typer.main.get_command(app)
    for _ in range(60):
        words = random_line(function, parser, chance)
        if found := quick.read(SimpleNamespace(command=function), words):
            parser(words, standalone_mode=False)
            assert repr(sorted(found[1].items())) == repr(sorted(seen.pop().items())), words
            accepted += 1
    assert accepted


@pytest.mark.parametrize("words", [["--help"], ["a", "b"], ["a", "b", "c", "--to", "x"], ["a", "b", "--to"]])
def test_help_and_faults_are_left_to_typer(words):
    assert quick.read(importlib.import_module(COMMANDS["convert"][0]), words) is None

"""The public names, parameters, commands and flags of the installed packages, as plain data.

Run as a script, it prints them. released_interface.json is that output for the last release.
"""

import dataclasses
import importlib
import inspect
import json

import typer

from tideformats.cli import COMMANDS

STRATEGIES = ("models", "waves", "doodsons", "epochs", "positions")


def _parameters(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception, whose signature is Python's own
        return []
    return [[p.name, p.kind.name, p.default is p.empty and not p.kind.name.startswith("VAR")] for p in parameters]


def _members(name, owner):
    fields = [field.name for field in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    found = {f"{name}.{field}": None for field in fields}
    for member in dir(owner):
        if not member.startswith("_") and not hasattr(tuple, member) and not hasattr(Exception, member):
            value = getattr(owner, member)
            found[f"{name}.{member}"] = _parameters(value) if callable(value) else None
    return found


def names():
    """For each name, [parameter, kind, is it required] if it can be called."""
    public = {package: importlib.import_module(package).__all__ for package in ("tideformats", "synthesis")}
    public |= {"conformance": importlib.import_module("conformance").__all__, "conformance.strategies": STRATEGIES}
    found = {}
    for module, labels in public.items():
        for label in labels:
            value = getattr(importlib.import_module(module), label)
            found[f"{module}.{label}"] = _parameters(value) if callable(value) else None
            if inspect.isclass(value):
                found |= _members(f"{module}.{label}", value)
    return found


def commands():
    """For each command, its flags and whether each is required."""
    found = {}
    for name, (path, _) in COMMANDS.items():
        module = importlib.import_module(path)
        functions = {f"{name} {label}": function for label, function in getattr(module, "commands", {}).items()}
        for label, function in (functions or {name: module.command}).items():
            app = typer.Typer(add_completion=False)
            app.command()(function)
            parameters = typer.main.get_command(app).params
            found[label] = {flag: p.required for p in parameters for flag in p.opts if flag.startswith("-")}
    return found


if __name__ == "__main__":
    rows = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in (names() | commands()).items()]
    print("{\n" + ",\n".join(rows) + "\n}")

"""The root of the command. It imports a subcommand only to run it, so that it starts at once."""

from __future__ import annotations

import gc
import importlib
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from tideformats import __version__
from tideformats.errors import TideError, printable

#: Each module has a function ``command``, or a dictionary ``commands`` of them.
COMMANDS = {
    "info": ("tideformats.cli.info", "Say what a file is and holds."),
    "models": ("tideformats.cli.models", "List the published models, and how to get each."),
    "fetch": ("tideformats.cli.fetch", "Download a published model."),
    "convert": ("tideformats.cli.convert", "Write a model in another format."),
    "diff": ("tideformats.cli.diff", "Compare two models: gain and phase per wave."),
    "validate": ("conformance.cli.validate", "Check a model file against physics and the known errata."),
    "synth": ("synthesis.cli.synth", "Evaluate coefficients, accelerations and more in time."),
    "conform": ("conformance.cli.conform", "Test another program, and name its mistakes."),
    "fit": ("synthesis.cli.fit", "Rank tide models by how well they fit a real orbit."),
    "gauges": ("tideformats.cli.gauges", "Judge models by tide gauges."),
    "combine": ("tideformats.cli.combine", "Select, drop, replace and add waves across models."),
    "spectrum": (
        "tideformats.cli.spectrum",
        "Give geoid degree amplitudes, and the degree that a wave needs.",
    ),
    "impact": ("synthesis.cli.impact", "Simulate what a model, or a difference, does to an orbit."),
    "expand": ("tideformats.cli.expand", "Expand cotidal grids into spherical harmonics."),
    "equilibrium": ("tideformats.cli.equilibrium", "Make long-period waves in equilibrium."),
    "grid": ("tideformats.cli.grid", "Write a model as grids of amplitude and phase."),
    "loading": ("synthesis.cli.loading", "Give the tidal motion of stations and of the geocentre."),
    "plot": ("tideformats.cli.plot", "Draw a cotidal map, an admittance curve or a difference."),
    "field": ("tideformats.cli.field", "Show, truncate, evaluate or convert an ICGEM gravity field."),
    "catalogue": ("tideformats.cli.catalogue", "Convert a catalogue of the tide-generating potential."),
    "wave": ("synthesis.cli.wave", "Print a wave's number, frequency, amplitude, bias and argument."),
    "completion": ("tideformats.cli.completion", "Print a script for completion with the Tab key."),
}


def _usage() -> str:
    rows = "".join(f"  {name:<12} {summary}\n" for name, (_, summary) in COMMANDS.items())
    return (
        "Usage: tideformats COMMAND [ARGUMENTS]\n\n"
        "Read, convert, synthesise and check ocean and atmospheric tide models.\n\n"
        f"Commands:\n{rows}\n"
        "'tideformats COMMAND --help' gives the options, and 'tideformats --version' the version.\n"
        "Exit status: 0 fine, 1 a check found a fault, 2 bad usage or unreadable input."
    )


def parser_of(name: str) -> Any:
    """A subcommand as typer builds it."""
    import typer

    module = importlib.import_module(COMMANDS[name][0])
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 110}
    app = typer.Typer(add_completion=False, rich_markup_mode=None, help=COMMANDS[name][1], context_settings=settings)
    for label, function in (getattr(module, "commands", None) or {name: module.command}).items():
        app.command(label, context_settings=settings)(function)
    return typer.main.get_command(app)


def _run(name: str, arguments: list[str]) -> int:
    from tideformats.cli import quick

    try:
        if (status := quick.run(importlib.import_module(COMMANDS[name][0]), arguments)) is not None:
            return status
        parser_of(name)(arguments, prog_name=f"tideformats {name}")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else 2
    return 0


def _report(label: str, message: object) -> None:
    first, *rest = str(message).split("\n")
    print(
        f"{label}: {printable(first, 2000)}",
        *(f"  {printable(line, 2000)}" for line in rest),
        sep="\n",
        file=sys.stderr,
    )


def run(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit status."""
    if not arguments or arguments[0] in ("-h", "--help", "--version"):
        print(
            f"tideformats {__version__}" if "--version" in arguments else _usage(),
            file=None if arguments else sys.stderr,
        )
        return 0 if arguments else 2
    if arguments[0] not in COMMANDS:
        _report("error", f"unknown command {arguments[0]!r}\nChoose one of: {', '.join(COMMANDS)}")
        return 2
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            _report("warning", message)

    with warnings.catch_warnings():
        warnings.filterwarnings("always", category=UserWarning)
        warnings.showwarning = show
        try:
            return _run(arguments[0], list(arguments[1:]))
        except TideError as error:
            _report("error", error)
        except MemoryError:
            _report("error", "there is not enough memory\nLower --max-degree, or take fewer waves or epochs.")
        except OSError as error:
            _report("error", f"{error.filename or 'input or output'}: {error.strerror or error}")
    return 2


def main() -> None:
    for name in ("SIGTERM", "SIGHUP", "SIGINT"):  # As exceptions, so that half-written output is removed.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    if isinstance(sys.stdout, io.TextIOWrapper):  # A site's name may have letters that the locale lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(100_000)  # Imports make many objects and no garbage.
    status = run(sys.argv[1:])
    gc.freeze()  # so that the way out does not search them either
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            _report("error", f"standard output: {error.strerror}")
            status = 2
    sys.exit(status)

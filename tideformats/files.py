"""``read`` and ``write``: any format to the canonical model, and back."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from tideformats import errata
from tideformats.errors import InputError, LossWarning, TideError, warn
from tideformats.formats import registry
from tideformats.formats.options import Options
from tideformats.model import TideModel
from tideformats.tables import DATA
from tideformats.text.output import Destination
from tideformats.text.source import PathLike, Source

BUILTIN = {"schwiderski": "schwiderski-table-8.2.txt", "bode-biancale": "bode-biancale-2003-atmosphere.dat"}


def read(path: PathLike, format: str | None = None, *, repair: bool = False, **options: Any) -> TideModel:
    """Read a file, a folder, an archive or ``builtin:NAME``. The format is recognised from the content.

    A published file with a known fault is read as it is written, with a warning, unless ``repair``
    is set. ``options`` are the fields of ``Options``.

    >>> read("builtin:schwiderski")
    <TideModel 'Schwiderski': 11 waves, 11 lines, degree 6>
    """
    model = read_source(_source(path), format, Options(**options))
    for remark in model.provenance.remarks:
        warn(f"{path}: {remark.message}")
    if repair:
        return errata.repaired(model)
    for erratum in errata.find(model):
        warn(f"{path}: known erratum: {erratum.message} It is read as written; convert --repair corrects it.")
    return model


def read_source(source: Source, format: str | None, options: Options) -> TideModel:
    format = format or registry.recognise(source)
    reader = registry.load(format)
    try:
        model = reader.read(source, options)
    except InputError:
        raise
    except TideError as error:
        cause, _, advice = str(error).partition("\n  ")
        raise InputError(source.name, cause, advice) from error
    if format == "netcdf" and model.provenance.source:  # An archive keeps the model's first origin.
        return model
    return model.with_provenance(replace(model.provenance, source=source.name, format=format))


def _source(path: PathLike) -> Source:
    if not str(path).startswith("builtin:"):
        return Source.of(path)
    name = str(path).removeprefix("builtin:").lower()
    if name not in BUILTIN:
        raise TideError(f"unknown model {path}: choose {' or '.join('builtin:' + key for key in BUILTIN)}")
    return Source.of_bytes((DATA / BUILTIN[name]).read_bytes(), str(path))


def write(
    model: TideModel, destination: PathLike, format: str = "netcdf", *, force: bool = False, **options: Any
) -> list[str]:
    """Write a model, whole or not at all. Returns what the format could not carry, and warns of it."""
    losses = registry.load(format).write(model, Destination(destination, force), Options(**options))
    for loss in losses:
        warn(f"{destination}: {loss}", LossWarning)
    return losses

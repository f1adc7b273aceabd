"""``read`` and ``write``: any format to the canonical model, and back."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any, Protocol, cast

from tideformats.errors import InputError, LossWarning, TideError, listed, warn
from tideformats.formats import netcdf_files, registry
from tideformats.formats.options import Options
from tideformats.formats.tide_models import errata, groops
from tideformats.formats.tide_models.wave_table import Layout
from tideformats.model import TideModel
from tideformats.tables import DATA
from tideformats.text.lines import Text
from tideformats.text.output import Destination
from tideformats.text.source import PathLike, Source

BUILTIN = {"schwiderski": "schwiderski-table-8.2.txt", "bode-biancale": "bode-biancale-2003-atmosphere.dat"}

#: A model, or what ``read`` takes.
ModelLike = TideModel | PathLike


class ModelFormat(Protocol):
    """What a module must have, to be named in the entry point group ``tideformats.formats``."""

    def sniff(self, source: Source) -> bool: ...

    def read(self, source: Source, options: Options) -> TideModel: ...

    def write(self, model: TideModel, destination: Destination, options: Options) -> list[str]:
        """Write atomically, and return a sentence for each thing that was lost."""


def format_names() -> list[str]:
    return [format.name for format in registry.formats("tide model")]


def load(name: str) -> ModelFormat:
    for format in registry.formats("tide model"):
        if format.name == name:
            return cast(ModelFormat, format.load())
    raise TideError(f"unknown format {name!r}: choose one of {', '.join(format_names())}")


def recognise(source: Source) -> str:
    if found := registry.identify(source, "tide model"):
        return found.name
    if source.is_folder:
        advice = "An ICGEM + matrix set needs its fileList.txt, doodson.txt and admittance.txt."
        raise InputError(source.name, "no tide model was found in this folder", advice)
    if stated := groops.file_type(source):
        advice = "Of GROOPS's files, doodsonHarmonic and admittance are read."
        raise InputError(source.name, f"this is a GROOPS file of the type {stated}, and holds no tide model", advice)
    if netcdf_files.is_netcdf(source):
        found_there = listed(list(netcdf_files.contents(source).variables)) or "no variables"
        raise InputError(source.name, f"this NetCDF or HDF5 file is of no known kind: it holds {found_there}")
    if not source.is_text:
        if source.start.count(b"\0") < 10:
            Text(source.start, source.name, partial=True)  # Names the line of a stray byte in a table.
        advice = "The binary files that are read are NetCDF, and those of GROOPS and OTIS."
        raise InputError(source.name, "this is a binary file of no known format", advice)
    may_be_cut = not source.head.ends_with_newline or Layout.of(source.head) is None
    raise InputError(
        source.name,
        "the content is of no known format" + ", or the file is cut short before its data" * may_be_cut,
        f"To see where it fails, name one with --from: {', '.join(format_names())}.",
    )


def read(path: PathLike, format: str | None = None, *, repair: bool = False, **options: Any) -> TideModel:
    """Read a tide model in any format. The format is recognised from the content.

    The reader undoes the file's unit, normalisation and phase bias (IERS Conventions 2010, eq. 6.15 to 6.21),
    so that every model means the same: ``dC(t) = Ccos cos(theta) + Csin sin(theta)``.

    Args:
        path: A file, a folder, a zip or tar archive, ``builtin:schwiderski`` or ``builtin:bode-biancale``.
        format: The format's name, to skip the recognition.
        repair: Correct the known faults of the published FES2004 files. Otherwise they are read as they are
            written, with a warning.
        **options: The fields of ``Options``, such as ``unit="cm"``.

    Returns:
        The model, with dimensionless and fully normalised Stokes coefficients.

    Example:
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


def as_model(model: ModelLike, **options: Any) -> TideModel:
    """The model itself, or the one that a path or ``builtin:NAME`` holds, read with these ``Options``."""
    if isinstance(model, TideModel):
        return model
    if not isinstance(model, str | os.PathLike):
        raise TideError(f"a tide model or its path is needed, not {type(model).__name__}")
    return read(model, **options)


def read_source(source: Source, format: str | None, options: Options) -> TideModel:
    reader = load(format) if format else None  # An unknown name is no fault of the file.
    with registry.expecting(source, "tide model"):
        format = format or recognise(source)
        model = (reader or load(format)).read(source, options)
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
    model: ModelLike, destination: PathLike, format: str = "netcdf", *, force: bool = False, **options: Any
) -> list[str]:
    """Write a tide model in any format, whole or not at all.

    Args:
        model: A model, or the path of one.
        destination: The file or folder to make. A name that ends in ``.gz`` is compressed.
        format: ``netcdf``, which loses nothing; ``icgem-matrix``, ``groops``, ``iers-stokes``, ``fes-heights``,
            ``aod1b``, ``csr`` or ``schwiderski``.
        force: Replace what is there already.
        **options: The fields of ``Options``, such as ``digits=5``.

    Returns:
        A sentence for each thing that the format could not carry. Each is a ``LossWarning`` too.

    Example:
        >>> write("builtin:schwiderski", "schwiderski.dat", "iers-stokes")
        []
        >>> read("schwiderski.dat").provenance.format
        'iers-stokes'
    """
    losses = load(format).write(as_model(model), Destination(destination, force), Options(**options))
    for loss in losses:
        warn(f"{destination}: {loss}", LossWarning)
    return losses

"""GROOPS's ``doodsonHarmonic`` and ``admittance`` files. Each may be text, XML or binary."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, Protocol

import numpy as np

from tideformats.arrays import Floats, degrees_orders, packed_degree, packed_size, resized
from tideformats.errors import InputError, listed, warn
from tideformats.formats.options import Options
from tideformats.formats.tide_models import groops_binary, groops_text, groops_xml, identity, losses
from tideformats.formats.tide_models.groops_content import Harmonics, Shares
from tideformats.model import Provenance, TideModel, Wave, check_size
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.sparseness import check_filled
from tideformats.text.output import Destination, name_from_file, safe_label
from tideformats.text.source import Source

_TYPE = re.compile(rb"""(?im)^groops[\s;,]+(doodsonHarmonic|admittance|\w+(?=\s+version=))|<groops\s+type=["'](\w+)""")
_PROGRADE_ZONALS = "S(n,0) as of prograde terms: without effect, and kept for GROOPS alone"


class _Form(Protocol):
    def read_harmonics(self, source: Source) -> Harmonics: ...

    def read_shares(self, source: Source) -> Shares: ...

    def write_harmonics(self, stream: BinaryIO, harmonics: Harmonics, history: str) -> None: ...


def file_type(source: Source) -> str:
    """The type that any file of GROOPS states. Empty for other files."""
    if binary := groops_binary.file_type(source.start):
        return binary
    found = _TYPE.search(source.head.data[:8192])
    return (found[1] or found[2]).decode() if found else ""


def kind(source: Source) -> str:
    """'doodsonharmonic' or 'admittance'. Empty for any other file."""
    found = file_type(source).lower()
    return found if found in ("doodsonharmonic", "admittance") else ""


def _member_kind(file: Source) -> str:
    try:
        return kind(file)
    except InputError:  # A folder may hold other things, such as an empty file.
        return ""


def sniff(source: Source) -> bool:
    if source.is_folder:
        return any(map(_member_kind, source.members.values()))
    return bool(kind(source))


def _form_of(source: Source) -> _Form:
    if groops_binary.file_type(source.start):
        return groops_binary
    return groops_xml if re.search(rb"(?i)<groops\s", source.head.data) else groops_text


def _prograde_zonals(values: Floats) -> Floats:
    """The S(n,0) that GROOPS derives from a FES file, of ``values[wave, field, nm]``. They multiply sin 0."""
    zonal = degrees_orders(packed_degree(values.shape[-1]))[1] == 0
    return np.stack([values[:, 2, zonal], -values[:, 0, zonal]], axis=1)


def _model(source: Source) -> TideModel:
    if kind(source) == "admittance":
        advice = "Name the folder that holds both, or give this file to --admittance."
        raise InputError(source.name, "this is an admittance file, without the model's coefficients", advice)
    gm, radius, found = _form_of(source).read_harmonics(source)
    if gm < 1e9 or radius < 1e4:
        warn(f"{source.name}: GM {gm:g} and radius {radius:g} are taken as metres and seconds, and so fit no planet")
    waves = tuple(Wave(line, max(packed_degree(field.size) for field in fields)) for line, fields in found)
    degree = max((wave.max_degree for wave in waves), default=0)
    check_size(len(waves), degree)
    check_filled(sum(field.size for _, fields in found for field in fields), 4 * len(waves), degree)
    values = np.array([[resized(field, degree) for field in fields] for _, fields in found])
    conventions = ["cos and sin fields of Stokes coefficients", "fully normalised, bias absorbed"]
    zonal = degrees_orders(degree)[1] == 0
    spurious = values[:, 1::2, zonal]
    if spurious.any() and np.array_equal(spurious, _prograde_zonals(values)):
        conventions.append(_PROGRADE_ZONALS)
    values[:, 1::2, zonal] = 0
    provenance = Provenance(
        name_from_file(source.file_name),
        conventions=tuple(conventions),
        edits=identity.history_in(line.removesuffix("-->") for _, line in source.head.lines()),
    )
    return TideModel(waves, values.reshape(len(waves), 2, 2, -1), gm, radius, provenance=provenance)


def read_shares(source: Source) -> Shares:
    if kind(source) == "doodsonharmonic":
        advice = "Give it as MODEL, and GROOPS's admittance file to --admittance."
        raise InputError(source.name, "this is a tide model of GROOPS, and holds no admittance", advice)
    return _form_of(source).read_shares(source)


def read_admittance(source: Source, waves: list[Doodson]) -> Admittance:
    """The matrix for a model's waves. One that the file does not list keeps its own line alone."""
    majors, lines, given = read_shares(source)
    if foreign := [str(line) for line in majors if line not in waves or majors.count(line) > 1]:
        cause = f"{listed(foreign)}: not in the model, or listed twice"
        raise InputError(source.name, cause, "Use the model's own file.")
    lines += [wave for wave in waves if wave not in lines and wave not in majors]
    matrix = np.zeros((len(waves), len(lines)))
    matrix[[waves.index(line) for line in majors], : given.shape[1]] = given
    for wave in set(waves) - set(majors):
        matrix[:, lines.index(wave)] = np.array([line == wave for line in waves])
    return Admittance(tuple(lines), matrix)


def _are_twins(one: TideModel, other: TideModel) -> bool:
    return one.doodsons == other.doodsons and np.array_equal(one.coefficients, other.coefficients)


def read(source: Source, options: Options) -> TideModel:
    """A folder may hold its model and its admittance in several forms, if these agree."""
    if not source.is_folder:
        return _model(source)
    # Whatever is named like one of the two counts, so that a failed download is not passed over.
    named = re.compile(r"(?i)(admittance.*\.(txt|dat)|\.xml)(\.gz)?$")
    kinds = {file: (kind if named.search(name) else _member_kind)(file) for name, file in source.members.items()}
    models = [_model(file) for file in kinds if kinds[file] == "doodsonharmonic"]
    tables = [file for file in kinds if kinds[file] == "admittance"]
    if models and all(_are_twins(models[0], other) for other in models):
        matrices = [read_admittance(file, models[0].doodsons) for file in tables]
        if all(m.lines == matrices[0].lines and np.array_equal(m.matrix, matrices[0].matrix) for m in matrices):
            return replace(models[0], admittance=matrices[0]) if matrices else models[0]
    cause = f"{len(models)} doodsonHarmonic and {len(tables)} admittance files make no single model"
    raise InputError(source.name, cause, "Name one model's file, and give its matrix to --admittance.")


def _write_model(path: Path, form: _Form, model: TideModel) -> None:
    values = model.coefficients.reshape(len(model.waves), 4, -1) + 0.0
    if _PROGRADE_ZONALS in model.provenance.conventions:  # So a file of GROOPS keeps every number in another form.
        values[:, 1::2, degrees_orders(model.max_degree)[1] == 0] = _prograde_zonals(values) + 0.0
    constituents = [
        (wave.doodson, list(fields[:, : packed_size(wave.max_degree)]))
        for wave, fields in zip(model.waves, values, strict=True)
    ]
    with path.open("wb") as stream:
        history = identity.history_line(model.provenance)
        form.write_harmonics(stream, Harmonics(model.gm, model.radius, constituents), history)


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    """As GROOPS goes by the name: binary for .dat, XML for .xml, else text. No suffix means a folder."""
    lost: list[str] = []
    if destination.path.suffix:
        model = losses.drop_matrix(model, lost, "name a folder (no suffix), or give --expand")
        forms: dict[str, _Form] = {".dat": groops_binary, ".xml": groops_xml}
        suffix = Path(destination.path.name.removesuffix(".gz")).suffix.lower()
        with destination.file() as draft:
            _write_model(draft, forms.get(suffix, groops_text), model)
        return lost
    losses.drop_convolution(model, lost)
    name = safe_label(model.provenance.name)
    with destination.folder(re.compile(r".*(\.xml|_admittance\.txt)").fullmatch) as folder:
        _write_model(folder / f"{name}.xml", groops_xml, model)
        if model.has_admittance:
            with (folder / f"{name}_admittance.txt").open("wb") as stream:
                shares = Shares(model.doodsons, list(model.admittance.lines), model.admittance.matrix)
                groops_text.write_shares(stream, shares)
    return lost

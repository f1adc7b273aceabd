"""Selecting, dropping, replacing and adding waves across models."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterable, Sequence

import numpy as np

from tideformats.admittance.lines import is_held
from tideformats.admittance.media import is_air_tide
from tideformats.admittance.methods import Method, method_of, with_admittance
from tideformats.analysis.overlap import Contribution, mixed_frames, warn_of_overlaps
from tideformats.arrays import packed_size
from tideformats.errors import TideError, listed, warn
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.model import Provenance, TideModel, Wave, check_size
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.names import describe
from tideformats.model.tide_model import without_admittance
from tideformats.tables.catalogue import Catalogue
from tideformats.text.source import PathLike

Waves = str | Doodson | Iterable[str | Doodson]


def _models(given: ModelLike | Iterable[ModelLike]) -> list[TideModel]:
    several = [given] if isinstance(given, TideModel | str | os.PathLike) else given
    return [as_model(model) for model in several]


def _indices(model: TideModel, waves: Waves) -> set[int]:
    return {model.index(wave) for wave in ([waves] if isinstance(waves, str | Doodson) else waves)}


def combine(
    model: ModelLike,
    *,
    select: Waves | None = None,
    drop: Waves = (),
    replace: ModelLike | Sequence[ModelLike] = (),
    add: ModelLike | Sequence[ModelLike] = (),
    admittance: Method | None = None,
    catalogue: PathLike | Catalogue | None = None,
) -> TideModel:
    """Edit a model's waves, in the order of the arguments.

    It warns of a wave that may be counted twice, and of models of which only some have degree 1.

    Args:
        model: The model, or its path.
        select: Keep these waves alone, by name or Doodson number.
        drop: Leave out these waves.
        replace: Models whose waves take the place of the model's own, under either Doodson number of
            Sa and S1, or join them. The model's admittance is then rebuilt.
        add: Models that are summed exactly, each with its own admittance.
        admittance: A method of ``with_admittance``, to build one matrix for all the summed waves instead.
        catalogue: The lines of the potential, for an admittance that is built.

    Returns:
        The new model, with the GM and radius of the first.

    Example:
        >>> combine("builtin:schwiderski", select=["O1", "K1", "M2"], drop="K1")
        <TideModel 'Schwiderski': 2 waves, 2 lines, degree 6>
    """
    model, replace, add = as_model(model), _models(replace), _models(add)
    dropped = _indices(model, drop)
    kept = range(len(model.waves)) if select is None else sorted(_indices(model, select))
    plain = without_admittance(model)
    lines = [line for row in kept if row not in dropped and (line := model.doodsons[row]) in plain.doodsons]
    parts = [(plain, lines)]
    for other in map(without_admittance, replace):
        parts = [(part, [line for line in held if not is_held(line, other.doodsons)]) for part, held in parts]
        parts.append((other, other.doodsons))
    if not any(held for _, held in parts):
        raise TideError("no wave is left")
    edited = [dataclasses.replace(part.select(held), provenance=part.provenance) for part, held in parts if held]
    for message in mixed_frames([Contribution.of(part, 0) for part in (*edited, *add)]):
        warn(message)
    if admittance is not None:
        return _with_one_admittance(_sum(edited, model), add, admittance, catalogue)
    base = model
    if replace or lines != plain.doodsons:
        base = _sum(edited, model)
        if model.has_admittance:
            method = method_of(model.admittance)
            warn(f"the admittance is rebuilt for the new waves by the method {method.method}; see --admittance")
            base = with_admittance(base, dataclasses.replace(method, free_core_nutation=False), catalogue=catalogue)
            if method.free_core_nutation and base.has_admittance:
                base = with_admittance(base, None, catalogue=catalogue, free_core_nutation=True)
    warn_of_overlaps([Contribution.of(part) for part in (base, *add)])
    return _sum([base, *add], model) if add else base


def _with_one_admittance(
    base: TideModel, add: Sequence[TideModel], method: Method, catalogue: PathLike | Catalogue | None
) -> TideModel:
    parts = [base, *map(without_admittance, add)]
    warn_of_overlaps([Contribution.of(part) for part in parts])
    total = with_admittance(_sum(parts, base), method, catalogue=catalogue)
    pivots = {wave for wave, row in _rows(total).items() if any(line[:3] != wave[:3] for line in row)}
    for air in filter(is_air_tide, parts):
        if shared := [describe(line) for line in air.doodsons if line in pivots]:
            warn(
                f"minor lines are inferred from {listed(shared)}, which now holds the air tide {air.provenance.name} "
                "too; give the ocean model its admittance before adding the air, or for S2 give --no-s2-pivot"
            )
    return total


def _rows(model: TideModel) -> dict[Doodson, dict[Doodson, float]]:
    lines = model.admittance.lines
    return {
        wave: {lines[column]: float(row[column]) for column in np.flatnonzero(row)}
        for wave, row in zip(model.doodsons, model.admittance.matrix, strict=True)
    }


def _sum(parts: Sequence[TideModel], like: TideModel) -> TideModel:
    if any(part.admittance.convolution for part in parts):
        warn("the sum keeps the matrix of a convolution, not its weights; see --admittance")
    each = [_rows(part) for part in parts]
    rows = {wave: row for part in each for wave, row in part.items()}
    if any(rows[wave] != row for part in each for wave, row in part.items()):
        # One row cannot serve two admittances of a wave, so the lines themselves are added.
        warn("the models share waves but not admittances, so their minor lines become waves; see --admittance")
        return _sum([part.expanded() for part in parts], like)
    waves: dict[Doodson, Wave] = {}
    for wave in (wave for part in parts for wave in part.waves):
        old = waves.get(wave.doodson, wave)
        waves[wave.doodson] = Wave(
            wave.doodson,
            max(old.max_degree, wave.max_degree),
            old.name,
            min(old.min_degree, wave.min_degree),
            max(old.max_order, wave.max_order),
        )
    order = {line: row for row, line in enumerate(sorted(waves, key=lambda line: line.frequency))}
    degree = max(part.max_degree for part in parts)
    check_size(len(order), degree)
    values = np.zeros((len(order), 2, 2, packed_size(degree)))
    edits: list[str] = []
    for part in (part.rescaled(like.gm, like.radius) for part in parts):
        values[[order[line] for line in part.doodsons], ..., : packed_size(part.max_degree)] += part.coefficients
        origin = part.provenance
        edits += origin.edits
        if origin.source != "combined":
            edits.append(f"took {' '.join(map(str, part.doodsons))} from {origin.name} ({origin.source})")
    lines = sorted({line for row in rows.values() for line in row} or waves, key=lambda line: line.frequency)
    matrix = np.array([[rows[wave].get(line, 0.0) for line in lines] for wave in order])
    method = "matrix" if any(part.has_admittance for part in parts) else "none"
    name = "+".join(dict.fromkeys(part.provenance.name for part in parts))
    return TideModel(
        tuple(waves[line] for line in order),
        values,
        like.gm,
        like.radius,
        Admittance(tuple(lines), matrix, method),
        Provenance(name, "combined", edits=tuple(edits)),
    )

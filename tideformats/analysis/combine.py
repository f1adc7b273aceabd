"""Selecting, dropping, replacing and adding waves across models."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence

import numpy as np

from tideformats.admittance.lines import is_held
from tideformats.admittance.methods import METHODS, Method, with_admittance
from tideformats.arrays import packed_size
from tideformats.errors import TideError, warn
from tideformats.model import Provenance, TideModel, Wave, check_size
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.tide_model import without_admittance


def combine(
    model: TideModel,
    *,
    select: Iterable[str | Doodson] | None = None,
    drop: Iterable[str | Doodson] = (),
    replace: Sequence[TideModel] = (),
    add: Sequence[TideModel] = (),
    admittance: Method | None = None,
) -> TideModel:
    """Edit a model's waves, in the order of the arguments. The result has its GM and radius.

    The waves of ``replace`` take the place of the model's own, under either Doodson number of Sa and
    S1, or join them; the model's admittance is then rebuilt. The models in ``add`` are summed exactly,
    each with its own admittance. ``admittance`` instead builds one matrix for all the summed waves.
    """
    dropped = {model.index(wave) for wave in drop}
    kept = range(len(model.waves)) if select is None else sorted({model.index(wave) for wave in select})
    plain = without_admittance(model)
    lines = [line for row in kept if row not in dropped and (line := model.doodsons[row]) in plain.doodsons]
    parts = [(plain, lines)]
    for other in map(without_admittance, replace):
        parts = [(part, [line for line in held if not is_held(line, other.doodsons)]) for part, held in parts]
        parts.append((other, other.doodsons))
    if not any(held for _, held in parts):
        raise TideError("no wave is left")
    edited = [dataclasses.replace(part.select(held), provenance=part.provenance) for part, held in parts if held]
    if admittance is not None:
        return with_admittance(_sum([*edited, *map(without_admittance, add)], model), admittance)
    base = model
    if replace or lines != plain.doodsons:
        base = _sum(edited, model)
        if model.has_admittance:
            method = model.admittance.method if model.admittance.method in METHODS else "linear"
            warn(f"the admittance is rebuilt for the new waves by the method {method}; see --admittance")
            base = with_admittance(base, method)
    return _sum([base, *add], model) if add else base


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

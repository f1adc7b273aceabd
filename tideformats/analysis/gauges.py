"""Judging tide models by the harmonic constants of tide gauges."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from tideformats.analysis import heights
from tideformats.analysis.misfit import GaugeComparison, Misfit
from tideformats.analysis.overlap import lines_in_use
from tideformats.arrays import Complexes, Integers
from tideformats.errors import TideError, listed, warn
from tideformats.formats.gauges.files import read_gauges
from tideformats.formats.grids.cotidal import GridLayout, read_grids
from tideformats.formats.options import Options
from tideformats.formats.tide_models.files import read
from tideformats.grids.folders import grids_in_folder, is_cotidal_grid
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.gauges import Gauges
from tideformats.model.grid import Grid
from tideformats.model.names import TWINS, describe, resolve
from tideformats.text.display import counted
from tideformats.text.source import PathLike, Source

Candidate = TideModel | Grid | PathLike | Iterable[Grid]
_PERIHELION = np.radians(283.11)  # ps in 2010, by which the two definitions of Sa and of S1 differ


def open_candidate(
    path: PathLike, layout: GridLayout | None, read_model: Callable[[str], TideModel]
) -> TideModel | Iterable[Grid]:
    """The model at a path, or the grids of a file or of a folder."""
    if os.path.isfile(path) and is_cotidal_grid(Source.of(path)):
        return read_grids(path, layout)
    files = grids_in_folder(path)
    return read_grids(files, layout) if files else read_model(str(path))


class _Judge:
    """The gauges' rows by wave, set against one model at a time."""

    def __init__(self, gauges: Gauges, waves: Iterable[str | Doodson] | None, settings: Options) -> None:
        self.gauges, self.settings = gauges, settings
        self.rows = held = gauges.rows_by_wave()
        if waves is not None:
            wanted = [resolve(wave, list(held)) for wave in ([waves] if isinstance(waves, str | Doodson) else waves)]
            if missing := [describe(line) for line in wanted if line not in held]:
                raise TideError(f"{gauges.source} has no wave {listed(missing)}; it has {gauges.facts()['waves']}")
            self.rows = {line: held[line] for line in wanted}

    def _misfit(self, name: str, wave: Doodson, line: Doodson, rows: Integers, phasors: Complexes) -> Misfit:
        """From the phasors of the model's ``line`` to amplitude and lag of the gauges' ``wave``, its twin or itself."""
        turn = (line.perihelion - wave.perihelion) * _PERIHELION - np.radians(self.settings.bias(wave))
        return Misfit(name, wave, self.gauges, rows, phasors * np.exp(1j * turn))

    def harmonics(self, name: str, model: TideModel) -> Iterator[Misfit]:
        held = set(lines_in_use(model))
        pairs = {wave: line for wave in self.rows for line in (TWINS.get(wave, wave), wave) if line in held}
        if not pairs:
            return
        if not model.coefficients[..., 1:3].any():
            warn(f"{name} has no degree 1, which is about 1 cm of K1 and O1; a file of heights usually has it")
        values = heights.of_harmonics(
            model, list(pairs.values()), self.gauges.longitude, self.gauges.latitude, self.settings
        )
        for (wave, line), phasors in zip(pairs.items(), values, strict=True):
            yield self._misfit(name, wave, line, self.rows[wave], phasors[self.rows[wave]])

    def grids(self, name: str, grids: Iterable[Grid]) -> Iterator[Misfit]:
        seen, dry = dict[Doodson, str](), dict[str, None]()
        reached = False
        for grid in grids:
            wave = grid.wave if grid.wave in self.rows else TWINS.get(grid.wave, grid.wave)
            if wave not in self.rows:
                continue
            if wave in seen:
                raise TideError(f"{name} has {describe(wave)} twice, in {seen[wave]} and {grid.source}")
            seen[wave], rows = grid.source, self.rows[wave]
            where = self.gauges.longitude[rows], self.gauges.latitude[rows]
            phasors, found = heights.of_grid(grid, *where, self.settings)
            dry |= dict.fromkeys(self.gauges.names[row] for row in rows[~found])
            if found.any():
                reached = True
                yield self._misfit(name, wave, grid.wave, rows[found], phasors[found])
        if reached and dry:
            warn(f"{name} has no sea at {counted(len(dry), 'gauge')}, left out: {listed(list(dry))}")


def _named(models: Candidate | Iterable[Candidate] | Mapping[str, Candidate]) -> dict[str, Candidate]:
    if isinstance(models, Mapping):
        return dict(models)
    named: dict[str, Any] = {}
    for model in [models] if isinstance(models, TideModel | Grid | str | os.PathLike) else models:
        if isinstance(model, TideModel):
            name = model.provenance.name
        else:
            name = model.source if isinstance(model, Grid) else str(model) if isinstance(model, PathLike) else "grids"
        named[f"{name} ({len(named) + 1})" if name in named else name] = model
    return named


def _on_common_gauges(misfits: list[Misfit]) -> list[Misfit]:
    kept = []
    for misfit in misfits:
        common = functools.reduce(np.intersect1d, (other.rows for other in misfits if other.wave == misfit.wave))
        if not common.size:
            raise TideError(f"no gauge lies in all the grids of {describe(misfit.wave)}\n  Leave out --common.")
        kept.append(misfit.take(np.isin(misfit.rows, common)))
    return kept


def compare_with_gauges(
    gauges: Gauges | PathLike,
    models: Candidate | Iterable[Candidate] | Mapping[str, Candidate],
    *,
    waves: Iterable[str | Doodson] | None = None,
    common: bool = False,
    layout: GridLayout | None = None,
    **options: Any,
) -> GaugeComparison:
    """The error of each model's water height at tide gauges, for each wave that both have.

    With Z = A exp(-i G) from the amplitude and the phase lag, the error at a gauge is
    ``|Z_model - Z_gauge| / sqrt(2)``, the RMS of the difference over a period. Harmonics are summed at the
    gauge, with the lines that their admittance infers. Grids are interpolated bilinearly over their sea.

    Args:
        gauges: The constants, or their file.
        models: One or several, or a mapping from names to them. Each is a ``TideModel``, a ``Grid``, the
            grids of one model, or the path of a model, a grid or a folder of grids.
        waves: Compare these waves alone.
        common: Keep only the gauges that every model reaches, so that their figures can be ranked.
        layout: How to read the grids.
        **options: For reading models, and the Love numbers and phase biases that turn them into heights.

    Returns:
        A row for each wave of each model, with its RMS and median over the gauges, in metres.

    Example:
        A model of degree 6 knows little of the tide at one place:

        >>> gan = Gauges(["Gan"], [73.152], [-0.687], ["M2"], [0.300], [252.39])
        >>> compare_with_gauges(gan, "builtin:schwiderski").rows
        (<Misfit 'builtin:schwiderski' M2: 27.79 cm at 1 gauge>,)
    """
    gauges = gauges if isinstance(gauges, Gauges) else read_gauges(gauges)
    judge, misfits = _Judge(gauges, waves, Options(**options)), list[Misfit]()
    for name, model in _named(models).items():
        if isinstance(model, str | os.PathLike):
            model = open_candidate(model, layout, functools.partial(read, **options))
        if isinstance(model, TideModel):
            found = list(judge.harmonics(name, model))
        else:
            found = list(judge.grids(name, [model] if isinstance(model, Grid) else model))
        if not found:
            warn(f"{name} is left out: it has none of the gauges' waves, or no sea at any gauge")
        misfits += found
    if not misfits:
        raise TideError(
            f"no model has a wave of {gauges.source} at one of its gauges\n"
            f"  The waves to compare are {listed([describe(line) for line in judge.rows])}."
        )
    order = list(judge.rows)
    misfits.sort(key=lambda misfit: order.index(misfit.wave))
    return GaugeComparison(tuple(_on_common_gauges(misfits) if common else misfits))

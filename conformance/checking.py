"""Diagnosis from a result file alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from conformance.diagnosis.observations import Accelerations, Coefficients, Observation
from conformance.diagnosis.reproducer import orbit_cost
from conformance.diagnosis.scales import CONSTANTS
from conformance.diagnosis.search import Search
from conformance.diagnosis.verdict import TOLERANCE, Verdict, all_zero
from conformance.findings import Report
from synthesis.orbits.elements import Orbit, orbit_named
from synthesis.series.inputs import read_track
from synthesis.sources.gather import Given, gather
from synthesis.synthesizer import Synthesizer
from synthesis.time.epochs import Epochs
from synthesis.time.scales import Scale, Times
from tideformats.arrays import Floats, packed_degree
from tideformats.errors import InputError, TideError
from tideformats.formats.series import results
from tideformats.model import TideModel
from tideformats.text.columns import find_header
from tideformats.text.lines import Text
from tideformats.text.source import PathLike, Source

_SAMPLE = 240  # epochs that the search uses. Its answer is then checked on all.


def _positions(text: Text, result: PathLike, track: PathLike | None, times: Times, scale: Scale) -> Floats:
    if track is None and not find_header(text, ["epoch", "x", "y", "z"]):
        raise InputError(text.name, "accelerations need their positions", "Give --track, with the columns epoch,x,y,z.")
    when, positions = read_track(track or result, scale)
    if positions is None:
        raise InputError(str(track), "the track has no columns x, y and z")
    if np.array_equal(when, times):
        return positions
    if ((rows := results.positions_of(times, when)) < 0).any():
        raise InputError(str(track), f"the track lacks the result's epoch {times[rows < 0][0].astype('M8[s]')}")
    return positions[rows]


def check(
    model: TideModel | None,
    result: PathLike,
    *,
    add: Sequence[Given] = (),
    track: PathLike | None = None,
    scale: Scale = "utc",
    min_degree: int = 2,
    max_degree: int | None = None,
    tolerance: float = TOLERANCE,
    orbit: str | Orbit | None = None,
) -> Report:
    """Name the mistakes in a CSV file of coefficients, or of accelerations along a ``track``.

    The program is meant to have evaluated ``model`` plus the sources in ``add``, from ``min_degree`` to
    ``max_degree``. Left out, that is the highest degree of a file of coefficients, and otherwise the model's.
    """
    whole = Synthesizer(*([model] if model else []), *add, min_degree=min_degree, max_degree=max_degree)
    others, satellite = gather(add, None) if add else [], orbit_named(orbit) if orbit else None
    if model and model.admittance.convolution:
        raise TideError("a convolution model cannot be diagnosed\n  Convert it to icgem-matrix, and check that.")
    text, degrees = Source.of(result).text(), (min_degree, whole.max_degree)
    positions = None
    if find_header(text, ["epoch", "ax", "ay", "az"]):
        times, values = results.read_accelerations(text, scale)
        order = np.argsort(times, kind="stable")
        times, values, positions = times[order], values[order], _positions(text, result, track, times, scale)[order]
    else:
        times, values = results.read_coefficients(text, scale, whole.max_degree)
        if max_degree is None:
            degrees = min_degree, max(min_degree, packed_degree(values.shape[2]))

    def observed(rows: slice) -> Observation:
        shared = "result", model, others, Epochs(times[rows], scale), degrees, values[rows]
        return Coefficients(*shared) if positions is None else Accelerations(*shared, positions[rows])

    title = f"conform check of {result} against {' + '.join(whole.names)}"
    sample = observed(slice(None, None, -(-times.size // _SAMPLE) | 1))
    if empty := all_zero(title, [sample]):
        return empty
    verdict = Verdict.of(Search([sample], model.provenance.format if model else "", CONSTANTS), tolerance)
    cost = partial(orbit_cost, model=model, others=others, degrees=degrees, orbit=satellite) if satellite else None
    report = verdict.report(title, cost, observed(slice(None)) if times.size > _SAMPLE else None)
    limits = list(report.limits)
    if max_degree is None and degrees[1] < whole.max_degree:
        limits.append(
            f"The file's rows end at degree {degrees[1]}, so the degrees from there to {whole.max_degree} are not "
            f"checked. If the program should have given them, give --max-degree {whole.max_degree}."
        )
    return replace(
        report, limits=tuple(limits), orbit=f"one day of {orbit}, with the initial state kept" if orbit else ""
    )

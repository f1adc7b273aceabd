"""Diagnosis from a result file alone."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from conformance import stations
from conformance.diagnosis import verdict
from conformance.diagnosis.explain import explain
from conformance.diagnosis.fit import TOLERANCE, Fit, rms
from conformance.diagnosis.observation import Observation, added_sources, quietly
from conformance.diagnosis.reproducer import orbit_cost
from conformance.findings import Report
from synthesis.orbits.elements import Orbit, orbit_named
from synthesis.series.inputs import read_track
from synthesis.sources.gather import Given
from synthesis.synthesizer import Synthesizer
from synthesis.time.epochs import Epochs
from synthesis.time.scales import Scale, Times, from_tai
from tideformats.arrays import Floats, Integers, packed_degree
from tideformats.errors import InputError, TideError
from tideformats.formats.series import results
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.model import TideModel
from tideformats.text.columns import find_header, stated_scale
from tideformats.text.lines import Text
from tideformats.text.source import PathLike, Source
from tideformats.text.time_scales import agreed_scale

BLQ_ALONE = "a BLQ file is checked alone, without --add, --track, --max-degree or --orbit"
_MOST_EPOCHS, _FEWEST_EPOCHS, _WORST_EPOCHS = 160, 40, 8
#: Epochs times coefficients, up to which a diagnosis takes a few seconds.
_MOST_WORK = 400_000


def _positions(text: Text, result: PathLike, track: PathLike | None, times: Times, scale: Scale) -> Floats:
    if track is None and not find_header(text, ["epoch", "x", "y", "z"]):
        raise InputError(text.name, "accelerations need their positions", "Give --track, with the columns epoch,x,y,z.")
    when, positions = read_track(track or result)
    if own := getattr(when, "scale", None):  # A track that states its scale may differ from the result in that.
        when = from_tai(Epochs(when).tai, scale) if own != scale else np.asarray(when)
    if positions is None:
        raise InputError(str(track), "the track has no columns x, y and z")
    if np.array_equal(when, times):
        return positions
    if ((rows := results.positions_of(times, when)) < 0).any():
        raise InputError(str(track), f"the track lacks the result's epoch {times[rows < 0][0].astype('M8[s]')}")
    return positions[rows]


def _sample(seen: Observation, tides: Synthesizer) -> Integers:
    """The epochs to diagnose: some that spread evenly, and those at which the result is furthest from the right one."""
    count = len(seen.epochs)
    wanted = min(max(_MOST_WORK // seen.n.size, _FEWEST_EPOCHS), _MOST_EPOCHS)
    if count <= wanted + _WORST_EPOCHS:
        return np.arange(count)
    if seen.positions is None:
        right = tides.coefficients(seen.epochs).swapaxes(0, 1)[..., : seen.n.size]
    else:
        right = tides.acceleration(seen.epochs, seen.positions)[:, :, None]
    sizes = rms(right, (0, 1))
    errors = rms((seen.values - right) / np.maximum(sizes, 1e-5 * sizes.max() + 1e-300), (1, 2))
    # Equal steps could keep time with a tide, and so hide it.
    spread = (np.arange(wanted) + np.arange(wanted) * (math.sqrt(5) - 1) / 2 % 1) * count / wanted
    worst = np.argsort(-errors)[:_WORST_EPOCHS]
    return np.union1d(spread.astype(np.int64), worst[errors[worst] > 3 * np.median(errors)])


def check(
    model: ModelLike | None,
    result: PathLike,
    *,
    add: Given | Sequence[Given] = (),
    track: PathLike | None = None,
    scale: Scale | None = None,
    min_degree: int = 2,
    max_degree: int | None = None,
    tolerance: float = TOLERANCE,
    orbit: str | Orbit | None = None,
) -> Report:
    """Name the mistakes in a program's result, against eq. 6.15 of the IERS Conventions (2010).

    Args:
        model: The model that the program evaluated, or its path. With ``add``, it may be None.
        result: A CSV file of ``epoch,n,m,C,S``, or of ``epoch,ax,ay,az`` in m/s^2.
        add: The tides that the program added, such as ``solid-earth``.
        track: For accelerations, a file of ``epoch,x,y,z`` in metres, unless the result has those columns.
        scale: The time scale of the epochs. Left out, it is the one that the file states, or else UTC.
        min_degree: The lowest degree that the program should have used.
        max_degree: The highest. Left out, it is that of a file of coefficients, and otherwise the model's.
        tolerance: The share of the result that may stay unexplained.
        orbit: A satellite's name, or an orbit. Each error then states its cost there.

    Returns:
        The findings, and each stage of the program marked right, wrong or not observable.

    >>> from tideformats.cli import run
    >>> _ = run("synth builtin:schwiderski --scale tt --start 2008-07-03 --end 2008-07-04 --step 1h -o tt.csv".split())
    >>> check("builtin:schwiderski", "tt.csv", scale="tt").passed
    True
    >>> check("builtin:schwiderski", "tt.csv", scale="utc").ids()
    {'time-scale'}
    """
    if model is not None and not isinstance(model, TideModel) and stations.is_blq(model):
        if add or track or orbit or max_degree is not None:
            raise TideError(BLQ_ALONE)
        return stations.check(model, result, scale=scale, tolerance=tolerance)
    model, others = None if model is None else as_model(model), added_sources(add)
    whole = Synthesizer(*([model] if model else []), *others, min_degree=min_degree, max_degree=max_degree)
    satellite = orbit_named(orbit) if orbit else None
    if model and model.admittance.convolution:
        raise TideError("a convolution model cannot be diagnosed\n  Convert it to icgem-matrix, and check that.")
    text, degrees = Source.of(result).text(), (min_degree, whole.max_degree)
    scale, positions = cast(Scale, agreed_scale(stated_scale(text), scale)), None
    if find_header(text, ["epoch", "ax", "ay", "az"]):
        times, values = results.read_accelerations(text, scale)
        order = np.argsort(times, kind="stable")
        times, values, positions = times[order], values[order], _positions(text, result, track, times, scale)[order]
    else:
        times, values = results.read_coefficients(text, scale, whole.max_degree)
        if max_degree is None:
            degrees = min_degree, max(min_degree, packed_degree(values.shape[2]))
    format = model.provenance.format if model else ""
    seen = Observation.of("result", model, format, others, Epochs(times, scale), degrees, values, positions)
    tides = Synthesizer(*([model] if model else []), *others, min_degree=min_degree, max_degree=degrees[1])
    seen = seen.at(_sample(seen, tides))
    # What is wrong with the epochs or positions themselves is said here, and not while mistakes are emulated.
    tides.coefficients(seen.epochs) if seen.positions is None else tides.acceleration(seen.epochs, seen.positions)
    title = f"conform check of {result} against {' + '.join(whole.names)}"
    with quietly():
        if empty := verdict.all_zero(title, [seen]):
            return empty
        cost = partial(orbit_cost, orbit=satellite) if satellite else None
        report = verdict.report(title, explain(Fit((seen,), tolerance=tolerance)), [seen], cost)
    limits = list(report.limits)
    if len(seen.epochs) < times.size:
        limits.append(
            f"All {times.size} epochs were compared. The diagnosis rests on {len(seen.epochs)}, with the worst."
        )
    if max_degree is None and degrees[1] < whole.max_degree:
        limits.append(
            f"The file's rows end at degree {degrees[1]}, so the degrees from there to {whole.max_degree} are not "
            f"checked. If the program should have given them, give --max-degree {whole.max_degree}."
        )
    return replace(
        report, limits=tuple(limits), orbit=f"one day of {orbit}, with the initial state kept" if orbit else ""
    )

"""``fit``: rank tide models by what they leave of a real orbit."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from synthesis.fitting.estimates import fitted_parameters, wave_estimates
from synthesis.fitting.forces import AIR_TIDE, Background
from synthesis.fitting.parameters import Parameters, ParameterSet
from synthesis.fitting.preparation import (
    field_degree_for,
    is_short,
    notes_on,
    repays_compiling,
    sound_problem,
    tide_degree_for,
)
from synthesis.fitting.problem import Problem
from synthesis.fitting.results import NONE, TIE, ModelFit, OrbitFit, WaveEstimate
from synthesis.kernels.choice import pinned
from synthesis.orbits.arc import rms
from synthesis.orbits.reading import RealOrbit, Window, observed_orbit
from synthesis.synthesizer import Synthesizer
from synthesis.time.orientation import MeanPole
from synthesis.time.rotation import Eop
from synthesis.time.scales import Scale
from tideformats.admittance.media import is_air_tide
from tideformats.admittance.methods import Method, with_admittance
from tideformats.arrays import Floats
from tideformats.errors import TideError, listed, warn
from tideformats.formats.gravity_fields.icgem import read_field
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.model import TideModel
from tideformats.model.field import GravityField
from tideformats.text.source import PathLike


def _named(models: ModelLike | Iterable[ModelLike] | Mapping[str, ModelLike], repair: bool) -> dict[str, TideModel]:
    if isinstance(models, TideModel | str | os.PathLike):
        models = [models]
    named: dict[str, ModelLike] = {}
    if isinstance(models, Mapping):
        named.update(models)
    else:
        for model in models:
            name = model.provenance.name if isinstance(model, TideModel) else str(model)
            named[name if name not in named else f"{name} ({len(named) + 1})"] = model
    if NONE in named:
        raise TideError(f"the name {NONE!r} is that of the row without a tide, which is always there")
    return {str(name): as_model(model, repair=repair) for name, model in named.items()}


def _waves_to_estimate(models: dict[str, TideModel], waves: Sequence[str]) -> dict[str, list[int]]:
    """The rows of these waves in each model. A wave need not be in every model."""
    if waves and not models:
        raise TideError("a wave is estimated as a factor on a model's own, so name a model")
    rows: dict[str, list[int]] = {name: [] for name in models}
    for wave in waves:
        lacking = {}
        for name, model in models.items():
            try:
                rows[name].append(model.index(wave))
            except TideError as error:
                lacking[name] = error
        if len(lacking) == len(models):
            raise next(iter(lacking.values()))
        for name in lacking:
            warn(f"{name} has no wave {wave}, so it is not estimated for that model")
    return {name: list(dict.fromkeys(found)) for name, found in rows.items()}


def _ranked(
    problem: Problem, misfits: dict[str, Floats], estimates: dict[str, tuple[WaveEstimate, ...]]
) -> list[ModelFit]:
    axes = problem.sample(problem.arc.axes)
    residuals = {name: np.vecdot(axes, problem.solver.residuals(y)[:, None]) for name, y in misfits.items()}
    rows: list[ModelFit] = []
    for name in sorted(residuals, key=lambda name: rms(residuals[name])):
        total = rms(residuals[name])
        radial, along, across = np.sqrt(np.mean(residuals[name] ** 2, axis=0)).tolist()
        # A tie is with the first of a group, so that no chain of small steps joins the best to the worst.
        ties = rows and total < TIE * rows[rows[-1].rank - 1].rms
        rank = rows[-1].rank if ties else len(rows) + 1
        parameters = fitted_parameters(problem, misfits[name])
        rows.append(
            ModelFit(name, rank, total, radial, along, across, parameters, estimates.get(name, ()), residuals[name])
        )
    return rows


def fit(
    orbit: RealOrbit,
    models: ModelLike | Iterable[ModelLike] | Mapping[str, ModelLike] = (),
    *,
    field: GravityField | PathLike,
    admittance: Method | None = None,
    repair: bool = False,
    parameters: ParameterSet = "all",
    daily: bool = False,
    estimate: str | Sequence[str] = (),
    satellite: str | None = None,
    start: Any = None,
    end: Any = None,
    scale: Scale | None = None,
    max_degree: int | None = None,
    field_degree: int | None = None,
    conventional_field: bool = True,
    air_tide: ModelLike | None = AIR_TIDE,
    mean_pole: MeanPole = "secular",
    eop: Eop = "c04",
    ephemeris: PathLike | None = None,
) -> OrbitFit:
    """Fit a dynamic orbit to a real one with each tide model, and without any, and rank them by what is left.

    The forces are those of the IERS Conventions (2010), chapters 6 and 10, and the empirical ones follow Kehm et al.
    An orbit file carries its producer's own tide model, so this finds a misread model but does not rank two good
    ones. Gaps are bridged. If there is a manoeuvre, the longest stretch without one is fitted. Both are warned of.

    Args:
        orbit: An SP3 or other orbit file, or a pair of epochs and positions in metres. The positions are Earth-fixed.
        models: One model or several, each a ``TideModel`` or a path; or a mapping from names to those.
        field: The gravity field, or its ICGEM file.
        admittance: How every model gets its minor lines, as in ``with_admittance``. Left out: each model's own.
        repair: Correct the known errata of the models that are given as paths.
        parameters: ``state`` is the initial position and velocity (6). ``constant`` adds radiation pressure and
            steady radial and along-track forces (9). ``periodic`` adds forces along and across the track that vary
            once in a revolution (13). ``all`` adds the five coefficients of degree 2, and a factor on the
            sub-daily rotation of the Earth (19).
        daily: Estimate the along-track and cross-track forces for each day. Orbits with air drag need that.
        estimate: Waves, by name or number, whose gain and phase against each model are estimated in a further fit.
        satellite: Which of a file's satellites. Left out: the first.
        start: The first epoch to use, in the time scale of the orbit.
        end: The last one.
        scale: The time scale of an orbit that states none.
        max_degree: Of the tide models. Left out: what this orbit feels.
        field_degree: Of the field, likewise.
        conventional_field: Replace C20, C30, C40, C21 and S21 of the field by the conventional ones of the date.
        air_tide: The atmospheric tide that every row includes, or None.
        mean_pole: ``secular`` or ``2010``, for the pole tides and the conventional C21 and S21.
        eop: The series of Earth orientation, as in ``gcrs_rotation``.
        ephemeris: An SPK file in place of DE421.

    Returns:
        An ``OrbitFit``. Its ``rows`` hold the RMS in metres, the parameters and the residuals of each model.

    Examples:
        The package ships a simulated orbit with Schwiderski's tide, and the made-up field that it flew in.

        >>> from synthesis.fitting import EXAMPLE_FIELD, EXAMPLE_ORBIT
        >>> result = fit(EXAMPLE_ORBIT, "builtin:schwiderski", field=EXAMPLE_FIELD)
        >>> result.verdict
        'builtin:schwiderski fits best.'
        >>> result["none"].rms > 5 * result["builtin:schwiderski"].rms
        True
    """
    chosen = Parameters(parameters, daily)
    if any(degree is not None and degree < 2 for degree in (max_degree, field_degree)):
        raise TideError("forces begin at degree 2, so neither the tides nor the field can end below it")
    observed = replace(observed_orbit(orbit, satellite, scale, Window(start, end)), eop=eop)
    gravity = field if isinstance(field, GravityField) else read_field(field)
    field_degree = min(field_degree or field_degree_for(observed), gravity.max_degree)
    tide_degree = max_degree or tide_degree_for(observed)
    tides = {name: with_admittance(m.truncated(tide_degree), admittance) for name, m in _named(models, repair).items()}
    tide_degree = max((model.max_degree for model in tides.values()), default=0)
    waves = _waves_to_estimate(tides, [estimate] if isinstance(estimate, str) else estimate)

    air = None if air_tide is None else as_model(air_tide)
    if air and (twice := [name for name, model in tides.items() if is_air_tide(model)]):
        warn(f"{listed(twice)}: every row has an air tide already, so it counts twice here; give --air-tide none")
    background = Background(gravity.truncated(field_degree), air, conventional_field, mean_pole, ephemeris)
    evaluations = len(tides) + 2 * sum(map(len, waves.values()))
    with pinned(None if repays_compiling(observed, field_degree, tide_degree, evaluations) else False):
        problem, notes = sound_problem(observed, max(field_degree, tide_degree), background, chosen)
        misfits, estimates = {NONE: problem.misfit}, {}
        for name, model in tides.items():
            misfits[name] = problem.misfit - problem.effect(Synthesizer(model, ephemeris=ephemeris).acceleration)
            estimates[name] = wave_estimates(problem, misfits[name], model, waves[name])
    observed = problem.observed
    notes += notes_on(observed, chosen, field_degree)
    for note in notes:
        warn(f"{observed.source}: {note}")
    return OrbitFit(
        rows=tuple(_ranked(problem, misfits, estimates)),
        satellite=observed.satellite,
        times=observed.times,
        scale=observed.scale,
        parameter_count=problem.design.shape[2],
        field_degree=field_degree,
        tide_degree=tide_degree,
        short=is_short(observed),
        notes=tuple(notes),
    )

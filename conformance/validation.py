"""Physical and structural checks of a model."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from conformance.findings import Finding, Report, Severity
from synthesis.orbits.elements import Orbit
from synthesis.orbits.impact import impact
from tideformats.admittance.lines import band
from tideformats.conventions.response import leading_heights, responses
from tideformats.formats.tide_models import errata
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.names import describe, name_of, resolve
from tideformats.tables.catalogue import shipped_catalogue

_LUNAR = [resolve(name) for name in ("M2", "O1", "N2", "Q1", "Mf", "Mm")]
_M2, _S2 = resolve("M2"), resolve("S2")
_SEASONAL, _RADIATIONAL = ("Sa", "Ssa", "Sta"), ("S1", "S2", "T2", "R2")
# Of the leading terms in FES2004: the gain of every large wave is 0.3 to 0.45, and the phase
# of the diurnal and semidiurnal ones is within 25 degrees of these.
_OCEAN_GAIN, _OCEAN_PHASES = 0.38, {1: -133.0, 2: -130.0}
_AIR_TIDE = 0.0055  # metres of water in the leading terms of S1 and S2 (Haurwitz and Cowley 1973)

#: A finding, and the factor on its waves that would mend it.
Suspicion = tuple[Finding, complex]


def _is_atmospheric(model: TideModel) -> bool:
    heights, origin = leading_heights(model), model.provenance
    if _M2 in heights and _S2 in heights:
        return abs(heights[_S2]) > 2 * abs(heights[_M2])
    labelled = any(
        word in " ".join((origin.name, *origin.conventions)).lower() for word in ("atm", "aod1b", "pressure")
    )
    return labelled or not any(line in heights for line in _LUNAR)


def _magnitude(model: TideModel, atmospheric: bool) -> Iterator[Suspicion]:
    heights, gains = leading_heights(model), responses(model)
    ratios = [abs(gains[line]) / _OCEAN_GAIN for line in _LUNAR if gains.get(line)]
    if atmospheric:
        # A model of solar waves alone may be of either kind, so only what fits neither is suspect.
        ocean = [abs(gain) / _OCEAN_GAIN for line, gain in gains.items() if name_of(line) in ("K1", "P1", "S2", "K2")]
        ratios = [abs(heights[_S2]) / _AIR_TIDE] if heights.get(_S2) else [r for r in ocean if r > 1]
        ratios = [] if ocean and 0.5 < np.median(ocean) < 2 else ratios
    if ratios and (power := round(math.log10(ratio := float(np.median(ratios))))):
        message = (
            f"The leading terms are {ratio:.2g} times those of a real {'air' if atmospheric else 'ocean'} tide: "
            f"the unit is probably wrong by a factor of 1e{power}. Check the header, or give --unit."
        )
        yield Finding("unit-magnitude", "error", tuple(model.doodsons), message, "eq. 6.21"), 10.0**-power


def _long_periods(model: TideModel) -> Iterator[Suspicion]:
    gains = {line: gain for line, gain in responses(model).items() if line.tau == 0 and gain}
    for line, gain in gains.items():
        lag, seasonal = abs(math.degrees(cmath.phase(gain))), name_of(line) in _SEASONAL
        small = abs(shipped_catalogue().amplitude(line)) < 2e-4
        severity: Severity = "warning" if seasonal or small else "error"
        if lag > 120:
            message = (
                f"C20 of {describe(line)} has the sign opposite to its forcing, so the ocean is out of equilibrium."
            )
            message += " In an altimetric model this may be real seasonal signal." * seasonal
            yield Finding("equilibrium-sign", severity, (line,), message, "section 6.3.2"), -1
        elif lag > 65 and not seasonal:
            message = (
                f"C20 of {describe(line)} is {lag:.0f} degrees from its forcing; real long-period tides are within 30."
            )
            yield Finding("admittance-outlier", severity, (line,), message, "Table 6.6"), abs(gain) / gain


def _apart(first: complex, second: complex) -> float:
    return math.degrees(cmath.phase(first / second))


def _outliers(model: TideModel, species: int) -> Iterator[Suspicion]:
    forced, real = band(shipped_catalogue(), 2, species), cmath.rect(1, math.radians(_OCEAN_PHASES[species]))
    gains = {k: g for k, g in responses(model).items() if k in forced and g and name_of(k) not in _RADIATIONAL}
    large = [gain for line, gain in gains.items() if abs(forced[line]) > 0.01]
    if not large:
        return
    # The largest group that agrees in phase. Between equals, the one nearer to the real ocean.
    centre = max(large, key=lambda g: (sum(abs(_apart(other, g)) < 45 for other in large), -abs(_apart(g, real))))
    group = [gain for gain in large if abs(_apart(gain, centre)) < 45]
    centre = cmath.rect(float(np.median(np.abs(group))), cmath.phase(sum(gain / abs(gain) for gain in group)))
    for line, gain in gains.items():
        turn, ratio = _apart(gain, centre), abs(gain / centre)
        if abs(turn) > 60 or not 0.2 < ratio < 5:
            how = "flipped" if abs(turn) > 135 else "turned" if abs(turn) > 60 else "out of scale"
            message = (
                f"{describe(line)} is {how}: its admittance is {ratio:.2g} times its neighbours', and "
                f"{turn:+.0f} degrees from them. Check its sign, phase bias and unit."
            )
            # Compound tides share the frequencies of some small lines, and can outweigh them.
            severity: Severity = "error" if abs(forced[line]) > 0.01 else "warning"
            yield Finding("admittance-outlier", severity, (line,), message, "eq. 6.16, Table 6.6"), centre / gain
    if abs(turn := _apart(centre, real)) > 60:
        message = f"All waves of species {species} are {turn:+.0f} degrees from the real ocean's: check their bias."
        yield (
            Finding("admittance-outlier", "warning", tuple(gains), message, "Table 6.6"),
            cmath.rect(1, -math.radians(turn)),
        )


def _mended(model: TideModel, waves: tuple[Doodson, ...], factor: complex) -> TideModel:
    phasors = model.phasors()
    phasors[[model.index(line) for line in waves]] *= factor
    return replace(model, coefficients=np.stack([phasors.real, -phasors.imag], axis=1))


def validate(model: ModelLike, *, orbit: str | Orbit | None = None) -> Report:
    """Check a model's size, signs and admittance, its file's structure, and the known errata.

    Sizes and signs are judged against the equilibrium tide, through eq. 6.21 of the IERS Conventions (2010).

    Args:
        model: A model, or the path of one.
        orbit: A satellite's name, or an orbit. Each finding then states what it would cost there in a day.

    Returns:
        The findings. The model is sound if ``passed`` is true.

    >>> validate("builtin:schwiderski").passed
    True
    """
    model = as_model(model)

    def cost(finding: Finding, mended: TideModel) -> Finding:
        return replace(finding, orbit_mm=1e3 * impact(model, mended, orbit=orbit).raw.total) if orbit else finding

    findings = []
    for erratum in errata.find(model):
        message = erratum.message[0].upper() + erratum.message[1:] + " convert --repair corrects it."
        findings.append(cost(Finding("known-erratum", "error", erratum.waves, message), erratum.mend(model)))
    atmospheric = _is_atmospheric(model)
    suspicions = list(_magnitude(model, atmospheric))
    if not atmospheric or not any(line.tau for line in model.doodsons):
        suspicions += _long_periods(model)
    if not atmospheric:
        suspicions += [*_outliers(model, 1), *_outliers(model, 2)]
    findings += [
        cost(finding, _mended(model, finding.waves, factor)) if orbit else finding for finding, factor in suspicions
    ]
    for remark in model.provenance.remarks:
        message = remark.message[0].upper() + remark.message[1:] + "."
        findings.append(Finding(remark.id, "warning" if remark.id == "incomplete" else "error", remark.waves, message))
    limits = [
        "Signs and phases were not checked against the ocean's: this looks like an atmospheric model."
    ] * atmospheric
    simulated = f"one day of {orbit}, with the initial state kept" if orbit else ""
    return Report(f"validate {model.provenance.source}", tuple(findings), limits=tuple(limits), orbit=simulated)

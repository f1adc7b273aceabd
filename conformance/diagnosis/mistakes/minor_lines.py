"""Minor lines and nodal factors."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from conformance.diagnosis.emulation import Lines
from conformance.diagnosis.entries import mistake
from conformance.diagnosis.fit import Comparison, Fit
from conformance.diagnosis.forms import FITTED, USUAL, Form
from conformance.diagnosis.measure.waves import contributions, solved
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from tideformats.admittance.methods import with_admittance
from tideformats.admittance.nodal import nodal
from tideformats.arrays import Complexes, Floats
from tideformats.errors import TideError, quiet
from tideformats.model import TideModel, Wave
from tideformats.model.doodson import Doodson
from tideformats.tables.catalogue import shipped_catalogue

#: The classical formulas for nodal factors are themselves approximations.
NODAL_TOLERANCE = 0.02
_NODAL_STEPS = np.arange(-4, 5)


@mistake("admittance-missing", ("minor-lines",), "eq. 6.16")
def admittance_missing(fit: Fit) -> Iterator[Form]:
    def own_lines(lines: Lines, seen: Observation) -> Lines:
        return Lines(np.array(seen.waves, np.float64), np.eye(len(seen.waves)))

    if any(seen.model and seen.model.has_admittance for seen in fit.observations):
        message = "The main waves are there, but the minor lines of the admittance are absent."
        yield Form(message, Step.LINES, own_lines, slot="admittance")


@lru_cache(maxsize=32)
def _inferred(waves: tuple[Doodson, ...], method: str) -> Lines | None:
    bare = TideModel(tuple(Wave(line, 0) for line in waves), np.zeros((len(waves), 2, 2, 1)))
    try:
        with quiet():
            admittance = with_admittance(bare, method).admittance
    except TideError:
        return None
    is_usable = len(admittance.matrix) == len(waves)
    return Lines(np.array(admittance.lines, np.float64), admittance.matrix) if is_usable else None


@mistake("admittance-other", ("minor-lines",), "eq. 6.16", severity="note")
def admittance_other(fit: Fit) -> Iterator[Form]:
    for method in ("iers2010", "linear"):

        def change(lines: Lines, seen: Observation, method: str = method) -> Lines:
            return _inferred(tuple(seen.waves), method) or lines

        message = f"The program infers minor lines by the method {method}; see --admittance."
        yield Form(message, Step.LINES, change, slot="admittance", reported=True)


def has_nodal_lines(seen: Observation) -> bool:
    def look() -> bool:
        lines = set(seen.model.admittance.lines) if seen.model else set()
        return any(line.tau and line.node and line._replace(node=0) in lines for line in lines)

    return seen.remembered("has nodal lines", (), look)


def _modulations(seen: Observation) -> Complexes:
    """``[term, wave, time]``: the nodal factors of the tidal potential less 1, and then exp(i k N')."""

    def make() -> Complexes:
        satellites, arguments = nodal(seen.waves, shipped_catalogue(), every_line=True), seen.epochs.arguments
        sums = satellites.matrix @ np.exp(1j * np.array(satellites.lines) @ arguments.T)
        factors = sums * np.exp(-1j * np.array(seen.waves) @ arguments.T)
        steps = np.exp(1j * _NODAL_STEPS[:, None, None] * arguments[:, 4]) * np.ones(factors.shape)
        return np.concatenate([[factors - 1], steps])

    return seen.remembered("nodal factors", (), make)


def _measured_shares(comparison: Comparison, terms: Complexes) -> Floats | None:
    """``[term, wave]``: the program's own nodal factors. Many give them to some waves only, or by shorter formulas."""
    seen = comparison.seen
    if comparison.remainder.size * len(seen.waves) > 500_000:
        return None
    parts = contributions(comparison, comparison.emulation.factors)
    shares = np.zeros(terms.shape[:2])
    is_modulated = np.abs(terms[0]).max(axis=1) > 5e-3
    shares[0] = solved(comparison, (terms[0][:, :, None] * parts).real)[0] * is_modulated
    has_factor = shares[0] > 0.5
    if not has_factor.any():
        return None
    shares[0] = has_factor
    if np.ptp(seen.years) > 12 and len(seen.epochs) >= 30 and comparison.remainder.size > 40 * has_factor.sum():
        design = (terms[1:, has_factor, :, None] * parts[has_factor]).real
        known = (terms[0, has_factor, :, None] * parts[has_factor]).real.sum(axis=0)
        # With the factors of the potential taken as given, the rest of each formula is small.
        amounts = solved(comparison, design.reshape(-1, *design.shape[2:]), known)[0]
        shares[1:, has_factor] = np.clip(amounts.reshape(len(_NODAL_STEPS), -1), -0.05, 0.05)
    return shares


def _nodal_forms(fit: Fit, with_lines: bool, slot: str, message: str) -> Iterator[Form]:
    """For the observations whose model has nodal lines, or for those whose model has none."""
    plain = fit.vacating(slot)
    concerned = [each for each in plain.comparisons if has_nodal_lines(each.seen) == with_lines]
    if not any(each.misfit > 2e-3 for each in concerned):
        return

    runs_backwards = any(form.slot == "direction" for form in fit.forms)

    def terms(seen: Observation) -> Complexes:
        return _modulations(seen).conj() if runs_backwards else _modulations(seen)

    def with_shares(shares: dict[Doodson, Floats], price: float) -> Form:
        """A wave that is not among these has the nodal factor of the potential."""

        def change(factors: Complexes, seen: Observation) -> Complexes:
            if has_nodal_lines(seen) != with_lines:
                return factors
            own = np.array([shares.get(line, np.eye(1 + len(_NODAL_STEPS))[0]) for line in seen.waves])
            return np.asarray(factors * (1 + np.einsum("wk,kwt->wt", own, terms(seen))))

        return Form(message, Step.FACTORS, change, price=price, slot=slot, reported=True, allows=NODAL_TOLERANCE)

    yield with_shares({}, USUAL)
    if fit.plus(with_shares({}, USUAL)).misfit > 1.3 * plain.misfit:
        return
    measured: dict[Doodson, Floats] = {}
    for each in concerned:  # The richest comes first.
        if set(each.seen.waves) - set(measured) and (shares := _measured_shares(each, terms(each.seen))) is not None:
            measured = dict(zip(each.seen.waves, shares.T, strict=True)) | measured
    if measured:
        yield with_shares(measured, FITTED)


@mistake("nodal-twice", ("minor-lines",), "eq. 6.15, 6.16")
def nodal_twice(fit: Fit) -> Iterator[Form]:
    message = "Nodal factors are applied although the model holds the nodal lines, which so count twice."
    return _nodal_forms(fit, True, "nodal-twice", message)


@mistake("nodal-factors", ("minor-lines",), severity="note")
def nodal_factors(fit: Fit) -> Iterator[Form]:
    return _nodal_forms(fit, False, "nodal-factors", "The program applies 18.6-year nodal factors.")

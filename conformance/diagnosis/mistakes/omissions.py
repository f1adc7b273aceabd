"""Parts of the model that a program leaves out: small terms, whole waves, degrees and orders."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from conformance.diagnosis.emulation import Lines
from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import Comparison, Fit, rms
from conformance.diagnosis.forms import FITTED, Form
from conformance.diagnosis.measure.series import narrowed
from conformance.diagnosis.measure.waves import contributions, wave_gains
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from conformance.findings import StageName
from tideformats.arrays import Booleans, Complexes, Floats, Integers
from tideformats.errors import listed
from tideformats.model.doodson import Doodson
from tideformats.model.names import describe

#: From the numbers [wave, column, nm] to the size by which each is kept or dropped.
Size = Callable[[Floats, Observation], Floats]


def _largest(numbers: Floats, seen: Observation) -> Floats:
    return np.asarray(np.abs(numbers).max(axis=1, keepdims=True))


def _amplitudes(numbers: Floats, seen: Observation) -> Floats:
    return np.repeat(np.hypot(numbers[:, ::2], numbers[:, 1::2]), 2, axis=1)


def _sizes(seen: Observation) -> dict[str, Size]:
    sizes: dict[str, Size] = {
        "Rows whose numbers are all": _largest,
        "Single numbers that are": lambda numbers, seen: np.abs(numbers),
        "Terms whose amplitude is": _amplitudes,
        "Rows whose first amplitude is": lambda numbers, seen: _amplitudes(numbers, seen)[:, :1],
        "Rows whose root sum of squares is": lambda numbers, seen: np.linalg.norm(numbers, axis=1, keepdims=True),
        "Rows whose sum of magnitudes is": lambda numbers, seen: np.abs(numbers).sum(axis=1, keepdims=True),
    }
    if np.ptp(seen.columns.unit):
        sizes["Rows whose Stokes coefficients are all"] = lambda x, seen: _largest(x, seen) * seen.columns.unit
    return sizes


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits between two positive ones."""
    for digits in range(12):
        if low * (1 - 1e-9) <= (middle := float(f"{(low + high) / 2:.{digits}e}")) <= high * (1 + 1e-9):
            return middle
    return low


def _threshold(fit: Fit, sizes: Floats, dropping: Callable[[float], Form]) -> tuple[float, str] | None:
    """The size up to which dropping fits best, and words for it. None, if dropping does not help."""
    sizes = np.unique(sizes[sizes > 0])

    def misfit(size: float) -> float:
        return fit.plus(dropping(size)).misfit

    places = np.unique((np.array([0.02, 0.08, 0.25, 0.5, 0.75, 0.93]) * sizes.size).astype(int)).tolist()
    misfits = [misfit(sizes[place]) for place in places] if sizes.size > 1 else []
    if min(misfits, default=np.inf) > 0.98 * fit.misfit:
        return None
    best = int(np.argmin(misfits)) + 1
    bounds = [0, *places, sizes.size - 1]
    dropped = narrowed(sizes[bounds[best - 1] : bounds[best + 1] + 1], misfit)
    if dropped == sizes[-1]:
        return None
    kept = float(sizes[sizes > dropped][0])
    return dropped, f"{_roundest(dropped, kept):g}{{}} are left out (the data put it from {dropped:.4g} to {kept:.4g})."


def _dropping(size: Size, threshold: float) -> Form:
    def change(numbers: Floats, seen: Observation) -> Floats:
        return np.asarray(numbers * (size(numbers, seen) > threshold * (1 + 1e-9)))

    return Form("", Step.NUMBERS, change, price=FITTED, slot="terms-dropped", order=-2)


@mistake("terms-dropped", ("reading",), "eq. 6.15", kind=Kind.THRESHOLD)
def terms_dropped(fit: Fit) -> Iterator[Form]:
    fit = fit.vacating("terms-dropped")
    one = replace(fit, observations=(fit.worst.seen,))
    least = one.misfit
    for tried, (subject, size) in enumerate(_sizes(fit.observations[0]).items()):
        dropping = partial(_dropping, size)
        sizes = [size(seen.columns.numbers, seen).ravel() for seen in fit.observations]
        found = _threshold(one, size(one.worst.seen.columns.numbers, one.worst.seen).ravel(), dropping)
        if found and len(fit.observations) > 1:
            found = _threshold(fit, np.concatenate(sizes), dropping) or found
        if found:
            unit = "" if "Stokes" in subject else fit.observations[0].columns.unit_name
            yield replace(dropping(found[0]), message=f"{subject} below about {found[1].format(unit)}")
        least = min(least, one.plus(dropping(found[0])).misfit) if found else least
        # The other measures of size are much like the first two, so they can only mend a near miss.
        if least < one.misfit / 100 or (tried and least > 0.8 * one.misfit):
            return


@mistake("terms-dropped", ("minor-lines",), "eq. 6.16", kind=Kind.THRESHOLD)
def small_shares_dropped(fit: Fit) -> Iterator[Form]:
    def dropping(threshold: float) -> Form:
        def change(lines: Lines, seen: Observation) -> Lines:
            return Lines(lines.multipliers, lines.matrix * (np.abs(lines.matrix) > threshold))

        return Form("", Step.LINES, change, price=FITTED, slot="admittance", order=1)

    model = fit.worst.seen.model
    if not (model and model.has_admittance):
        return
    if found := _threshold(fit.vacating("admittance"), np.abs(model.admittance.matrix).ravel(), dropping):
        yield replace(dropping(found[0]), message=f"Entries of the admittance matrix below about {found[1].format('')}")


def _without_waves(missing: dict[str, list[Doodson]], slot: str) -> Form:
    """By the observation's label, since a loop that stops short loses another wave in each model."""

    def change(factors: Complexes, seen: Observation) -> Complexes:
        return np.asarray(factors * np.array([[line not in missing.get(seen.label, ())] for line in seen.waves]))

    lines = tuple(dict.fromkeys(line for some in missing.values() for line in some))
    message = f"The result lacks {listed(list(map(describe, lines)))}."
    return Form(message, Step.FACTORS, change, lines, price=0.3 + 0.02 * min(len(lines), 10), slot=slot, order=5)


def _absent_waves(comparison: Comparison) -> list[Doodson]:
    """Those whose gain is measured to be near zero, the strongest first."""
    if (gains := wave_gains(comparison)) is None:
        return []
    strengths = rms(contributions(comparison, comparison.emulation.factors).real, (1, 2))
    sizes, is_felt = np.abs(gains.values), strengths > 0.2 * rms(gains.remainder)
    usual = np.quantile(sizes[is_felt], 0.9) if is_felt.any() else 0.0
    if is_felt.any() and usual < 0.01 * sizes[is_felt].max():  # as where each wave overwrites the sum
        usual = sizes[is_felt].max()
    return [comparison.seen.waves[row] for row in np.argsort(-strengths) if is_felt[row] and sizes[row] < 0.3 * usual]


@mistake("wave-missing", ("reading", "minor-lines", "sum"), "eq. 6.15")
def wave_missing(fit: Fit) -> Iterator[Form]:
    plain = fit.vacating("wave-missing")
    missing = {each.seen.label: _absent_waves(each) for each in plain.comparisons if each.misfit > fit.tolerance / 10}
    if any(missing.values()):
        yield _without_waves(missing, "wave-missing")
    # Where the data cannot part all waves, the likeliest are tried alone.
    comparison, label = fit.worst, fit.worst.seen.label
    suspects = missing.get(label, [])[:4]
    if comparison.remainder.size * len(comparison.seen.waves) < 5_000_000:
        parts = contributions(comparison, comparison.emulation.factors).real
        changes = np.sum(parts * (parts + 2 * comparison.remainder), axis=(1, 2))
        suspects += [comparison.seen.waves[row] for row in np.argsort(changes)[:3] if changes[row] < 0]
    for line in dict.fromkeys(suspects):
        yield _without_waves({label: [line]}, f"{line} missing in {label}")


_ADVICE = " If that is meant, give --min-degree or --max-degree."


def _truncated(what: str, absent: Callable[[Integers, Integers], Booleans], slot: str) -> Form:
    message = f"The {what} are absent or zero." + _ADVICE * what.startswith("degrees")
    return Form(message, Step.GAINS, lambda gains, seen: gains * ~absent(seen.n, seen.m), slot=slot, price=0.4)


def _degrees_below(low: float) -> Form:
    return _truncated(f"degrees below {low:.0f}", lambda n, m: n < low, "lowest degree")


def _degrees_above(high: float) -> Form:
    return _truncated(f"degrees above {high:.0f}", lambda n, m: n > high, "highest degree")


def _orders_above(high: float) -> Form:
    return _truncated(f"orders above {high:.0f}", lambda n, m: m > high, "highest order")


_EDGES = (
    _truncated("zonal terms (m = 0)", lambda n, m: m == 0, "zonal terms"),
    _truncated("sectorial terms (m = n)", lambda n, m: m == n, "sectorial terms"),
)
_TRUNCATION: tuple[StageName, ...] = ("reading", "sum")


@mistake("truncation", _TRUNCATION, "eq. 6.1", kind=Kind.GAIN, of_waves=False)
def truncation(fit: Fit) -> Iterator[Form]:
    """Coefficients show at once which of them are absent."""
    tables = [each for each in fit.comparisons if not each.seen.is_track]
    if not tables:
        return
    n, m, present = (np.concatenate([getattr(each.seen, key) for each in tables]) for key in ("n", "m", "present"))
    lacking = np.concatenate([each.sizes > 1e-7 * each.sizes.max() for each in tables]) & ~present
    if not present.any():
        return
    box = [_degrees_below(n[present].min()), _degrees_above(n[present].max())]
    for form in [*box, *_EDGES, _orders_above(m[present].max())]:
        absent = np.concatenate([form.change(np.ones(each.seen.n.size), each.seen) == 0 for each in tables])
        if (absent & lacking).any() and not (absent & present).any():
            lacking &= ~absent
            yield form


@mistake("truncation", _TRUNCATION, "eq. 6.1", kind=Kind.THRESHOLD, of_waves=False)
def truncation_in_accelerations(fit: Fit) -> Iterator[Form]:
    if not fit.worst.seen.is_track:
        return
    low, high = fit.worst.seen.degrees
    yield from (_degrees_below(low + 1), *_EDGES)

    def best(make: Callable[[float], Form], first: int) -> list[Form]:
        limit = narrowed(np.arange(first, high + 1.0), lambda limit: fit.plus(make(limit)).misfit)
        return [make(limit)] if limit < high else []

    yield from (*best(_degrees_above, low), *best(_orders_above, 0))

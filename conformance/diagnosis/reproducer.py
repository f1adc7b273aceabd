"""A small case that shows a mistake, and what that mistake costs in orbit."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from conformance import cases, protocol
from conformance.diagnosis.emulation import Emulation
from conformance.diagnosis.fit import Comparison, rms
from conformance.diagnosis.forms import Form
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from synthesis.orbits.elements import Orbit
from synthesis.orbits.impact import impact_of
from synthesis.sources.base import Source
from synthesis.synthesizer import Synthesizer
from synthesis.time.epochs import Epochs
from synthesis.time.scales import from_tai
from tideformats.arrays import Booleans, Floats, Integers, packed_index, packed_size
from tideformats.errors import TideError, quiet
from tideformats.model import Provenance, TideModel, Wave
from tideformats.model.matrix import Admittance

_EPOCHS = 3
_EMULATED_DEGREE = 20
_LARGEST_MODEL = 400_000  # characters


def _worst_epochs(errors: Floats) -> Integers:
    return np.sort(np.argsort(-rms(errors, (1, 2)), kind="stable")[:_EPOCHS])


def _one_term(form: Form, seen: Observation) -> TideModel:
    """The lowest coefficient, in the wave with the largest effect, that shows half of the largest effect."""
    assert seen.model is not None
    model, (right, wrong) = seen.model, (Emulation(seen, forms) for forms in ((), (form,)))
    effects = np.zeros((len(model.waves), seen.n.size))
    for row in range(len(effects)):
        expected, given = (
            (each.factors[row, :, None, None] * each.patterns[row] * each.gains).real for each in (right, wrong)
        )
        sizes = np.abs(expected).max(axis=(0, 1))
        effects[row] = np.minimum(np.abs(given - expected).max(axis=(0, 1)) / (sizes + 1e-300), 1.0) * (sizes > 0)
        effects[row] += 1e-9 * (sizes > 0)
    column = int(np.argmax(effects.max(axis=0) >= effects.max() / 2))
    row, n, m = int(np.argmax(effects[:, column])), int(seen.n[column]), int(seen.m[column])
    rows, family = [row], model.doodsons[row]._replace(node=0)
    if form.id == "nodal-twice" and not model.has_admittance:  # Without its nodal lines, the factors are right.
        rows = [i for i, line in enumerate(model.doodsons) if line._replace(node=0) == family]
    values = model.coefficients[rows, ..., : packed_size(n)] * (np.arange(packed_size(n)) == packed_index(n, m))
    waves = tuple(Wave(model.doodsons[i], n, model.waves[i].name, n, m) for i in rows)
    small = TideModel(waves, values, model.gm, model.radius, provenance=Provenance("reproducer"))
    shares = model.admittance.matrix[row]
    if model.has_admittance and "minor-lines" in form.stages[:1] and shares.any():
        lines = tuple(model.admittance.lines[i] for i in np.flatnonzero(shares))
        small = replace(small, admittance=Admittance(lines, shares[None, shares != 0]))
    return small


def _written(model: TideModel, format: str) -> tuple[dict[str, str], TideModel, str]:
    """The text of a model's files, the model as they have it, and their format."""
    can_hold = (
        format in cases.FORMATS and format != "netcdf" and (format in cases.MATRIX_FORMATS or not model.has_admittance)
    )
    format = format if can_hold else "icgem-matrix"
    with tempfile.TemporaryDirectory() as name, quiet():
        model = cases.write_model(model, Path(name), format)
        return cases.texts_in(Path(name)), model, format


def _results(seen: Observation, given: Floats, columns: Booleans) -> dict[str, str]:
    times = from_tai(seen.epochs.tai, "utc")

    def text(values: Floats) -> str:
        if seen.is_track:
            return protocol.accelerations_text(times, values[:, :, 0])
        return protocol.coefficients_text(times, seen.n[columns], seen.m[columns], values[:, :, columns])

    return {
        "epochs.csv": protocol.epochs_text(times, seen.positions),
        "expected.csv": text(Emulation(seen).result),
        "with-this-mistake.csv": text(given),
    }


def as_observed(without: Comparison) -> dict[str, str]:
    """The program's own numbers at the epochs, and in the degree, where they are worst."""
    seen = without.seen.at(_worst_epochs(without.left))
    degree = seen.degrees[1] if seen.is_track else int(seen.n[np.argmax(rms(without.left, (0, 1)))])
    files = dict(seen.files)
    if seen.model and not files and degree <= 12:
        files = _written(seen.model.truncated(degree), seen.format)[0]
    if seen.model and not 0 < sum(map(len, files.values())) < _LARGEST_MODEL:
        origin = f"the probe {seen.label} of conform export" if seen.files else seen.model.provenance.source
        files = {"README.txt": f"The model is too large to be copied here. It is {origin}.\n"}
    return files | _results(seen, seen.values, seen.n == degree)


def reproducer(form: Form, without: Comparison) -> dict[str, str]:
    """The files of a case, with the right result and the one that this mistake gives.

    The model has one coefficient of one wave, unless the mistake needs more to show.
    """
    if form.step is None:
        return as_observed(without)
    seen = without.seen
    seen = seen.at(_worst_epochs((Emulation(seen, [form]).result - Emulation(seen).result) * without.weights))
    files: dict[str, str] = {}
    model, format, degrees = None, seen.format, (seen.degrees[0], min(seen.degrees[1], max(4, seen.degrees[0])))
    if seen.model:
        try:
            files, model, format = _written(_one_term(form, seen), seen.format)
        except TideError:  # The format has no bias for this wave, or cannot hold its degree.
            return as_observed(without)
        lowest = seen.degrees[0] if seen.others else model.max_degree
        degrees = lowest, max(model.max_degree, degrees[1] if seen.others else 0)
    blank = np.zeros((len(seen.epochs), 3) if seen.is_track else (len(seen.epochs), 2, 1))
    small = Observation.of(seen.label, model, format, seen.others, seen.epochs, degrees, blank, seen.positions)
    given, right = Emulation(small, [form]).result, Emulation(small).result
    is_misplaced = form.step is Step.NUMBERS and (
        format != seen.format or (form.id == "numbers-misread" and "sum" in form.stages)
    )
    if is_misplaced or not rms(given - right) > 1e-6 * rms(right):
        return as_observed(without)
    return files | _results(small, given, small.n >= 0)


class _Difference(Source):
    """What a form changes in the model's part of the result, at the epochs of an observation."""

    name = "the mistake"

    def __init__(self, form: Form, seen: Observation) -> None:
        wrong, right = Emulation(seen, [form]), Emulation(seen)
        patterns = np.concatenate([wrong.patterns * wrong.gains, -right.patterns])
        patterns = np.pad(patterns, ((0, 0), (0, 0), (packed_size(seen.degrees[0] - 1), 0)))
        factors = np.concatenate([wrong.factors, right.factors])
        self.fields, self._factors = [*patterns.real, *-patterns.imag], np.vstack([factors.real, factors.imag])
        self._tai, (self.gm, self.radius) = seen.epochs.tai, seen.reference

    def factors(self, epochs: Epochs) -> Floats:
        return self._factors[:, np.searchsorted(self._tai, epochs.tai)]


def orbit_cost(form: Form, seen: Observation, orbit: str | Orbit) -> float | None:
    """3-D RMS in millimetres over a day, with the initial state kept. ``seen`` gives the model and the degrees."""
    if form.step is None or form.id == "calendar":  # These are known only at the observed epochs.
        return None

    def force(epochs: Epochs, positions: Floats) -> Floats:
        track = replace(seen, epochs=epochs, positions=positions, values=positions[:, :, None])
        if seen.model and not seen.others and form.step is not Step.FRAME:
            return Synthesizer(_Difference(form, track), min_degree=seen.degrees[0]).acceleration(epochs, positions)
        # The emulation holds every coefficient's acceleration at every point, which limits its degree.
        degree = min(seen.degrees[1], max(_EMULATED_DEGREE, seen.degrees[0]))
        track = replace(track, model=seen.model and seen.model.truncated(degree), degrees=(seen.degrees[0], degree))
        return np.asarray((Emulation(track, [form]).result - Emulation(track).result)[:, :, 0])

    return 1e3 * impact_of(force, orbit).raw.total

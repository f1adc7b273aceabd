"""One call that tests a Python implementation from any test runner."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np

from conformance import blackbox, cases
from conformance.diagnosis.columns import HEIGHT_FORMATS
from conformance.diagnosis.fit import CONSTANTS, TOLERANCE
from conformance.launcher import Function, Launch, ProgramFailure, call_function
from conformance.probes import MAX_DEGREE
from conformance.protocol import model_path
from synthesis.synthesizer import Synthesizer
from synthesis.time.scales import Times
from tideformats.arrays import degrees_orders
from tideformats.errors import optional, quiet
from tideformats.model import TideModel
from tideformats.text.dates import iso


def _difference(function: Function, format: str, model: TideModel, times: Times) -> str:
    """How the function fails on one case, with the case; empty if it passes."""
    with tempfile.TemporaryDirectory() as name, quiet():
        folder = Path(name)
        model = cases.write_model(model, folder, format)
        texts = [f"--- {file}\n{text}" for file, text in cases.texts_in(folder).items()]
        texts.append("\n".join(["--- epochs, in UTC", *iso(times)]))
        try:
            given = call_function(function, Launch(folder, model_path(folder, format), times, None, model.max_degree))
        except ProgramFailure as failure:
            return "\n".join([str(failure), *texts])
    expected = Synthesizer(model, min_degree=0).coefficients(times).swapaxes(0, 1)
    n, m = degrees_orders(model.max_degree)
    size = np.abs(model.admittance.matrix).sum(axis=1) @ np.abs(model.coefficients).sum(axis=(1, 2))
    allowed = (CONSTANTS if format in HEIGHT_FORMATS else 2 * TOLERANCE) * size + 1e-6 * size.max() + 1e-25
    wrong = np.argwhere((np.abs(given - expected) > allowed) & np.array([n >= 2, (n >= 2) & (m > 0)]))
    if not wrong.size:
        return ""
    time, part, nm = wrong[0]
    place = f"{'CS'[part]}({n[nm]},{m[nm]}) at {iso(times)[time]} UTC"
    return "\n".join([f"{place} is {given[time, part, nm]:.6e}, and should be {expected[time, part, nm]:.6e}.", *texts])


def assert_conforms(function: Function, format: str, *, examples: int = 50, max_degree: int = MAX_DEGREE) -> None:
    """Raise ``AssertionError`` unless the function evaluates this format rightly.

    The function gets the probes of ``run``, then seeded random models, and is held against eq. 6.15 of the IERS
    Conventions (2010). It needs the extra ``properties``.

    Args:
        function: Takes a model's path and UTC epochs, and returns C and S, each of shape (time, n, m).
        format: The format that it reads.
        examples: The number of random models.
        max_degree: The highest degree of the probes.

    Raises:
        AssertionError: It names the mistakes, and shows the smallest failing model that Hypothesis can shrink to.

    >>> import numpy as np
    >>> def nothing_yet(model, times):
    ...     return np.zeros((2, len(times), 7, 7))
    >>> try:
    ...     assert_conforms(nothing_yet, "iers-stokes", examples=1, max_degree=2)
    ... except AssertionError as failure:
    ...     print(str(failure).splitlines()[2])
    error: wave-missing
    """
    __tracebackhide__ = True
    hypothesis = optional("hypothesis", "properties")
    from conformance import strategies  # which needs Hypothesis, an extra

    report = blackbox.run(function, format, max_degree=max_degree)
    models = strategies.models(
        max_degree=min(6, max_degree), retrograde=format != "schwiderski", admittance=format in cases.MATRIX_FORMATS
    )
    settings = hypothesis.settings(max_examples=examples, deadline=None, database=None, derandomize=True)
    try:
        smallest = hypothesis.find(
            hypothesis.strategies.tuples(models, strategies.epochs()),
            lambda case: bool(_difference(function, format, *case)),
            settings=settings,
        )
    except hypothesis.errors.NoSuchExample:
        if report.passed:
            return
        raise AssertionError(str(report)) from None
    named = "The probes show no mistake, but a random model does." if report.passed else str(report)
    raise AssertionError(f"{named}\n\nThe smallest failing case: {_difference(function, format, *smallest)}")

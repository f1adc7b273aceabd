"""What a fit to a real orbit returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from synthesis.fitting.plot import plot_residuals
from synthesis.time.scales import Times
from tideformats.arrays import Floats
from tideformats.errors import TideError, listed
from tideformats.text.display import as_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The name of the row without an ocean tide.
NONE = "none"
#: Two models tie if the larger RMS is less than this many times the smaller.
TIE = 1.1
CAVEAT = (
    "An orbit file is itself a fit, made with its producer's own tide model. So this measures nearness to that "
    "model: it finds a misread model, but does not rank two good ones."
)


class Table(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]
    #: How many columns are words.
    labels: int = 1


class FittedParameter(NamedTuple):
    """The value and its formal error are None if the arc does not determine them."""

    name: str
    value: float | None
    error: float | None
    unit: str
    #: Counted from 1; None for a parameter of the whole arc.
    day: int | None


class WaveEstimate(NamedTuple):
    """The orbit's wave is ``gain`` times the model's, and leads it by ``phase`` degrees, as in ``compare``.

    The numbers are None if the error exceeds the wave itself.
    """

    wave: str
    name: str
    gain: float | None
    phase: float | None
    gain_error: float | None
    phase_error: float | None
    #: Whether the errors are below a tenth of the wave, or 6 degrees.
    separable: bool


@dataclass(frozen=True, eq=False)
class ModelFit:
    """What one model leaves of the orbit. Lengths are RMS values in metres."""

    model: str
    #: From 1. Models that tie share a rank.
    rank: int
    rms: float
    radial: float
    along_track: float
    cross_track: float
    parameters: tuple[FittedParameter, ...] = field(repr=False)
    estimates: tuple[WaveEstimate, ...] = field(repr=False)
    #: Observed less fitted: radial, along-track and cross-track, shape (time, 3).
    residuals: Floats = field(repr=False)

    @property
    def scatter(self) -> dict[str, float]:
        """The standard deviation from day to day of each daily parameter. A better model leaves them steadier."""
        series: dict[str, list[float]] = {}
        for parameter in self.parameters:
            if parameter.day and parameter.value is not None:
                series.setdefault(parameter.name, []).append(parameter.value)
        return {name: float(np.std(values, ddof=1)) for name, values in series.items() if len(values) > 1}


@dataclass(frozen=True, eq=False, repr=False)
class OrbitFit:
    """The result of ``fit``: a row for each model and one named ``none``, the best first. Index it by name.

    A row has the 3-D ``rms`` in metres, with its ``radial``, ``along_track`` and ``cross_track`` parts; its ``rank``;
    the fitted ``parameters``, with the ``scatter`` of daily ones; the ``estimates`` of waves; and the ``residuals``.

    Examples:
        >>> from synthesis import fit
        >>> from synthesis.fitting import EXAMPLE_FIELD, EXAMPLE_ORBIT
        >>> result = fit(EXAMPLE_ORBIT, "builtin:schwiderski", field=EXAMPLE_FIELD)
        >>> [(row.rank, row.model) for row in result.rows]
        [(1, 'builtin:schwiderski'), (2, 'none')]
        >>> result["none"].residuals.shape
        (673, 3)
    """

    rows: tuple[ModelFit, ...]
    satellite: str
    #: Of the positions that were fitted, in the time ``scale`` of the file.
    times: Times
    scale: str
    parameter_count: int
    field_degree: int
    tide_degree: int
    #: Whether the arc lasts less than a day or five revolutions.
    short: bool
    #: What was warned of about the arc: gaps, manoeuvres, shortness.
    notes: tuple[str, ...]

    def __getitem__(self, model: str) -> ModelFit:
        for row in self.rows:
            if row.model == model:
                return row
        raise TideError(f"no model {model!r} was fitted; the rows are {listed([row.model for row in self.rows])}")

    def __repr__(self) -> str:
        rows = listed([f"{row.model} {1e3 * row.rms:.1f} mm" for row in self.rows], 4)
        return f"<OrbitFit of {self.satellite}, {self.days:.1f} days: {rows}>"

    def _repr_html_(self) -> str:
        table = self.ranking
        return as_html(table.title, {**self.facts(), "verdict": self.verdict}, table.headings, table.rows)

    def facts(self) -> dict[str, str]:
        """What was fitted, in words."""
        first, last = np.datetime_as_string(self.times[[0, -1]], "s")
        tides = f", tides to {self.tide_degree}" if self.tide_degree else ""
        return {
            "satellite": self.satellite,
            "arc": f"{first} to {last} {self.scale.upper()}, {self.times.size} positions",
            "fit": f"{self.parameter_count} parameters; field to degree {self.field_degree}{tides}",
        }

    @property
    def ranking(self) -> Table:
        """The RMS of each row, as text."""
        ranks = [row.rank for row in self.rows]
        rows = [
            [
                f"{row.rank}{' (tie)' * (ranks.count(row.rank) > 1)}",
                row.model,
                *(f"{1e3 * value:.1f}" for value in (row.rms, row.radial, row.along_track, row.cross_track)),
            ]
            for row in self.rows
        ]
        return Table("RMS after the fit, in mm", ["rank", "model", "3-D", "radial", "along", "cross"], rows, 2)

    @property
    def days(self) -> float:
        return float((self.times[-1] - self.times[0]) / np.timedelta64(1, "D"))

    @property
    def verdict(self) -> str:
        """The ranking in words."""
        none = self[NONE]
        models = [row for row in self.rows if row is not none]
        if not models:
            return "No model was given."
        if models[-1].rms < TIE * none.rms < TIE**2 * models[0].rms:
            return (
                "No model differs from no tide by 10 %, so this arc judges none. It is too short, or something larger "
                "hides the tide: drag, a small manoeuvre, an error of the field, or a wrong time scale."
            )
        sentences = []
        if none.rank > 1:
            best = [row.model for row in models if row.rank == 1]
            sentences.append(f"{best[0]} fits best." if len(best) == 1 else f"{listed(best)} tie: within 10 %.")
        if useless := [row.model for row in models if TIE * row.rms > none.rms]:
            sentences.append(f"No better than no tide at all: {listed(useless)}.")
        if self.short:
            sentences.append("But the arc is too short for that to mean much.")
        return " ".join(sentences)

    def plot(self) -> Figure:
        """The residuals over time, as a matplotlib figure."""
        titles = [f"{row.model}: RMS {1e3 * row.rms:.1f} mm" for row in self.rows]
        return plot_residuals(self.satellite, self.times, self.scale, titles, [row.residuals for row in self.rows])

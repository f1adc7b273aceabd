"""How far models are from tide gauges, wave by wave."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats.arrays import Booleans, Complexes, Floats, Integers
from tideformats.model.doodson import Doodson
from tideformats.model.gauges import Gauges
from tideformats.model.names import name_of
from tideformats.text.display import as_html, counted

if TYPE_CHECKING:
    import pandas as pd


def _rms(values: Floats) -> float:
    return math.sqrt(np.mean(values**2))


@dataclass(frozen=True, eq=False, repr=False)
class Misfit:
    """One wave of one model at the gauges that it reaches. All lengths are in metres."""

    model: str
    wave: Doodson
    gauges: Gauges
    #: Which rows of ``gauges``.
    rows: Integers
    #: The model's A exp(-i G) at each, with the gauges' own definition of the wave.
    modelled: Complexes

    def __repr__(self) -> str:
        return f"<Misfit {self.model!r} {self.label}: {100 * self.rms:.2f} cm at {counted(self.rows.size, 'gauge')}>"

    @property
    def label(self) -> str:
        return name_of(self.wave) or str(self.wave)

    @property
    def errors(self) -> Floats:
        """At each gauge, the RMS over a period of model minus gauge: ``|dZ| / sqrt(2)``."""
        observed = self.gauges.amplitude[self.rows] * np.exp(-1j * np.radians(self.gauges.phase[self.rows]))
        return np.asarray(np.abs(self.modelled - observed) / math.sqrt(2))

    @property
    def rms(self) -> float:
        return _rms(self.errors)

    @property
    def median(self) -> float:
        return float(np.median(self.errors))

    @property
    def signal(self) -> float:
        """The ``rms`` that no tide at all would leave."""
        return _rms(self.gauges.amplitude[self.rows]) / math.sqrt(2)

    def take(self, kept: Booleans) -> Misfit:
        return Misfit(self.model, self.wave, self.gauges, self.rows[kept], self.modelled[kept])

    def worst(self, count: int | None = None) -> list[dict[str, Any]]:
        """The gauges by falling error, each with its own constants and the model's."""
        gauges, errors = self.gauges, self.errors
        return [
            {
                "name": gauges.names[row := self.rows[place]],
                "lon": float(gauges.longitude[row]),
                "lat": float(gauges.latitude[row]),
                "error": float(errors[place]),
                "amplitude": float(gauges.amplitude[row]),
                "phase": float(gauges.phase[row] % 360),
                "model_amplitude": float(abs(self.modelled[place])),
                "model_phase": float(-np.angle(self.modelled[place], deg=True) % 360),
            }
            for place in np.argsort(-errors, kind="stable")[:count]
        ]


@dataclass(frozen=True, eq=False, repr=False)
class GaugeComparison:
    """What ``compare_with_gauges`` found.

    Attributes:
        rows: One for each wave of each model, with ``model``, ``wave``, ``rms``, ``median`` and
            ``signal`` in metres, the ``errors`` at each gauge, and ``worst(count)``.

    Example:
        >>> from tideformats.analysis.gauges import compare_with_gauges
        >>> gan = Gauges(["Gan"], [73.152], [-0.687], ["M2"], [0.300], [252.39])
        >>> compare_with_gauges(gan, "builtin:schwiderski").to_dataframe()[["name", "amplitude"]]
          name  amplitude
        0  Gan        0.3
    """

    rows: tuple[Misfit, ...]

    def __repr__(self) -> str:
        models, waves = {row.model for row in self.rows}, {row.wave for row in self.rows}
        return f"<GaugeComparison: {counted(len(models), 'model')}, {counted(len(waves), 'wave')}>"

    def _repr_html_(self) -> str:
        return as_html("Models against tide gauges", {}, *self.summary())

    def summary(self) -> tuple[list[str], list[list[object]]]:
        """The headings and the rows of a table, in cm."""
        return ["wave", "model", "gauges", "RMS, cm", "median, cm", "no tide, cm"], [
            [row.label, row.model, row.rows.size, *(f"{100 * size:.2f}" for size in (row.rms, row.median, row.signal))]
            for row in self.rows
        ]

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each wave of each model at each gauge, in metres and degrees."""
        import pandas as pd

        return pd.DataFrame(
            [{"model": row.model, "wave": str(row.wave), **gauge} for row in self.rows for gauge in row.worst()]
        )

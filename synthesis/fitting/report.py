"""A fit as tables for people, and as JSON for programs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from synthesis.fitting.parameters import ACCELERATION, SUB_DAILY
from synthesis.fitting.results import CAVEAT, FittedParameter, ModelFit, OrbitFit, Table, WaveEstimate

_HEADINGS = {
    "radiation pressure": "sunlight",
    "along-track": "along",
    "along-track cos": "along cos",
    "along-track sin": "along sin",
    "cross-track cos": "cross cos",
    "cross-track sin": "cross sin",
    SUB_DAILY: "rotation",
}


def _cell(parts: list[FittedParameter], attribute: str, unit: float) -> str:
    """The mean over the days."""
    values = [value for part in parts if (value := getattr(part, attribute)) is not None]
    return f"{np.mean(values) / unit:.3f}" if values else "-"


def _parameters(result: OrbitFit, title: str, units: dict[str, float]) -> Table:
    def cells(row: ModelFit, attribute: str) -> list[str]:
        return [_cell([p for p in row.parameters if p.name == name], attribute, units[name]) for name in units]

    rows = [[row.model, *cells(row, "value")] for row in result.rows]
    rows.append(["error of the first", *cells(result.rows[0], "error")])
    return Table(title, ["model", *(_HEADINGS.get(name, name) for name in units)], rows)


def _estimate(estimate: WaveEstimate) -> list[str]:
    if estimate.gain is None:
        return ["-", "-", "no"]
    return [
        f"{estimate.gain:.3f} +- {estimate.gain_error:.3f}",
        f"{estimate.phase:.1f} +- {estimate.phase_error:.1f}",
        "yes" if estimate.separable else "no",
    ]


def details(result: OrbitFit) -> Iterator[Table]:
    """The parameters, their scatter from day to day, and the estimated waves: those that the fit has."""
    parameters, scatter = result.rows[0].parameters, result.rows[0].scatter
    if forces := {p.name: 1e-9 for p in parameters if p.unit == ACCELERATION}:
        yield _parameters(result, f"Fitted forces, in nm/s^2{'; the mean of daily ones' * bool(scatter)}", forces)
    if scatter:
        rows = [[row.model, *(f"{1e9 * value:.3f}" for value in row.scatter.values())] for row in result.rows]
        headings = ["model", *(_HEADINGS[name] for name in scatter)]
        yield Table("Their standard deviation from day to day, in nm/s^2", headings, rows)
    if others := {p.name: 1.0 if p.name == SUB_DAILY else 1e-10 for p in parameters if p.unit != ACCELERATION}:
        yield _parameters(result, "Changes of the field, in 1e-10, and the factor on the sub-daily rotation", others)
    if waves := [[row.model, e.name or e.wave, *_estimate(e)] for row in result.rows for e in row.estimates]:
        headings = ["model", "wave", "gain", "lead, degrees", "separable"]
        yield Table("The orbit's waves against the model's", headings, waves, 2)


def as_json(result: OrbitFit) -> dict[str, Any]:
    first, last = np.datetime_as_string(result.times[[0, -1]], "s").tolist()
    rows = [
        {
            **{name: getattr(row, name) for name in ("model", "rms", "rank", "radial", "along_track", "cross_track")},
            "parameters": [parameter._asdict() for parameter in row.parameters],
            "scatter": row.scatter,
            "estimates": [estimate._asdict() for estimate in row.estimates],
        }
        for row in result.rows
    ]
    return {
        "rows": rows,
        "verdict": result.verdict,
        "caveat": CAVEAT,
        "notes": list(result.notes),
        "satellite": result.satellite,
        "start": first,
        "end": last,
        "scale": result.scale,
        "positions": result.times.size,
        "parameter_count": result.parameter_count,
        "field_degree": result.field_degree,
        "tide_degree": result.tide_degree,
        "units": "m, degrees",
    }

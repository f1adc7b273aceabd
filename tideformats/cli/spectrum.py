"""tideformats spectrum"""

from __future__ import annotations

from typing import Annotated

from typer import Option

from tideformats.admittance.methods import Method
from tideformats.analysis.spectrum import Grouping, degree_amplitudes, needed_degrees
from tideformats.cli import options
from tideformats.cli.printing import print_json, print_table

_DEGREES = (2, 3, 4, 6, 10, 20, 30, 50, 100, 180, 360, 720)


@options.grouped(reading=options.reading, method=options.admittance)
def command(
    path: options.Model,
    reading: options.Reading,
    method: Method | None,
    by: Annotated[Grouping, Option(help="What to give a row for.")] = "wave",
    thresholds: Annotated[str, Option(metavar="METRES", help="For --by threshold: amplitudes H.")] = "0.1,0.01,0.001",
    accuracy: Annotated[float, Option(metavar="MM", help="The geoid RMS that a truncation may omit.")] = 0.01,
    max_degree: options.MaxDegree = None,
    plot: Annotated[str | None, Option(metavar="FILE", help="Draw the curves: .png, .svg or .pdf.")] = None,
    json: Annotated[bool, Option("--json", help="Print JSON, with every degree.")] = False,
    force: options.Force = False,
) -> None:
    """Give geoid degree amplitudes in mm, and the degree that each row needs for an accuracy."""
    model = reading.admitted(reading.read(path), method)
    model = model if max_degree is None else model.truncated(max_degree)
    amplitudes = degree_amplitudes(model, by, options.numbers(thresholds, "--thresholds"), reading.settings.potential)
    needed = needed_degrees(amplitudes, accuracy / 1e3)
    if plot:
        from tideformats import plots

        plots.save(plots.spectrum(amplitudes, model.provenance.name), plot, force)
    rows = dict(zip(needed, (1e3 * amplitudes.to_numpy()).tolist(), strict=True))
    if json:
        parts = [{"part": part, "geoid_mm": row, "needed_degree": needed[part]} for part, row in rows.items()]
        print_json({"by": by, "accuracy_mm": accuracy, "parts": parts})
        return
    degrees = [n for n in _DEGREES if n < model.max_degree] + [model.max_degree]
    print_table(
        ["geoid, mm", *(f"n={n}" for n in degrees), f"degree for {accuracy:g} mm"],
        ([part, *(f"{row[n]:.4f}" for n in degrees), needed[part]] for part, row in rows.items()),
    )

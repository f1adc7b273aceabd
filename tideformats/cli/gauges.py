"""tideformats gauges"""

from __future__ import annotations

from typing import Annotated

from typer import Argument, Option

from tideformats.admittance.methods import Method
from tideformats.analysis.gauges import compare_with_gauges, open_candidate
from tideformats.analysis.misfit import GaugeComparison
from tideformats.cli import expand, options
from tideformats.cli.printing import print_json, print_table
from tideformats.errors import TideError
from tideformats.formats.gauges.files import read_gauges
from tideformats.formats.grids.cotidal import GridLayout
from tideformats.model import TideModel
from tideformats.text.output import Destination


def _print_json(comparison: GaugeComparison, worst: int) -> None:
    rows = [
        {
            "model": row.model,
            "wave": str(row.wave),
            "name": row.label,
            "rms": row.rms,
            "median": row.median,
            "signal": row.signal,
            "gauges": row.rows.size,
            "worst": row.worst(worst),
        }
        for row in comparison.rows
    ]
    print_json({"rows": rows, "unit": "m"})


def _print_worst(comparison: GaugeComparison, count: int) -> None:
    """Of each model, over all its waves, so that the list stays short for a file of fifty waves."""
    lines = []
    for model in dict.fromkeys(row.model for row in comparison.rows):
        found = [(row.label, gauge) for row in comparison.rows if row.model == model for gauge in row.worst(count)]
        for wave, gauge in sorted(found, key=lambda pair: -pair[1]["error"])[:count]:
            observed = f"{100 * gauge['amplitude']:.1f} at {gauge['phase']:3.0f}"
            modelled = f"{100 * gauge['model_amplitude']:.1f} at {gauge['model_phase']:3.0f}"
            lines.append([gauge["name"], wave, model, f"{100 * gauge['error']:.2f}", observed, modelled])
    print()
    print_table(["worst gauges", "wave", "model", "error, cm", "gauge, cm at deg", "model, cm at deg"], lines, 3)


@options.grouped(method=options.admittance, reading=options.reading, layout=expand.layout)
def command(
    path: Annotated[
        str, Argument(metavar="GAUGES", help="TICON, or CSV: name,lon,lat,wave,amplitude_m,phase_lag_deg.")
    ],
    models: Annotated[list[str], Argument(metavar="MODEL...", help="Models, cotidal grids, or folders of grids.")],
    method: Method | None,
    reading: options.Reading,
    layout: GridLayout,
    select: Annotated[str | None, Option(metavar="WAVES", help="Compare these waves alone: M2,K1.")] = None,
    max_degree: options.MaxDegree = None,
    common: Annotated[bool, Option("--common", help="Only the gauges that every model reaches.")] = False,
    inland: Annotated[bool, Option("--inland", help="Keep TICON's gauges in rivers and lakes.")] = False,
    gauge_unit: Annotated[str | None, Option(help="Of amplitudes that state none: m, cm or mm.")] = None,
    worst: Annotated[int, Option(min=0, metavar="N", help="How many of the worst gauges to list.")] = 5,
    plot: Annotated[
        str | None, Option("--plot", "--map", metavar="FILE", help="Map the errors: .png, .svg or .pdf.")
    ] = None,
    json: options.Json = False,
    force: options.Force = False,
) -> None:
    """Judge models by tide gauges: the RMS and median error of each wave, and the worst gauges."""
    if plot:
        Destination(plot, force)
    gauges = read_gauges(path, unit=gauge_unit, waves=layout.waves, inland=inland)

    def read_model(name: str) -> TideModel:
        model = reading.admitted(reading.read(name), method)
        return model if max_degree is None else model.truncated(max_degree)

    opened = {name: open_candidate(name, layout, read_model) for name in models}
    if (max_degree is not None or method is not None) and not any(isinstance(m, TideModel) for m in opened.values()):
        raise TideError("grids take no --max-degree and no --admittance\n  Make a model of them: tideformats expand")
    comparison = compare_with_gauges(gauges, opened, waves=options.listing(select), common=common, **reading.options)
    if plot:
        from tideformats.plots.canvas import save
        from tideformats.plots.gauges import gauge_map

        save(gauge_map(comparison), plot, force)
    if json:
        _print_json(comparison, worst)
        return
    print_table(*comparison.summary(), labels=2)
    if worst:
        _print_worst(comparison, worst)

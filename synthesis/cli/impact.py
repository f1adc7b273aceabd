"""tideformats impact"""

from __future__ import annotations

from typing import Annotated

import numpy as np
from typer import Argument, Option

from synthesis.cli.options import OwnTimeScale
from synthesis.orbits.elements import SATELLITES, Orbit, orbit_named
from synthesis.orbits.impact import START, difference, impact_along, real_arcs, simulated_arcs
from synthesis.orbits.reading import Window, observed_orbit
from synthesis.synthesizer import Synthesizer
from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.cli.printing import print_json, print_table
from tideformats.errors import TideError


def _orbits(named: list[str], elements: str | None, separation: float) -> dict[str, Orbit]:
    orbits = {name: orbit_named(name) for name in named or ([] if elements else SATELLITES)}
    if elements:
        size, shape, tilt, *angles = options.numbers(elements, "--elements", 3, 6)
        node, perigee, anomaly = angles or (0.0, 0.0, 0.0)
        orbits["elements"] = Orbit(size, shape, tilt, node, perigee, anomaly, separation)
    return orbits


@options.grouped(method=options.admittance, reading=options.reading)
def command(
    a: Annotated[str, Argument(help="The model.")],
    method: Method | None,
    reading: options.Reading,
    b: Annotated[str | None, Argument(metavar="[B]", help="A model to subtract from it.")] = None,
    satellite: Annotated[
        list[str] | None,
        Option(metavar="NAME", help=f"{', '.join(SATELLITES)}. Left out: all. With --orbit: one of the file's."),
    ] = None,
    orbit: Annotated[str | None, Option(metavar="FILE", help="A real orbit: SP3, CPF or a track.")] = None,
    elements: Annotated[
        str | None,
        Option(metavar="A,E,I[,NODE,PERIGEE,M]", help="An orbit of your own, in metres and degrees."),
    ] = None,
    separation: Annotated[float, Option(metavar="METRES", help="With --elements: of a pair.")] = 0.0,
    days: Annotated[float | None, Option(help="The length of the arc.  [default: 1, or all of --orbit]")] = None,
    start: Annotated[
        str | None, Option(metavar="T", help=f"Of the arc.  [default: {START[:10]}, or that of --orbit]")
    ] = None,
    scale: OwnTimeScale = None,
    max_degree: options.MaxDegree = None,
    json: options.Json = False,
) -> None:
    """Simulate the orbit perturbation by model A, or by A minus B, before and after refitting the initial state.

    This is no orbit determination from tracking data.
    """
    named = [name for item in satellite or () for name in options.listing(item) or ()]
    if orbit and (elements or separation):
        raise TideError(
            "--orbit is a real orbit, and --elements and --separation describe a simulated one\n  Give one."
        )
    if orbit:
        window = Window(start, days=days)
        real = [observed_orbit(orbit, name, scale, window) for name in named]
        real = real or [observed_orbit(orbit, None, scale, window)]
        arcs = ((observed.satellite, real_arcs(observed)) for observed in real)
        days, start = real[0].span / 86_400, str(np.datetime_as_string(real[0].times[0], "s"))
    else:
        days, start = 1.0 if days is None else days, START if start is None else start
        orbits = _orbits(named, elements, separation)
        arcs = ((name, simulated_arcs(each, days, start, scale)) for name, each in orbits.items())
    # A difference is often that of a model with minor lines and one without, so only a single model is warned of.
    models = [reading.admitted(reading.read(path), method) for path in (a, b)] if b else [reading.for_use(a, method)]
    force = difference(*(Synthesizer(model, max_degree=max_degree) for model in models))
    results = {name: impact_along(force, each) for name, each in arcs}
    if json:
        rows = [
            {"satellite": name, "raw": r.raw._asdict(), "refitted": r.refitted._asdict()} for name, r in results.items()
        ]
        print_json({"days": days, "start": start, "units": "m, m/s", "orbits": rows})
        return
    print(f"Simulated RMS in mm over {days:.4g} day{'s' * (days != 1)} from {start}")
    print_table(
        ["satellite", "initial state", "radial", "along", "cross", "3-D", "largest", "range rate, um/s"],
        (
            [
                name,
                label,
                *(f"{1e3 * value:.2f}" for value in part[:5] if value is not None),
                f"{1e6 * part.range_rate:.3f}" if part.range_rate is not None else "",
            ]
            for name, result in results.items()
            for label, part in (("kept", result.raw), ("refitted", result.refitted))
        ),
        labels=2,
    )

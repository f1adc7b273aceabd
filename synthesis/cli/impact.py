"""tideformats impact"""

from __future__ import annotations

from typing import Annotated

from typer import Argument, Option

from synthesis.cli.options import TimeScale
from synthesis.orbits.elements import SATELLITES, Orbit, orbit_named
from synthesis.orbits.impact import START, impact
from synthesis.synthesizer import Synthesizer
from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.cli.printing import print_json, print_table


@options.grouped(method=options.admittance, reading=options.reading)
def command(
    a: Annotated[str, Argument(help="The model.")],
    method: Method | None,
    reading: options.Reading,
    b: Annotated[str | None, Argument(metavar="[B]", help="A model to subtract from it.")] = None,
    satellite: Annotated[
        list[str] | None, Option(metavar="NAME", help=f"{', '.join(SATELLITES)}. Left out: all.")
    ] = None,
    elements: Annotated[
        str | None,
        Option(metavar="A,E,I[,NODE,PERIGEE,M]", help="An orbit of your own, in metres and degrees."),
    ] = None,
    separation: Annotated[float, Option(metavar="METRES", help="With --elements: of a pair.")] = 0.0,
    days: Annotated[float, Option(help="The length of the arc.")] = 1.0,
    start: Annotated[str, Option(metavar="T", help="The start of the arc.")] = START,
    scale: TimeScale = "utc",
    max_degree: options.MaxDegree = None,
    json: options.Json = False,
) -> None:
    """Simulate the orbit perturbation by model A, or by A minus B, before and after refitting the initial state.

    This is no orbit determination from tracking data.
    """
    named = [name for item in satellite or ([] if elements else SATELLITES) for name in options.listing(item) or ()]
    orbits = {name: orbit_named(name) for name in named}
    if elements:
        size, shape, tilt, *angles = options.numbers(elements, "--elements", 3, 6)
        node, perigee, anomaly = angles or (0.0, 0.0, 0.0)
        orbits["elements"] = Orbit(size, shape, tilt, node, perigee, anomaly, separation)
    tides = [
        Synthesizer(reading.admitted(reading.read(path), method), max_degree=max_degree) for path in (a, b) if path
    ]
    results = {name: impact(*tides, orbit=orbit, days=days, start=start, scale=scale) for name, orbit in orbits.items()}
    if json:
        rows = [
            {"satellite": name, "raw": r.raw._asdict(), "refitted": r.refitted._asdict()} for name, r in results.items()
        ]
        print_json({"days": days, "start": start, "units": "m, m/s", "orbits": rows})
        return
    print(f"Simulated RMS in mm over {days:g} day{'s' * (days != 1)} from {start}")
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

"""tideformats wave"""

from __future__ import annotations

import math
from typing import Annotated, Any

from typer import Argument, Option

from synthesis.cli.options import OwnTimeScale, Sidereal
from synthesis.time.epochs import Epochs
from tideformats.cli import options
from tideformats.cli.printing import print_facts, print_json
from tideformats.conventions.bias import compound_bias, known_bias
from tideformats.formats.catalogues.potential import read_catalogue
from tideformats.model import names
from tideformats.model.doodson import Doodson
from tideformats.tables.amplitudes import to_cartwright_tayler
from tideformats.tables.catalogue import Catalogue


def _facts(line: Doodson, spelling: str, catalogue: Catalogue, epochs: Epochs) -> dict[str, Any]:
    degree, amplitude = catalogue.leading(line)
    conventions: list[Any] = ["cartwright-tayler", "hartmann-wenzel", "doodson"][: 3 if degree < 4 else 2]
    compound = compound_bias(line, spelling)
    return {
        "name": names.name_of(line, spelling),
        "doodson": str(line),
        "multipliers": list(line),
        "delaunay": list(line.delaunay),
        "degrees_per_hour": math.degrees(line.frequency) / 24,
        "period_days": math.tau / abs(line.frequency) if line.frequency else None,
        "potential_degree": degree or None,
        "amplitude": {name: amplitude / to_cartwright_tayler(name, degree, line.tau) for name in conventions if degree},
        "bias": known_bias(line, catalogue) if compound is None else compound,
        "argument": math.degrees(float(epochs.arguments[0] @ line)) % 360,
    }


def command(
    wave: Annotated[str, Argument(help="A name or a Doodson number.")],
    epoch: Annotated[str, Option(help="Of the argument.")] = "2000-01-01T12:00:00",
    scale: OwnTimeScale = None,
    ut1: Sidereal = "iers",
    catalogue: options.Potential = None,
    json: options.Json = False,
) -> None:
    """Print a wave's Doodson number, Delaunay multipliers, frequency, amplitude, bias and argument.

    A name with two meanings, such as S1, gives both.
    """
    potential, epochs = read_catalogue(catalogue), Epochs(epoch, scale, ut1)
    found = [_facts(line, wave, potential, epochs) for line in names.meanings(wave) or [names.resolve(wave)]]
    if json:
        print_json({"epoch": epoch, "scale": epochs.scale, "waves": found})
        return
    units = {
        "cartwright-tayler": "m (Cartwright-Tayler)",
        "hartmann-wenzel": "m^2/s^2 (Hartmann-Wenzel)",
        "doodson": "(Doodson)",
    }
    for facts in found:
        print(end="" if facts is found[0] else "\n")
        print_facts(
            [
                ("name", facts["name"]),
                ("Doodson", f"{facts['doodson']}: tau, s, h, p, N', ps = {facts['multipliers']}"),
                ("Delaunay", f"l, l', F, D, Omega = {facts['delaunay']}, subtracted as in IERS Table 6.5"),
                ("frequency", f"{facts['degrees_per_hour']:.7f} degrees per hour"),
                ("period", f"{facts['period_days']:.7f} days" if facts["period_days"] else ""),
                (
                    "potential",
                    f"degree {facts['potential_degree']}" if facts["amplitude"] else "not in the catalogue",
                ),
                *(("amplitude", f"{value:.5f} {units[name]}") for name, value in facts["amplitude"].items()),
                ("bias", "unknown" if facts["bias"] is None else f"{facts['bias']:g} degrees"),
                ("argument", f"{facts['argument']:.5f} degrees at {epoch} {epochs.scale.upper()}, without the bias"),
            ]
        )

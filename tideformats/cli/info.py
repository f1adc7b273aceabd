"""tideformats info"""

from __future__ import annotations

import math
import os
from typing import Annotated

from typer import Argument

from tideformats.analysis.spectrum import wave_sizes
from tideformats.cli import options
from tideformats.cli.printing import print_facts, print_json, print_table
from tideformats.formats import registry
from tideformats.model import TideModel
from tideformats.text.source import Source


@options.grouped(reading=options.reading)
def command(
    path: Annotated[str, Argument(metavar="FILE", help="A model, or any other file that we read or write.")],
    reading: options.Reading,
    json: options.Json = False,
) -> None:
    """Say what a file is and holds. Of a model: its waves, the conventions found, and what was done to it."""
    unknown = not reading.format and os.path.isfile(path)  # A pipe can be read only once, so it is taken for a model.
    source = Source.of(path) if unknown else None
    found = registry.identify(source) if source else None
    if source and found and found.kind != "tide model":
        _show_file(source, found, json)
    else:
        _show_model(reading.read(path), json)


def _show_file(source: Source, format: registry.Format, json: bool) -> None:
    with registry.expecting(source, format.kind):
        content = format.load().describe(source)
    facts = {"kind": format.kind, "format": format.name, "what": format.title, **content, "use": format.usage}
    if json:
        print_json(facts)
    else:
        print_facts((label.replace("_", " "), value) for label, value in facts.items())


def _show_model(model: TideModel, json: bool) -> None:
    origin, admittance = model.provenance, model.admittance
    waves = [
        {
            "doodson": str(wave.doodson),
            "name": wave.name,
            "degrees_per_hour": math.degrees(wave.doodson.frequency) / 24,
            "min_degree": wave.min_degree,
            "max_degree": wave.max_degree,
            "max_order": wave.max_order,
            "geoid_rms_mm": 1e3 * size,
        }
        for wave, size in zip(model.waves, wave_sizes(model).tolist(), strict=True)
    ]
    facts = {
        "kind": "tide model",
        "name": origin.name,
        "format": origin.format,
        "source": origin.source,
        "max_degree": model.max_degree,
        "gm": model.gm,
        "radius": model.radius,
        "admittance": admittance.method,
        "lines": len(admittance.lines),
        "love_numbers": origin.love_numbers,
    }
    if json:
        lists = {
            "conventions": origin.conventions,
            "constants": dict(origin.constants),
            "edits": origin.edits,
        }
        print_json(facts | lists | {"waves": waves})
        return
    print_facts((label.replace("_", " "), f"{v:.10g}" if isinstance(v, float) else v) for label, v in facts.items())
    print_facts([("constants", ", ".join(f"{name} = {value:.8g}" for name, value in origin.constants))])
    print_facts([*(("convention", text) for text in origin.conventions), *(("edit", text) for text in origin.edits)])
    print(f"\n{len(waves)} waves")
    print_table(
        ["Doodson", "name", "deg/hour", "degrees", "orders to", "geoid RMS, mm"],
        (
            [
                w["doodson"],
                w["name"],
                f"{w['degrees_per_hour']:.7f}",
                f"{w['min_degree']}-{w['max_degree']}",
                w["max_order"],
                f"{w['geoid_rms_mm']:.4f}",
            ]
            for w in waves
        ),
        labels=2,
    )

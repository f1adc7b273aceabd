"""tideformats info"""

from __future__ import annotations

import math

from tideformats.analysis.spectrum import wave_sizes
from tideformats.cli import options
from tideformats.cli.printing import print_facts, print_json, print_table


@options.grouped(reading=options.reading)
def command(path: options.Model, reading: options.Reading, json: options.Json = False) -> None:
    """Show a model's waves, the conventions found in its file, and what was done to it."""
    model = reading.read(path)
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

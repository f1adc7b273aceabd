"""tideformats validate"""

from __future__ import annotations

from conformance.cli.output import Outputs, Satellite, outputs
from conformance.validation import validate
from tideformats.cli import options


@options.grouped(output=outputs, reading=options.reading)
def command(path: options.Model, output: Outputs, reading: options.Reading, orbit: Satellite = None) -> None:
    """Check a model's size, signs and admittance, its file's structure, and the known errata.

    The exit status is 1 if there is an error.
    """
    output.finish(validate(reading.read(path), orbit=orbit))

"""The real Orekit as a program under test. It needs Java and the extra ``orekit``.

    tideformats conform run --format iers-stokes \\
        --command 'python -m conformance.adapters.orekit {model} {epochs} {output}'

Leap seconds and Earth orientation come from astropy-iers-data. Orekit's readers take the unit from
their caller, and its reader of heights the Love numbers and the signs of the amplitudes too.
"""

from __future__ import annotations

import re
import sys
from functools import cache
from pathlib import Path
from typing import Any

import astropy_iers_data
import numpy as np

from conformance.cases import write_result
from synthesis.series.inputs import read_track
from synthesis.time.scales import Times
from tideformats.arrays import Floats, degrees_orders, packed_degree
from tideformats.errors import optional
from tideformats.model.reference import GM, RADIUS
from tideformats.tables.catalogue import shipped_catalogue


@cache
def java() -> Any:
    """Start the virtual machine, give Orekit its time scales, and return the package ``org.orekit``."""
    optional("orekit_jpype", "orekit").initVM()
    jpype = optional("jpype", "orekit")
    orekit = jpype.JPackage("org").orekit
    context = orekit.data.DataContext.getDefault()
    offsets = jpype.java.util.ArrayList()
    for _, day, month, year, seconds in np.loadtxt(astropy_iers_data.IERS_LEAP_SECOND_FILE).astype(int).tolist():
        offsets.add(orekit.time.OffsetModel(orekit.time.DateComponents(year, month, day), seconds))
    loader = jpype.JProxy(orekit.time.UTCTAIOffsetsLoader, {"loadOffsets": lambda: offsets})
    context.getTimeScales().addUTCTAIOffsetsLoader(loader)
    finals = Path(astropy_iers_data.IERS_A_FILE)
    context.getDataProvidersManager().addProvider(orekit.data.DirectoryCrawler(jpype.java.io.File(str(finals.parent))))
    return orekit


def load(reader: Any, path: Path) -> Any:
    stream = optional("jpype", "orekit").java.io.FileInputStream(str(path))
    try:
        reader.loadData(stream, path.name)
    finally:
        stream.close()
    return reader


def _height_reader() -> Any:
    jpype, tides = optional("jpype", "orekit"), java().forces.gravity.potential
    amplitudes = jpype.java.util.HashMap()
    for (degree, line), amplitude in shipped_catalogue().amplitudes.items():
        if (degree == 2 or line.tau == 4) and not line.has_letters:
            amplitudes.put(jpype.java.lang.Integer(int(str(line).replace(".", ""))), jpype.java.lang.Double(amplitude))
    return tides.FESCHatEpsilonReader("", 0.01, np.pi / 180, tides.OceanLoadDeformationCoefficients.GEGOUT, amplitudes)


def read_waves(path: Path, max_degree: int, heights: bool = False) -> Any:
    reader = _height_reader() if heights else java().forces.gravity.potential.FESCnmSnmReader("", 1e-11)
    reader.setMaxParseDegree(max_degree)
    reader.setMaxParseOrder(max_degree)
    return load(reader, path).getWaves()


def ocean_tides(waves: Any) -> Any:
    """Orekit's direct evaluation, without the interpolating cache that it can put in front."""
    jpype, orekit = optional("jpype", "orekit"), java()
    conventions = orekit.utils.IERSConventions.IERS_2010
    arguments = conventions.getNutationArguments(orekit.time.TimeScalesFactory.getUT1(conventions, True))
    # The class is not public, but it is the one that OceanTides evaluates.
    constructor = jpype.java.lang.Class.forName(
        "org.orekit.forces.gravity.OceanTidesField", True, waves[0].getClass().getClassLoader()
    ).getDeclaredConstructors()[0]
    constructor.setAccessible(True)
    return constructor.newInstance(jpype.java.lang.Double(RADIUS), jpype.java.lang.Double(GM), waves, arguments, None)


def dates(times: Times, scale: str = "utc") -> list[Any]:
    time = java().time
    clock = getattr(time.TimeScalesFactory, f"get{scale.upper()}")()
    return [time.AbsoluteDate(text, clock) for text in np.datetime_as_string(times, "us").tolist()]


def coefficients(provider: Any, when: list[Any]) -> Floats:
    """``[time, C or S, nm]`` of any provider of normalised harmonics."""
    pairs = np.transpose(degrees_orders(int(provider.getMaxDegree()))).tolist()
    fields = (provider.onDate(date) for date in when)
    return np.array(
        [[[get(n, m) for n, m in pairs] for get in (f.getNormalizedCnm, f.getNormalizedSnm)] for f in fields]
    )


def evaluate(model: Path, times: Times) -> Floats:
    text = model.read_text()
    degree = max(map(int, re.findall(r"(?m)^\s*\w+\.\w+\s+\w+\s+(\d+)", text)))
    return coefficients(ocean_tides(read_waves(model, degree, "Csin+" in text)), dates(times))


def main(model: str, epochs: str, output: str) -> None:
    times = read_track(epochs)[0]
    values = evaluate(Path(model), times)
    write_result(Path(output), times, *degrees_orders(packed_degree(values.shape[2])), values)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("usage: python -m conformance.adapters.orekit MODEL EPOCHS.csv OUTPUT.csv")
    main(*sys.argv[1:])

"""The real Orekit as a program that reads BLQ. It needs Java and the extra ``orekit``.

    tideformats conform run --format blq \\
        --command 'python -m conformance.adapters.orekit_loading {model} {epochs} {output}'
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

from conformance.adapters.orekit import dates, java
from conformance.stations.results import displacements_text
from synthesis.series.inputs import read_track
from synthesis.time.scales import Times
from tideformats.arrays import Floats


def evaluate(model: Path, times: Times) -> tuple[list[str], Floats]:
    """The sites' names, and ``[time, site, up or north or east]``."""
    orekit = java()
    displacement, conventions = orekit.models.earth.displacement, orekit.utils.IERSConventions.IERS_2010
    frame = orekit.frames.FramesFactory.getITRF(conventions, True)
    earth = orekit.models.earth.ReferenceEllipsoid.getWgs84(frame)
    arguments = conventions.getNutationArguments(orekit.time.TimeScalesFactory.getUT1(conventions, True))
    elements = [arguments.evaluateAll(date) for date in dates(times)]
    sites = list(displacement.OceanLoadingCoefficientsBlqParser().parse(orekit.data.DataSource(str(model))))
    values = np.empty((len(elements), len(sites), 3))
    for column, site in enumerate(sites):
        loading, place = displacement.OceanLoading(earth, site), site.getSiteLocation()
        axes = np.array([list(axis.toArray()) for axis in (place.getZenith(), place.getNorth(), place.getEast())])
        point = earth.transform(place)
        values[:, column] = [list(loading.displacement(one, frame, point).toArray()) for one in elements] @ axes.T
    return [str(site.getSiteName()) for site in sites], values


def main(model: str, epochs: str, output: str) -> None:
    times = read_track(epochs)[0]
    Path(output).write_text(displacements_text(times, *evaluate(Path(model), times)))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("usage: python -m conformance.adapters.orekit_loading FILE.blq EPOCHS.csv OUTPUT.csv")
    main(*sys.argv[1:])

"""The BLQ file and the epochs that a program is given."""

from __future__ import annotations

import random
from pathlib import Path

import numpy as np

from synthesis.time.scales import Times
from tideformats.formats.station_tides.blq import write_blq
from tideformats.formats.station_tides.columns import STANDARD
from tideformats.model.sites import Site
from tideformats.model.station_tides import StationTides
from tideformats.tables.catalogue import shipped_catalogue

#: With more sites than the 22 numbers of a pair of rows, each epoch shows whether the rows were read rightly.
SITES = 28
_EPOCHS = 600
_BANDS = (0.2, 0.7, 1.0)  # the sizes of the long-period, diurnal and semidiurnal tide
_AWKWARD_DAYS = "1996-02-29 1999-12-31 2000-01-01 2000-02-29 2000-03-01 2008-12-31 2009-01-01 2016-12-31 2017-01-01 "
_AWKWARD_DAYS += "2020-01-15 2024-02-29 2024-12-31 2028-02-10"
_AWKWARD_TIMES = ("00:00:00", "11:59:59", "12:00:00", "23:59:59")


def probe_times() -> Times:
    """UTC, over two turns of the Moon's node: at random, and around midnight and noon of leap days and year ends."""
    draw = random.Random("epochs").random  # which, unlike numpy's generators, is promised never to change
    awkward = np.array([f"{day}T{time}" for day in _AWKWARD_DAYS.split() for time in _AWKWARD_TIMES], "M8[s]")
    seconds = [int(draw() * 37.2 * 365.25 * 86_400) for _ in range(_EPOCHS - awkward.size)]
    spread = np.datetime64("1993-01-01") + np.array(seconds, "m8[s]")
    return np.unique(np.concatenate([awkward, spread])).astype("M8[ns]")


def write_probe(path: Path) -> None:
    """Sites whose waves follow the potential's within each band, give or take, as those of real sites do.

    Wholly random waves would magnify the difference between sound ways of inferring minor lines.
    """
    draw = random.Random("sites").random

    def uniform(*shape: int) -> np.typing.NDArray[np.float64]:
        return np.array([draw() for _ in range(int(np.prod(shape)))]).reshape(shape)

    species = [wave.tau for wave in STANDARD]
    potential = np.array([shipped_catalogue().amplitude(wave) for wave in STANDARD])
    largest = np.array([np.abs(potential[np.equal(species, tau)]).max() for tau in species])
    of_band = (0.5 + 0.5 * uniform(SITES, 3, 3)) * np.exp(2j * np.pi * uniform(SITES, 3, 3))
    own = 1 + 0.3 * uniform(SITES, len(STANDARD), 3) * np.exp(2j * np.pi * uniform(SITES, len(STANDARD), 3))
    values = of_band[:, species] * own * (potential / largest * np.take(_BANDS, species))[:, None] * [0.07, 0.02, 0.02]
    lon, lat = (360 * uniform(SITES) - 180).round(4), (160 * uniform(SITES) - 80).round(4)
    sites = tuple(Site(f"PR{number + 1:02}", float(lon[number]), float(lat[number])) for number in range(SITES))
    write_blq(StationTides(sites, STANDARD, np.stack([values.real, values.imag], axis=2), None, "probe"), path)

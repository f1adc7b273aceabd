"""The files that pass between the kit and a program under test."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Literal

import numpy as np

from synthesis.time import orientation
from synthesis.time.epochs import Epochs
from synthesis.time.scales import DAY, MJD_OF_1970, TT_MINUS_TAI, Times, utc_minus_tai
from tideformats.arrays import Floats, Integers
from tideformats.errors import TideWarning
from tideformats.text.dates import iso

Quantity = Literal["stokes", "acceleration"]

_TAI_MINUS_GPS = 19.0
_MODEL_NAMES = {"icgem-matrix": "model", "aod1b": "model", "groops": "model", "netcdf": "model.nc"}


def model_path(folder: Path, format: str) -> Path:
    """Where the model of a case stands. A name without a suffix is a folder."""
    return folder / _MODEL_NAMES.get(format, "model.dat")


def _table(times: Times, columns: dict[str, Floats]) -> str:
    lines = [",".join(["epoch", *columns])]
    numbers = [(column + 0.0).tolist() for column in columns.values()]
    for epoch, *row in zip(iso(times), *numbers, strict=True):
        lines.append(",".join([epoch, *map(repr, row)]))
    return "\n".join(lines) + "\n"


def _clock_columns(times: Times) -> dict[str, Floats]:
    """What a driver would otherwise have to compute or look up. The pole is the daily tables' own."""
    tai = Epochs(times).tai
    tai_minus_utc = -utc_minus_tai(tai)
    days, nanoseconds = np.divmod(times.view(np.int64), DAY)

    def mjd(seconds_ahead: Floats | float) -> Floats:
        return np.asarray(days + MJD_OF_1970 + (nanoseconds / DAY + seconds_ahead / 86_400))

    with warnings.catch_warnings(action="ignore", category=TideWarning):  # Some probes lie beyond the tables.
        ut1_minus_utc = orientation.ut1_minus_tai(tai) + tai_minus_utc
        xp, yp = orientation.pole(tai).T / orientation.ARCSECOND
    return {
        "mjd_utc": mjd(0.0),
        "mjd_tt": mjd(tai_minus_utc + TT_MINUS_TAI),
        "mjd_gps": mjd(tai_minus_utc - _TAI_MINUS_GPS),
        "ut1_minus_utc": ut1_minus_utc.round(7),
        "xp": xp.round(7),
        "yp": yp.round(7),
    }


def epochs_text(times: Times, positions: Floats | None = None, *, plain: bool = False) -> str:
    """The epochs file. A ``plain`` one has only the column epoch, and the positions if there are any."""
    columns = {} if plain else _clock_columns(times)
    if positions is not None:
        columns |= dict(zip("xyz", positions.T, strict=True))
    return _table(times, columns)


def coefficients_text(times: Times, n: Integers, m: Integers, values: Floats) -> str:
    """``values[time, C or S, nm]`` as ``epoch,n,m,C,S``."""
    rows = (
        f"{epoch},{degree},{order},{c + 0.0!r},{s + 0.0!r}\n"
        for epoch, block in zip(iso(times), values.tolist(), strict=True)
        for degree, order, c, s in zip(n.tolist(), m.tolist(), *block, strict=True)
    )
    return "epoch,n,m,C,S\n" + "".join(rows)


def accelerations_text(times: Times, values: Floats) -> str:
    """``values[time, axis]`` as ``epoch,ax,ay,az``."""
    return _table(times, dict(zip(("ax", "ay", "az"), values.T, strict=True)))

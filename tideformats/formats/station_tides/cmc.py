"""The geocentre (CMC) files of the Onsala loading service."""

from __future__ import annotations

from typing import Any

from tideformats.errors import listed
from tideformats.formats.station_tides.blq import WAVES, lagged_waves
from tideformats.model.station_tides import StationTides
from tideformats.text.display import Facts
from tideformats.text.output import Destination, safe_label
from tideformats.text.source import PathLike, Source


def sniff(source: Source) -> bool:
    return b"(a,1p,t42,3(2x,2e12.4))" in source.head.data.lower()


def describe(source: Source) -> Facts:
    return {"waves": listed([line.split()[0] for _, line in source.text().content() if line[0].isalpha()], 20)}


def write_cmc(tides: StationTides, destination: PathLike, *, force: bool = False, **options: Any) -> None:
    """What ``geocentre`` gives: A cos G and A sin G in metres, for Z, X and Y in that order."""
    lagged = lagged_waves(tides, destination, options)[:, :, 0, [2, 0, 1]]
    with Destination(destination, force).text() as stream:
        stream.write("(a,1p,t42,3(2x,2e12.4))\n")
        for name, pairs in zip(WAVES, lagged, strict=True):
            numbers = "".join(f"  {cos:12.4E}{sin:12.4E}" for cos, sin in pairs.T)
            stream.write(f"{name:<5}{safe_label(tides.description)[:35]:<36}{numbers}\n")

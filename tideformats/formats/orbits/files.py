"""Reading an orbit or a track from a file of any format."""

from __future__ import annotations

from collections.abc import Iterator

from tideformats.errors import InputError
from tideformats.formats import registry
from tideformats.formats.orbits import cpf, georb, sp3, track
from tideformats.formats.orbits.request import Request
from tideformats.formats.orbits.unread import refuse_unread
from tideformats.model.reference import RADIUS
from tideformats.model.trajectory import Trajectory
from tideformats.text.source import PathLike, Source
from tideformats.text.time_scales import checked_scale


def read_trajectory(
    path: PathLike | Source,
    scale: str | None = None,
    *,
    satellite: str | None = None,
    frame: str | None = "itrs",
    radius: float = RADIUS,
) -> Trajectory:
    """One satellite of an SP3, CPF or GEORB file, or a table. ``Request`` explains the arguments."""
    source = path if isinstance(path, Source) else Source.of(path)
    request = Request(scale and checked_scale(scale), satellite, frame, radius)
    return Trajectory.joined(list(read_stretches(source, request)))


def read_stretches(source: Source, request: Request) -> Iterator[Trajectory]:
    """A long table in pieces, and any other file whole."""
    with registry.expecting(source, "orbit"):
        for format in (sp3, cpf, georb):
            if format.sniff(source):
                yield format.read(source, request)
                return
        try:
            yield from track.read_pieces(source, request)
        except InputError:
            refuse_unread(source)
            raise


def satellites_of(path: PathLike | Source) -> list[str]:
    """Those of an SP3 file, in its order. Empty for other formats."""
    source = path if isinstance(path, Source) else Source.of(path)
    return sp3.satellites(source) if sp3.sniff(source) else []

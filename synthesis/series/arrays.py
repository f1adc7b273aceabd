"""Series for Python callers: streamed to a file, or as lazy dask arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from synthesis.evaluation.positions import Frame, as_points, frame_named
from synthesis.quantities import labelled, shape_of
from synthesis.series.inputs import Track
from synthesis.series.streaming import Job, stream
from synthesis.sources.gather import Given
from synthesis.synthesizer import Synthesizer, as_epochs
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import Scale
from tideformats.errors import TideError, optional
from tideformats.formats.series.layout import QUANTITIES, QuantityName
from tideformats.text.output import Destination
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    import xarray as xr


def _job_and_track(
    tides: Synthesizer | Given,
    times: Any,
    positions: Any,
    quantity: QuantityName,
    scale: Scale | None,
    ut1: Ut1,
    frame: Frame,
) -> tuple[Job, Track, Epochs]:
    tides, epochs = tides if isinstance(tides, Synthesizer) else Synthesizer(tides), as_epochs(times, scale, ut1)
    if not len(epochs):
        raise TideError("there are no epochs")
    if epochs._given:
        raise TideError("a series cannot use your own arguments, pole, Sun or Moon\n  Call the Synthesizer with them.")
    job = Job(tides, quantity, epochs.scale, epochs.ut1, frame=frame_named(frame))
    places = None if positions is None else as_points(positions, len(epochs), tides.radius, job.frame)
    return job, Track(epochs.times, places, epochs.scale, job.frame), epochs


def save_series(
    tides: Synthesizer | Given,
    destination: PathLike,
    times: Any,
    positions: Any = None,
    quantity: QuantityName = "stokes",
    *,
    scale: Scale | None = None,
    ut1: Ut1 = "iers",
    frame: Frame = "itrs",
    scheduler: str | None = None,
    force: bool = False,
) -> None:
    """Write a series piece by piece, so that it need not fit in memory.

    Args:
        tides: A ``Synthesizer``, or one source for it.
        destination: A file whose suffix picks the format: .h5, .nc, .csv or .csv.gz.
        times: The epochs, as for ``Synthesizer``; so are ``scale``, ``ut1`` and ``frame``.
        positions: In metres, of shape (time, 3) or (3,). Stokes coefficients need none.
        quantity: stokes, potential, acceleration, gradient, geoid, water-height or pressure.
        scheduler: The address of a dask cluster to compute on.
        force: Replace the file if it exists.

    >>> save_series("builtin:schwiderski", "stokes.csv", ["2008-07-03", "2008-07-04"])
    >>> with open("stokes.csv") as file:
    ...     file.readline()
    'epoch,n,m,C,S\\n'
    """
    job, track, _ = _job_and_track(tides, times, positions, quantity, scale, ut1, frame)
    stream(job, track, Destination(destination, force), scheduler)


def lazy_series(
    tides: Synthesizer | Given,
    times: Any,
    positions: Any = None,
    quantity: QuantityName = "stokes",
    *,
    scale: Scale | None = None,
    ut1: Ut1 = "iers",
    frame: Frame = "itrs",
    chunk: int | None = None,
) -> xr.Dataset:
    """A series of which nothing is computed until it is asked for. It needs the extra ``dask``.

    Args:
        tides: A ``Synthesizer``, or one source for it.
        times: The epochs, as for ``Synthesizer``; so are ``scale``, ``ut1`` and ``frame``.
        positions: In metres, of shape (time, 3) or (3,). Stokes coefficients need none.
        quantity: stokes, potential, acceleration, gradient, geoid, water-height or pressure.
        chunk: Epochs that are computed together. Left out, as many as make 32 MB, and at most 16,384.

    Returns:
        A dataset of dask arrays: C and S, or one variable named for the quantity, in SI units.

    >>> series = lazy_series("builtin:schwiderski", ["2008-07-03", "2008-07-04"])
    >>> series.C.sel(n=2, m=0).compute().shape
    (2,)
    """
    dask, array = optional("dask", "dask"), optional("dask.array", "dask")
    job, track, epochs = _job_and_track(tides, times, positions, quantity, scale, ut1, frame)
    shape, variables = shape_of(job.tides, quantity), len(QUANTITIES[quantity].variables)
    if chunk is not None and chunk < 1:
        raise TideError(f"a chunk needs at least one epoch, not {chunk}")
    shared = dask.delayed(job.for_epochs(len(track)), traverse=False)
    blocks = [
        array.from_delayed(shared.values(part, places), (variables, part.size, *shape), np.float64)
        for part, places in track.chunks(chunk or job.chunk_size)
    ]
    return labelled(job.tides, quantity, epochs, list(array.concatenate(blocks, axis=1)), job.frame)

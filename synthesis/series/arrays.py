"""Series for Python callers: streamed to a file, or as lazy dask arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from synthesis.points import as_points
from synthesis.quantities import labelled, shape_of
from synthesis.series.inputs import Track
from synthesis.series.streaming import Job, stream
from synthesis.synthesizer import Synthesizer
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import Scale, as_times
from tideformats.errors import TideError, optional
from tideformats.formats.series.layout import QUANTITIES, QuantityName
from tideformats.text.output import Destination
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    import xarray as xr


def _track(tides: Synthesizer, times: Any, positions: Any, scale: Scale) -> Track:
    epochs = as_times(times, scale)
    if not epochs.size:
        raise TideError("there are no epochs")
    return Track(epochs, None if positions is None else as_points(positions, epochs.size, tides.radius))


def save_series(
    tides: Synthesizer,
    destination: PathLike,
    times: Any,
    positions: Any = None,
    quantity: QuantityName = "stokes",
    *,
    scale: Scale = "utc",
    ut1: Ut1 = "iers",
    scheduler: str | None = None,
    force: bool = False,
) -> None:
    """Stream a series to .h5, .nc or .csv in bounded memory, on a dask ``scheduler`` if one is named."""
    job = Job(tides, quantity, scale, ut1)
    stream(job, _track(tides, times, positions, scale), Destination(destination, force), scheduler)


def lazy_series(
    tides: Synthesizer,
    times: Any,
    positions: Any = None,
    quantity: QuantityName = "stokes",
    *,
    scale: Scale = "utc",
    ut1: Ut1 = "iers",
    chunk: int | None = None,
) -> xr.Dataset:
    """A dataset of dask arrays, in chunks of ``chunk`` epochs. Nothing is computed until it is asked for."""
    dask, array = optional("dask", "dask"), optional("dask.array", "dask")
    job, track = Job(tides, quantity, scale, ut1), _track(tides, times, positions, scale)
    shape, variables = shape_of(tides, quantity), len(QUANTITIES[quantity].variables)
    if chunk is not None and chunk < 1:
        raise TideError(f"a chunk needs at least one epoch, not {chunk}")
    shared = dask.delayed(job, traverse=False)
    blocks = [
        array.from_delayed(shared.values(part, places), (variables, part.size, *shape), np.float64)
        for part, places in track.chunks(chunk or job.chunk_size)
    ]
    return labelled(tides, quantity, Epochs(track.times, scale, ut1), list(array.concatenate(blocks, axis=1)))

"""A series computed chunk by chunk, here or on a dask cluster, and written as it comes."""

from __future__ import annotations

import math
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from synthesis.evaluation.positions import Frame
from synthesis.quantities import attributes, shape_of
from synthesis.series.inputs import Track
from synthesis.synthesizer import Synthesizer
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import Scale, Times
from tideformats.arrays import Floats
from tideformats.errors import TideError, optional, quiet, warn
from tideformats.formats.series.files import write_series
from tideformats.formats.series.layout import QUANTITIES, Chunk, Layout, QuantityName
from tideformats.tables.love import LoveNumbers
from tideformats.text.output import Destination

_CHUNK_BYTES, _MOST_EPOCHS = 1 << 25, 1 << 14
_DERIVATIVES = {"stokes": None, "acceleration": 1, "gradient": 2}
_PATIENCE = 120  # seconds that a cluster may be without a worker


@dataclass(frozen=True, eq=False)
class Job:
    """All that a chunk needs besides its epochs and positions. A cluster gets it once."""

    tides: Synthesizer
    quantity: QuantityName
    scale: Scale
    ut1: Ut1
    love: LoveNumbers | None = None
    #: Of the positions and of the results.
    frame: Frame = "itrs"

    def __post_init__(self) -> None:
        shape_of(self.tides, self.quantity)
        if self.quantity == "stokes" and self.frame != "itrs":
            raise TideError("Stokes coefficients are Earth-fixed\n  Leave out --frame, or choose another --quantity.")

    @property
    def chunk_size(self) -> int:
        return max(1, min(_MOST_EPOCHS, _CHUNK_BYTES // (16 * math.prod(shape_of(self.tides, self.quantity)))))

    def for_epochs(self, count: int) -> Job:
        """With one choice between numpy and the kernel for the whole series."""
        return replace(self, tides=self.tides._for_series(count, _DERIVATIVES.get(self.quantity, 0)))

    def values(self, times: Times, positions: Floats | None, out: Floats | None = None) -> Floats:
        """Shape (variable, time, ...). Coefficients go into ``out``, if it is given."""
        epochs, quantity = Epochs(times, self.scale, self.ut1), self.quantity
        if quantity == "stokes":
            return self.tides.coefficients(epochs, out=out)
        if positions is None:
            raise TideError(f"{quantity} needs positions\n  Give --track with the columns epoch,x,y,z, or --position.")
        if quantity == "potential" or quantity == "acceleration" or quantity == "gradient":
            values: Floats = getattr(self.tides, quantity)(epochs, positions, frame=self.frame)
            return values[None]
        return self.tides.surface(quantity, epochs, positions, frame=self.frame, love_numbers=self.love)[None]


def _itself(job: Job) -> Job:
    return job


def _remotely(job: Job, times: Times, positions: Floats | None) -> tuple[Floats, list[str]]:
    """With the warnings, which would otherwise stay in a worker's log."""
    with quiet() as messages:
        return job.values(times, positions), messages


def _result(client: Any, future: Any) -> Floats:
    idle = 0
    while idle < _PATIENCE:
        try:
            values, messages = future.result(timeout=5)
        except TimeoutError:
            idle = 0 if client.nthreads() else idle + 5
            continue
        for message in messages:
            warn(message)
        return values  # type: ignore[no-any-return]
    raise TideError(f"the cluster has had no worker for {_PATIENCE} seconds\n  Start one, and run this again.")


def _on_cluster(job: Job, track: Track, address: str) -> Iterator[Chunk]:
    distributed = optional("distributed", "dask")
    failures = (OSError, distributed.KilledWorker, distributed.CancelledError)
    try:
        with distributed.Client(address, timeout=15, set_as_default=False) as client:
            # As a task, not scattered data, the job can be made again when its worker is lost.
            warnings.filterwarnings("ignore", "Sending large graph", UserWarning, "distributed")
            shared = client.submit(_itself, job, pure=False)
            ahead, waiting = 2 * max(2, sum(client.nthreads().values())), deque[tuple[Times, Any]]()
            for times, positions in track.chunks(job.chunk_size):
                waiting.append((times, client.submit(_remotely, shared, times, positions, pure=False)))
                if len(waiting) > ahead:
                    yield waiting[0][0], _result(client, waiting.popleft()[1])
            while waiting:
                yield waiting[0][0], _result(client, waiting.popleft()[1])
    except TideError:
        raise
    except (*failures, ValueError) as error:
        raise TideError(
            f"the cluster at {address} failed: {error}\n  Check the address and the scheduler's log."
        ) from error


def _here(job: Job, track: Track) -> Iterator[Chunk]:
    """Each chunk of coefficients overwrites the last, since fresh memory is slow to fill."""
    room = np.empty((2, min(len(track), job.chunk_size), job.tides.indices[0].size if job.quantity == "stokes" else 0))
    for times, positions in track.chunks(job.chunk_size):
        yield times, job.values(times, positions, room[:, : times.size])


def stream(
    job: Job,
    track: Track,
    destination: Destination | None,
    scheduler: str | None = None,
    advance: Callable[[int], None] = lambda _: None,
) -> None:
    def counted(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        for chunk in chunks:
            yield chunk
            advance(chunk[0].size)

    job = job.for_epochs(len(track))
    facts = attributes(job.tides, job.quantity, job.scale, job.ut1, job.frame)
    layout = Layout(QUANTITIES[job.quantity], len(track), shape_of(job.tides, job.quantity), job.tides.indices, facts)
    chunks: Any = _on_cluster(job, track, scheduler) if scheduler else _here(job, track)
    with closing(chunks):
        write_series(destination, layout, counted(chunks))

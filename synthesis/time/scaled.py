"""An array of epochs that knows its time scale."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from tideformats.errors import TideError

_KEY = "time_scale"


class ScaledTimes(np.ndarray[Any, Any]):
    """An array of ``datetime64`` with the attribute ``scale``, which its slices, elements and sums keep.

    The scale is in the dtype's metadata too, so that ``numpy.asarray`` and pandas hand it on.
    """

    scale: str

    def __array_finalize__(self, origin: Any) -> None:
        self.scale = getattr(origin, "scale", "utc")

    def __getitem__(self, rows: Any) -> Any:
        part = super().__getitem__(rows)
        if not isinstance(part, np.datetime64) or self.scale == "utc":
            return part
        return super().__getitem__((rows, ...)) if isinstance(rows, int) else scaled(part, self.scale)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        scale = scale_of(inputs) or self.scale
        result = getattr(ufunc, method)(*_bare(inputs), **{key: _bare(value) for key, value in options.items()})
        return scaled(result, scale)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        scale = scale_of(arguments) or self.scale
        result = function(*_bare(arguments), **{key: _bare(value) for key, value in options.items()})
        if isinstance(result, tuple | list):
            return type(result)(scaled(part, scale) for part in result)
        lacking = any(_are_times(array) and array.ndim and not scale_of(array) for array in _arrays(arguments))
        if lacking and scale != "utc" and _are_times(result):
            raise TideError(
                f"epochs in {scale.upper()} cannot be joined with epochs that state no time scale\n"
                "  Read every track with its scale, or join bare arrays and give scale."
            )
        return scaled(result, scale)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return scaled, (np.asarray(self), self.scale)

    def __repr__(self) -> str:
        return f"ScaledTimes({np.array2string(np.asarray(self), separator=', ')}, scale={self.scale!r})"


def _are_times(value: Any) -> bool:
    return isinstance(value, np.ndarray | np.datetime64) and value.dtype.kind == "M"


def _arrays(value: Any) -> Iterator[np.ndarray[Any, Any]]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple | list):
        for part in value:
            yield from _arrays(part)


def _bare(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return type(value)(map(_bare, value))
    return np.asarray(value) if isinstance(value, ScaledTimes) else value


@cache
def _dtype(name: str, scale: str) -> np.dtype[Any]:
    """One object for each, since numpy keeps the metadata of a list of arrays only if they share their dtype."""
    return np.dtype(name, metadata={_KEY: scale})


def scaled(times: Any, scale: str) -> Any:
    """Epochs with their scale; anything else as it is. One epoch becomes an array of no dimension.

    That is needless in UTC, which is what an epoch without a scale is taken for.
    """
    if not _are_times(times) or (scale == "utc" and isinstance(times, np.datetime64)):
        return times
    labelled = np.asarray(times).view(_dtype(times.dtype.str, scale)).view(ScaledTimes)
    labelled.scale = scale
    return labelled


def scale_of(times: Any) -> str | None:
    """The scale that an array, or the arrays of a list, carry. Two scales are an error."""
    scales = {
        array.scale if isinstance(array, ScaledTimes) else (array.dtype.metadata or {}).get(_KEY)
        for array in _arrays(times)
    }
    stated = sorted(scale.upper() for scale in scales if scale)
    if len(stated) > 1:
        raise TideError(f"epochs in {' and in '.join(stated)} cannot be mixed\n  Evaluate each track by itself.")
    return stated[0].lower() if stated else None

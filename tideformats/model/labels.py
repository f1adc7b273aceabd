"""Labelled results whose ``sel`` also takes a degree with an order, and a wave's name.

xarray's own way is a custom index, but that would change what released programs get: ``to_dataframe`` would lose
the columns n and m, and a MultiIndex cannot be saved. So these subclasses leave the data alone, and only translate
the labels. Importing this module imports xarray.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Self, TypeVar, cast

import numpy as np
import xarray as xr

from tideformats.errors import TideError
from tideformats.model import names
from tideformats.model.doodson import NUMBER, Doodson

_Labelled = TypeVar("_Labelled", xr.Dataset, xr.DataArray)


def _numbers(label: Any, held: list[str]) -> Any:
    """A wave, or a list of them, as the Doodson numbers of the coordinate."""
    if isinstance(label, list):
        return [_numbers(item, held) for item in label]
    if not isinstance(label, str | Doodson) or label in held:
        return label
    try:
        return str(names.resolve(label, [Doodson.parse(number) for number in held if NUMBER.fullmatch(number)]))
    except TideError as error:
        raise KeyError(str(error)) from None


def _is_among(values: Any, label: Any) -> Any:
    """A label is a number, a list, or a slice that includes its end."""
    if isinstance(label, slice):
        last = values.max() if label.stop is None else label.stop
        label = np.arange(label.start or 0, last + 1, label.step or 1)
    return np.isin(values, label)


def _translated(result: _Labelled, labels: dict[Any, Any], drop: bool) -> tuple[_Labelled, dict[Any, Any]]:
    """The result with n and m selected, and the labels that are left to xarray."""
    if "wave" in labels and "wave" in result.dims:
        labels["wave"] = _numbers(labels["wave"], [str(label) for label in result["wave"].to_numpy()])
    packed = [name for name in "nm" if name in result.coords and name not in result.xindexes]
    wanted = {name: labels.pop(name) for name in packed if name in labels and result[name].dims == ("nm",)}
    if wanted:
        chosen = [_is_among(result[name].to_numpy(), label) for name, label in wanted.items()]
        rows = np.flatnonzero(np.logical_and.reduce(chosen))
        if not rows.size:
            raise KeyError(f"no coefficient has {', '.join(f'{name}={label}' for name, label in wanted.items())}")
        is_one = len(wanted) == 2 and all(np.isscalar(label) for label in wanted.values())
        result = result.isel(nm=rows[0] if is_one else rows, drop=drop)
    return result, labels


class DataArray(xr.DataArray):
    __slots__ = ()

    def sel(
        self,
        indexers: Mapping[Any, Any] | None = None,
        method: str | None = None,
        tolerance: Any = None,
        drop: bool = False,
        **labels: Any,
    ) -> Self:
        result, rest = _translated(self, {**(indexers or {}), **labels}, drop)
        return cast(Self, xr.DataArray.sel(result, rest, method, tolerance, drop))


class Dataset(xr.Dataset):
    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        return selectable(super().__getitem__(key))

    def sel(
        self,
        indexers: Mapping[Any, Any] | None = None,
        method: str | None = None,
        tolerance: Any = None,
        drop: bool = False,
        **labels: Any,
    ) -> Self:
        result, rest = _translated(self, {**(indexers or {}), **labels}, drop)
        return cast(Self, xr.Dataset.sel(result, rest, method, tolerance, drop))


def selectable(result: _Labelled) -> _Labelled:
    """The result itself, on which ``sel(n=2, m=0)`` and ``sel(wave="M2")`` now work."""
    result.__class__ = Dataset if isinstance(result, xr.Dataset) else DataArray
    return result

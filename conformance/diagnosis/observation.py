"""What a program was given, and what it gave back."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from conformance.diagnosis.columns import Columns
from synthesis.kernels.choice import pinned
from synthesis.sources.base import Source
from synthesis.sources.gather import Given, gather
from synthesis.time.epochs import Epochs
from synthesis.time.orientation import ut1_minus_tai
from synthesis.time.scales import DAY, julian_years, utc_minus_tai
from tideformats.arrays import Booleans, Floats, Integers, degrees_orders, packed_degree, packed_size, resized
from tideformats.errors import quiet
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson

_Value = TypeVar("_Value")
_REMEMBERED = 24  # results of each kind
_LOW_DEGREE = 8


def added_sources(add: Given | Sequence[Given]) -> list[Source]:
    """The tides and fields beside the model. One name does as well as a list."""
    given: list[Any] = list(add) if isinstance(add, list | tuple) else [add]
    return gather(given, None, 2) if given else []


def highest_degree(model: TideModel | None, others: Sequence[Source]) -> int:
    degrees = [packed_degree(field.shape[1]) for source in others for field in source.fields]
    return max([model.max_degree if model else 0, *degrees])


@contextmanager
def quietly() -> Iterator[None]:
    """For emulating mistakes, which may overflow or leave the tables. The work is too small to be worth compiling."""
    with np.errstate(all="ignore"), quiet(), pinned(False):
        yield


@dataclass(frozen=True, eq=False)
class Observation:
    """One result of a program.

    ``values`` has the shape (time, component, channel). A channel is what a constant gain may act on alone:
    coefficients are (time, C or S, nm) with the judged degrees, and accelerations are (time, axis, 1).
    """

    label: str
    #: Cut to the highest degree that is judged.
    model: TideModel | None
    format: str
    #: The solid Earth tide, pole tides and fields that the program should add.
    others: Sequence[Source]
    epochs: Epochs
    #: The lowest and the highest that are judged.
    degrees: tuple[int, int]
    values: Floats
    #: Earth-fixed, in metres, for accelerations.
    positions: Floats | None = None
    #: Whether the program's S(n,0), which is not judged, was other than zero.
    has_zonal_sine: bool = False
    #: Whether these coefficients were solved from the program's accelerations.
    from_accelerations: bool = False
    #: Whether the waves' biases count as known, although Table 6.6 may lack them.
    biases_are_settled: bool = False
    #: The text of the model's files, by relative path, where the kit wrote them.
    files: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        label: str,
        model: TideModel | None,
        format: str,
        others: Sequence[Source],
        epochs: Epochs,
        degrees: tuple[int, int],
        values: Floats,
        positions: Floats | None = None,
    ) -> Observation:
        """From accelerations (time, axis), or from coefficients (time, C or S, nm) that start at degree 0."""
        model = model.truncated(degrees[1]) if model else None
        if positions is not None:
            return cls(label, model, format, others, epochs, degrees, values[:, :, None], positions)
        first = packed_size(degrees[0] - 1)
        values, zonal = resized(values, degrees[1])[..., first:], degrees_orders(degrees[1])[1][first:] == 0
        has_zonal_sine = bool(np.abs(values[:, 1, zonal]).sum() > 1e-9 * np.abs(values[:, 0, zonal]).sum())
        values[:, 1, zonal] = 0
        return cls(label, model, format, others, epochs, degrees, values, has_zonal_sine=has_zonal_sine)

    @property
    def is_track(self) -> bool:
        return self.positions is not None

    @cached_property
    def n(self) -> Integers:
        """The degree of each judged coefficient."""
        return degrees_orders(self.degrees[1])[0][packed_size(self.degrees[0] - 1) :]

    @cached_property
    def m(self) -> Integers:
        return degrees_orders(self.degrees[1])[1][packed_size(self.degrees[0] - 1) :]

    def judged(self, packed: Any) -> Any:
        """The judged coefficients of an array whose last axis is a whole triangle."""
        return resized(packed, self.degrees[1])[..., packed_size(self.degrees[0] - 1) :]

    @cached_property
    def waves(self) -> list[Doodson]:
        return self.model.doodsons if self.model else []

    @cached_property
    def columns(self) -> Columns:
        assert self.model is not None
        return Columns.of(self.model, self.format)

    @cached_property
    def reference(self) -> tuple[float, float]:
        """The GM and the radius that the coefficients refer to."""
        first = self.model or self.others[0]
        return first.gm, first.radius

    @cached_property
    def leap_seconds(self) -> Floats:
        """TAI - UTC."""
        return -utc_minus_tai(self.epochs.tai)

    @cached_property
    def ut1_minus_utc(self) -> Floats:
        return ut1_minus_tai(self.epochs.tai) + self.leap_seconds

    @cached_property
    def years(self) -> Floats:
        """Julian years of TT from J2000."""
        return julian_years(self.epochs.tai)

    @cached_property
    def utc_days(self) -> Floats:
        """Days of UTC from 1970."""
        return np.asarray(self.epochs.tai / DAY - self.leap_seconds / 86_400)

    @cached_property
    def present(self) -> Booleans:
        """The channels that the program did not leave zero."""
        return np.asarray(self.values.any(axis=(0, 1)))

    @cached_property
    def last_decimal(self) -> float:
        """The power of ten of which all values are whole multiples, as after a format like %.16f; or 0."""
        sample = self.values[self.values != 0][:2000]
        if sample.size < 8:
            return 0.0
        top = int(np.floor(np.log10(np.abs(sample).max())))
        for power in range(top, max(top - 9, -300), -1):
            scaled = sample / 10.0**power
            if np.abs(scaled - scaled.round()).max() < 1e-4:
                return float(10.0**power)
        return 0.0

    @cached_property
    def low_degrees(self) -> Observation:
        """Without the high degrees, which tell nothing more about times and waves."""
        highest = max(_LOW_DEGREE, self.degrees[0] + 2)
        if self.is_track or self.degrees[1] <= highest:
            return self
        model = self.model.truncated(highest) if self.model else None
        return replace(
            self, model=model, degrees=(self.degrees[0], highest), values=self.values[..., self.n <= highest]
        )

    def at(self, rows: Integers) -> Observation:
        """Some of the epochs."""
        positions = None if self.positions is None else self.positions[rows]
        return replace(self, epochs=self.epochs[rows], values=self.values[rows], positions=positions)

    @cached_property
    def _memory(self) -> dict[str, OrderedDict[Hashable, Any]]:
        return {}

    def remembered(self, kind: str, key: Hashable, make: Callable[[], _Value], most: int = _REMEMBERED) -> _Value:
        """Most trials change one step of a program, so the other steps' results are kept."""
        memory = self._memory.setdefault(kind, OrderedDict())
        if key not in memory:
            memory[key] = make()
            if len(memory) > most:
                memory.popitem(last=False)
        memory.move_to_end(key)
        value: _Value = memory[key]
        return value

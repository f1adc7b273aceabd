"""The record of a model's origin."""

from __future__ import annotations

from dataclasses import dataclass

from tideformats.model.doodson import Doodson


@dataclass(frozen=True)
class Remark:
    """What a reader saw in a file that the coefficients cannot show. ``validate`` reports it."""

    id: str
    waves: tuple[Doodson, ...]
    message: str


@dataclass(frozen=True)
class Provenance:
    """Where a model came from, how it was understood, and what was done to it since."""

    name: str = "model"
    source: str = ""
    format: str = ""
    conventions: tuple[str, ...] = ()
    constants: tuple[tuple[str, float], ...] = ()
    love_numbers: str = ""
    edits: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()

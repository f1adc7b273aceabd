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
    """Where a model came from, how it was understood, and what was done to it since.

    Args:
        name: The model's own name.
        source: The path that it was read from.
        format: That file's format.
        conventions: What the reader found there, each as a sentence.
        constants: Those used for heights and pressures (eq. 6.21), as names with values in SI units.
        love_numbers: The name of the set used with them.
        edits: Each change since, oldest first.
        remarks: What the reader saw that the coefficients cannot show.

    Examples:
        >>> import tideformats
        >>> tideformats.read("builtin:schwiderski").truncated(4).provenance.edits
        ('truncated to degree 4',)
    """

    name: str = "model"
    source: str = ""
    format: str = ""
    conventions: tuple[str, ...] = ()
    constants: tuple[tuple[str, float], ...] = ()
    love_numbers: str = ""
    edits: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()

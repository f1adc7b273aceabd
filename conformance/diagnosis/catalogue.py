"""All entries, gathered from the modules of ``mistakes``."""

from __future__ import annotations

from collections.abc import Iterator

from conformance.diagnosis.entries import Entry, Kind
from conformance.diagnosis.fit import Fit
from conformance.diagnosis.forms import Form
from conformance.diagnosis.mistakes import (
    angle_units,
    arguments,
    bias,
    body_tides,
    calendar,
    clocks,
    frames,
    minor_lines,
    multipliers,
    numbers,
    omissions,
    precision,
    scale,
    signs,
    unnamed,
)

#: Those whose forms are quick to try come first.
_MODULES = [bias, signs, clocks, body_tides, minor_lines, arguments, scale, numbers, omissions, frames, calendar]
_MODULES += [multipliers, angle_units, precision, unnamed]

ENTRIES = tuple(value for module in _MODULES for value in vars(module).values() if isinstance(value, Entry))


def entries(kind: Kind) -> list[Entry]:
    return [entry for entry in ENTRIES if entry.kind is kind]


def proposals(fit: Fit, searches: bool = True) -> Iterator[Form]:
    """The rules that may account for what a fit leaves. Below the tolerance, only the subtle ones are tried."""
    kinds: tuple[Kind, ...] = (Kind.RULE, Kind.SHAPE) if fit.worst.seen.is_track else (Kind.RULE,)
    kinds += (Kind.THRESHOLD,) * searches
    is_slight = max(each.residual for each in fit.comparisons) < fit.tolerance / 2
    for entry in ENTRIES:
        if entry.kind in kinds and (entry.subtle or not is_slight):
            yield from (form for form in entry.forms(fit) if fit.count >= 6 * len(form.amounts))

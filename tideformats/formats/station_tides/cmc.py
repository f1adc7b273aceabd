"""The geocentre (CMC) files of the Onsala loading service, and GAMIT's collection of them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import InputError, TideError, warn
from tideformats.formats.options import Options
from tideformats.formats.station_tides import labels
from tideformats.formats.station_tides.columns import (
    S1,
    STANDARD,
    Column,
    is_heading,
    lagged_columns,
    lines_named,
    warn_of_ambiguous,
    without_bias,
)
from tideformats.model.doodson import Doodson
from tideformats.model.names import describe as describe_wave
from tideformats.model.sites import Site
from tideformats.model.station_tides import EARTH_FIXED, StationTides, looks_like_air
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.output import Destination, safe_label
from tideformats.text.source import PathLike, Source
from tideformats.text.table import check_last_row, is_number, numbers_at, split

GEOCENTRE = "geocentre"
_FORMAT = "(a,1p,t42,3(2x,2e12.4))"
_LARGEST = 0.1  # metres: the largest term is a twentieth of this

#: For each model, each wave's heading and its six numbers.
Models = dict[str, dict[str, Floats]]


def _is_row(fields: list[str]) -> bool:
    """A wave, the model's label, and six numbers."""
    return len(fields) >= 8 and not is_number(fields[1]) and all(map(is_number, fields[-6:])) and is_heading(fields[0])


def sniff(source: Source) -> bool:
    lines = [line for _, line in source.head.content()]
    rows = [fields for fields in map(split, lines) if _is_row(fields) and sum(map(is_number, fields)) == 6]
    return any(_FORMAT in line.lower() for line in lines) or len(rows) >= 2


def describe(source: Source) -> Facts:
    facts = read(source, Options()).facts()
    return {"models": facts["names"], "waves": facts["waves"]}


def _models(text: Text) -> Models:
    """A line MODEL NAME begins a model. Other text may stand before the first row."""
    models: Models = {}
    name, rows = GEOCENTRE, []
    for number, line in text.content():
        fields = split(line)
        if not fields or re.match(r'"?[*(]', line):
            continue
        if fields[0].upper() == "MODEL" and len(fields) > 1 and (models or len(fields) == 2):
            if (name := " ".join(fields[1:])) in models:
                raise text.error(number, f"the model {name} stands twice")
            models[name] = {}
        elif _is_row(fields):
            waves, numbers = models.setdefault(name, {}), numbers_at(text, number, fields[-6:])
            if sum(map(is_number, fields[-7:])) > 6 and "e" in fields[-7].lower():
                raise text.error(number, "this row has more than six numbers")
            if (line_named := lines_named(fields[:1])[0]) in lines_named(waves):
                raise text.error(number, f"{describe_wave(line_named)} stands twice", "Begin a model with MODEL NAME.")
            if np.abs(numbers).max() > _LARGEST:
                raise text.error(number, "these are no motions of the geocentre in metres")
            waves[fields[0]] = numbers
            rows.append((number, fields))
        elif models or is_heading(fields[0]) or sum(map(is_number, fields)) >= 4:
            cause = "a row needs a wave's name, a label and six numbers"
            raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause)
    check_last_row(text, rows)
    return models


def read(source: Source, options: Options) -> StationTides:
    """One site for each model of the file, with components x, y and z."""
    text = source.text()
    models = _models(text)
    if not (headings := list(next(iter(models.values()), ()))):
        raise InputError(text.name, "no rows of a geocentre table were found", "Check the file.")
    lines = lines_named(headings)
    if odd := [name for name, waves in models.items() if lines_named(waves) != lines]:
        raise InputError(text.name, f"the waves of {odd[0]} are not those of the first model", "Is the file cut short?")
    if len(lines) < len(STANDARD) and tuple(lines) == STANDARD[: len(lines)]:
        warn(f"{text.name} ends after {len(lines)} of the usual eleven waves, so it may be cut short")
    z_x_y = np.array([list(waves.values()) for waves in models.values()]).reshape(len(models), -1, 3, 2)
    lagged = z_x_y[:, :, [1, 2, 0]].swapaxes(2, 3)
    # Only the ocean's S1 is written by its number.
    air = str(S1) not in headings and looks_like_air(lines, np.sqrt((lagged**2).sum(axis=(0, 2, 3))))
    columns = [Column(line, air) for line in lines]
    warn_of_ambiguous(headings, columns, text.name)
    sites = tuple(Site(name, math.nan, math.nan) for name in models)
    coefficients, media = without_bias(lagged, columns, options), (air,) * len(lines)
    return StationTides(sites, tuple(lines), coefficients, None, text.name, "CM", media, EARTH_FIXED, "cmc")


def write_cmc(
    tides: StationTides,
    destination: PathLike,
    *,
    force: bool = False,
    waves: str | Iterable[str | Doodson] | None = None,
    **options: Any,
) -> None:
    """Write the geocentre's motion as A cos G and A sin G in metres, for Z, X and Y in that order.

    A wave is A cos(theta + chi - G), as in eq. 7.17 of the IERS Conventions (2010).

    Args:
        tides: What ``geocentre`` gives.
        destination: The file to write.
        force: Replace the file if it exists.
        waves: The rows, as for the columns of ``write_blq``.
        options: ``biases`` and ``catalogue``, as in ``Options``.

    Example:
        >>> from synthesis import geocentre, read_loading
        >>> write_cmc(geocentre("builtin:bode-biancale"), "air.cmc", waves="S1,S2")
        >>> read_loading("air.cmc").components
        ('x', 'y', 'z')
    """
    if any(math.isfinite(site.lon) for site in tides.sites):
        raise TideError("a .cmc file holds the geocentre's motion, not that of sites\n  Write them as .blq or .hps.")
    if any(tides.air) and not all(tides.air):
        raise TideError("a .cmc file cannot keep the ocean's S2 apart from the air's\n  Write a file for each.")
    target = Destination(destination, force)
    columns, lagged = lagged_columns(tides, waves, destination, Options(**options))
    with target.text() as stream:
        stream.write(f"{_FORMAT}\n")
        for name, model in zip(labels.for_blq([site.name for site in tides.sites]), lagged, strict=True):
            if len(tides.sites) > 1:
                stream.write(f"MODEL {name.replace(' ', '_')}\n")
            label = safe_label(name if len(tides.sites) > 1 else tides.description)[:32]
            for column, pairs in zip(columns, model, strict=True):
                numbers = "".join(f"  {cos:12.4E}{sin:12.4E}" for cos, sin in pairs.T[[2, 0, 1]])
                stream.write(f"{f'{column.heading:<4} ' + '_' * is_number(label) + label:<41}{numbers}\n")

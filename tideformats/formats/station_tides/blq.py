"""The BLQ files of the Onsala loading service."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from tideformats.arrays import Floats
from tideformats.conventions.phase import advance
from tideformats.errors import InputError, LossWarning, TideError, listed, warn
from tideformats.formats.options import Options
from tideformats.model import names
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.sites import Site
from tideformats.model.station_tides import Harmonic, StationTides
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.output import Destination, safe_label, safe_line
from tideformats.text.source import PathLike, Source
from tideformats.text.table import check_last_row, is_number, numbers_at, split, to_float

WAVES = ("M2", "S2", "N2", "K2", "K1", "O1", "P1", "Q1", "Mf", "Mm", "Ssa")
_LINES = tuple(map(names.resolve, WAVES))
_NOT_DISPLACEMENT = re.compile(r"(?i)grav\s+tilt|loading[\s;]+(type:[\s;]*)?gravity|amplitudes[\s;]*\(\s*nm")
_PLACE = re.compile(r"(?i)lon/lat:[\s;,]*([-+]?[0-9]+[.,]?[0-9]*)[\s;,]+([-+]?[0-9]+[.,]?[0-9]*)")
# Between up, north, east and the file's up, west, south, in either direction.
_ORDER, _SIGNS = [0, 2, 1], np.array([1.0, -1.0, -1.0])


def _is_row(fields: list[str]) -> bool:
    return sum(map(is_number, fields)) >= 4


def _check_header(text: Text) -> None:
    for number, line in text.lines():
        if "$$" in line and _NOT_DISPLACEMENT.search(line):
            raise text.error(number, "this file holds gravity and tilt, not displacements", "Order displacements.")
        if (order := re.search(r"(?i)column[\s;]+order:(.*)", line)) and re.findall(r"\w+", order[1].upper()) != [
            w.upper() for w in WAVES
        ]:
            raise text.error(number, f"the columns are not {' '.join(WAVES)}", "Restore their order.")


def sniff(source: Source) -> bool:
    rows = (split(line) for _, line in source.head.content())
    return any(len(row) == len(WAVES) and all(map(is_number, row)) for row in rows)


def describe(source: Source) -> Facts:
    return read(source, Options()).facts()


def read(source: Source, options: Options) -> StationTides:
    """A site is its name and six rows. Other text may stand before the first site and after END TABLE."""
    text = source.text()
    _check_header(text)
    ends = [n for n, line in text.lines() if re.match(r"(?i)\s*\$\$[\s;]*END[\s;]+TABLE", line)]
    lines = [(n, split(line.partition("$$")[0])) for n, line in text.content()]
    rows = [
        i for i, (_, fields) in enumerate(lines) if _is_row(fields) and 2 * sum(map(is_number, fields)) > len(fields)
    ]
    if not rows:
        raise InputError(text.name, "no rows of a BLQ table were found", "Check the file.")
    if rows[0] == 0:
        raise text.error(lines[0][0], "no site name stands before this row")
    last = next((n for n in ends if n > lines[rows[-1]][0]), len(text) + 1)
    lines = [line for line in lines[rows[0] - 1 :] if line[0] < last]
    sites, blocks = [], []
    for first in range(0, len(lines), 7):
        (start, name), *block = lines[first : first + 7]
        if _is_row(name):
            raise text.error(start, "a site's name is expected here, after six rows")
        for number, fields in block:
            if len(fields) != len(WAVES):
                cause = f"{len(fields)} fields, where a site has six rows of {len(WAVES)}"
                raise text.cut_short(cause) if number == len(text) else text.error(number, cause)
        if len(block) < 6:
            raise text.cut_short(f"site {' '.join(name)} has {len(block)} of its six rows")
        values = np.array([numbers_at(text, number, fields) for number, fields in block])
        if (wrong := ((values[:3] < 0) | (values[:3] > 0.5)).any(axis=1)).any():
            raise text.error(block[int(np.argmax(wrong))][0], "these are no amplitudes of displacement in metres")
        place = _PLACE.search(text.span(start, block[0][0]).decode())
        sites.append(Site(" ".join(name), *(map(to_float, place.groups()) if place else (math.nan, math.nan))))
        blocks.append(values)
    check_last_row(text, [(block[-1][0], [field]) for field in block[-1][1]])
    amplitude, lag = np.array(blocks).reshape(-1, 2, 3, len(WAVES)).transpose(1, 3, 0, 2)
    pairs = [
        advance(a * np.cos(g), a * np.sin(g), options.bias(line))
        for a, g, line in zip(amplitude, np.radians(lag), _LINES, strict=True)
    ]
    frame = "CM" if re.search(rb"(?i)CMC:[\s;]*YES", text.data) else "CE"
    coefficients = np.array(pairs).transpose(2, 0, 1, 3)[..., _ORDER] * _SIGNS
    return StationTides(tuple(sites), _LINES, coefficients, None, text.name, frame)


def lagged_waves(tides: StationTides, destination: PathLike, options: dict[str, Any]) -> Floats:
    """A cos G and A sin G of the eleven waves, as ``[wave, cos or sin, site, component]``."""
    waves = [wave for wave in tides.waves if isinstance(wave, Doodson)]
    if any(isinstance(wave, Harmonic) for wave in tides.waves):
        raise TideError("the harmonics of a HARPOS file have arguments of their own, which this format cannot hold")
    admittance, settings = tides.admittance or Admittance.identity(waves), Options(**options)
    if missing := [name for name, line in zip(WAVES, _LINES, strict=True) if line not in admittance.lines]:
        warn(f"{destination}: the model lacks {listed(missing, 11)}, which are written as zero; see --admittance")
    if others := [names.describe(line) for line in admittance.lines if line not in _LINES and line in waves]:
        warn(f"{destination}: the format has no place for {listed(others)}", LossWarning)
    lagged = np.zeros((len(WAVES), 2, len(tides.sites), 3))
    for row, line in enumerate(_LINES):
        if line in admittance.lines:
            cos, sin = np.einsum("w,swpc->psc", admittance.matrix[:, admittance.lines.index(line)], tides.coefficients)
            lagged[row] = advance(cos, sin, -settings.bias(line))
    return lagged


def write_blq(tides: StationTides, destination: PathLike, *, force: bool = False, **options: Any) -> None:
    """The eleven waves of the format, to its 0.01 mm and 0.1 degree."""
    cos, sin = (lagged_waves(tides, destination, options)[..., _ORDER] * _SIGNS).transpose(1, 2, 3, 0)
    header = [
        "Ocean loading displacement",
        f"COLUMN ORDER:  {'  '.join(WAVES).upper()}",
        "Rows: amplitudes in metres of up, west and south; then their Greenwich phase lags in degrees.",
        f"CMC:  {'YES' if tides.frame == 'CM' else 'NO'}  (frame {tides.frame})",
        f"Ocean tide model: {safe_label(tides.description)}",
        "END HEADER",
    ]
    with Destination(destination, force).text() as stream:
        stream.writelines(f"$$ {line}\n$$\n" for line in header)
        for site, a, b in zip(tides.sites, cos, sin, strict=True):
            name = re.sub(r"[^\w .+-]", "_", safe_line(site.name))
            place = f"RADI TANG  lon/lat:{site.lon:10.4f}{site.lat:10.4f}{0:9.3f}" if math.isfinite(site.lon) else ""
            stream.write(f"  {name}\n$$ Computed by tideformats\n$$ Frame {tides.frame}\n$$ {name + ',':<27}{place}\n")
            stream.writelines(
                " " + "".join(f" {v:.5f}".replace(" 0.", " .") for v in row) + "\n" for row in np.hypot(a, b)
            )
            stream.writelines(" " + "".join(f"{v:z7.1f}" for v in row) + "\n" for row in np.degrees(np.arctan2(b, a)))
        stream.write("$$ END TABLE\n")

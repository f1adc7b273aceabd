"""The ocean tide files of UT/CSR, which Bernese reads as .TID: unnormalised heights in cm."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, Integers, degrees_orders
from tideformats.conventions.bias import known_bias
from tideformats.conventions.normalisation import normalising_factors
from tideformats.conventions.prograde import to_progressive, to_standing
from tideformats.conventions.surface import METRES
from tideformats.errors import InputError, warn
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity, losses
from tideformats.formats.tide_models.wave_table import KEYS, WaveRows
from tideformats.model import Provenance, TideModel
from tideformats.model.reference import GM
from tideformats.text.lines import Text
from tideformats.text.output import Destination, name_from_file, safe_label
from tideformats.text.source import Source
from tideformats.text.table import Row, count_at, number_at, parse_rows

_VALUES = ("C+", "S+", "C-", "S-")
_REAL = re.compile(r"[-+]?[0-9]*[.,][0-9]+(?:[eEdD][-+]?[0-9]+)?")
_WAVE = re.compile(r"(?<!\S)(?:[0-9]{2}|[0-9][0-9A-Z]{2})[.,][0-9A-Z]{3}", re.I)
# Water density, the Earth's mass, and two constants that we do not use, as in the published file.
_CONSTANTS = (1025.0, 5.97423e24, 434.4, -0.00123)
_MOST_ROWS, _MOST_DEGREES = 9999, 99  # what the columns hold

Lines = Iterator[tuple[int, str]]


def _lines(text: Text) -> Lines:
    return ((number, line.replace(";", " ").strip()) for number, line in text.content())


def _counts_line(text: Text) -> int | None:
    """The line of four counts, which is followed by one integer and then by the constants."""
    lines = list(islice(_lines(text), 30))
    for (number, counts), (_, flag), (_, constants) in zip(lines, lines[1:], lines[2:], strict=False):
        if re.fullmatch(r"[0-9\s]{7,}", counts) and flag.isdigit() and len(_REAL.findall(constants)) == 5:
            return number
    return None


def sniff(source: Source) -> bool:
    return _counts_line(source.head) is not None


def _reals(text: Text, number: int, line: str) -> list[float]:
    if _REAL.sub("", line).strip():
        raise text.error(number, "this should be a line of real numbers")
    return [number_at(text, number, field, "a constant") for field in _REAL.findall(line)]


def _take(text: Text, lines: Lines, count: int, what: str) -> list[tuple[int, str]]:
    found = list(islice(lines, count))
    if len(found) < count:
        raise text.cut_short(f"{count} {what} are declared, but {len(found)} follow")
    return found


def _row(text: Text, number: int, line: str) -> Row:
    """Fields touch and names hold blanks: the name is the four columns after the Doodson number."""
    wave = _WAVE.search(line)
    start = _REAL.search(line, wave.end()) if wave else None
    if not wave or not start:
        cause = "this is no row of a Doodson number, a name, n, m and four values"
        raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause)
    keys, values = line[wave.end() : start.start()], line[start.start() :]
    if re.fullmatch(r"[^\t]{4}[ 0-9][0-9][ 0-9][0-9] *", keys):
        name, n, m = keys[:4], keys[4:6], keys[6:8]
    else:  # Blanks were squeezed. Only a number of two digits can touch the field before it.
        found = re.fullmatch(r"(.*?)(?:\s([0-9])|\s?([0-9]{2}))(?:\s+([0-9])|\s*([0-9]{2}))\s*", keys)
        if not found:
            raise text.error(number, "the name, degree and order cannot be told apart")
        name, n, m = found[1], found[2] or found[3], found[4] or found[5]
    if not re.fullmatch(r"[\s0-9]*", _REAL.sub("", values)):
        cause = "a value is not a finite number"
        raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause)
    return number, [wave[0], " ".join(name.split()), n.strip(), m.strip(), *_REAL.findall(values)]


def _per_centimetre(n: Integers, m: Integers, constants: list[float], k: Floats) -> Floats:
    """4 pi G rho_w / g of eq. 6.21 is 4 pi a^2 rho_w / M here."""
    radius, density, mass = constants[:3]
    layer = 4 * math.pi * radius**2 * density / mass * METRES["cm"]
    return layer * (1 + k[n]) / (2 * n + 1) * normalising_factors(n, m, "unnormalised")


def read(source: Source, options: Options) -> TideModel:
    text = source.text()
    first = _counts_line(text)
    if first is None:
        raise InputError(text.name, "the four counts and five constants of a CSR header were not found")
    lines = ((number, line) for number, line in _lines(text) if number >= first)
    (_, counts), _, (number, line) = islice(lines, 3)
    fields = counts.split()
    if len(fields) != 4:
        fields = [counts.rjust(16)[i : i + 4].strip() for i in range(0, 16, 4)]
    bounds = {"waves": limits.WAVES, "rows": limits.TEXT_LINES, "degree": limits.DEGREE}
    waves, count, degree = (count_at(text, first, f, *b) for f, b in zip(fields, bounds.items(), strict=False))
    constants = _reals(text, number, line)
    if not (6e6 < constants[0] < 7e6 and 900 < constants[1] < 1100 and 5e24 < constants[2] < 7e24):
        raise text.error(number, "these are not the Earth's radius, water density and mass in SI units")
    k = [0.0]
    for number, line in _take(text, lines, math.ceil(degree / 6), "lines of Love numbers"):
        k += _reals(text, number, line)
    for number, line in _take(text, lines, waves, "waves"):
        if not _WAVE.match(line):
            raise text.error(number, f"this should be one of the {waves} waves that are declared")
    parsed = [_row(text, number, line) for number, line in _take(text, lines, count, "rows")]
    rows = WaveRows.of(parse_rows(text, KEYS | dict.fromkeys(_VALUES, float), parsed), _VALUES, options)
    if rest := [number for number, _ in lines]:
        warn(f"{text.name}:{rest[0]}: {len(rest)} alternative rows after the {count} declared are not used")
    n, m = rows.indices
    if n[-1] >= len(k):
        row = int(np.argmax(rows.table.integers("n")))
        raise rows.table.error(row, f"degree {n[-1]} exceeds the {len(k) - 1} Love numbers of the header")
    header = [line for _, line in text.lines(1, first - 1)]
    named = re.search(r"MODEL (\S+) +History:", "\n".join(header))
    provenance = Provenance(
        named[1] if named else name_from_file(source.file_name),
        conventions=(f"{len(rows.table)} rows of water height in cm", "unnormalised, bias absorbed"),
        constants=(("rho_w", constants[1]), ("M", constants[2])),
        love_numbers="the file's own",
        edits=identity.history_in(header),
        remarks=tuple(rows.remarks),
    )
    terms = rows.progressive(*_VALUES) * _per_centimetre(n, m, constants, np.array(k))
    return TideModel(tuple(rows.waves), to_standing(terms, m), GM, constants[0], provenance=provenance)


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    lost: list[str] = []
    model = losses.drop_matrix(model, lost).rescaled(GM, model.radius)
    n, m = degrees_orders(model.max_degree)
    rows_to = np.cumsum(np.bincount(n, model.coefficients.any(axis=(1, 2)).sum(axis=0)))
    fits = min(int(np.searchsorted(rows_to, _MOST_ROWS - len(model.waves), "right")) - 1, _MOST_DEGREES)
    model = losses.drop_degrees(model, fits, lost, f", since the format holds {_MOST_ROWS} rows to degree 99")
    n, m = degrees_orders(model.max_degree)
    constants, k = [model.radius, *_CONSTANTS], options.love.k_at(np.arange(model.max_degree + 1))
    terms = to_progressive(model.coefficients, m) / _per_centimetre(n, m, constants, k)
    labels = identity.short_names(model.waves, 4)
    heads = [f"{str(line).removeprefix('0'):>7}{name:<4}" for line, name in zip(model.doodsons, labels, strict=True)]
    rows, counts = [], Counter[str]()
    for head, block in zip(heads, terms.reshape(len(terms), 4, -1), strict=True):
        for nm in np.flatnonzero(block.any(axis=0)) if block.any() else [0]:
            rows.append(f"{0:12d} {head}{n[nm]:2d}{m[nm]:2d}  {_fields(block[:, nm], 22)} 0\n")
            counts[head] += 1
    with destination.text() as stream:
        stream.write(
            f" TIDE MODEL {safe_label(model.provenance.name)}  {identity.history_line(model.provenance)}\n"
            f"{len(heads):4d}{len(rows):4d}{n.max():4d}{m.max():4d}\n 0\n{_fields(np.array(constants), 21)}\n"
        )
        stream.writelines(_fields(k[i : i + 6], 21) + "\n" for i in range(1, k.size, 6))
        for head, line in zip(heads, model.doodsons, strict=True):
            facts = [options.potential.leading(line)[1], line.frequency / math.tau, known_bias(line) or 0.0]
            body_love_number = 0.302 if line.tau == 2 else 0.299
            stream.write(f" {head}{counts[head]:4d}    {_fields(np.array([*facts, body_love_number]), 21)}\n")
        stream.writelines(rows)
    return lost


def _fields(values: Floats, width: int) -> str:
    return "".join(f"{value + 0.0:{width}.13E}" for value in values)

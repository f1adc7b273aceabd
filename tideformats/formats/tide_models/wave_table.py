"""The shape that several formats share: a header, then rows of Doodson number, name, n, m and values."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TextIO

import numpy as np

from tideformats.arrays import Floats, Integers, degrees_orders, packed_index, packed_size
from tideformats.conventions.phase import from_amplitude_phase
from tideformats.errors import InputError, TideError, listed, warn
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity
from tideformats.model import Provenance, Remark, TideModel, Wave, check_size
from tideformats.model.doodson import NUMBER, Doodson
from tideformats.model.sparseness import check_filled
from tideformats.text.lines import Text, uncommented
from tideformats.text.output import name_from_file, safe_label
from tideformats.text.schema import Schema, harmonic_rules
from tideformats.text.table import Table, is_number, read_table, split, to_float

Kind = Literal["stokes", "heights", "pressure", "schwiderski"]

KEYS = {"doodson": str, "name": str, "n": int, "m": int}
HEADINGS: dict[Kind, tuple[str, ...]] = {
    "stokes": ("DelC+", "DelS+", "DelC-", "DelS-"),
    "heights": ("Csin+", "Ccos+", "Csin-", "Ccos-", "C+", "eps+", "C-", "eps-"),
    "pressure": ("Csin+", "Ccos+", "C+", "eps+"),
    "schwiderski": ("C^+", "eps+", "C+", "S+"),
}
_HEADING = re.compile(r"(?<![\w^])(?:(?:del)?[cs]|csin|ccos|c\^|eps)[-+](?![\w-])")
_WHOLE = re.compile(r"[0-9]+(?:[.,]0*)?")
_NORMALISED = re.compile(r"\b(un|non|not|de)?[- ]?normali[sz]ed", re.I)
_CONSTANT = re.compile(r"\b(?:GM|radius|a_?e|R|rho_?w|density)\s*[=:]\s*[0-9][0-9.,ed+-]*", re.I)
_DECLARED = re.compile(r"up\s+to\s*\(\s*([0-9]+)\s*[,;]\s*([0-9]+)\s*\)", re.I)


@dataclass(frozen=True)
class Layout:
    """Where the rows of a table begin, and what its header and first rows show it to be."""

    text: Text
    first: int
    kind: Kind
    heading_line: int

    @classmethod
    def of(cls, text: Text) -> Layout | None:
        heading_line = 0
        for number, line in text.lines(1, min(len(text), 1000)):
            fields = split(uncommented(line))
            numbers = sum(map(is_number, fields))
            if identity.HISTORY in line:
                continue
            if len(_HEADING.findall(line.lower())) >= 4:
                heading_line = number
            # A damaged first row must count as a row, or it would be dropped as part of the header.
            elif numbers >= max(4, len(fields) / 2) or (
                fields and (NUMBER.fullmatch(fields[0]) if not heading_line else numbers >= 2 or line[:1].isdigit())
            ):
                rows = [split(row) for _, row in text.content(number, min(number + 20, len(text)))]
                return cls(text, number, _kind(text, heading_line, rows), heading_line)
        return None

    @classmethod
    def sniffed(cls, text: Text) -> Kind | None:
        layout = cls.of(text)
        if layout is None:
            return None
        rows = [split(row) for _, row in text.content(layout.first, min(len(text), layout.first + 5))]
        return layout.kind if layout.heading_line or any(map(_is_wave_row, rows)) else None

    @classmethod
    def expect(cls, text: Text, *kinds: Kind) -> Layout:
        layout = cls.of(text)
        if layout is None:
            raise InputError(text.name, "no data rows were found: the file is cut short, or of another format")
        if layout.heading_line:
            found = _HEADING.findall(text.line(layout.heading_line).lower())
            if layout.kind not in kinds or not _matches(found, layout.kind):
                cause = f"the columns are not {' or '.join(' '.join(HEADINGS[kind]) for kind in kinds)}"
                raise text.error(layout.heading_line, cause, "Leave out --from, or restore the columns' order.")
        return layout if layout.kind in kinds else replace(layout, kind=kinds[0])

    def header(self) -> Iterator[tuple[int, str]]:
        return ((n, line) for n, line in self.text.lines(1, self.first - 1) if identity.HISTORY not in line)

    def stated_unit(self, pattern: re.Pattern[str], example: str) -> list[tuple[int, str]]:
        found = [(n, match.lower()) for n, line in self.header() for match in pattern.findall(line)]
        if not found:
            advice = f"State it with --unit, such as --unit {example}. A guess could be wrong tenfold."
            raise self.text.error(self.first, "the header above this row states no unit", advice)
        return found

    def check_header(self) -> None:
        """Refuse a header that states the other normalisation, and warn of constants that are not used."""
        stated: dict[bool, int] = {}
        for number, line in self.header():
            stated |= {not denied: number for denied in _NORMALISED.findall(line)}
            if found := _CONSTANT.search(line):
                warn(
                    f"{self.text.name}:{number}: {found[0]!r} is not used: this format always has the GM, radius and "
                    "other constants that info shows"
                )
        is_normalised = self.kind != "schwiderski"
        if number := stated.get(not is_normalised, 0):
            own = "fully normalised" if is_normalised else "unnormalised"
            cause = f"the header speaks of another normalisation, but this format's numbers are {own}"
            if is_normalised not in stated:
                raise self.text.error(number, cause, f"If they are {own} here too, say so in the header.")
            warn(f"{self.text.name}:{number}: {cause}, and are read so")

    def provenance(self, file_name: str) -> Provenance:
        header = [line for _, line in self.text.lines(1, self.first - 1)]
        named = re.search(r"(?i)tide\s+model:\s*([\w+-]+)|from\s+the\s+([\w+-]+)\s+model", "\n".join(header))
        name = (named[1] or named[2]) if named else name_from_file(file_name)
        return Provenance(name, edits=identity.history_in(header))


def _is_wave_row(fields: list[str]) -> bool:
    """A Doodson number, perhaps a name, then a degree and an order. Rows of other tables may begin alike."""
    has_indices = any(len(fields) > at + 3 and all(map(_WHOLE.fullmatch, fields[at : at + 2])) for at in (1, 2))
    return has_indices and NUMBER.fullmatch(fields[0]) is not None


def _matches(found: list[str], kind: Kind) -> bool:
    def bare(heading: str) -> str:
        return heading.lower().removeprefix("del").replace("^", "")

    return list(map(bare, found)) == list(map(bare, HEADINGS[kind]))


def _kind(text: Text, heading_line: int, rows: list[list[str]]) -> Kind:
    """From the column headings; failing those, from the number of columns and their redundancy."""
    found = _HEADING.findall(text.line(heading_line).lower()) if heading_line else []
    for kind in HEADINGS:
        if _matches(found, kind):
            return kind
    if sum(len(row) > 9 for row in rows) > len(rows) / 2:
        return "heights"
    values = [[to_float(f) for f in row[4:]] for row in rows if len(row) == 8 and all(map(is_number, row[4:]))]
    a, b, c, d = np.clip(np.reshape(values, (-1, 4)).T, -1e100, 1e100)
    if c.any() and d.any() and np.allclose(from_amplitude_phase(c, d), (a, b), 1e-3, 2e-4):
        return "pressure"
    if b.any() and np.any([np.isclose(np.hypot(c, d), k * a, 1e-3, 2e-4) for k in (1, 2)], 0).all():
        return "schwiderski"
    return "stokes"


@dataclass(frozen=True)
class WaveRows:
    """Validated rows, each assigned to a wave."""

    table: Table
    waves: list[Wave]
    remarks: list[Remark]

    @classmethod
    def read(cls, layout: Layout, options: Options) -> WaveRows:
        layout.check_header()
        columns = KEYS | dict.fromkeys(HEADINGS[layout.kind], float)
        return cls.of(read_table(layout.text, columns, layout.first), HEADINGS[layout.kind], options)

    @classmethod
    def of(cls, table: Table, values: Sequence[str], options: Options) -> WaveRows:
        codes, spellings = table.labels("doodson")
        check_size(max(1, len(spellings) // 2), 0)
        index: dict[Doodson, int] = {}
        wave_of = np.zeros(len(spellings), np.int64)
        for row in np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1)):  # each spelling's first
            line = identity.doodson_at(table.text, table.lines[row], spellings[codes[row]], options)
            wave_of[codes[row]] = index.setdefault(line, len(index))
        table.frame["wave"] = wave_of[codes]
        columns = KEYS | {"wave": int} | dict.fromkeys(values, float)
        table = Schema(columns, harmonic_rules(), ("wave", "n", "m")).validate(table)
        wave, n, m = (table.integers(name) for name in ("wave", "n", "m"))
        check_size(len(index), int(n.max()))
        check_filled(4 * len(table), 4 * len(index), int(n.max()))
        order = np.argsort(wave, kind="stable")
        label_codes, labels = table.labels("name")
        waves, remarks = [], list[Remark]()
        for line, rows in zip(index, np.split(order, np.cumsum(np.bincount(wave))[:-1]), strict=True):
            found = [
                identity.label_for(line, labels[code], remarks) for code in sorted(set(label_codes[rows].tolist()))
            ]
            waves.append(Wave(line, int(n[rows].max()), found[0], int(n[rows].min()), int(m[rows].max())))
        return cls(table, waves, remarks)

    @property
    def indices(self) -> tuple[Integers, Integers]:
        """n and m of the packed triangle."""
        return degrees_orders(max(wave.max_degree for wave in self.waves))

    def progressive(self, *columns: str) -> Floats:
        """C+, S+ and perhaps C-, S- as ``[wave, direction, pair, nm]``."""
        packed = np.zeros((len(self.waves), 4, self.indices[0].size))
        nm = packed_index(self.table.integers("n"), self.table.integers("m"))
        places = self.table.integers("wave") * packed[0].size + nm
        for column, name in enumerate(columns):
            packed.ravel()[places + column * packed.shape[2]] = self.table.frame[name]
        return packed.reshape(len(self.waves), 2, 2, -1)

    def biases(self, options: Options) -> list[float]:
        found = []
        for position, wave in enumerate(self.waves):
            try:
                found.append(options.bias(wave.doodson))
            except TideError as error:
                cause, _, advice = str(error).partition(". ")
                row = int(np.argmax(self.table.integers("wave") == position))
                raise self.table.error(row, cause, advice) from None
        return found

    def check_redundancy(self, sine: Floats, cosine: Floats, amplitude: Floats, phase: Floats) -> None:
        """Remark the rows whose amplitude and phase disagree with the other columns beyond rounding."""
        tolerance = 2 * max(_step(sine), _step(cosine)) + _step(amplitude)
        tolerance += np.abs(amplitude) * (np.radians(_step(phase)) + 1e-6)
        expected = from_amplitude_phase(amplitude, phase)
        rows = np.flatnonzero(np.hypot(expected[0] - sine, expected[1] - cosine) > tolerance)
        if rows.size:
            waves = tuple(self.waves[i].doodson for i in np.unique(self.table.integers("wave")[rows]))
            message = "amplitude and phase disagree with the other columns, which are the ones used, in line " + listed(
                [str(line) for line in self.table.lines[rows]]
            )
            self.remarks.append(Remark("redundant-columns", waves, message))

    def check_complete(self, layout: Layout) -> None:
        """Remark rows that are missing from degree 2 on. A wave of one row is an equilibrium term."""
        degree = max(wave.max_degree for wave in self.waves)
        declared = next((found for _, line in layout.header() if (found := _DECLARED.search(line))), None)
        if declared and len(declared[1]) > 4:
            raise TideError(f"the header declares degree {declared[1][:12]}, which exceeds the limit")
        if declared:
            check_size(1, int(declared[1]))
        present = np.bincount(self.table.integers("wave"), self.table.integers("n") >= 2, len(self.waves))
        waves = self.waves.copy()
        if len(waves) > 1 and waves[-2].max_order == waves[-2].max_degree:  # A cut takes the last orders.
            waves[-1] = replace(waves[-1], max_order=waves[-1].max_degree)
        needed = np.array([wave.stated(degree)[packed_size(1) :].sum() for wave in waves])
        short = (present < needed) & (present > 1)
        if declared and degree < int(declared[1]):
            message = f"the header declares degree {declared[1]}, but the rows end at {degree}"
            self.remarks.append(Remark("incomplete", tuple(wave.doodson for wave in waves), message))
        if short.any():
            lines = tuple(waves[i].doodson for i in np.flatnonzero(short))
            message = (
                f"{(needed - present)[short].sum():.0f} rows of {listed(list(map(str, lines)))} are missing "
                "and count as zero: the file is an extract, or is cut short"
            )
            self.remarks.append(Remark("incomplete", lines, message))


def _step(values: Floats) -> float:
    """The unit of the last decimal that a column uses."""
    for decimals in range(1, 13):
        scaled = values * 10.0**decimals
        if (np.abs(scaled - np.round(scaled)) < 1e-4).all():
            return 10.0**-decimals
    return 1e-12


def _padded(model: TideModel) -> list[Wave]:
    """The waves with the rows of zeros that Orekit needs.

    It refuses a file whose orders end below the degree asked for, and takes NaN for a wave's missing degree 2.
    """
    waves = [replace(wave, min_degree=min(wave.min_degree, 2)) for wave in model.waves]
    if max(wave.max_order for wave in waves) < model.max_degree:
        return [replace(wave, max_order=wave.max_degree) for wave in waves]
    return waves


def write_rows(stream: TextIO, model: TideModel, values: Floats, formats: str, losses: list[str]) -> None:
    """``values[wave, column, nm]`` by order, then degree, as the published files have them."""
    n, m = degrees_orders(model.max_degree)
    order = np.lexsort((n, m))
    for wave, name, block in zip(_padded(model), identity.short_names(model.waves, 3), values, strict=True):
        rows = order[wave.stated(model.max_degree)[order]]
        numbers = np.vstack([n[rows], m[rows], block[:, rows] + 0.0]).T
        row = f"{str(wave.doodson).removeprefix('0'):>7} {name:<3} %3d %3d{formats}\n"
        stream.write(row * rows.size % tuple(numbers.ravel().tolist()))
    if lettered := [str(line) for line in model.doodsons if line.has_letters]:
        losses.append(f"{listed(lettered, 4)} need letters, which Orekit and Ginan cannot read")


def title(model: TideModel) -> str:
    name = safe_label(model.provenance.name)
    return f"Ocean tide model: {name} normalized model up to ({model.max_degree},{model.max_degree})"

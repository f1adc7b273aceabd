"""Files of the tide-generating potential: the layout of Hartmann and Wenzel, and plain tables."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from itertools import pairwise
from typing import Literal, get_args

from tideformats.errors import InputError, TideError, warn
from tideformats.formats import registry
from tideformats.formats.catalogues.pivot_table import PivotTable
from tideformats.model.doodson import Doodson
from tideformats.model.names import name_of
from tideformats.tables.amplitudes import Convention, to_cartwright_tayler
from tideformats.tables.catalogue import Catalogue, shipped_catalogue
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.output import Destination, safe_line
from tideformats.text.source import PathLike, Source

Amplitudes = dict[tuple[int, Doodson], float]

_M2 = 2, Doodson.parse("255.555")
_KEYS = dict.fromkeys(("degree", *Doodson._fields), int)
_PLANETS = dict.fromkeys(("mercury", "venus", "mars", "jupiter", "saturn"), int)


def read_catalogue(source: PathLike | Catalogue | None = None, convention: Convention | None = None) -> Catalogue:
    """Read a catalogue of the tide-generating potential: the signed amplitude H of each tidal line.

    Amplitudes are converted to the convention of Cartwright and Tayler (IERS Conventions 2010, Table 6.8).

    Args:
        source: A file in the layout of Hartmann and Wenzel, a table of n, six multipliers and H, or one in the
            layout of Table 6.7. Left out, the catalogue of Hartmann and Wenzel (1995) that we ship.
        convention: Of a table's amplitudes: "cartwright-tayler", "doodson" or "hartmann-wenzel". It is needed
            only if the table lacks M2, which shows it.

    Returns:
        A catalogue, whose ``amplitude(line, degree)`` is H in metres.

    Example:
        >>> round(read_catalogue().amplitude(Doodson.parse("255.555")), 3)
        0.632
    """
    if source is None or isinstance(source, Catalogue):
        return source or shipped_catalogue()
    file = Source.of(source)
    with registry.expecting(file, "catalogue"):
        return _read(file.text(), convention)


def _end_of_header(text: Text) -> int:
    """In the layout of Hartmann and Wenzel; 0 in any other."""
    return max((n for n, line in text.lines(1, min(len(text), 2000)) if line[:5].upper() == "C****"), default=0)


def sniff(source: Source) -> bool:
    """The layout of Hartmann and Wenzel, or a row that starts with the degree and multipliers of a main line."""
    row = rb"(?m)^\s*2[\s,;]+[012]([\s,;]+-?[012]){2}([\s,;]+0){3}[\s,;]+[-+]?[0-9]*\.[0-9]"
    return bool(_end_of_header(source.head) or re.search(row, source.head.data))


def describe(source: Source) -> Facts:
    degrees = [n for n, _ in _read(source.text(), None).amplitudes]
    return {f"degree {n}": f"{degrees.count(n)} lines" for n in sorted(set(degrees))}


def _read(text: Text, convention: Convention | None) -> Catalogue:
    start = _end_of_header(text)
    amplitudes = _fixed_columns(text, start) if start else _table(text)
    shown: list[Convention] = [
        name
        for name in get_args(Convention)
        if math.isclose(amplitudes.get(_M2, 0) * to_cartwright_tayler(name, 2, 2), 0.632, rel_tol=0.01)
    ]
    convention = "hartmann-wenzel" if start else convention or next(iter(shown), None)
    if convention is None or (_M2 in amplitudes and convention not in shown):
        raise InputError(
            text.name,
            "the amplitudes' convention is unknown, or M2 contradicts it",
            "M2 must be 0.632 (Cartwright-Tayler), 0.908 (Doodson) or 1.235 (Hartmann-Wenzel). "
            "For a table without M2, give its convention.",
        )
    scaled = {key: value * to_cartwright_tayler(convention, key[0], key[1].tau) for key, value in amplitudes.items()}
    return Catalogue(text.name, scaled)


def _fixed_columns(text: Text, start: int) -> Amplitudes:
    """Sun and Moon summed per line, at J2000. A line is a cosine if n + m is even, and a sine if not."""
    from tideformats.text.schema import Schema, within
    from tideformats.text.table import parse_rows

    edges = [9, 11, *range(14, 45, 3)]
    rows, bodies = [], []
    is_closed = False
    for number, line in text.lines(start + 1):
        if is_closed := line.strip() == "999999":
            break
        if line.strip() and not line.lstrip().startswith("#"):
            fields = [line[a:b] for a, b in pairwise(edges)] + [line[56:68], line[68:80]]
            rows.append((number, [field.strip() for field in fields]))
            bodies.append(line[6:9].strip().upper())
    columns = _KEYS | _PLANETS | {"C0": float, "S0": float}
    rules = [within("degree", 1, 6, "degree"), within("tau", 0, 6, "order")]
    table = Schema(columns, rules).validate(parse_rows(text, columns, rows))
    if not is_closed:
        raise text.cut_short("the closing line 999999 is missing")
    amplitudes: Amplitudes = defaultdict(float)
    left = []
    for body, (n, *rest, cosine, sine) in zip(bodies, table.rows(), strict=True):
        if body in ("", "MO", "SU") and not any(rest[6:]):
            amplitudes[n, Doodson.of(rest[:6])] += 1e-10 * (sine if (n + rest[0]) % 2 else cosine)
        else:
            left.append(1e-10 * math.hypot(cosine, sine))
    if left:
        warn(
            f"{text.name}: {len(left)} rows of the planets and of the Earth's flattening are left out, "
            f"since Doodson's six arguments do not describe them (at most {max(left):.1e} m^2/s^2)"
        )
    return {key: value for key, value in amplitudes.items() if value}


def _table(text: Text) -> Amplitudes:
    """Columns n, six multipliers and the amplitude; or the layout of Table 6.7."""
    from tideformats.text.schema import Rule, Schema, within
    from tideformats.text.table import is_number, read_table, split

    for number, line in text.content():
        fields = split(line)
        if len(fields) >= 8 and sum(map(is_number, fields[:8])) > 5:
            columns = _KEYS | {"H": float} | {f"note {i}": str for i in range(len(fields) - 8)}
            rules = [within("degree", 2, 6, "degree"), within("tau", 0, 6, "order")]
            rules += [within(name, -18, 17, "multiplier") for name in Doodson._fields[1:]]
            rules += [Rule(lambda frame: frame["tau"] <= frame["degree"], "order {tau} exceeds degree {degree}")]
            table = Schema(columns, rules, list(_KEYS)).validate(read_table(text, columns, number))
            return {(row[0], Doodson(*row[1:7])): row[7] for row in table.rows()}
    # This layout has no column for the degree, although four lines of Table 6.7 are of degree 3.
    lines = PivotTable.parse(text).amplitudes
    return {(shipped_catalogue().leading(line)[0] or 2, line): value for line, value in lines.items()}


def write_catalogue(
    catalogue: PathLike | Catalogue,
    destination: PathLike,
    convention: Convention = "cartwright-tayler",
    *,
    layout: Literal["table", "hartmann-wenzel"] = "table",
    force: bool = False,
) -> None:
    """Write a catalogue of the tide-generating potential, in any convention of IERS Table 6.8.

    Args:
        catalogue: A catalogue, or the path of one.
        destination: The file to make.
        convention: "cartwright-tayler" (metres), "doodson" (dimensionless) or "hartmann-wenzel" (m^2/s^2).
        layout: "table", or the fixed columns of "hartmann-wenzel", which need that convention.
        force: Replace a file that is there already.

    Example:
        >>> write_catalogue(read_catalogue(), "doodson.txt", "doodson")
        >>> round(read_catalogue("doodson.txt").amplitude(Doodson.parse("255.555")), 3)
        0.632
    """
    catalogue = read_catalogue(catalogue)
    if layout == "hartmann-wenzel" and convention != layout:
        raise TideError("the layout of Hartmann and Wenzel holds amplitudes in their convention only")
    amplitudes = catalogue.in_convention(convention)
    if lost := len(catalogue.amplitudes) - len(amplitudes):
        warn(f"{lost} lines above degree 3 are left out: Table 6.8 does not define them in Doodson's convention")
    title = safe_line(f"{catalogue.name}, in the convention of {convention}")
    with Destination(destination, force).text() as stream:
        stream.write(f"# {title}\nn tau s h p N' ps H Doodson\n" if layout == "table" else f"{title}\nC{'*' * 99}\n")
        for count, ((n, line), value) in enumerate(sorted(amplitudes.items(), key=lambda x: x[0][1].frequency), 1):
            if layout == "table":
                stream.write(f"{n} {' '.join(f'{k:3d}' for k in line)} {value: .12e} {line}\n")
                continue
            terms = (0.0, value, 0.0, 0.0) if (n + line.tau) % 2 else (value, 0.0, 0.0, 0.0)
            stream.write(
                f"{count:6d}   {n:2d}{''.join(f'{k:3d}' for k in (*line, 0, 0, 0, 0, 0))}"
                f"{math.degrees(line.frequency) / 24:12.8f}"
                + "".join(f"{1e10 * term:{width}.0f}." for term, width in zip(terms, (11, 11, 9, 9), strict=True))
                + f" {name_of(line)}\n"
            )
        stream.write("" if layout == "table" else "999999\n")

"""ICGEM files of gravity fields, in versions 1.0 and 2.0."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TextIO, cast

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, Integers, degrees_orders, packed_index, packed_size, resized
from tideformats.errors import InputError, TideError, warn
from tideformats.formats import gfc, registry
from tideformats.model.field import GravityField, Kind, Term
from tideformats.model.sparseness import check_filled
from tideformats.model.tide_systems import tide_system_named
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.output import Destination, name_from_file, safe_label, safe_line
from tideformats.text.schema import Schema, harmonic_rules
from tideformats.text.source import PathLike, Source
from tideformats.text.table import Row, Table, number_at, parse_rows

_KEYS = {"gfc": "gfc", "gfct": "gfct", "trnd": "trnd", "dot": "trnd", "acos": "acos", "asin": "asin"}
_VARIABLE = re.compile(rb'(?im)^[ \t"]*(?:gfct|trnd|dot|acos|asin)')
Key = tuple[Kind, datetime, datetime | None, float]


def _date(text: Text, number: int, field: str) -> datetime:
    """yyyymmdd.hhmm. A bare day stands for its noon, as in Orekit; the format does not say."""
    found = re.fullmatch(r"([0-9]{4})([0-9]{2})([0-9]{2})(?:[.,]([0-9]{0,4}))?", field)
    try:
        if found and 1000 < int(found[1]) < 9999:
            clock = "1200" if found[4] is None else found[4].ljust(4, "0")
            day = datetime(int(found[1]), int(found[2]), int(found[3]))
            return day + timedelta(hours=int(clock[:2]), minutes=int(clock[2:]))
    except ValueError:
        pass
    raise text.error(number, f"{field!r} is no date of the form yyyymmdd or yyyymmdd.hhmm")


def _grouped(header: gfc.Header) -> dict[Key | None, list[Row]]:
    """The rows without their dates and periods, by function of time. The static ones have None."""
    text, intervals = header.text, "2.0" in header.word("format")
    rows = [(number, gfc.row_fields(line)) for number, line in text.content(header.end + 1)]
    starts = {tuple(fields[1:3]): (n, fields[-1]) for n, fields in rows if fields and fields[0].lower() == "gfct"}
    groups: dict[Key | None, list[Row]] = defaultdict(list)
    for number, fields in rows:
        kind = _KEYS.get(fields[0].lower()) if fields else None
        if kind is None:
            raise text.error(number, f"the row's key is none of {', '.join(_KEYS)}")
        if kind == "gfc":
            groups[None].append((number, fields))
            continue
        periodic = kind in ("acos", "asin")
        count = len(fields) - periodic - (2 if intervals else kind == "gfct")
        if count not in (5, 7, 9):
            cause = f"{len(fields)} fields do not make a {kind} row of ICGEM {'2.0' if intervals else '1.0'}"
            raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause)
        period = number_at(text, number, fields[-1], "the period") if periodic else 0.0
        if periodic and period < 1e-6:
            raise text.error(number, "the period must be positive")
        if intervals:
            start, end = (_date(text, number, field) for field in fields[count : count + 2])
            if end <= start:
                raise text.error(number, "the interval ends before it begins")
        elif tuple(fields[1:3]) in starts:
            start, end = _date(text, *starts[fields[1], fields[2]]), None
        else:
            raise text.error(number, "no gfct row gives the reference epoch of this coefficient")
        groups[cast(Kind, kind), start, end, period].append((number, fields[:count]))
    return groups


def _arrays(header: gfc.Header, table: Table) -> tuple[Floats, Floats | None]:
    n, m = table.integers("n"), table.integers("m")
    scale = header.normalising(*degrees_orders(int(n.max()))) if "norm" in header.keywords else 1.0
    values = gfc.packed(table) * scale
    if "sigma_C" not in table.frame:
        return values, None
    sigmas = np.zeros_like(values)
    sigmas[:, packed_index(n, m)] = table.floats("sigma_C", "sigma_S")
    return values, sigmas * scale


def _tables(header: gfc.Header, declared: int) -> dict[Key | None, Table]:
    text = header.text
    if not _VARIABLE.search(text.span(header.end + 1, len(text))):
        return {None: gfc.static_rows(header, declared)}
    tables = {}
    size = 0
    for key, rows in _grouped(header).items():
        schema = _schema(len(rows[0][1]), declared)
        tables[key] = table = schema.validate(parse_rows(text, schema.columns, rows))
        size += 4 * packed_size(int(table.integers("n").max()))
        if size > limits.COEFFICIENTS or len(tables) > limits.WAVES:
            raise InputError(text.name, "the time-variable terms exceed the limits on their number and size")
    return tables


def _schema(count: int, declared: int) -> Schema:
    return Schema(gfc.columns(count), harmonic_rules(declared), ("n", "m"))


def read_field(path: PathLike, tide_system: str | None = None) -> GravityField:
    """Read a static or time-variable gravity field from an ICGEM file, of version 1.0 or 2.0.

    Args:
        path: The .gfc file, which may be gzipped.
        tide_system: For a file that states none: "tide_free", "zero_tide" or "mean_tide". It says how much of
            the permanent tide is in C20 (IERS Conventions 2010, section 6.2.2).

    Returns:
        The field, with dimensionless and fully normalised coefficients.

    Example:
        >>> from pathlib import Path
        >>> header = ["modelname J2", "earth_gravity_constant 3.986004415e14", "radius 6378136.3", "max_degree 2"]
        >>> rows = ["gfc 2 0 -1.08263e-3 0", "gfc 2 1 0 0", "gfc 2 2 0 0"]
        >>> _ = Path("j2.gfc").write_text("\\n".join([*header, "norm unnormalized", "end_of_head", *rows, ""]))
        >>> f"{read_field('j2.gfc').coefficients[0, 3]:.5e}"
        '-4.84167e-04'
    """
    source = Source.of(path)
    with registry.expecting(source, "gravity field"):
        return parse_field(source, tide_system)


def sniff(source: Source) -> bool:
    start = source.start.lower()
    return b"end_of_head" in start and b"gravity_constant" in start


def describe(source: Source) -> Facts:
    return field_facts(parse_field(source))


def field_facts(field: GravityField) -> Facts:
    facts = {
        "name": field.name,
        "max_degree": field.max_degree,
        "gm": field.gm,
        "radius": field.radius,
        "tide_system": field.tide_system or "unknown",
        "errors": field.errors,
        "terms_in_time": len(field.terms),
    }
    if field.max_degree >= 2 and not field.terms:
        facts["C20"] = float(field.coefficients[0, 3])
    return facts


def parse_field(source: Source, tide_system: str | None = None) -> GravityField:
    header = gfc.Header.of(source.text())
    text, declared = header.text, header.max_degree(limits.FIELD_DEGREE)
    if header.word("product_type", "gravity_field").lower() != "gravity_field":
        raise text.error(header.keywords["product_type"][0], "this is no gravity_field", "Name a gravity field.")
    try:
        stated = tide_system_named(header.word("tide_system"))
    except TideError as error:
        raise text.error(header.keywords["tide_system"][0], str(error)) from None
    given = tide_system_named(tide_system or "")
    if stated and given and stated != given:
        raise text.error(
            header.keywords["tide_system"][0],
            f"the field is {stated}, not {given}",
            "Leave out --tide-system.",
        )
    tables = _tables(header, declared)
    degree = max(int(table.integers("n").max()) for table in tables.values())
    triangles = sum(packed_size(int(table.integers("n").max())) for table in tables.values()) // packed_size(degree)
    check_filled(2 * sum(map(len, tables.values())), 2 * triangles, degree)
    values, sigmas = _arrays(header, tables[None]) if None in tables else (np.zeros((2, 1)), None)
    terms, present = [], np.zeros(packed_size(degree), bool)
    for key, table in tables.items():
        nm = packed_index(table.integers("n"), table.integers("m"))
        if key is None or key[0] == "gfct":
            if (key is None or key[2] is None) and present[nm].any():
                raise table.error(int(np.argmax(present[nm])), "this coefficient has a gfc or gfct row already")
            present[nm] = True
        if key:
            field, errors = _arrays(header, table)
            terms.append(Term(*key, field, np.isin(np.arange(field.shape[1]), nm), errors))
    if missing := max(packed_size(declared) - 3, 0) - int(present[3:].sum()):
        warn(
            f"{text.name}: {missing} rows to degree {declared} are missing and count as zero: an extract, or cut short"
        )
    if any("formal_C" in table.frame for table in tables.values()):
        warn(f"{text.name}: of the calibrated and formal sigmas, the calibrated ones are kept")
    return GravityField(
        header.word("modelname", name_from_file(source.file_name)),
        *header.constants(),
        resized(values, degree),
        stated or given,
        tuple(terms),
        None if sigmas is None else resized(sigmas, degree),
        "calibrated" if header.word("errors").lower().startswith("cal") else "formal" if sigmas is not None else "no",
        header.word("body"),
        tuple(line for line in header.free_text if line.strip() and not re.match(r"(?i)\s*(key\s|period\[)", line)),
    )


def _write_rows(stream: TextIO, key: str, columns: Floats, rows: Integers, tail: str) -> None:
    n, m = degrees_orders(gfc.degree_of(columns))
    template = f"{key:<4} %4d %4d" + " %23.16e" * len(columns) + f"{tail}\n"
    for first in range(0, rows.size, 100_000):
        part = rows[first : first + 100_000]
        stream.write(template * part.size % tuple(np.vstack([n[part], m[part], columns[:, part]]).T.ravel().tolist()))


def write_field(field: GravityField | PathLike, destination: PathLike, *, force: bool = False) -> None:
    """Write a gravity field as an ICGEM file: version 2.0 if it has intervals of validity, and 1.0 otherwise.

    Args:
        field: A field, or the path of one.
        destination: The file to make. A name that ends in ``.gz`` is compressed.
        force: Replace a file that is there already.

    Example:
        >>> coefficients = np.zeros((2, 6))
        >>> coefficients[0, 3] = -4.84165e-4
        >>> write_field(GravityField("J2", 3.986004415e14, 6378136.3, coefficients, "tide_free"), "j2.gfc")
        >>> read_field("j2.gfc").tide_system
        'tide_free'
    """
    field = field if isinstance(field, GravityField) else read_field(field)
    intervals = any(term.end for term in field.terms)
    with_sigmas = field.sigmas is not None or any(term.sigmas is not None for term in field.terms)
    keywords = {
        "format": "icgem2.0" if intervals else "icgem1.0",
        "product_type": "gravity_field",
        **({"body": safe_label(field.body)} if field.body else {}),
        "modelname": safe_label(field.name),
        "earth_gravity_constant": np.format_float_scientific(field.gm, min_digits=10),
        "radius": np.format_float_scientific(field.radius, min_digits=10),
        "max_degree": field.max_degree,
        "norm": "fully_normalized",
        **({"tide_system": field.tide_system} if field.tide_system else {}),
        "errors": safe_label(field.errors.replace("no", "formal")) if with_sigmas else "no",
    }

    def columns(values: Floats, sigmas: Floats | None) -> Floats:
        return np.vstack([values, values * 0 if sigmas is None else sigmas]) + 0.0 if with_sigmas else values + 0.0

    static = np.ones(field.coefficients.shape[1], bool)
    for term in field.terms:
        static[: term.stated.size] &= ~term.stated | (term.kind != "gfct")
    # Other readers take keywords from the free text too, so none of its lines starts with one.
    description = ["* " + safe_line(line).removeprefix("* ") for line in field.description]
    with Destination(destination, force).text() as stream:
        stream.write(gfc.header_text(description, keywords, "  sigma C  sigma S" * with_sigmas))
        _write_rows(stream, "gfc", columns(field.coefficients, field.sigmas), np.flatnonzero(static), "")
        for term in sorted(field.terms, key=lambda term: (term.start, term.kind != "gfct")):
            if term.kind == "gfct":  # What is static in such a coefficient has no row of its own.
                term = replace(term, coefficients=term.coefficients + field.coefficients[:, : term.stated.size])
            tail = f" {term.start:%Y%m%d.%H%M} {term.end:%Y%m%d.%H%M}" if term.end else ""
            if not intervals and term.kind == "gfct":
                tail = f" {term.start:%Y%m%d.%H%M}".removesuffix(".1200")
            tail += f" {term.period!r}" if term.period else ""
            _write_rows(stream, term.kind, columns(term.coefficients, term.sigmas), np.flatnonzero(term.stated), tail)

"""The syntax of ICGEM .gfc files, shared by tide model sets and gravity fields."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, Integers, degrees_orders, packed_degree, packed_index, packed_size
from tideformats.conventions.normalisation import normalising_factors
from tideformats.text.lines import Text, uncommented
from tideformats.text.schema import Rule, Schema, harmonic_rules
from tideformats.text.table import Table, count_at, is_number, number_at, parse_rows, read_clean_table, split

_NUMERIC = ("earth_gravity_constant", "gravity_constant", "radius", "max_degree")
_WORDS = ("modelname", "product_type", "body", "format", "norm", "tide_system", "errors")


@dataclass(frozen=True)
class Header:
    text: Text
    keywords: Mapping[str, tuple[int, str]]
    free_text: Sequence[str]
    end: int

    @classmethod
    def of(cls, text: Text) -> Header:
        """Free text may use the keywords too, so the last line with a keyword and a value counts."""
        keywords: dict[str, tuple[int, str]] = {}
        free_text, begun = list[str](), False
        for number, line in text.lines():
            key, *words = re.split(r"[\s;]+|,(?![0-9]+\S)|(?<=[a-z]),", uncommented(line).strip(";,"))
            key = key.lower()
            if key.startswith("end_of_head"):
                return cls(text, keywords, free_text, number)
            if key.startswith("begin_of_head"):
                keywords, begun = {}, True
            elif words and key in _NUMERIC and (begun or is_number(words[0]) or len(words) == 1):
                keywords[key.removeprefix("earth_")] = number, words[0]
            elif words and key in _WORDS and (begun or len(words) <= 2 or key == "errors"):
                keywords[key] = number, "_".join(words)
            else:
                free_text.append(line)
        raise text.cut_short("end_of_head is missing, so this is no whole ICGEM file")

    def word(self, key: str, default: str = "") -> str:
        return self.keywords.get(key, (0, default))[1]

    def _needed(self, key: str) -> tuple[int, str]:
        if key not in self.keywords:
            raise self.text.error(self.end, f"the header lacks {key}", "Add the keyword with its value.")
        return self.keywords[key]

    def positive(self, key: str) -> float:
        line, field = self._needed(key)
        value = number_at(self.text, line, field, key)
        if value < 1e4:
            raise self.text.error(line, f"{key} is {field}, which is not in metres and seconds")
        return value

    def max_degree(self, limit: int) -> int:
        return count_at(self.text, *self._needed("max_degree"), "max_degree", limit)

    def normalising(self, n: Integers, m: Integers) -> Floats | float:
        norm = self.word("norm", "fully_normalized").lower().replace("ised", "ized")
        if norm not in ("fully_normalized", "unnormalized"):
            raise self.text.error(self.keywords["norm"][0], "norm must be fully_normalized or unnormalized")
        return normalising_factors(n, m, "unnormalised") if norm == "unnormalized" else 1.0


def columns(count: int) -> dict[str, type]:
    extra = ("sigma_C", "sigma_S", "formal_C", "formal_S")[: 0 if count < 7 else 2 if count < 9 else 4]
    return {"key": str, "n": int, "m": int} | dict.fromkeys(("C", "S", *extra), float)


@cache
def static_schema(count: int, max_degree: int) -> Schema:
    rules = [
        Rule(
            lambda frame: np.isin(frame["key"].cat.codes, np.flatnonzero(_is_gfc(frame["key"].cat.categories))),
            "the row's key is {key!r}, where only gfc can stand",
        ),
        *harmonic_rules(max(max_degree, limits.FIELD_DEGREE)),
        Rule(
            lambda frame: frame["n"].to_numpy() <= max_degree,
            f"degree {{n}} exceeds the header's max_degree of {max_degree}",
        ),
    ]
    return Schema(columns(count), rules, ("n", "m"))


def _is_gfc(keys: object) -> list[bool]:
    return [key.lower() == "gfc" for key in keys]  # type: ignore[attr-defined]


def static_rows(header: Header, max_degree: int) -> Table:
    """The rows of a file that has ``gfc`` rows alone."""
    text = header.text
    first, line = next(text.content(header.end + 1), (len(text) + 1, ""))
    schema = static_schema(len(split(line)), max_degree)
    table = read_clean_table(text, schema.columns, first, fortran=True)
    if table is None:
        table = parse_rows(text, schema.columns, ((n, split(row)) for n, row in text.content(first)))
    return schema.validate(table)


def packed(table: Table) -> Floats:
    """``[part, nm]`` of a table with n, m, C and S. S(n,0) multiplies sin 0, and is made zero."""
    n, m = table.integers("n"), table.integers("m")
    field = np.zeros((2, packed_size(int(n.max()))))
    c, s = table.floats("C", "S")
    nm = packed_index(n, m)
    field[0, nm], field[1, nm] = c, np.where(m == 0, 0.0, s)
    return field


def degree_of(field: Floats) -> int:
    return packed_degree(field.shape[-1])


def header_text(free_text: Sequence[str], keywords: Mapping[str, object], headings: str = "") -> str:
    lines = [
        *free_text,
        "begin_of_head " + "=" * 40,
        *(f"{key:<22} {value}" for key, value in keywords.items()),
    ]
    return "\n".join([*lines, "", f"key     L    M  C  S{headings}", "end_of_head " + "=" * 42, ""])


def row_template(max_degree: int, digits: int, values: int = 2) -> str:
    """Every ``gfc`` row of a triangle, to be filled with ``%``."""
    numbers = f" %{digits + 6}.{digits - 1}e" * values
    return "".join(f"gfc {n:5d} {m:4d}{numbers}\n" for n, m in np.transpose(degrees_orders(max_degree)).tolist())

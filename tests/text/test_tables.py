"""The three parsers against each other, and the quick check of a schema against pandera."""

import subprocess
import sys

import numpy as np
import pytest
from support import FIXTURES

from tideformats import InputError, TideWarning
from tideformats.text.aligned import read_aligned
from tideformats.text.lines import Text
from tideformats.text.schema import Rule, Schema, harmonic_rules
from tideformats.text.table import parse_rows, read_clean_table, read_table, split

COLUMNS = {"key": str, "n": int, "m": int, "C": float}
SCHEMA = Schema(
    COLUMNS, [Rule(lambda frame: frame["key"] != "bad", "the key is {key!r}"), *harmonic_rules(30)], ("n", "m")
)


def lines(form="%20.12e"):
    values = np.random.default_rng(0).normal(size=210) * 10.0 ** np.random.default_rng(1).integers(-25, 2, 210)
    values[:2] = 0.0, -0.0
    pairs = [(n, m) for n in range(20) for m in range(n + 1)]
    return [f"{n // 7:03d}.50 {n:3d} {m:3d} {form % value}" for (n, m), value in zip(pairs, values, strict=True)]


def text_of(rows):
    return Text(("\n".join(rows) + "\n").encode(), "table.txt")


def carefully(text):
    return parse_rows(text, COLUMNS, ((number, split(line)) for number, line in text.content()))


def bits(table):
    return [repr(row) for row in table.rows()]


@pytest.mark.parametrize(
    ("form", "aligned"),
    [("%12.5f", True), ("%21.16f", True), ("%20.12e", True), ("%26.18E", True), ("%28.20e", False), ("%.17g", False)],
)
def test_quick_parsers_give_the_bits_of_the_careful_one(form, aligned):
    for rows in (lines(form), [row.replace("E", "D") for row in lines(form)]):
        text = text_of(rows)
        assert (read_aligned(text.data, len(rows), COLUMNS) is not None) == aligned
        assert bits(read_clean_table(text, COLUMNS, 1)) == bits(carefully(text))


@pytest.mark.parametrize("form", ["%12.5f", "%20.12e"])
def test_quick_parsers_accept_no_damage_that_the_careful_one_refuses(form):
    sound, accepted = lines(form)[:102], 0
    for place in range(len(sound[0])):
        for count, letter in enumerate(" -+.eD7x_"):
            rows, row = sound.copy(), 50 * ((place + count) % 2)
            rows[row] = rows[row][:place] + letter + rows[row][place + 1 :]
            if (table := read_clean_table(text_of(rows), COLUMNS, 1)) is not None:
                assert bits(table) == bits(carefully(text_of(rows))), rows[row]
                accepted += 1
    assert accepted > 30


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("bad 25 3 1.0", "the key is 'bad'"),
        ("a 31 3 1.0", "degree 31 is outside the limits of 0 to 30"),
        ("a 25 -1 1.0", "order -1 is negative"),
        ("a 25 26 1.0", "order 26 exceeds degree 25"),
        ("a 25 26 1e999", "a number is NaN, infinite or far too large"),
    ],
)
def test_the_quick_check_fails_where_pandera_does(row, cause):
    table = read_table(text_of([*lines()[:150], row, *lines()[150:]]), COLUMNS)
    assert not SCHEMA.is_plainly_met(table)
    for check in (SCHEMA.judge, SCHEMA.validate):
        with pytest.raises(InputError) as caught:
            check(table)
        assert (caught.value.line, caught.value.cause) == (151, cause)


def test_the_quick_check_passes_where_pandera_does():
    table = read_table(text_of(lines()), COLUMNS)
    SCHEMA.judge(table)
    assert SCHEMA.is_plainly_met(table)
    table.frame["n"] = table.floats("n")[0]
    assert not SCHEMA.is_plainly_met(table)
    with pytest.raises(InputError, match="int64"):
        SCHEMA.validate(table)


def test_repeated_rows_count_once_unless_they_conflict():
    rows = [*lines(), lines()[7], lines()[3]]
    with pytest.warns(TideWarning, match=r"table.txt:211: identical duplicate of line 8, counted once \(2 in"):
        assert len(SCHEMA.validate(read_table(text_of(rows), COLUMNS))) == 210
    with pytest.raises(InputError, match="213: this row duplicates line 4 with conflicting values"):
        SCHEMA.validate(read_table(text_of([*rows, "a 2 0 0.5"]), COLUMNS))


def test_a_sound_file_needs_no_pandas():
    paths = [str(FIXTURES / name) for name in ("stokes.dat", "heights.dat", "icgem-matrix", "aod1b.asc", "groops.txt")]
    code = f"import sys, tideformats; [tideformats.read(path) for path in {paths}]; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "tideformats.text.schema" in modules
    assert not {"pandas", "pandera"} & set(modules)

"""A short, seeded run over every parser. tools/fuzz.py runs them for longer."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parser_families import FAMILIES, survives

PARSERS = [
    pytest.param(*parser, id=f"{family}-{i}") for family, each in FAMILIES.items() for i, parser in enumerate(each)
]
TOKENS = [
    b"",
    b"\n",
    b" ",
    b"-",
    b";",
    b",",
    b'"',
    b"#",
    b"nan",
    b"1e999",
    b"9" * 30,
    b"0",
    b"\xff",
    b"\0",
    "\u00b2".encode(),
]
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 40), st.sampled_from(TOKENS) | st.binary(max_size=4)),
    min_size=1,
    max_size=4,
)


@pytest.mark.parametrize(("sound", "reader"), PARSERS)
def test_the_sound_file_is_read(sound, reader):
    assert survives(reader, sound)


@pytest.mark.slow
@pytest.mark.parametrize(("sound", "reader"), PARSERS)
@settings(max_examples=3 * settings().max_examples)
@given(edits=EDITS)
def test_the_only_outcomes_are_a_result_or_our_error(sound, reader, edits):
    for share, length, token in edits:
        at = int(share * len(sound))
        sound = sound[:at] + token + sound[at + length :]
    assert survives(reader, sound) in (True, False)

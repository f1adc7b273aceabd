"""Fuzz one family of parsers with atheris: python tools/fuzz.py FAMILY [SECONDS]

The first byte of an input picks the parser. A failing input is saved as crash-*, in the current folder.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

with atheris.instrument_imports(include=["tideformats", "synthesis", "conformance"]):
    from parser_families import FAMILIES, survives

    for family in FAMILIES.values():  # This imports the readers, which load on first use.
        for sound, reader in family:
            with warnings.catch_warnings(action="ignore"):
                survives(reader, sound)

if __name__ == "__main__":
    if sys.argv[1:] == ["--list"]:
        print(*FAMILIES)
        sys.exit()
    if len(sys.argv) < 2 or sys.argv[1] not in FAMILIES:
        sys.exit(f"usage: python tools/fuzz.py {'|'.join(FAMILIES)} [SECONDS]")
    parsers, seconds = FAMILIES[sys.argv[1]], sys.argv[2] if sys.argv[2:] else "600"
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as corpus:
        for number, (sound, _) in enumerate(parsers):
            (Path(corpus) / str(number)).write_bytes(bytes([number]) + sound)
        options = [f"-max_total_time={seconds}", "-timeout=30", "-rss_limit_mb=6000", "-print_final_stats=1"]
        atheris.Setup(
            [sys.argv[0], corpus, *options],
            lambda data: data and survives(parsers[data[0] % len(parsers)][1], data[1:]),
        )
        atheris.Fuzz()

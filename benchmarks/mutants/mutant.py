"""A mutant: the C or the Python starter with one line changed. The chosen ones are listed in mutants.jsonl."""

import hashlib
import json
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STARTERS = ROOT / "conformance" / "starters"
LIST = Path(__file__).with_name("mutants.jsonl")
CACHE = ROOT / "build" / "mutants"
TOLERANCE = 2e-4  # the kit's default
C_FLAGS = ("-std=c99", "-O0", "-w", "-ftrivial-auto-var-init=zero")

_DEFINITION = re.compile(r"(?:def |#define )(\w+)|([A-Z_]+) = |[a-zA-Z][\w *]*?(\w+)[(\[]")


def routines(source):
    """For each line, the name of the routine or constant whose definition began last."""
    names, current = [], ""
    for line in source.split("\n"):
        if found := _DEFINITION.match(line):
            current = next(filter(None, found.groups()))
        names.append(current)
    return names


def _digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass(frozen=True)
class Mutant:
    language: str
    file: str
    routine: str
    kind: str
    #: The line without its indentation, as it is in the starter and as it becomes.
    before: str
    after: str
    stage: str = ""
    #: For "stokes" and "acceleration": the worst epoch's RMS difference from the starter, over the starter's RMS.
    effects: dict = field(default_factory=dict)

    @property
    def id(self):
        return f"{self.language}-{_digest(self.file, self.routine, self.before, self.after)[:8]}"

    @property
    def half(self):
        return "held-back" if int(_digest("half", self.id), 16) % 2 else "development"

    @property
    def matters(self):
        return max(self.effects.values()) > TOLERANCE

    @property
    def quantity(self):
        """What to ask of it: coefficients, unless only its accelerations give it away."""
        only_accelerations = self.effects["stokes"] <= min(TOLERANCE, 1e-3 * self.effects["acceleration"])
        return "acceleration" if only_accelerations else "stokes"

    def sources(self):
        texts = starter_sources(self.language)
        lines = texts[self.file].split("\n")
        places = [(name, line.strip()) for name, line in zip(routines(texts[self.file]), lines, strict=True)]
        if (self.routine, self.before) not in places:
            raise LookupError(f"{self.file} no longer has the line of {self.id}: run generate.py again")
        place = places.index((self.routine, self.before))
        lines[place] = lines[place].replace(self.before, self.after)
        return {**texts, self.file: "\n".join(lines)}

    def command(self):
        """Build it, unless it is in the cache, and give the command for ``conformance.run``."""
        return [*build(self.language, self.sources()), "{model}", "{epochs}", "{output}"]


def starter_sources(language):
    files = sorted((STARTERS / language).iterdir())
    return {path.name: path.read_text() for path in files if path.suffix in (".c", ".h", ".py")}


def build(language, sources, flags=C_FLAGS, cache=CACHE):
    """The words that start the program. A C file is compiled once, however many mutants share it."""
    folder = cache / _digest(sources, flags)[:16]
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in sources.items():
        if not (folder / name).exists():
            (folder / name).write_text(text)
    if language == "python":
        return [sys.executable, str(folder / "driver.py")]
    if not (folder / "tides").exists():
        headers = [text for name, text in sources.items() if name.endswith(".h")]
        objects = []
        for name in (name for name in sources if name.endswith(".c")):
            objects.append(cache / f"{_digest(sources[name], headers, flags)[:16]}.o")
            if not objects[-1].exists():
                subprocess.run(["gcc", *flags, "-c", folder / name, "-o", objects[-1]], check=True, capture_output=True)
        subprocess.run(["gcc", *flags, *objects, "-lm", "-o", folder / "tides"], check=True, capture_output=True)
    return [str(folder / "tides")]


def load(half="all"):
    """The mutants of "development", of "held-back", or of "all"."""
    rows = map(json.loads, LIST.read_text().splitlines())
    mutants = [Mutant(**{key: value for key, value in row.items() if key not in ("id", "half")}) for row in rows]
    return [mutant for mutant in mutants if half in ("all", mutant.half)]

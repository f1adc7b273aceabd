"""The columns of BLQ and geocentre files: which wave each holds, and its amplitudes under the phase bias."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tideformats.arrays import Floats
from tideformats.conventions.phase import advance
from tideformats.errors import LossWarning, TideError, listed, warn
from tideformats.formats.options import Options
from tideformats.formats.station_tides.arguments import degrees_at_j2000, shares_by_wave, with_doodson_arguments
from tideformats.model import names
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import EQUILIBRIUM
from tideformats.model.station_tides import Harmonic, StationTides
from tideformats.text.source import PathLike

#: The eleven waves of the Onsala loading service, in its order.
STANDARD = tuple(map(names.resolve, ("M2", "S2", "N2", "K2", "K1", "O1", "P1", "Q1", "Mf", "Mm", "Ssa")))
S1, S2, _S1_OF_THE_POTENTIAL = map(Doodson.parse, ("164.555", "273.555", "164.556"))

# Names that mean one line in these files, and the spellings of NAO.99b's list of 54 waves. There a prime marks
# the nodal satellite of a wave. K1 has two, of which the lower stands first.
_SPELLINGS = """
m1 155.655  s1 164.555  sa 056.554  kai1 157.455  eps.2 227.655  delta2 257.555  zeta2 283.655
q1' 135.645  o1' 145.545  m1' 155.665  p1' 163.545  k1' 165.545  j1' 175.465  oo1' 185.565
mu2' 237.545  n2' 245.645  nu2' 247.445  m2' 255.545  s2' 273.545  k2' 275.565  eta2' 285.465
""".split()  # noqa: SIM905
_LINES = dict(zip(_SPELLINGS[::2], map(Doodson.parse, _SPELLINGS[1::2]), strict=True))
_K1_LOWER, _K1_UPPER = _LINES["k1'"], Doodson.parse("165.565")


class Column(NamedTuple):
    line: Doodson
    air: bool = False

    @property
    def heading(self) -> str:
        """The name, or the Doodson number where a name could mean another line."""
        name = names.name_of(self.line)
        return name if self == (S1, True) or names.meanings(name) == [self.line] else str(self.line)

    def bias(self, options: Options) -> float:
        """Air tides count S1, S2, S3, ... from midnight of universal time (IERS Conventions, section 7.1.3)."""
        species = self.line.tau
        is_given = any(names.resolve(wave) == self.line for wave in options.biases)
        if self.air and self.line == (species, species, -species, 0, 0, 0) and not is_given:
            return 0.0
        return options.bias(self.line)


def lines_named(headings: Iterable[str]) -> list[Doodson]:
    lines: list[Doodson] = []
    for heading in headings:
        line = _LINES.get(heading.lower()) or names.resolve(heading)
        lines.append(_K1_UPPER if heading.lower() == "k1'" and _K1_LOWER in lines else line)
    return lines


def is_heading(word: str) -> bool:
    try:
        lines_named([word])
    except TideError:
        return False
    return True


def warn_of_ambiguous(headings: Sequence[str], columns: Sequence[Column], source: str) -> None:
    """Models differ in what they call S1 and Sa. A list with primed names is NAO's, whose Sa is known."""
    for heading, column in zip(headings, columns, strict=True):
        if heading.lower() in ("s1", "sa") and column != (S1, True) and not any("'" in word for word in headings):
            twin = names.TWINS[column.line]
            warn(f"{source}: {heading} is taken as {column.line}; if it is {twin}, write that number in its place")


def without_bias(lagged: Floats, columns: Sequence[Column], options: Options) -> Floats:
    """From A cos G and A sin G to the cos and sin of the bare argument, both ``[site, column, 2, component]``."""
    pairs = [advance(lagged[:, i, 0], lagged[:, i, 1], column.bias(options)) for i, column in enumerate(columns)]
    return np.array(pairs).transpose(2, 0, 1, 3)


def _values(tides: StationTides) -> dict[Column, Floats]:
    """``[site, cos or sin, component]`` of every line, apart for ocean and air."""
    values: dict[Column, Floats] = {}
    for row, shares in shares_by_wave(tides).items():
        for line, share in shares.items():
            part = share * tides.coefficients[:, row]
            if (column := Column(line, tides.air[row])) == (_S1_OF_THE_POTENTIAL, True):
                # The two differ by the solar perigee, which moves by 1.7 degrees in a century.
                turn = degrees_at_j2000(line) - degrees_at_j2000(S1)
                column, part = Column(S1, True), np.stack(advance(part[:, 0], part[:, 1], turn), axis=1)
            values[column] = values.get(column, 0.0) + part
    return values


def _own_columns(tides: StationTides) -> list[Column]:
    """Those of the ocean, and then those of the air with S1 and S2 first."""
    own = [Column(wave, tides.air[row]) for row, wave in tides.doodson_rows.items() if wave != EQUILIBRIUM]
    own = [Column(S1, True) if column == (_S1_OF_THE_POTENTIAL, True) else column for column in own]
    first = {Column(S1, True): 0, Column(S2, True): 1}
    return sorted(dict.fromkeys(own), key=lambda column: (column.air, first.get(column, 2)))


def _chosen(tides: StationTides, waves: str | Iterable[str | Doodson] | None) -> list[Column]:
    own = _own_columns(tides)
    is_other_table = tides.format in ("blq", "cmc") and set(own) != set(map(Column, STANDARD))
    if waves == "all" or (waves is None and is_other_table):
        return own
    of_air = [column for column in own if column.air]
    if waves is None:
        return [Column(line) for line in STANDARD if not all(tides.air)] + of_air
    held = [column.line for column in own]
    words = waves.replace(",", " ").split() if isinstance(waves, str) else waves
    lines = list(dict.fromkeys(names.resolve(word, held) for word in words))
    if all(tides.air):
        return [Column(line, True) for line in lines]
    in_ocean = [line for line in lines if Column(line) in own or Column(line, True) not in own]
    return [Column(line) for line in in_ocean] + [column for column in of_air if column.line in lines]


def lagged_columns(
    tides: StationTides, waves: str | Iterable[str | Doodson] | None, destination: PathLike, options: Options
) -> tuple[list[Column], Floats]:
    """The columns to write, and their A cos G and A sin G as ``[site, column, 2, component]``."""
    tides = with_doodson_arguments(tides)
    columns, values = _chosen(tides, waves), _values(tides)
    if not columns or not tides.doodson_rows:
        raise TideError(f"{destination}: there is no tidal line to write\n  Check the waves, or write HARPOS.")
    if missing := [column.heading for column in columns if column not in values]:
        advice = "--admittance linear infers them, where it has other waves of their species"
        advice = "no line is inferred from an air tide" if all(tides.air) else advice
        warn(f"{destination}: the model lacks {listed(missing, 11)}, which are written as zero; {advice}")
    if waves is None and (lost := [names.describe(own.line) for own in _own_columns(tides) if own not in columns]):
        warn(f"{destination}: the eleven usual waves leave out {listed(lost)}; --waves all keeps them", LossWarning)
    if lost := [wave.name for wave in tides.waves if isinstance(wave, Harmonic)]:
        warn(f"{destination}: the format has no place for {listed(lost)}, which are no tidal lines", LossWarning)
    lagged = np.zeros((len(tides.sites), len(columns), 2, 3))
    for i, column in enumerate(columns):
        if column in values:
            cos, sin = values[column][:, 0], values[column][:, 1]
            lagged[:, i] = np.stack(advance(cos, sin, -column.bias(options)), axis=1)
    return columns, lagged

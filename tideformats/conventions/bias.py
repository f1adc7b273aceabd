"""The Doodson-Warburg phase bias chi, in degrees."""

from __future__ import annotations

from collections.abc import Mapping

from tideformats.errors import TideError, warn
from tideformats.model.doodson import Doodson
from tideformats.model.names import describe, name_of, parents, resolve
from tideformats.tables.catalogue import Catalogue, shipped_catalogue

#: Table 6.6, by species and by whether the amplitude H is positive.
TABLE_6_6 = {
    (0, True): 180.0,
    (0, False): 0.0,
    (1, True): 90.0,
    (1, False): -90.0,
    (2, True): 0.0,
    (2, False): 180.0,
}

# Table 6.6 covers the degree-2 potential only. Elsewhere these are the choices of GROOPS.
_BEYOND_THE_TABLE = {
    Doodson.parse(number): bias
    for bias, numbers in (
        (0.0, "056.555 381.555 383.555"),
        (90.0, "235.655 245.555"),
        (-90.0, "065.555 255.655 265.555"),
        (180.0, "164.555 135.555 145.655 155.555 175.555 345.655 355.555 375.555 382.555"),
    )
    for number in numbers.split()
}
# What pyTMD has for these, or another reader of AOD1B.
_DISPUTED = {resolve("M3"): 0, resolve("T3"): 180, resolve("S3"): 0, resolve("R3"): 180}


def compound_bias(line: Doodson, spelling: str = "") -> float | None:
    """The sum of the biases of a compound wave's parents. None for any other wave."""
    biases = [sign * phase_bias(parent) for sign, parent in parents(line, spelling)]
    return sum(biases) if biases else None


def known_bias(line: Doodson, catalogue: Catalogue | None = None) -> float | None:
    """chi, or None where no convention is established."""
    if line in _BEYOND_THE_TABLE:
        return _BEYOND_THE_TABLE[line]
    if line.tau >= 4:
        return 0.0
    degree, amplitude = (catalogue or shipped_catalogue()).leading(line)
    return TABLE_6_6[line.tau, amplitude > 0] if degree == 2 else compound_bias(line)


def phase_bias(
    line: Doodson, overrides: Mapping[Doodson, float] | None = None, catalogue: Catalogue | None = None
) -> float:
    """chi of a wave. An unknown one is an error, since a guess would turn the wave unnoticed.

    >>> [phase_bias(Doodson.parse(wave)) for wave in ("255.555", "165.555", "145.555", "055.565")]
    [0.0, 90.0, -90.0, 180.0]
    """
    if overrides and line in overrides:
        return overrides[line]
    bias = known_bias(line, catalogue)
    if bias is None:
        raise TideError(
            f"unknown wave {describe(line)}: it is no line of the degree-2 potential, so its phase bias "
            f"is unknown. Check the Doodson number, or state the bias with --bias {line}=DEGREES"
        )
    if line in _DISPUTED:
        name, other = name_of(line), _DISPUTED[line]
        warn(
            f"the bias of {name} is disputed: {bias:g} degrees is used, as in GROOPS; "
            f"for {other}, give --bias {name}={other}"
        )
    return bias

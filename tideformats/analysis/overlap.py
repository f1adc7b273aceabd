"""Whether tides may be summed: waves that would count twice, and frames that differ."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from tideformats.errors import listed, warn
from tideformats.model.doodson import Doodson
from tideformats.model.names import TWINS, describe, meanings

if TYPE_CHECKING:
    from tideformats.model import TideModel

_S1 = frozenset(meanings("S1"))
_WITHOUT_DEGREE_1 = "CM (it has no degree 1)"


class Contribution(NamedTuple):
    """One of the tides in a sum."""

    name: str
    waves: Collection[Doodson]
    #: Those of the admittance in use. The ones that are no waves are inferred.
    lines: Collection[Doodson] = ()
    #: CE, CM or CF; None where it is unknown, or makes no difference.
    frame: str | None = None

    @classmethod
    def of(cls, model: TideModel, min_degree: int = 2) -> Contribution:
        """Frames differ in degree 1 alone, so a model has one only where ``min_degree`` keeps that degree."""
        lines = lines_in_use(model)
        frame = "CE" if model.coefficients[..., 1:3].any() else _WITHOUT_DEGREE_1
        waves = set(model.doodsons).intersection(lines)
        return cls(model.provenance.name, waves, lines, frame if min_degree < 2 else None)


def lines_in_use(model: TideModel) -> list[Doodson]:
    """The lines of a model's admittance at which it has a tide."""
    columns = zip(model.admittance.lines, model.admittance.matrix.T, strict=True)
    return [line for line, shares in columns if shares.any()]


def _shared(one: Contribution, other: Contribution) -> list[tuple[Doodson, str]]:
    """The lines that both have, each with its label: waves of both first, then by how many infer them."""
    theirs, found = {*other.waves, *other.lines}, []
    for line in {*one.waves, *one.lines}:
        match = line if line in theirs else TWINS.get(line)
        if match is None or match not in theirs:
            continue
        inferring = [part.name for part, held in ((one, line), (other, match)) if held not in part.waves]
        label = describe(line) + ("" if match == line else f" as {match}")
        label += ["", f" inferred by {''.join(inferring)}", " inferred by both"][len(inferring)]
        found.append(((line not in _S1, len(inferring), line.frequency), line, label))
    return [(line, label) for _, line, label in sorted(found)]


def overlaps(parts: Sequence[Contribution]) -> Iterator[str]:
    """A sentence for each pair of tides that share waves, and one if the frames differ."""
    for one, other in itertools.combinations(parts, 2):
        if not (shared := _shared(one, other)):
            continue
        message = (
            f"{one.name} and {other.name} both have {listed([label for _, label in shared])}, "
            "which may be counted twice: the sum is right if they describe different masses, such as sea and air"
        )
        if shared[0][0] in _S1:
            message += (
                ". The ocean's S1 is driven by the air, so an air tide or a circulation model may hold it already "
                "(IERS Conventions, section 6.3.2)"
            )
        yield message
    yield from mixed_frames(parts)


def mixed_frames(parts: Sequence[Contribution]) -> Iterator[str]:
    """A sentence, if the frames that are known differ."""
    known = [(part.name, part.frame) for part in parts if part.frame]
    if len({frame.split()[0] for _, frame in known}) > 1:
        frames = listed([f"{name} in {frame}" for name, frame in known])
        yield f"the tides are in different frames, so the result holds the geocentre's motion of only some: {frames}"


def warn_of_overlaps(parts: Sequence[Contribution]) -> None:
    for message in overlaps(parts):
        warn(message)

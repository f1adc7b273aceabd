"""The admittance matrix, and the convolution weights that some matrices stand for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tideformats import limits
from tideformats.arrays import Complexes, Floats, Integers, frozen
from tideformats.errors import TideError
from tideformats.model.doodson import Doodson
from tideformats.text.display import counted

#: The wave under which a convolution keeps its equilibrium field: the permanent tide, which no model has.
EQUILIBRIUM = Doodson(0, 0, 0, 0, 0, 0)


@dataclass(frozen=True, eq=False)
class Convolution:
    """The factors of the waves as sums of lagged values of the tide-generating potential.

    With c_2m(t) the potential of Desai and Yuan (2006, eq. 4), less the permanent tide, wave k has

        f_k(t) = sum over j of weights[k, j] conj(c_2m(t - delays[j]))      with m = species[j]
               + sum over lines f of corrections[k, f] exp(i theta_f(t))

    and contributes cos field * Re f_k + sin field * Im f_k. Delays are in days. The columns of
    ``corrections`` are the lines of the admittance that holds it.
    """

    species: Integers
    delays: Floats
    weights: Complexes
    corrections: Floats

    def __post_init__(self) -> None:
        kinds = {"species": np.int64, "delays": np.float64, "weights": np.complex128}
        for name, dtype in (kinds | {"corrections": np.float64}).items():
            object.__setattr__(self, name, frozen(getattr(self, name), dtype))
            if not np.isfinite(getattr(self, name)).all():
                raise TideError(f"the {name} of a convolution must be finite")
        terms = self.species.size
        if self.delays.shape != (terms,) or self.weights.shape != (len(self.corrections), terms):
            raise TideError("the species, delays and weights of a convolution differ in shape")
        if not np.isin(self.species, (0, 1, 2)).all():
            raise TideError("a convolution has species 0, 1 and 2 only")


@dataclass(frozen=True, eq=False, repr=False)
class Admittance:
    """How a model's few waves give the many minor lines of the tide (IERS Conventions, eq. 6.16).

    Args:
        lines: The Doodson multipliers of each line.
        matrix: Of shape (wave, line), without a unit. ``matrix[k, f]`` is the share of wave k's
            coefficients that oscillates at line f.
        method: The name of what made the matrix.
        convolution: The weights that the matrix stands for, if it was made by that method.

    Examples:
        >>> import tideformats
        >>> tideformats.with_admittance(tideformats.read("builtin:schwiderski"), "linear").admittance
        <Admittance 'linear': 11 waves, 350 lines>
    """

    lines: tuple[Doodson, ...]
    matrix: Floats
    method: str = "matrix"
    convolution: Convolution | None = None

    def __post_init__(self) -> None:
        if not 1 <= len(self.lines) <= limits.LINES:
            raise TideError(f"an admittance needs 1 to {limits.LINES:,} lines, not {len(self.lines):,}")
        object.__setattr__(self, "lines", tuple(Doodson.of(line) for line in self.lines))
        object.__setattr__(self, "matrix", frozen(self.matrix, np.float64))
        if self.matrix.ndim != 2 or self.matrix.shape[1] != len(self.lines):
            raise TideError(f"a matrix of shape {self.matrix.shape} does not fit {len(self.lines)} lines")
        if len(set(self.lines)) != len(self.lines):
            raise TideError("a tidal line stands twice in the admittance")
        if not (np.abs(self.matrix) < limits.MAGNITUDE).all():
            raise TideError("the admittance matrix must be finite")
        if self.convolution and self.convolution.corrections.shape != self.matrix.shape:
            raise TideError("the corrections of a convolution must have the shape of the matrix")

    def __repr__(self) -> str:
        return f"<Admittance {self.method!r}: {counted(len(self.matrix), 'wave')}, {counted(len(self.lines), 'line')}>"

    @classmethod
    def identity(cls, waves: Sequence[Doodson]) -> Admittance:
        return cls(tuple(waves), np.eye(len(waves)), "none")

    @classmethod
    def of_minor_lines(
        cls, waves: Sequence[Doodson], minor: Mapping[Doodson, Mapping[Doodson, float]], method: str
    ) -> Admittance:
        """Each wave at its own line, and ``minor[line][pivot]`` at the others, by rising frequency."""
        columns = {**minor, **{wave: {**minor.get(wave, {}), wave: 1.0} for wave in waves}}
        lines = sorted(columns, key=lambda line: line.frequency)
        rows = {wave: row for row, wave in enumerate(waves)}
        matrix = np.zeros((len(waves), len(lines)))
        for column, line in enumerate(lines):
            for pivot, weight in columns[line].items():
                matrix[rows[pivot], column] = weight
        return cls(tuple(lines), matrix, method)

    def is_identity(self, waves: Sequence[Doodson]) -> bool:
        if self.convolution or set(self.lines) != set(waves):
            return False
        columns = {line: column for column, line in enumerate(self.lines)}
        return np.array_equal(self.matrix[:, [columns[wave] for wave in waves]], np.eye(len(waves)))

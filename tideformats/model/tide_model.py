"""The canonical tide model, which every format is read into and written from."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats import limits
from tideformats.arrays import Complexes, Floats, degrees_orders, frozen, packed_size
from tideformats.errors import TideError, listed
from tideformats.model import dataset as layout
from tideformats.model import names
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import EQUILIBRIUM, Admittance
from tideformats.model.provenance import Provenance
from tideformats.model.reference import GM, RADIUS, reference_factors
from tideformats.model.waves import Wave, check_size
from tideformats.text.display import as_html, counted

if TYPE_CHECKING:
    import xarray as xr

_WAVES_SHOWN = 20  # in a notebook


@dataclass(frozen=True, eq=False, repr=False)
class TideModel:
    """Stokes coefficients per wave, and the admittance that spreads them over tidal lines.

    ``coefficients[wave, phase, part, nm]`` has phase 0 = cos, 1 = sin and part 0 = C, 1 = S:

        dC(t) = Ccos cos(theta) + Csin sin(theta),   dS(t) = Scos cos(theta) + Ssin sin(theta)

    They are dimensionless and fully normalised (4 pi, no Condon-Shortley phase), with loading
    included and the phase bias absorbed. S(n,0) is zero. nm = n (n + 1) / 2 + m. This is eq. 6.15 of the
    IERS Conventions (2010), with the prograde and retrograde terms gathered. A model is frozen: its
    methods return new ones.

    Args:
        waves: Which wave each row of the coefficients belongs to.
        coefficients: Of shape (wave, 2, 2, nm), without a unit.
        gm: The Earth's GM that they refer to, in m^3/s^2.
        radius: Their reference radius, in metres.
        admittance: How the waves give the minor lines. Left out, each wave has its own line alone.
        provenance: Where the model came from.

    Examples:
        >>> import tideformats
        >>> model = tideformats.read("builtin:schwiderski")
        >>> model.select("M2").truncated(4)
        <TideModel 'Schwiderski': 1 wave, 1 line, degree 4>
        >>> model.to_dataset().C.sel(wave="M2", n=2, m=2).dims
        ('phase',)
    """

    waves: tuple[Wave, ...]
    coefficients: Floats
    gm: float = GM
    radius: float = RADIUS
    admittance: Admittance = field(default_factory=lambda: _NO_MATRIX)
    provenance: Provenance = Provenance()

    def __post_init__(self) -> None:
        object.__setattr__(self, "waves", tuple(self.waves))
        check_size(len(self.waves), max((wave.max_degree for wave in self.waves), default=0))
        object.__setattr__(self, "coefficients", frozen(self.coefficients, np.float64))
        if self.admittance is _NO_MATRIX:
            object.__setattr__(self, "admittance", Admittance.identity(self.doodsons))
        self._validate()

    def _validate(self) -> None:
        doodsons, values, degree = self.doodsons, self.coefficients, self.max_degree
        if len(set(doodsons)) != len(doodsons):
            twice = sorted({str(line) for line in doodsons if doodsons.count(line) > 1})
            raise TideError(f"wave {listed(twice)} stands twice in the model")
        shape = (len(doodsons), 2, 2, packed_size(degree))
        if values.shape != shape:
            raise TideError(f"the coefficients have shape {values.shape}, but the waves need {shape}")
        if not -limits.MAGNITUDE < values.min() <= values.max() < limits.MAGNITUDE:
            raise TideError("the coefficients must be finite")
        if values[:, :, 1, degrees_orders(degree)[1] == 0].any():
            raise TideError("S(n,0) must be zero")
        for wave, block in zip(self.waves, values, strict=True):
            if (block.any(axis=(0, 1)) & ~wave.stated(degree)).any():
                raise TideError(f"wave {wave.doodson} has coefficients outside its degrees and orders")
        if not all(math.isfinite(value) and value > 0 for value in (self.gm, self.radius)):
            raise TideError(f"GM and radius must be positive, not {self.gm} and {self.radius}")
        if self.admittance.matrix.shape[0] != len(doodsons):
            raise TideError(
                f"the admittance matrix has {self.admittance.matrix.shape[0]} rows for {len(doodsons)} waves"
            )

    def __repr__(self) -> str:
        waves, lines = counted(len(self.waves), "wave"), counted(len(self.admittance.lines), "line")
        return f"<TideModel {self.provenance.name!r}: {waves}, {lines}, degree {self.max_degree}>"

    def _repr_html_(self) -> str:
        facts = {
            "source": self.provenance.source,
            "admittance": f"{self.admittance.method}, {counted(len(self.admittance.lines), 'line')}",
            "edits": "; ".join(self.provenance.edits),
        }
        rows: list[tuple[object, ...]] = [
            (wave.name, wave.doodson, f"{wave.min_degree} to {wave.max_degree}") for wave in self.waves[:_WAVES_SHOWN]
        ]
        if len(self.waves) > _WAVES_SHOWN:
            rows.append((f"and {len(self.waves) - _WAVES_SHOWN} more", "", ""))
        return as_html(f"TideModel {self.provenance.name}", facts, ("wave", "Doodson number", "degrees"), rows)

    @property
    def doodsons(self) -> list[Doodson]:
        """Of the waves, in their order."""
        return [wave.doodson for wave in self.waves]

    @property
    def max_degree(self) -> int:
        """The highest of any wave."""
        return max(wave.max_degree for wave in self.waves)

    @property
    def has_admittance(self) -> bool:
        """Whether the model is anything but the plain sum of its waves."""
        return not self.admittance.is_identity(self.doodsons)

    def index(self, wave: str | Doodson) -> int:
        """The position of a wave, given by Doodson number or name."""
        doodsons = self.doodsons
        line = names.resolve(wave, doodsons)
        if line not in doodsons:
            raise TideError(
                f"{self.provenance.name} has no wave {names.describe(line)}; "
                f"it has {listed([names.describe(other) for other in doodsons], 40)}"
            )
        return doodsons.index(line)

    def phasors(self) -> Complexes:
        """Z[wave, part, nm] = cos - i sin, so that a coefficient is Re(Z exp(i theta))."""
        return self.coefficients[:, 0] - 1j * self.coefficients[:, 1]

    def edited(self, edit: str, **changes: Any) -> TideModel:
        """A copy with some fields changed, and the edit added to its provenance."""
        provenance = replace(self.provenance, edits=(*self.provenance.edits, edit))
        return replace(self, provenance=provenance, **changes) if changes else self.with_provenance(provenance)

    def with_provenance(self, provenance: Provenance) -> TideModel:
        """The same model, with another record of its origin."""
        other = copy.copy(self)  # which shares the arrays, and need not be validated again
        object.__setattr__(other, "provenance", provenance)
        return other

    def truncated(self, max_degree: int) -> TideModel:
        """Without the degrees above this one."""
        if max_degree >= self.max_degree:
            return self
        waves = [
            replace(w, max_degree=min(w.max_degree, max_degree), min_degree=min(w.min_degree, max_degree))
            for w in self.waves
        ]
        values = self.coefficients[..., : packed_size(max_degree)]
        return self.edited(f"truncated to degree {max_degree}", waves=waves, coefficients=values)

    def rescaled(self, gm: float, radius: float) -> TideModel:
        """The same field, referred to another GM in m^3/s^2 and another radius in metres (eq. 6.1)."""
        if (gm, radius) == (self.gm, self.radius):
            return self
        if not (0.01 < gm / self.gm < 100 and 0.9 < radius / self.radius < 1.1):
            raise TideError(f"GM {gm:g} and radius {radius:g} are too far from the model's to be in metres")
        factors = reference_factors(degrees_orders(self.max_degree)[0], self.gm, self.radius, gm, radius)
        return self.edited(
            f"rescaled from GM {self.gm:.12g}, radius {self.radius:.12g} to {gm:.12g}, {radius:.12g}",
            coefficients=self.coefficients * factors,
            gm=gm,
            radius=radius,
        )

    def select(self, waves: str | Doodson | Iterable[str | Doodson]) -> TideModel:
        """One wave or several, by name or Doodson number, without the admittance."""
        rows = [self.index(wave) for wave in ([waves] if isinstance(waves, str | Doodson) else waves)]
        kept = [self.waves[row] for row in rows]
        size = packed_size(max((wave.max_degree for wave in kept), default=0))
        return self.edited(
            f"kept {listed([str(wave.doodson) for wave in kept], 40)}",
            waves=kept,
            coefficients=self.coefficients[rows, :, :, :size],
            admittance=_NO_MATRIX,
        )

    def expanded(self) -> TideModel:
        """Every line of the admittance as a wave of its own, for programs that have no admittance."""
        if not self.has_admittance:
            return self
        used = self.admittance.matrix.any(axis=0)
        matrix = self.admittance.matrix[:, used]
        labels = {wave.doodson: wave.name for wave in self.waves}
        waves = []
        for line, column in zip(np.array(self.admittance.lines)[used], matrix.T, strict=True):
            pivots = [self.waves[row] for row in np.flatnonzero(column)]
            doodson = Doodson.of(line)
            waves.append(
                Wave(
                    doodson,
                    max(pivot.max_degree for pivot in pivots),
                    labels.get(doodson, ""),
                    min(pivot.min_degree for pivot in pivots),
                    max(pivot.max_order for pivot in pivots),
                )
            )
        degree = max((wave.max_degree for wave in waves), default=0)
        check_size(len(waves), degree)
        return self.edited(
            f"expanded the {self.admittance.method} admittance into {len(waves)} waves",
            waves=waves,
            coefficients=np.tensordot(matrix.T, self.coefficients[..., : packed_size(degree)], 1),
            admittance=_NO_MATRIX,
        )

    def to_dataset(self) -> xr.Dataset:
        """The model with labels. The NetCDF archive is this dataset."""
        return layout.to_dataset(layout.Parts(*(getattr(self, name) for name in layout.Parts._fields)))

    @staticmethod
    def from_dataset(dataset: xr.Dataset) -> TideModel:
        """The model that ``to_dataset`` made this of."""
        return TideModel(*layout.from_dataset(dataset))


# Stands for "the identity of whatever waves the model has" until the model is made.
_NO_MATRIX: Admittance = Admittance.identity([Doodson(0, 0, 0, 0, 0, 0)])


def without_admittance(model: TideModel) -> TideModel:
    """The waves alone. The equilibrium field of a convolution is no wave, and goes with the matrix."""
    if not model.has_admittance:
        return model
    real = [line for line in model.doodsons if line != EQUILIBRIUM or line in model.admittance.lines]
    plain = replace(model.select(real), provenance=model.provenance)
    return plain.edited(f"removed the {model.admittance.method} admittance")

"""The pole tides of the solid Earth and of the ocean (IERS sections 6.4 and 6.5)."""

from __future__ import annotations

import numpy as np

from synthesis.sources.base import Source, unit_field
from synthesis.time.epochs import Epochs
from synthesis.time.orientation import ARCSECOND, MeanPole, mean_pole
from tideformats.arrays import Floats, degrees_orders, packed_degree, packed_size
from tideformats.conventions.surface import IERS_2010, SurfaceLoad
from tideformats.errors import TideError
from tideformats.formats.catalogues.love_numbers import love_numbers as load_love_numbers
from tideformats.formats.catalogues.ocean_pole import read_ocean_pole
from tideformats.tables.love import LoveNumbers
from tideformats.text.source import PathLike

_OMEGA, _EQUATORIAL_RADIUS, _GM = 7.292115e-5, 6378136.6, 3.986004418e14  # Table 1.1
_GAMMA = 0.6870 + 0.0036j


def wobble(epochs: Epochs, model: MeanPole) -> Floats:
    """m1 and m2 in arcseconds, shape (2, time)."""
    x, y = (epochs.pole - mean_pole(epochs.tai, model)).T / ARCSECOND
    return np.stack([x, -y])  # eq. 7.25


def ocean_pole_fields(
    path: PathLike | None, max_degree: int | None, love: LoveNumbers, load: SurfaceLoad = IERS_2010
) -> Floats:
    """Stokes coefficients ``[m1 or m2, C or S, nm]`` per arcsecond, from Desai's file or from our own ocean."""
    from tideformats.grids.ocean_pole import SHIPPED_DEGREE, ocean_pole_coefficients

    if path is None:
        terms = ocean_pole_coefficients(SHIPPED_DEGREE if max_degree is None else max_degree, love_numbers=love)
    elif max_degree is not None and max_degree < 2:
        raise TideError(f"the degree of the ocean pole tide must be 2 or more, not {max_degree}")
    else:
        terms = read_ocean_pole(path)[:, : None if max_degree is None else packed_size(max_degree)]
    scale = load.per_metre(degrees_orders(packed_degree(terms.shape[-1]))[0], love)
    scale *= _OMEGA**2 * _EQUATORIAL_RADIUS**4 / _GM * ARCSECOND  # eq. 6.23b
    response = scale * terms * _GAMMA  # eq. 6.23a
    return np.stack([response.real, response.imag])


class PoleTide(Source):
    """Two fields, per arcsecond of the wobble variables m1 and m2."""

    mean_pole: MeanPole

    def factors(self, epochs: Epochs) -> Floats:
        return wobble(epochs, self.mean_pole)


def _degree_2(c: tuple[float, float], s: tuple[float, float]) -> list[Floats]:
    return [c[i] * unit_field(2, 1, 0) + s[i] * unit_field(2, 1, 1) for i in (0, 1)]


class SolidPoleTide(PoleTide):
    """The solid Earth's response to the wobble of the pole, for a ``Synthesizer`` (IERS section 6.4).

    dC21 = -1.333e-9 (m1 + 0.0115 m2) and dS21 = -1.333e-9 (m2 - 0.0115 m1), with the wobble in arcseconds.

    Args:
        mean_pole: The pole from which the wobble is reckoned.

    Example:
        >>> from synthesis import Synthesizer
        >>> tide = Synthesizer(SolidPoleTide()).stokes("2008-07-03")
        >>> f"{float(tide.C[0, 1]):.1e}"
        '-1.9e-10'
    """

    name = "solid pole tide"

    def __init__(self, mean_pole: MeanPole = "secular") -> None:
        self.mean_pole = mean_pole
        self.fields = [-1.333e-9 * field for field in _degree_2((1, 0.0115), (-0.0115, 1))]


class OceanPoleTide(PoleTide):
    """The ocean's response to the wobble of the pole, for a ``Synthesizer`` (IERS section 6.5).

    With neither a file nor a degree, it is the (2,1) term of eq. 6.24. Otherwise it is eq. 6.23.

    Args:
        coefficients: A file of Desai's (2002) coefficients.
        mean_pole: The pole from which the wobble is reckoned.
        max_degree: The highest degree. Without a file, the coefficients are those of our own
            self-consistent ocean, which is shipped to degree 360 and solved beyond with the extra ``grids``.
        love_numbers: The load Love numbers: a shipped set by name, or a file.
        gravitational_constant: G, in m^3 / (kg s^2).

    Example:
        >>> from synthesis import Synthesizer
        >>> int(Synthesizer(OceanPoleTide(max_degree=30)).stokes("2008-07-03").n.max())
        30
    """

    name = "ocean pole tide"

    def __init__(
        self,
        coefficients: PathLike | None = None,
        mean_pole: MeanPole = "secular",
        *,
        max_degree: int | None = None,
        love_numbers: PathLike | LoveNumbers | None = None,
        gravitational_constant: float = IERS_2010.gravitational_constant,
    ) -> None:
        self.mean_pole = mean_pole
        if coefficients is None and max_degree is None:
            c, s = -2.1778e-10, -1.7232e-10
            self.fields = _degree_2((c, -0.01724 * c), (-0.03365 * s, s))
            return
        love, load = load_love_numbers(love_numbers), SurfaceLoad(gravitational_constant)
        self.fields = list(ocean_pole_fields(coefficients, max_degree, love, load))

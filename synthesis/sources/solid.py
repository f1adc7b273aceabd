"""The solid Earth tides of IERS section 6.2."""

from __future__ import annotations

import copy

import numpy as np

from synthesis.lines import LineSum
from synthesis.sources.base import Source, unit_field
from synthesis.time.ephemeris import Ephemeris, forcing
from synthesis.time.epochs import Epochs
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.model.doodson import Doodson
from tideformats.model.tide_systems import TideSystem, permanent_c20
from tideformats.tables import DATA
from tideformats.text.source import PathLike

# Table 6.3: k of (2,0) to (3,3), then k(+) of (2,0) to (2,2).
_DEGREE_3 = (0.093, 0.093, 0.093, 0.094)
ELASTIC = np.array([0.29525, 0.29470, 0.29801, *_DEGREE_3, -0.00087, -0.00079, -0.00057], np.complex128)
ANELASTIC = np.array([0.30190, 0.29830 - 0.00144j, 0.30102 - 0.00130j, *_DEGREE_3, -0.00089, -0.00080, -0.00057])
_EQUATORIAL_RADIUS = 6378136.6  # Table 1.1
_TERMS = [(n, m) for n in (2, 3, 4) for m in range(3 if n == 4 else n + 1)]


class SolidEarthTide(Source):
    """The solid Earth's tidal change of gravity in degrees 2 to 4, for a ``Synthesizer`` (IERS section 6.2).

    Args:
        tide_system: That of the static field to which the tide is added (step 3). Left out, it is
            that of a field in the same ``Synthesizer``, or else ``tide_free``.
        elastic: Take the elastic Love numbers of Table 6.3 in step 1 (eq. 6.6 and 6.7).
        step_2: Add the corrections of Tables 6.5a-c (eq. 6.8). They go with the anelastic Love
            numbers, so an ``elastic`` Earth has them only if they are asked for.
        ephemeris: An SPK file in place of DE421.

    Example:
        >>> from synthesis import Synthesizer
        >>> int(Synthesizer(SolidEarthTide("zero_tide")).stokes("2008-07-03").n.max())
        4
    """

    name = "solid Earth tide"

    def __init__(
        self,
        tide_system: TideSystem | None = None,
        *,
        elastic: bool = False,
        step_2: bool | None = None,
        ephemeris: PathLike | None = None,
    ) -> None:
        if tide_system not in (None, "tide_free", "zero_tide", "mean_tide"):
            raise TideError(f"unknown tide system {tide_system!r}: choose tide_free, zero_tide or mean_tide")
        self.tide_system = tide_system
        self.fields = [unit_field(n, m, part) * (m > 0 or part == 0) for n, m in _TERMS for part in (0, 1)]
        self._love, self._ephemeris = ELASTIC if elastic else ANELASTIC, Ephemeris(ephemeris)
        self._step_2 = not elastic if step_2 is None else step_2
        rows = np.loadtxt(DATA / "iers-table-6.5.csv", str, delimiter=",", skiprows=1)
        lines = [Doodson.parse(number) for number in rows[:, 0]]
        amplitudes = rows[:, 3:].astype(np.float64).T * 1e-12
        bands = np.array([line.tau for line in lines]) == np.arange(3)[:, None]
        self._corrections = LineSum(lines, (bands[:, None] * amplitudes).reshape(6, -1))

    def changed(self, *, elastic: bool, step_2: bool) -> SolidEarthTide:
        """With the other Love numbers if ``elastic`` is set, and without step 2 unless ``step_2`` is."""
        other = copy.copy(self)
        if elastic:
            other._love = ANELASTIC if np.array_equal(self._love, ELASTIC) else ELASTIC
        other._step_2 = self._step_2 and step_2
        return other

    def factors(self, epochs: Epochs) -> Floats:
        forced = forcing(self._ephemeris.at(epochs), _EQUATORIAL_RADIUS) / self.gm
        terms = self._love[:, None] * np.concatenate([forced, forced[:3]])  # dC - i dS: eq. 6.6 and 6.7
        if self._step_2:
            sums = self._corrections(epochs.arguments)
            in_phase, out_of_phase = (sums[:, 0] + 1j * sums[:, 1]).reshape(3, 2, -1).swapaxes(0, 1)
            terms[:3] += np.array([[1], [-1j], [1]]) * (in_phase + 1j * out_of_phase)  # eq. 6.8a, 6.8b
        terms[0] -= permanent_c20(self.tide_system or "tide_free", self._love[0].real)  # eq. 6.13
        return np.stack([terms.real, -terms.imag], axis=1).reshape(len(self.fields), -1)

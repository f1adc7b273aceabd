"""The Sun and the Moon in the Earth-fixed frame, and the tide-generating potential that they make."""

from __future__ import annotations

import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources
from pathlib import Path
from typing import Any

import erfa
import numpy as np
from jplephem.spk import SPK

from synthesis.time import orientation
from synthesis.time.epochs import Epochs
from synthesis.time.interpolation import Interpolation, nodes_around
from synthesis.time.rotation import tt_dates
from synthesis.time.scales import DAY, JD_OF_1970, Scale, date_of
from tideformats.arrays import Complexes, Floats, Integers, degrees_orders
from tideformats.errors import InputError, TideError
from tideformats.tables.amplitudes import GRAVITY
from tideformats.text.source import PathLike, Source

#: Of the Sun and the Moon (IERS Table 1.1, compatible with TDB).
GM_BODIES = np.array([1.32712440041e20, 0.0123000371 * 3.986004418e14])
PERMANENT_AMPLITUDE = -0.31460  # H0 in metres (eq. 6.14)
_POTENTIAL_RADIUS = 6378136.55  # that of section 6.6, which goes with GRAVITY
_SEGMENTS = ((0, 10), (0, 3), (3, 399), (3, 301))
_STEP, _POINTS = DAY // 8, 8  # Eight nodes, three hours apart, give the Moon to 1e-12.


class Ephemeris:
    """An SPK file with the Sun, the Moon and the Earth; DE421 if none is named."""

    def __init__(self, path: PathLike | None = None) -> None:
        # skyfield-data's own path helper would warn that an unrelated file has expired.
        self.path = Path(path or str(resources.files("skyfield_data") / "data" / "de421.bsp"))
        if not Source.of(self.path).start.startswith((b"DAF/SPK", b"NAIF/DAF")):
            raise InputError(str(self.path), "this is no SPK ephemeris", "Give a .bsp file, such as de440s.bsp.")
        with self._segments() as segments:
            first = max(min(part.start_jd for part in parts) for parts in segments)
            last = min(max(part.end_jd for part in parts) for parts in segments)
        self._span = (first - JD_OF_1970) * DAY, (last - JD_OF_1970) * DAY - 33e9  # in TAI

    @contextmanager
    def _segments(self) -> Iterator[list[list[Any]]]:
        try:
            with SPK.open(str(self.path)) as kernel:
                found = [[s for s in kernel.segments if (s.center, s.target) == pair] for pair in _SEGMENTS]
                if not all(found):
                    raise InputError(str(self.path), "the ephemeris lacks the Sun, the Moon or the Earth")
                yield found
        except TideError:
            raise
        except (ValueError, TypeError, struct.error) as error:
            raise InputError(str(self.path), f"the ephemeris is damaged or cut short ({error})") from error

    def _intermediate(self, tai: Integers) -> Floats:
        """Geometric positions in the celestial intermediate frame, shape (2, time, 3)."""
        date, tt = tt_dates(tai)
        tdb = tt + erfa.dtdb(date, tt, 0.0, 0.0, 0.0, 0.0) / 86_400
        vectors = np.full((len(_SEGMENTS), tai.size, 3), np.nan)
        with self._segments() as segments:
            for vector, parts in zip(vectors, segments, strict=True):
                for segment in parts:
                    inside = (date + tdb >= segment.start_jd) & (date + tdb <= segment.end_jd)
                    if inside.any():
                        vector[inside] = 1e3 * segment.compute(date[inside], tdb[inside])[:3].T
        if np.isnan(vectors).any():
            raise InputError(str(self.path), "the ephemeris has a gap at these epochs")
        sun, barycentre, earth, moon = vectors
        return np.asarray(erfa.rxp(erfa.c2i06a(date, tt), np.stack([sun - barycentre - earth, moon - earth])))

    def positions(self, tai: Integers) -> Floats:
        """The Sun and the Moon in metres, Earth-fixed, shape (2, time, 3)."""
        if (outside := (tai < self._span[0]) | (tai > self._span[1])).any():
            raise TideError(
                f"epoch {date_of(tai[outside][0])} is outside the ephemeris {self.path.name}, which covers "
                f"{date_of(self._span[0])} to {date_of(self._span[1])}\n  Name a longer SPK file with --ephemeris."
            )
        nodes = nodes_around(tai, _STEP, _POINTS)
        if 0 < nodes.size < tai.size and self._span[0] <= nodes[0] and nodes[-1] <= self._span[1]:
            # Precession and nutation cost 50 us an epoch, so dense epochs are interpolated.
            interpolation = Interpolation(nodes, tai, _POINTS)
            celestial = np.stack([interpolation(body) for body in self._intermediate(nodes)])
        else:
            celestial = self._intermediate(tai)
        days, part = np.divmod(tai, DAY)
        angle = erfa.era00(JD_OF_1970 + days, 0.0) + math.tau * 1.00273781191135448 * (
            part / DAY + orientation.ut1_minus_tai(tai) / 86_400
        )
        polar = erfa.pom00(*orientation.pole(tai).T, erfa.sp00(JD_OF_1970, tai / DAY))
        return np.asarray(erfa.rxp(erfa.c2tcio(np.eye(3), angle, polar), celestial))

    def at(self, epochs: Epochs) -> Floats:
        bodies = epochs.bodies
        return self.positions(epochs.tai) if bodies is None else bodies


def forcing(bodies: Floats, radius: float) -> Complexes:
    """Sum of GM_j (R / r_j)^(n+1) P_nm(sin phi_j) exp(-i m lambda_j) / (2n + 1), as in eq. 6.6.

    Shape (7, time), for (2,0) to (3,3), with P_nm fully normalised.
    """
    distance = np.linalg.norm(bodies, axis=-1)
    u, w = bodies[..., 2] / distance, (bodies[..., 0] - 1j * bodies[..., 1]) / distance
    second = GM_BODIES[:, None] * (radius / distance) ** 3 / 5
    third = GM_BODIES[:, None] * (radius / distance) ** 4 / 7
    terms = [
        second * math.sqrt(5) / 2 * (3 * u * u - 1),
        second * math.sqrt(15) * u * w,
        second * math.sqrt(15) / 2 * w * w,
        third * math.sqrt(7) / 2 * u * (5 * u * u - 3),
        third * math.sqrt(21 / 8) * (5 * u * u - 1) * w,
        third * math.sqrt(105) / 2 * u * w * w,
        third * math.sqrt(35 / 8) * w * w * w,
    ]
    return np.asarray(np.sum(terms, axis=1))


def potential_terms(bodies: Floats) -> Complexes:
    """c_nm(t) in metres (Desai and Yuan 2006, eq. 4 and 5), shape (7, time), without the permanent tide."""
    m = degrees_orders(3)[1][3:, None]
    scale = (-1.0) ** m * np.sqrt(4 * math.pi * np.where(m == 0, 1, 2)) / (GRAVITY * _POTENTIAL_RADIUS)
    terms = scale * forcing(bodies, _POTENTIAL_RADIUS).conj()
    terms[0] -= PERMANENT_AMPLITUDE
    return np.asarray(terms)


def tide_generating_potential(
    times: Any, scale: Scale | None = None, *, ephemeris: PathLike | None = None
) -> dict[tuple[int, int], Complexes]:
    """The potential with which the Sun and the Moon raise the tides, from their positions.

    These are the terms c_nm(t) of Desai and Yuan (2006, eq. 4 and 5), of degrees 2 and 3, in the convention of
    Cartwright and Tayler. The permanent tide is taken out of c_20.

    Args:
        times: One epoch or many: ``numpy.datetime64``, datetimes, ISO strings, MJD or ``Epochs``.
        scale: Their time scale: utc, tai, tt or gps. Left out: their own, or else UTC.
        ephemeris: An SPK file in place of DE421.

    Returns:
        For each (n, m), a complex array over time: the potential divided by gravity, in metres.

    Examples:
        At a new Moon, the semidiurnal term is about the sum of M2 (0.63 m) and S2 (0.29 m).

        >>> terms = tide_generating_potential("2024-10-02T18:49")
        >>> round(float(abs(terms[2, 2][0])), 1)
        0.9
    """
    terms = potential_terms(Ephemeris(ephemeris).at(Epochs(times, scale)))
    return dict(zip(((n, m) for n in (2, 3) for m in range(n + 1)), terms, strict=True))

"""A gravity field: static coefficients, and terms that vary in time."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, Literal

import numpy as np

from tideformats.arrays import Booleans, Floats, frozen, packed_degree, packed_index, packed_size, resized
from tideformats.errors import TideError
from tideformats.model.tide_systems import TideSystem, convert_c20, tide_system_named
from tideformats.text.display import as_html

Kind = Literal["gfct", "trnd", "acos", "asin"]

J2000 = datetime(2000, 1, 1, 12)
_YEAR = timedelta(days=365.25)


def years_of(time: datetime) -> float:
    """Julian years from J2000."""
    return (time - J2000) / _YEAR


@dataclass(frozen=True, eq=False)
class Term:
    """Rows that share a function of time: 1, t - t0, or cos or sin of 2 pi (t - t0) / period, in years.

    With an ``end``, the term holds from ``start`` until just before it. Arrays are [C or S, nm].
    """

    kind: Kind
    start: datetime
    end: datetime | None
    period: float
    coefficients: Floats
    #: Which entries have a row.
    stated: Booleans
    sigmas: Floats | None = None


@dataclass(frozen=True, eq=False, repr=False)
class GravityField:
    """A gravity field as Stokes coefficients (IERS Conventions 2010, eq. 6.1). ``read_field`` makes one.

    Args:
        name: The model's name.
        gm: In m^3/s^2.
        radius: The reference radius, in metres.
        coefficients: The static part, fully normalised: ``[C or S, nm]``, with nm = n (n + 1) / 2 + m.
        tide_system: "tide_free", "zero_tide" or "mean_tide", or None if it is unknown.
        terms: What varies in time. ``at`` adds them up for an epoch.
        sigmas: Standard deviations, in the shape of ``coefficients``.
        errors: What the sigmas are: "formal" or "calibrated".
        body: The planet or moon, if the file names it.
        description: The free text of the file's header, which holds the credit.

    Example:
        >>> coefficients = np.zeros((2, 6))
        >>> coefficients[0, 3] = -4.8416531e-4
        >>> field = GravityField("J2", 3.986004415e14, 6378136.3, coefficients, "tide_free")
        >>> f"{field.in_tide_system('zero_tide').coefficients[0, 3]:.7e}"
        '-4.8416951e-04'
    """

    name: str
    gm: float
    radius: float
    coefficients: Floats
    tide_system: TideSystem | None = None
    terms: tuple[Term, ...] = ()
    sigmas: Floats | None = None
    errors: str = "no"
    body: str = ""
    description: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "coefficients", frozen(self.coefficients, np.float64))
        size = self.coefficients.shape[-1]
        if self.coefficients.shape != (2, packed_size(packed_degree(max(size, 1)))):
            raise TideError(f"coefficients of shape {self.coefficients.shape} are no C and S of a packed triangle")
        if not (np.isfinite(self.coefficients).all() and 0 < self.gm < math.inf and 0 < self.radius < math.inf):
            raise TideError("the coefficients must be finite, and GM and radius positive")
        object.__setattr__(self, "tide_system", tide_system_named(self.tide_system or ""))

    def __repr__(self) -> str:
        return f"<GravityField {self.name!r}: degree {self.max_degree}, {len(self.terms)} terms in time>"

    def _repr_html_(self) -> str:
        facts = {
            "degree": self.max_degree,
            "GM": f"{self.gm:.10g} m^3/s^2",
            "radius": f"{self.radius:.10g} m",
            "tide system": self.tide_system or "unknown",
            "terms in time": len(self.terms),
        }
        return as_html(f"Gravity field {self.name}", facts)

    @property
    def max_degree(self) -> int:
        return packed_degree(self.coefficients.shape[1])

    def truncated(self, max_degree: int) -> GravityField:
        if max_degree < 0:
            raise TideError(f"degree {max_degree} is negative")

        def cut(values: Any) -> Any:
            return None if values is None else values[..., : packed_size(max_degree)]

        terms = tuple(
            replace(term, coefficients=cut(term.coefficients), stated=cut(term.stated), sigmas=cut(term.sigmas))
            for term in self.terms
            if cut(term.stated).any()
        )
        return replace(self, coefficients=cut(self.coefficients), sigmas=cut(self.sigmas), terms=terms)

    def in_tide_system(self, system: str) -> GravityField:
        if self.max_degree < 2 or not 6.3e6 < self.radius < 6.4e6:
            raise TideError("only the C20 of a field of the Earth can change its tide system")
        shift = convert_c20(0.0, self.tide_system or "unknown", system)

        def shifted(values: Floats, wanted: bool) -> Floats:
            return np.asarray(
                values + shift * (np.arange(values.size).reshape(values.shape) == packed_index(2, 0)) * wanted
            )

        holds = [term.kind == "gfct" and bool(term.stated[3:4].any()) for term in self.terms]
        terms = (replace(t, coefficients=shifted(t.coefficients, h)) for t, h in zip(self.terms, holds, strict=True))
        static = shifted(self.coefficients, not any(holds))
        return replace(self, coefficients=static, terms=tuple(terms), tide_system=tide_system_named(system))

    def factors(self, years: Floats) -> Floats:
        """Of the terms, shape (term, time), at Julian years of TT from J2000."""
        factors = np.zeros((len(self.terms), years.size))
        covered, variable = np.zeros(years.size), np.zeros(self.coefficients.shape[1], bool)
        for row, term in zip(factors, self.terms, strict=True):
            elapsed = years - years_of(term.start)
            # The allowance of 3 microseconds keeps an epoch on a boundary from rounding across it.
            valid = (elapsed >= -1e-13) & (years < years_of(term.end) - 1e-13) if term.end else np.True_
            if term.kind == "gfct":
                row[:] = valid
                covered += row * term.stated.sum()
                variable[: term.stated.size] |= term.stated
            elif term.kind == "trnd":
                row[:] = valid * elapsed
            else:
                row[:] = valid * (np.cos if term.kind == "acos" else np.sin)(math.tau * elapsed / term.period)
        if (wrong := covered != variable.sum()).any():
            spans = [(term.start, term.end) for term in self.terms if term.end]
            raise TideError(
                f"epoch {J2000 + float(years[wrong][0]) * _YEAR:%Y-%m-%d} is outside the validity of {self.name}: its "
                f"intervals reach from {min(a for a, _ in spans):%Y-%m-%d} to {max(b for _, b in spans):%Y-%m-%d}, "
                "and each coefficient needs exactly one that holds the epoch"
            )
        return factors

    def at(self, time: str | datetime | np.datetime64) -> GravityField:
        """The static field at an epoch in TT. Sigmas are dropped, since their correlations are unknown."""
        from tideformats.text.dates import parse_dates

        if not self.terms:
            return self
        epoch = parse_dates([str(time)], "tt")[0].astype("datetime64[us]").item()
        values = self.coefficients.copy()
        for term, (factor,) in zip(self.terms, self.factors(np.array([years_of(epoch)])), strict=True):
            values += factor * resized(term.coefficients, self.max_degree)
        note = f"Evaluated at {epoch.isoformat()} TT."
        return replace(
            self,
            coefficients=values,
            terms=(),
            sigmas=None,
            errors="no",
            description=(*self.description, note),
        )

"""The cases that ``conform run`` gives a program: few, small, and between them different under every mistake."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from conformance import cases
from conformance.cases import DEGREE, FORMATS, MATRIX_FORMATS, Case, filled, made_up, spread_times
from conformance.protocol import Quantity
from synthesis.time.scales import Times
from tideformats.admittance.methods import with_admittance
from tideformats.arrays import packed_size
from tideformats.errors import TideError
from tideformats.model import Provenance, TideModel

MAX_DEGREE = 60

_MAIN = "Om1 Om2 056.554 Ssa Mm Mf Mtm Msqm Q1 O1 P1 K1 2N2 N2 M2 S2 K2 M4"
_NODAL = "Mf 075.565 145.545 O1 K1 165.565 J1 255.545 M2 L2 T2"
#: AOD1B's files name their waves, so programs know only those of the product.
_AOD1B = "P1 K1 N2 M2 L2 T2 S2 R2"
_SMALL, _WIDE = (2e-4, 0.6), (0.3, 99.0)
#: Around leap days, year ends, leap seconds, noon and midnight.
_AWKWARD = """
2001-01-01T00:00:00 2001-02-28T23:59:59 2001-03-01T00:00:00 2003-12-31T23:59:59 2004-01-01T00:00:00
2004-01-31T11:59:59 2004-02-28T12:00:00 2004-02-29T00:00:00 2004-02-29T12:00:01 2004-02-29T23:59:59
2004-03-01T00:00:00 2004-12-30T06:30:00 2004-12-31T18:45:30 2005-01-01T00:00:30 2005-12-31T23:59:30
2006-01-01T00:00:00 2007-04-30T23:58:55 2007-05-01T00:00:01 2008-02-29T17:20:41 2008-08-08T08:08:08
2008-12-31T23:59:59 2009-01-01T00:00:01 2009-09-09T09:09:09 2010-10-10T11:59:00 2011-11-30T12:00:00
2012-06-30T23:59:59 2012-07-01T00:00:00 2013-07-31T12:59:59 2015-06-30T11:58:59 2015-07-01T13:00:00
2016-02-29T03:14:15 2016-12-31T23:59:59 2017-01-01T00:00:00 2019-04-07T00:00:00 2020-01-15T22:10:05
2020-02-29T21:00:00 2020-12-31T12:00:00 2022-10-31T01:02:03 2024-02-29T09:41:27 2024-03-01T15:16:17
"""
#: Where the time from J2000 is negative, where 2000 is a leap year, and where 32 bits of seconds run out.
_FAR = """
1984-02-29T13:27:09 1987-11-17T04:05:56 1992-07-01T00:00:00 1996-01-20T19:48:13 1998-12-31T23:59:59
1999-08-22T07:33:21 1999-12-31T23:59:59 2000-01-01T00:00:00 2000-01-01T11:58:00 2000-01-01T12:00:00
2000-02-29T16:11:47 2000-03-01T02:22:38 2000-12-31T20:54:02 2026-05-13T10:17:44 2028-02-29T05:39:12
2030-09-23T14:51:33 2033-12-31T23:59:59 2036-02-07T08:26:50 2038-01-19T21:03:29 2041-06-04T17:42:18
"""


def _times(text: str) -> Times:
    return np.array(text.split(), "datetime64[ns]")


def _shaped(model: TideModel, like: TideModel, format: str) -> TideModel:
    """With the other's name, for the names of its files, and with its admittance or its choice of rows."""
    model = replace(model, provenance=Provenance(like.provenance.name))
    if format in MATRIX_FORMATS:
        return replace(model, admittance=like.admittance)
    if format in ("csr", "schwiderski"):  # which have no row for a zero
        values = model.coefficients * like.coefficients.any(axis=(1, 2), keepdims=True)
        values[..., : packed_size(1)] = like.coefficients[..., : packed_size(1)]
        return replace(model, coefficients=values)
    return model


def _uneven(format: str, degree: int) -> Case:
    """Real models are no full triangles: an equilibrium tide has C20 alone, and other waves end early."""
    full = tuple(cases.waves_named("Om1 Mf O1 K1 M2 S2", degree))
    ends = (2, 0), (degree, 0), (degree, degree), (max(2, degree - 2), degree), (degree, degree), (degree, 2)
    waves = [replace(wave, max_degree=n, max_order=m) for wave, (n, m) in zip(full, ends, strict=True)]
    model = filled("uneven-waves", waves, format)
    # The fields of a published set are of one size, and hold zeros.
    return Case("uneven-waves", replace(model, waves=full) if format in MATRIX_FORMATS else model, spread_times(48))


@dataclass(frozen=True)
class Probes:
    """The cases for one program. Without a format, they have no model."""

    format: str | None
    quantity: Quantity = "stokes"
    max_degree: int = MAX_DEGREE
    #: The model whose waves, rows and admittance every probe has.
    like: TideModel | None = None

    @classmethod
    def of(cls, format: str | None, quantity: Quantity, max_degree: int | None, like: TideModel | None) -> Probes:
        """Left out, the degree is that of the model which the probes are like, or else 60."""
        if max_degree is None:
            max_degree = min(like.max_degree, 360) if like else MAX_DEGREE
        return cls(format, quantity, max_degree, like)

    def __post_init__(self) -> None:
        if self.format not in (*FORMATS, None):
            raise TideError(f"programs can be tested on {', '.join(FORMATS)} and blq, not on {self.format!r}")
        if self.quantity not in ("stokes", "acceleration"):
            raise TideError(f"a program's quantity is stokes or acceleration, not {self.quantity!r}")
        if not 2 <= self.max_degree <= 360:
            raise TideError(f"the probes' degree must be from 2 to 360, not {self.max_degree}")
        if self.like and self.like.admittance.convolution:
            raise TideError("a convolution model cannot shape the probes\n  Convert it to icgem-matrix first.")

    def _placed(self, case: Case) -> Case:
        is_track = self.quantity == "acceleration"
        return replace(case, positions=cases.scattered_positions(case.times.size)) if is_track else case

    def _main_model(self, label: str, sizes: tuple[float, float] | None = None) -> TideModel | None:
        if self.format is None:
            return None
        if self.like:
            return _shaped(filled(label, self.like.waves, self.format, sizes), self.like, self.format)
        waves = cases.waves_named(_AOD1B if self.format == "aod1b" else _MAIN, min(DEGREE, self.max_degree))
        return filled(label, waves, self.format, sizes)

    def _of_other_waves(self, format: str) -> list[Case]:
        degree = min(DEGREE, self.max_degree)
        if format == "aod1b":
            found = [made_up("s1-and-terdiurnal", "164.555 M2 T3 R3", format, degree, 48)]
        else:
            minor = made_up("minor-lines", _MAIN if format in MATRIX_FORMATS else _NODAL, format, degree)
            if minor.model and format in MATRIX_FORMATS:
                minor = replace(minor, model=with_admittance(minor.model, "iers2010"), may_be_refused=False)
            found = [
                minor,
                made_up("s1-with-perigee", "O1 164.556 M2", format, degree, 48),
                made_up("s1-and-sa-without-perigee", "056.555 O1 164.555 M2", format, degree, 48),
                _uneven(format, degree),
            ]
        if self.max_degree > DEGREE and format != "schwiderski":  # whose unnormalised terms end at degree 6
            highest = min(self.max_degree, 60) if format == "csr" else self.max_degree  # which holds 9999 rows
            waves = "P1 N2 S2" if format == "aod1b" else "Ssa P1 S2"
            found.append(made_up("high-degrees", waves, format, highest, 4 if self.quantity == "stokes" else 40))
        return found

    def cases(self) -> list[Case]:
        """The first has the waves of FES2004, or those of AOD1B, or of the model that the probes are like."""
        main = self._main_model("main-waves")
        count = 96 if main is None or main.max_degree <= 30 or self.quantity == "acceleration" else 48
        found = [Case("main-waves", main, spread_times(count), may_be_refused=False)]
        if self.format and not self.like:
            found += self._of_other_waves(self.format)
        for label, sizes in (("small-numbers", _SMALL), ("wide-numbers", _WIDE)) if self.format else ():
            found.append(Case(label, self._main_model(label, sizes), spread_times(48), may_be_refused=False))
        found.append(Case("awkward-dates", main, _times(_AWKWARD)))
        found.append(Case("far-dates", main, _times(_FAR)))
        return list(map(self._placed, found))

    def tie_breakers(self) -> list[Case]:
        """A reversed bias and a missing pi both flip the diurnal waves. Only the pi flips a terdiurnal one."""
        if self.like or self.format is None:
            return []
        degree = min(DEGREE, self.max_degree)
        return [
            self._placed(made_up(f"terdiurnal-{wave.lower()}", f"S2 M2 {wave}", self.format, degree, 48))
            for wave in ("T3", "M3")
        ]

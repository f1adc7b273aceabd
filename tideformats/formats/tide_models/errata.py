"""The known faults of the published FES2004 files, recognised from the values themselves.

Each wave is compared with its leading term in Biancale's table, so a file is recognised when it is
truncated, converted or mixed with other models. docs/errata.md gives the evidence.
"""

from __future__ import annotations

import cmath
from dataclasses import dataclass
from functools import cache

import numpy as np

from tideformats.arrays import degrees_orders
from tideformats.conventions.bias import phase_bias
from tideformats.conventions.response import prograde_height
from tideformats.errors import TideError, listed, warn
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.names import describe, name_of
from tideformats.model.reference import GM, RADIUS
from tideformats.tables import DATA

_K9 = -0.0714
# The prograde amplitude at degree 9 and the wave's own order, in cm, in the FES2004 height file.
_DEGREE_9 = {
    **{"Sa": 0.004237, "Ssa": 0.026316, "Mm": 0.051997, "Mf": 0.095299, "Mtm": 0.017334, "Msqm": 0.002426},
    **{"Q1": 0.020490, "O1": 0.064289, "P1": 0.053071, "K1": 0.166016, "2N2": 0.010338, "N2": 0.059136},
    **{"M2": 0.528543, "S2": 0.345143, "K2": 0.089950, "M4": 0.005331},
}
_FAULTS = {
    "unit": "the first edition of the FES2004 Stokes file states the unit 1e-12 for numbers in 1e-11, "
    "so {} are ten times too small.",
    "sign": "the first edition of the FES2004 Stokes file has the wrong sign for {}.",
    "equilibrium": "this FES2004 file gives {} the sign opposite to an equilibrium tide.",
    "degree 9": "degree 9 of the FES2004 Stokes file is 7.7 % too large in {}: it was converted with k'_9 = 0.",
}
_REPAIRS = {
    "unit": (10.0, "multiplied {} by 10"),
    "sign": (-1.0, "reversed the sign of {}"),
    "equilibrium": (-1.0, "reversed the sign of {}"),
    "degree 9": (1 + _K9, f"multiplied degree 9 of {{}} by {1 + _K9}"),
}


@dataclass(frozen=True)
class Erratum:
    kind: str
    waves: tuple[Doodson, ...]

    @property
    def _names(self) -> str:
        return f"{len(self.waves)} waves" if len(self.waves) > 4 else " and ".join(map(name_of, self.waves))

    @property
    def message(self) -> str:
        return _FAULTS[self.kind].format(self._names)

    def mend(self, model: TideModel) -> TideModel:
        factor, action = _REPAIRS[self.kind]
        values, n = model.coefficients.copy(), degrees_orders(model.max_degree)[0]
        values[[model.index(line) for line in self.waves]] *= np.where((n == 9) | (self.kind != "degree 9"), factor, 1)
        edit = f"repaired an FES2004 erratum ({self.kind}): {action.format(self._names)}"
        return model.edited(edit, coefficients=values)


@cache
def _leading_terms() -> dict[Doodson, tuple[int, complex]]:
    """The degree of each wave's leading term, and its C+ - i S+ in cm with the bias absorbed."""
    terms = {}
    for row in (DATA / "fes2004-leading-terms.dat").read_text().splitlines()[3:]:
        number, _, n, _, sine, cosine, *_ = row.split()
        line = Doodson.parse(number)
        terms[line] = (
            int(n),
            complex(float(sine), -float(cosine)) * cmath.rect(1, np.radians(phase_bias(line))),
        )
    return terms


def _prograde(model: TideModel, row: int, n: int) -> complex:
    """In cm, referred to the usual GM and radius."""
    return 100 * prograde_height(model, row, n) * model.gm / GM * (model.radius / RADIUS) ** n


def _recognised(model: TideModel) -> dict[Doodson, list[str]]:
    """The waves that are FES2004's, each with its faults."""
    found: dict[Doodson, list[str]] = {}
    for row, wave in enumerate(model.waves):
        n, reference = _leading_terms().get(wave.doodson, (0, 0j))
        if not reference or wave.max_degree < n or not 0.9 < model.radius / RADIUS < 1.1:
            continue
        ratio, name = _prograde(model, row, n) / reference, name_of(wave.doodson)
        for factor in (1, -1, 0.1, -0.1):
            # Other Love numbers may scale a wave by tenths of a per cent, but only rounding turns it.
            rounding = 2e-5 / abs(reference * factor)
            if abs((ratio / factor).real - 1) > 0.008 + rounding or abs((ratio / factor).imag) > 2e-4 + rounding:
                continue
            faults = found[wave.doodson] = ["unit"] * (abs(factor) < 1)
            if factor < 0 and name in ("Sa", "P1", "Om1", "Om2"):
                faults.append("equilibrium" if name.startswith("Om") else "sign")
            if wave.max_degree >= 9 and name in _DEGREE_9:
                excess = abs(_prograde(model, row, 9) / factor) / _DEGREE_9[name]
                faults += ["degree 9"] * (abs(excess * (1 + _K9) - 1) < 0.03)
    return found


def find(model: TideModel) -> list[Erratum]:
    faults = _recognised(model)
    found = [Erratum(kind, tuple(line for line in faults if kind in faults[line])) for kind in _FAULTS]
    return [erratum for erratum in found if erratum.waves]


def repaired(model: TideModel) -> TideModel:
    """The model without its known errata. Each correction is an edit in its provenance."""
    errata = find(model)
    if errata and any(edit.startswith("expanded") for edit in model.provenance.edits):
        raise TideError(
            "the errata have spread into the expanded minor lines, and cannot be repaired there\n"
            "  Convert the original file again, with --repair --expand."
        )
    if errata and (others := [describe(line) for line in model.doodsons if line not in _recognised(model)]):
        warn(f"{listed(others)}: not recognised as waves of FES2004, so left as they are")
    for erratum in errata:
        model = erratum.mend(model)
    return model

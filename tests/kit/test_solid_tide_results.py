"""conform check on solid Earth tides as simple programs have them: step 1 of eq. 6.6 and 6.7, written out here."""

import math

import erfa
import numpy as np
import pytest
from plain import sky
from plain.potential import RADIUS
from plain.program import write
from scipy.special import lpmv
from support import YEARS

import conformance

pytestmark = pytest.mark.slow

MASSES = 332_946.0487, 0.0123000371  # of the Sun and the Moon, over the Earth's
# Table 6.3, anelastic. The degree 4 is forced by degree 2.
TABLE = {(2, 0): 0.30190, (2, 1): 0.29830 - 0.00144j, (2, 2): 0.30102 - 0.00130j}
TABLE |= {(3, 0): 0.093, (3, 1): 0.093, (3, 2): 0.093, (3, 3): 0.094}
TABLE |= {(4, 0): -0.00089, (4, 1): -0.00080, (4, 2): -0.00057}
ONE_NUMBER = {(2, m): 0.3 for m in range(3)}


def step_1(love=TABLE, bodies=sky.accurate, rotation=sky.to_earth):
    field = np.zeros((len(YEARS), 5, 5), complex)
    for body, mass in zip(bodies(YEARS), MASSES, strict=True):
        longitude, latitude, distance = erfa.p2s(erfa.rxp(rotation(YEARS), body))
        for (degree, m), k in love.items():
            n = 2 if degree == 4 else degree
            norm = math.sqrt((1 + (m > 0)) * (2 * n + 1) * math.factorial(n - m) / math.factorial(n + m))
            harmonic = (-1) ** m * norm * lpmv(m, n, np.sin(latitude)) * np.exp(-1j * m * longitude)
            field[:, degree, m] += k / (2 * n + 1) * mass * (RADIUS / distance) ** (n + 1) * harmonic
    return field.real, -field.imag


def with_tt_for_ut1(times):
    tt = sky.dates(times)[0]
    return erfa.c2t00b(*tt, *tt, 0.0, 0.0)


@pytest.mark.parametrize(
    ("ways", "further"),
    [
        ({}, set()),
        ({"love": ONE_NUMBER}, {"truncation"}),
        ({"love": ONE_NUMBER, "bodies": sky.series}, {"truncation"}),
        ({"love": {term: np.conj(k) for term, k in TABLE.items()}}, {"lag-reversed"}),
        ({"bodies": sky.series, "rotation": sky.by_sidereal_time}, {"frame"}),
        ({"love": ONE_NUMBER, "bodies": sky.series, "rotation": sky.by_sidereal_time}, {"truncation", "frame"}),
        ({"bodies": sky.series, "rotation": with_tt_for_ut1}, {"time-scale"}),
    ],
)
def test_each_simplification_gets_its_name_and_no_other(tmp_path, ways, further):
    write(tmp_path / "result.csv", YEARS, *step_1(**ways))
    report = conformance.check(None, tmp_path / "result.csv", add="solid-earth")
    assert report.ids() == {"step-2-missing", *further}, str(report)
    assert ("other-ephemeris" in report.ids("note")) == ("bodies" in ways)

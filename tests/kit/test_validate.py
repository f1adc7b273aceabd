"""validate, and the repair of the known errata."""

from dataclasses import replace

import numpy as np
import pytest
from support import FIXTURES, edited

import conformance
import tideformats
from tideformats.arrays import sum_by_degree

FIRST, SECOND = "stokes/fes2004_Cnm-Snm.first-edition.dat", "stokes/fes2004_Cnm-Snm.dat"
OMEGAS = ["055.565", "055.575"]


def errata(outcome):
    found = [finding for finding in outcome.json["findings"] if finding["id"] == "known-erratum"]
    return {
        next(word for word in ("1e-12", "wrong sign", "equilibrium", "k'_9") if word in f["message"]): f["waves"]
        for f in found
    }


def test_every_erratum_is_found(data, cli):
    first, second, heights = (
        cli("validate --json", data / n, status=1) for n in (FIRST, SECOND, "heights/fes2004-7x7.dat")
    )
    assert errata(first).keys() == {"1e-12", "wrong sign", "k'_9"}
    assert errata(first)["wrong sign"] == ["056.554", "163.555"]
    assert first.ids() == {"known-erratum", "unit-magnitude", "admittance-outlier"}
    assert errata(second).keys() == {"equilibrium", "k'_9"}
    assert errata(second)["equilibrium"] == errata(heights)["equilibrium"] == OMEGAS
    assert second.ids() == heights.ids() == {"known-erratum", "equilibrium-sign"}


@pytest.mark.parametrize("format", ["fes-heights", "schwiderski", "icgem-matrix", "csr"])
def test_errata_are_recognised_when_truncated_and_converted(data, cli, format):
    assert "known erratum" in cli("convert", data / FIRST, "out --max-degree 10 --to", format).err
    assert errata(cli("validate out --json", status=1)).keys() == {"1e-12", "wrong sign", "k'_9"}


@pytest.mark.parametrize(
    "name",
    [
        "stokes/fes2014b-degree3.potential",
        "stokes/eot11a-degree3.potential",
        "icgem-matrix/TiME22_ATM",
        "../tables/schwiderski-table-8.2.txt",
        "../tables/bode-biancale-2003-atmosphere.dat",
        "heights/fes2004-with-S1.dat",
        "aod1b",
    ],
)
def test_sound_models_get_no_error(data, cli, name):
    assert not cli("validate --json", data / name).ids()


def test_repaired_editions_agree_with_each_other_and_with_the_heights(data, cli, tmp_path, fes_heights):
    repaired = []
    for name, edits in ((FIRST, 3), (SECOND, 2)):
        cli("convert", data / name, "out.dat --to iers-stokes --repair --force")
        assert not cli("validate out.dat --json").json["findings"]
        repaired.append(tideformats.read(tmp_path / "out.dat"))
        assert sum(edit.startswith("repaired") for edit in repaired[-1].provenance.edits) == edits
    for other in (repaired[1], fes_heights.select(repaired[0].doodsons)):
        change, size = (
            sum_by_degree(np.sum(v**2, axis=(0, 1, 2)))[2:]
            for v in (repaired[0].coefficients - other.coefficients, other.coefficients)
        )
        assert np.sqrt(change / size).max() < 0.003


def test_an_expanded_model_is_not_half_repaired(data, cli):
    cli("convert", data / FIRST, "out.nc --to netcdf --max-degree 4 --admittance iers2010 --expand")
    assert "original file" in cli("convert out.nc again.nc --to netcdf --repair", status=2).err


@pytest.mark.parametrize(
    ("wave", "factor", "id", "severity"),
    [
        (None, 100, "unit-magnitude", "error"),
        (None, 0.1, "unit-magnitude", "error"),
        ("Mf", -1, "equilibrium-sign", "error"),
        ("Ssa", -1, "equilibrium-sign", "warning"),
        ("K1", -1, "admittance-outlier", "error"),
        ("O1", 1j, "admittance-outlier", "error"),
        ("M2", -1j, "admittance-outlier", "error"),
        ("S2", 1j, None, None),
    ],
)
def test_a_spoilt_wave(wave, factor, id, severity):
    model = tideformats.read("builtin:schwiderski")
    phasors = model.phasors()
    phasors[model.index(wave) if wave else slice(None)] *= factor
    report = conformance.validate(
        replace(model, coefficients=np.stack([phasors.real, -phasors.imag], axis=1)), orbit="gps"
    )
    assert [(finding.id, finding.severity) for finding in report.findings] == [(id, severity)] * bool(id)
    for finding in report.findings:
        assert finding.orbit_mm > 0
        assert not wave or finding.waves == (model.doodsons[model.index(wave)],)


@pytest.mark.parametrize(
    ("old", "new", "id", "severity"),
    [
        ("(3,3)", "(9,9)", "incomplete", "warning"),
        ("Om1", "Om2", "ambiguous-wave", "error"),
        (" 0.0000   0.000", " 0.0100   0.000", "redundant-columns", "error"),
    ],
)
def test_a_structural_fault(cli, tmp_path, old, new, id, severity):
    assert id not in cli("validate --json", FIXTURES / "heights.dat", status=None).ids(severity)
    assert id in cli("validate --json", edited(FIXTURES / "heights.dat", tmp_path, old, new), status=None).ids(severity)

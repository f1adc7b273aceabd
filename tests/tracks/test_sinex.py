"""SINEX. In the fixture, EQUA moves east by 5 cm a year and jumps north by a metre in 2010."""

import numpy as np
import pytest
from support import FIXTURES

import synthesis
from tideformats import InputError, TideError, TideWarning
from tideformats.formats.sites.files import read_stations

PATH = FIXTURES / "sites-sinex.snx"
SLRF = "tracking/SLRF2014_POS+VEL_2030.0_200428.snx"


@pytest.mark.parametrize(
    ("epoch", "years", "jump"),
    [("2018-01-01", 8, 1), ("2002-01-01", -8, 0), ("1990-01-01", -20, 0), ("2030-01-01", 20, 1), (None, 0, 1)],
)
def test_the_solution_of_an_epoch_is_moved_along_its_velocity(epoch, years, jump):
    position = read_stations(PATH).position("EQUA", epoch and np.datetime64(epoch))
    np.testing.assert_allclose(position, [6378237, 0.05 * years, jump], rtol=0, atol=1e-9)
    site = synthesis.read_sites(PATH, epoch)[0]
    assert (site.name, site.lon, site.height) == (
        "EQUA",
        pytest.approx(np.degrees(0.05 * years / 6378237)),
        pytest.approx(100),
    )


def test_the_eccentricity_of_an_epoch():
    stations = read_stations(PATH)
    assert stations.eccentricity("EQUA", np.datetime64("2005")).offset.tolist() == [1.5, 0, 0]
    assert stations.eccentricity("EQUA", np.datetime64("2025")).offset.tolist() == [2.5, -0.01, 0.02]
    with pytest.raises(TideError, match="no eccentricity of the station WTZR"):
        stations.eccentricity("WTZR", np.datetime64("2005"))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("%ENDSNX\n", "", "cut short"),
        ("-SOLUTION/ESTIMATE\n", "", "SOLUTION/ESTIMATE is not closed"),
        ("+SOLUTION/ESTIMATE\n", "", "closes a block that is not open"),
        (" STAZ   WTZR", " XPO    WTZR", "snx:33: the station WTZR lacks STAZ"),
        (" VELY   WTZR", " XPO    WTZR", "lacks VELY"),
        ("m/y ", "mm/y", "snx:24: VELX is in 'mm/y'"),
        ("4.80156830000000E+06", "4.80156830000000E+03", "far from the Earth's surface"),
        ("4.80156830000000E+06", "nan", "not a finite number"),
        ("STAY   WTZR  A    1 10:001", "STAY   WTZR  A    1 11:001", "different epochs"),
        ("09:365:86399 05", "09:400:86399 05", "snx:15: '09:400:86399' is no epoch"),
        ("STAX   EQUA  A    2 10:001", "STAX   EQUA  A    1 12:001", "duplicates line 21"),
    ],
)
def test_damage_is_named(tmp_path, old, new, said):
    assert old in PATH.read_text()
    (tmp_path / "sites.snx").write_text(PATH.read_text().replace(old, new))
    with pytest.raises(InputError, match=said):
        synthesis.read_sites(tmp_path / "sites.snx")


def test_a_published_frame_agrees_with_its_own_rough_coordinates(data):
    sites = {site.name: site for site in synthesis.read_sites(data / SLRF)}
    assert len(sites) == 179
    assert sites["7090"][1:] == pytest.approx((115 + 20 / 60 + 48.2 / 3600, -29 - 2 / 60 - 47.3 / 3600), abs=1e-4)
    with pytest.warns(TideWarning):
        rough = {site.name: site for site in synthesis.read_sites(data / "tracking/ecc_une.snx")}
    for code in ("7080", "7090", "7403", "7825", "8834"):
        assert rough[code][1:] == pytest.approx(sites[code][1:], abs=1e-3)


@pytest.mark.parametrize("south", [" -0 30  0.0", "  0-30  0.0", " -0-30 -0.0"])
def test_a_list_of_stations_with_no_solution(tmp_path, south):
    head = PATH.read_text().partition("+SOLUTION/EPOCHS")[0]
    (tmp_path / "igs.snx").write_text(head.replace("  0  0  0.0   0  0  0.0", f"270 15   .0 {south}") + "%ENDSNX\n")
    with pytest.warns(TideWarning, match="approximate ones of its block SITE/ID"):
        first, second = synthesis.read_sites(tmp_path / "igs.snx")
    assert (*first, first.height) == ("EQUA", -89.75, -0.5, 100)
    assert second[1:] == pytest.approx((12.8789, 49.1442), abs=1e-4)


def test_the_epoch_may_name_its_scale():
    assert synthesis.read_sites(PATH, "2018-01-01T00:00 TT") == synthesis.read_sites(PATH, "2018-01-01")


@pytest.mark.slow
def test_orekit_reads_the_same_stations(data, orekit):
    java = orekit.java()

    def theirs(name):
        parser = java.files.sinex.SinexParser(java.time.TimeScalesFactory.getTimeScales())
        return parser.parse([java.data.DataSource(str(data / name))]).getStations()

    ours, stations = read_stations(data / SLRF), theirs(SLRF)
    for code in ours.codes:  # Orekit keeps the last solution of the file.
        last = [solution for solution in ours.solutions if solution.code == code][-1]
        np.testing.assert_allclose(last.position, stations.get(code).getPosition().toArray(), rtol=0, atol=1e-8)
        velocity = np.array(stations.get(code).getVelocity().toArray()) * 365.25 * 86_400
        np.testing.assert_allclose(last.velocity, velocity, rtol=0, atol=1e-12)
    date = java.time.AbsoluteDate(2016, 2, 14, java.time.TimeScalesFactory.getUTC())
    ours, stations = read_stations(data / "tracking/ecc_une.snx"), theirs("tracking/ecc_une.snx")
    for code in ("7090", "7119", "7825", "7941"):
        expected = list(stations.get(code).getEccentricities(date).toArray())
        assert ours.eccentricity(code, np.datetime64("2016-02-14")).offset.tolist() == expected

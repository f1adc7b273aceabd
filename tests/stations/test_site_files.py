"""BLQ, HARPOS and geocentre files: their layouts, their names, and damage to them."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
from support import FIXTURES, edited, hours, random_model

import synthesis
import tideformats
from synthesis import Epochs, Site, read_loading, site_loading, write_blq, write_harpos
from tideformats import Doodson, InputError, TideWarning
from tideformats.formats.station_tides.arguments import degrees_at_j2000

CASES, DAY = Path(__file__).parent / "cases", "--start 2009-06-25 --end 2009-06-25"
TIMES = hours("2009-01-01", 200, 7.0)
ROWS = {"up": "1.0 2.0", "NS": "3.0 4.0", "EW": "5.0 6.0"}


def table(tmp_path, header, order=("up", "EW", "NS"), unit=1e-3):
    """M2 and O1 of 1 to 6 mm, at a lag of 30 degrees."""
    amplitudes = [" ".join(f"{float(v) * unit:.6f}" for v in ROWS[row].split()) for row in order]
    lines = [*(f"$$ {line}" for line in ["COLUMN ORDER: M2 O1", *header]), " 7090", *amplitudes, *["30.0 30.0"] * 3]
    (tmp_path / "in.blq").write_text("\n".join(lines) + "\n")
    return tmp_path / "in.blq"


def row_order(*labels, unit="m"):
    return ["ROW ORDER:", f"AMPLITUDES ({unit})", *labels, "PHASES (degrees)", *labels]


@pytest.mark.parametrize(
    ("header", "order", "unit", "signs"),
    [
        ([], ("up", "EW", "NS"), 1e-3, (1, -1, -1)),
        (row_order("RADIAL", "TANGENTL NS", "TANGENTL EW"), ("up", "NS", "EW"), 1e-3, (1, -1, -1)),
        (row_order("E-W", "N-S", "vertical", unit="mm"), ("EW", "NS", "up"), 1, (1, -1, -1)),
        (row_order("UP", "NORTH", "EAST", unit="cm"), ("up", "NS", "EW"), 0.1, (1, 1, 1)),
        (["Displacement is defined positive up, north", "and west."], ("up", "EW", "NS"), 1e-3, (1, 1, -1)),
        (["Longitude is positive east."], ("up", "EW", "NS"), 1e-3, (1, -1, -1)),
    ],
)
def test_the_header_says_what_the_rows_are(tmp_path, header, order, unit, signs):
    tides = read_loading(table(tmp_path, header, order, unit))
    lag = np.radians(30)
    m2 = np.outer([np.cos(lag), np.sin(lag)], [1e-3, 3e-3, 5e-3]) * signs
    o1 = np.outer([-np.sin(lag), np.cos(lag)], [2e-3, 4e-3, 6e-3]) * signs  # cos(theta - 90 - G)
    assert tides.sites[0].name == "7090"
    assert tides.coefficients[0] == pytest.approx(np.array([m2, o1]), abs=1e-12)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (["COLUMN ORDER: O1 M2"], "in.blq:2: the columns differ from those of line 1"),
        (["COLUMN ORDER: M2 X9"], "in.blq:2: unknown wave 'X9'"),
        (row_order("RADIAL", "TANGENTL NS"), "in.blq:2: the row order does not name"),
        (row_order("RADIAL", "NS", "EW", unit="inch"), "in.blq:3: unknown unit 'inch'"),
        ([*row_order("UP", "NORTH", "EAST"), "Displacement is positive up, south and west."], "opposite directions"),
    ],
)
def test_a_header_that_cannot_be_followed(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        read_loading(table(tmp_path, header))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("loading-air.blq", "S1  S2", "S1  S2  S3", ": no rows of 3 numbers"),
        ("loading-air.blq", "S1  S2", "S2  S2", r":3: S2 \(273.555\) has two columns"),
        ("loading-air.blq", ".000091 .000024", ".000091", ":30: 1 fields, where a site has six rows of 2"),
        ("loading-air.blq", ".000091", "91.0", ":30: these are no amplitudes"),
        ("loading-air.blq", "-93.071", "nan", ":33: .*'nan'"),
        ("loading-air.blq", "  .000091 .000024\n", "", ":34: 1 fields, where a site has six rows"),
        ("geocentre.cmc", "  3.1246E-05", "", ":2: a row needs"),
        ("geocentre.cmc", "3.1246E-05", "3.1246E-05 1.0E-05", ":2: this row has more than six"),
        ("geocentre.cmc", "3.9327E-06", "3.9327E+00", ":3: these are no motions"),
        ("geocentre.cmc", "S2  ", "S1  ", ":3: S1 .* stands twice"),
        ("geocentre.cmc", "S2  ", "X2  ", ":3: a row needs"),
        ("geocentre.cmc", "Ssa ", "MODEL B\nSsa ", ": the waves of B are not those of the first"),
        ("sites.hps", "3.982127698995D-07", "3.982127698995D+07", ":3: this is no phase, frequency"),
    ],
)
def test_damage_is_named_with_its_line(tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=name + message):
        read_loading(edited(FIXTURES / name, tmp_path, old, new))


@pytest.mark.parametrize("name", ["loading-air.blq", "geocentre.cmc"])
def test_a_file_cut_within_a_number(tmp_path, name):
    (tmp_path / name).write_text((FIXTURES / name).read_text().removesuffix("$$ END TABLE\n")[:-3])
    with pytest.raises(InputError, match="cut short"):
        read_loading(tmp_path / name)


def amplitude_and_lag(tides, wave):
    line = tideformats.Wave(wave, 0).doodson
    cos, sin = tides.coefficients[0, tides.waves.index(line), :, 0]
    return np.hypot(cos, sin), (np.degrees(np.arctan2(sin, cos)) + tideformats.Options().bias(line)) % 360


def test_the_54_waves_of_nao(data):
    tides = read_loading(data / "blq/nao99b_54_waves.list")
    assert amplitude_and_lag(tides, "M2") == pytest.approx((0.006974, 288.409))
    assert amplitude_and_lag(tides, "K1") == pytest.approx((0.002352, 302.850))
    assert tides.sites[0][1:] == (6.9206, 43.7547)


def test_each_primed_wave_of_nao_is_the_satellite_that_its_size_shows(data):
    tides, potential = read_loading(data / "blq/nao99b_54_waves.list"), tideformats.read_catalogue()
    satellites = [wave for wave in tides.waves if wave.node]
    assert len(satellites) == 15
    for wave in satellites:
        main = wave._replace(node=0)
        expected = tides.coefficients[0, tides.waves.index(main), :, 0] * potential.amplitude(wave)
        found = tides.coefficients[0, tides.waves.index(wave), :, 0]
        assert np.hypot(*(found - expected / potential.amplitude(main))) < 0.1 * np.hypot(*found) + 1e-6


def test_54_waves_give_the_series_that_eleven_give_with_the_spline(data, tmp_path):
    tides = read_loading(data / "blq/nao99b_54_waves.list")
    write_blq(tides, tmp_path / "all.blq")
    assert read_loading(tmp_path / "all.blq").coefficients == pytest.approx(tides.coefficients, abs=1e-12)
    write_blq(tides, tmp_path / "eleven.blq", waves="M2 S2 N2 K2 K1 O1 P1 Q1 Mf Mm Ssa")
    difference = read_loading(tmp_path / "eleven.blq").displacement(TIMES) - tides.displacement(TIMES)
    assert 0 < difference.std() < 0.05 * tides.displacement(TIMES).std()  # Eta2 and OO1 lie beyond the pivots.


def test_the_eleven_in_another_order_are_written_in_the_usual_one(tmp_path):
    usual = read_loading(FIXTURES / "sites.blq")
    write_blq(usual, tmp_path / "turned.blq", waves=usual.waves[::-1])
    assert read_loading(tmp_path / "turned.blq").waves == usual.waves[::-1]
    write_blq(read_loading(tmp_path / "turned.blq"), tmp_path / "again.blq")
    assert read_loading(tmp_path / "again.blq").coefficients == pytest.approx(usual.coefficients, abs=1e-12)


def test_any_waves_and_rows_come_back(tmp_path):
    tides = site_loading(random_model(["M4", "164.556", "M2", "056.555", "O1"], 3), Site("7090", 115, -29))
    write_blq(tides, tmp_path / "out.blq", waves="all", rows="north,down,west")
    again = read_loading(tmp_path / "out.blq")
    assert again.waves == tides.waves
    assert again.coefficients == pytest.approx(tides.coefficients, abs=0.6e-6)


def test_the_oceans_s1_and_s2_alone_are_not_taken_for_the_airs(tmp_path):
    model = random_model(["164.555", "S2", "M2"], 2)
    for write, tides in (
        (write_blq, site_loading(model, Site("A", 1, 2))),
        (synthesis.write_cmc, synthesis.geocentre(model)),
    ):
        write(tides, tmp_path / "out", force=True, waves="S1,S2")
        assert read_loading(tmp_path / "out").coefficients == pytest.approx(tides.coefficients[:, :2], abs=1e-6)


def test_the_arguments_at_j2000():
    ours = [degrees_at_j2000(Doodson(*row)) for row in np.eye(6, dtype=int)]
    assert ours == pytest.approx(np.degrees(Epochs("2000-01-01T12:00", "tt").arguments[0]) % 360, abs=1e-4)


def test_harpos_becomes_blq(data, cli, tmp_path):
    path = data / "harpos/2007b_oclo.hps"
    assert "no place for paw, pcw" in cli("loading", path, "--site WETTZELL --waves all -o out.blq").err
    found = read_loading(tmp_path / "out.blq").displacement(TIMES, minor_lines=False)
    tides = read_loading(path).select("WETTZELL")
    tides.coefficients[:, [wave.name in ("paw", "pcw") for wave in tides.waves]] = 0
    assert np.abs(found - tides.displacement(TIMES)).max() < 0.01e-3


def test_a_choice_about_minor_lines_is_said_once(cli, tmp_path):
    write_harpos(site_loading("builtin:schwiderski", FIXTURES / "sites.csv"), tmp_path / "main.hps")
    model = ["builtin:schwiderski", "--sites", FIXTURES / "sites.csv"]
    for words, said in ((model, "without"), (["main.hps"], "without"), ([FIXTURES / "sites.blq"], "HARDISP")):
        (line,) = [line for line in cli("loading", words, DAY).err.splitlines() if "minor" in line]
        assert said in line
        assert "minor" not in cli("loading", words, DAY, "--admittance none").err
    assert "minor" not in cli("loading", model, "-o out.blq").err


def test_the_spline_makes_a_model_agree_with_its_blq_file():
    table = read_loading(FIXTURES / "sites.blq")
    found = site_loading("builtin:schwiderski", table.sites, admittance="spline").displacement(TIMES)
    assert np.abs(found - table.displacement(TIMES)).max() < 0.06e-3


def test_the_geocentre_files_of_onsala_and_gamit(data, cli, tmp_path):
    single, several = (read_loading(data / "geocentre" / name) for name in ("FES2004.cmc", "otlcmc.dat"))
    x_y_z = [[-1.3724e-3, 1.1479e-3, -1.2661e-3], [8.2077e-4, 2.3005e-4, -1.4298e-3]]
    assert single.coefficients[0, 0] == pytest.approx(np.array(x_y_z))
    assert [site.name for site in several.sites] == ["FES2004", "NAO99b", "CSR4", "TPX7", "GOT00"]
    assert np.array_equal(several.select("fes2004").coefficients, single.coefficients)
    assert list(cli("loading", data / "geocentre/FES2004.cmc", DAY).table) == ["epoch", "name", "x", "y", "z"]
    cli("loading", data / "geocentre/otlcmc.dat", "--geocentre -o again.cmc")
    assert read_loading(tmp_path / "again.cmc").coefficients == pytest.approx(several.coefficients, abs=1e-15)


NAMES = ["上海", "武汉", "MÅR6", "MÖR6", "MAR6", "$$A", "#1", "1 2 3 4", "1.5", "Pier #1", "Pier #2", "Ny-Ålesund 1"]


@pytest.mark.parametrize(("write", "name"), [(write_blq, "out.blq"), (write_harpos, "out.hps")])
def test_names_stay_distinct_and_each_change_is_told(tmp_path, write, name):
    sites = [Site(label, 10 * i, 5 * i, 100.5 * i) for i, label in enumerate([*NAMES, "Ny-Ålesund 2"])]
    tides = site_loading("builtin:schwiderski", sites)
    with pytest.warns(TideWarning) as caught:
        write(tides, tmp_path / name)
    again, told = read_loading(tmp_path / name), "\n".join(str(warning.message) for warning in caught)
    assert len({site.name.lower() for site in again.sites}) == len(sites)
    assert again.sites[4].name == "MAR6"
    for old, new in zip(sites, again.sites, strict=True):
        assert (f"{old.name!r} is written as {new.name!r}" in told) == (old.name != new.name)
        assert (new.lon, new.lat, new.height) == pytest.approx((old.lon, old.lat, old.height), abs=1e-3)


def test_the_names_of_the_case_file(cli, tmp_path):
    assert cli("loading builtin:schwiderski -o n.blq --sites", CASES / "names.csv").err.count("is written as") == 3
    assert [site.name for site in read_loading(tmp_path / "n.blq").sites] == ["Ny-Alesund", "SITE", "SITE_2"]


def test_no_name_becomes_a_formula(cli, tmp_path):
    names = ["=cmd()", "@SUM(1)", "+A1", "-A1", 'a "b", 5%', "上海"]
    with (tmp_path / "sites.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([["name", "lon", "lat"], *([name, 1, 2] for name in names)])
    outcome = cli("loading builtin:bode-biancale --sites sites.csv", DAY)
    written = [row["name"] for row in csv.DictReader(io.StringIO(outcome.out))]
    assert written == [*(f"'{name}" for name in names[:4]), *names[4:]]
    assert outcome.err.count("takes it for a formula") == 4


@pytest.mark.parametrize("frame", ["CE", "CM", "CF"])
@pytest.mark.parametrize(("write", "name"), [(write_blq, "out.blq"), (write_harpos, "out.hps")])
def test_the_frame_comes_back(tmp_path, write, name, frame):
    write(synthesis.site_loading("builtin:bode-biancale", Site("A", 1, 2), frame), tmp_path / name)
    assert read_loading(tmp_path / name).frame == frame

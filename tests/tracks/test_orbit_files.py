"""SP3, CPF and GEORB files. The fixtures hold one circle, whose closed form gives the expected values."""

import gzip
import re
import warnings

import numpy as np
import pytest
from support import FIXTURES

import synthesis
from tideformats import InputError, TideWarning
from tideformats.formats.orbits.files import read_trajectory, satellites_of

SP3, CPF, GEORB = ((FIXTURES / name).read_text() for name in ("orbit.sp3", "orbit.cpf", "orbit-georb.orb"))
SECONDS = 900 * np.arange(4)
TIMES = np.datetime64("2008-07-23", "ns") + SECONDS.astype("timedelta64[s]")
RADIUS, RATE, TILT = 26_560e3, 1.4585e-4, np.radians(55)
ALONG, ACROSS = np.array([1, 0, 0]), np.array([0, np.cos(TILT), np.sin(TILT)])
ANGLES = (RATE * SECONDS + 0.3)[:, None]
POSITIONS = RADIUS * (np.cos(ANGLES) * ALONG + np.sin(ANGLES) * ACROSS)
VELOCITIES = RADIUS * RATE * (np.cos(ANGLES) * ACROSS - np.sin(ANGLES) * ALONG)
PUBLISHED_SP3 = [
    "SW_OPER_SP3ACOM_2_L47_2022001_3h.sp3",
    "asi.orb.etalon2.171209.v70.sp3",
    "grgja203.b08243.e08247.D_S.sp3",
    "ilrsa.orb.lageos2.160319.v35.sp3",
    "nsgf.orb.ajisai.211220.v00.sp3",
]


@pytest.fixture
def read(tmp_path):
    """Any warning fails a test that does not expect it."""

    def read(content, **options):
        (tmp_path / "orbit").write_bytes(content.encode() if isinstance(content, str) else content)
        if isinstance(content, str) and content.startswith("#"):
            options = {"satellite": "G05"} | options
        return read_trajectory(tmp_path / "orbit", **options)

    with warnings.catch_warnings(action="error"):
        yield read


def assert_is_the_circle(orbit):
    np.testing.assert_allclose(orbit.positions, POSITIONS, rtol=0, atol=6e-4)
    np.testing.assert_allclose(orbit.velocities, VELOCITIES, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("text", "scale", "shift"), [(SP3, "gps", 0), (CPF, "utc", 0), (GEORB, "tt", 51_184)], ids=["sp3", "cpf", "georb"]
)
def test_each_format_in_its_own_scale(read, text, scale, shift):
    orbit = read(text)
    assert_is_the_circle(orbit)
    assert orbit.scale == scale
    np.testing.assert_array_equal(orbit.times, TIMES + np.timedelta64(shift, "ms"))
    with pytest.raises(InputError, match=f"the epochs are in {scale.upper()}, but the scale is given as tai"):
        read(text, scale="tai")


def test_gzip_and_windows_line_ends(read):
    assert_is_the_circle(read(gzip.compress(SP3.replace("\n", "\r\n").encode()), satellite="g5"))


def test_unix_compress_is_named_and_not_called_damage(read):
    with pytest.raises(InputError, match=r"packed with Unix compress \(.Z\)\n  Unpack it first, with: gzip -d"):
        read(b"\x1f\x9d\x90#\xc8\x00\x91\x01")


def test_the_flags(read):
    orbit = read(SP3)
    assert orbit.manoeuvres.tolist() == [False, False, True, False]
    assert orbit.predicted.tolist() == [False, False, False, True]


def test_several_satellites_need_a_choice(read, cli):
    assert satellites_of(FIXTURES / "orbit.sp3") == ["G05", "E11"]
    with pytest.raises(InputError, match=r"no satellite G06\n.*G05, E11"):
        read(SP3, satellite="G06")
    command = "synth builtin:schwiderski --quantity potential --track"
    assert "--satellite" in cli(command, FIXTURES / "orbit.sp3", status=2).err
    assert len(cli(command, FIXTURES / "orbit.sp3", "--satellite E11").table) == 3


@pytest.mark.parametrize(
    "missing", ["PE11      0.000000      0.000000      0.000000", "PE11" + " 999999.999999" * 3, "/*"]
)
def test_a_missing_position_is_left_out_with_a_warning(read, missing):
    with pytest.warns(TideWarning, match="E11 is missing at 1 of 4 epochs.*00:15:00"):
        orbit = read(re.sub("PE11 +-?0.000000.*", missing, SP3), satellite="E11")
    np.testing.assert_array_equal(orbit.times, TIMES[[0, 2, 3]])


@pytest.mark.parametrize("version", "ab")
def test_the_first_versions_are_in_gps_time(read, version):
    text = SP3.replace("#d", f"#{version}").replace("%c M  cc GPS", "%c cc cc ccc")
    orbit = read(re.sub("(?m)^([PV])G05", r"\1  5", text) if version == "a" else text)
    assert_is_the_circle(orbit)
    assert orbit.scale == "gps"


@pytest.mark.parametrize(
    ("system", "tai_ahead", "said"),
    [
        *((system, 19, None) for system in ("GPS", "GAL", "QZS", "IRN")),
        ("TAI", 0, None),
        ("UTC", 33, None),
        ("GLO", 33, "Moscow"),
        ("BDT", 33, "BeiDou"),
        ("ccc", 19, "GPS time is assumed"),
    ],
)
def test_every_time_system(read, system, tai_ahead, said):
    """The offsets are those of RINEX 3.04, Table 21, in 2008."""
    with pytest.warns(TideWarning, match=said) if said else warnings.catch_warnings():
        orbit = read(SP3.replace("cc GPS", f"cc {system}"))
    tai = synthesis.Epochs(orbit.times, orbit.scale).tai
    assert (tai - TIMES.view(np.int64) == tai_ahead * 10**9).all()


@pytest.mark.parametrize("midnight", ["2008  8  1 24  0", "2008  7 31 24  0", "2008  7 31 23 60", "2008  8  0 24  0"])
def test_the_odd_epochs_of_published_laser_orbits(read, midnight):
    epochs = iter(["2008  7 31 23 30", "2008  7 31 23 45", midnight, "2008  8  1  0 15"])
    orbit = read(re.sub(r"(?m)^\*  .{16}", lambda _: f"*  {next(epochs)}", SP3))
    np.testing.assert_array_equal(orbit.times, TIMES - TIMES[2] + np.datetime64("2008-08-01"))


def test_numbers_that_touch_or_stray_from_their_columns(read):
    assert_is_the_circle(read(re.sub("(?m)^([PV].*)", lambda line: " ".join(line[0].split()), SP3)))
    wide = re.sub("(?m)^PG05.{42}", "PG05" + "-25000.1234567" * 3, SP3)
    assert read(wide).positions[0].tolist() == [-25000123.4567] * 3


def test_velocities_in_metres_a_second_are_recognised(read):
    def tenth(record):
        return "VG05" + "".join(f"{float(record[1][i : i + 14]) / 10:14.6f}" for i in (0, 14, 28))

    assert_is_the_circle(read(re.sub("(?m)^VG05(.{42})", tenth, SP3)))


def test_a_leap_second(read):
    sp3 = SP3.replace("cc GPS", "cc UTC").replace("2008  7 23  0 45  0.", "2008 12 31 23 59 60.")
    for text in (sp3, CPF.replace("54670   2700.", "54831  86400.")):
        assert synthesis.Epochs(read(text).times).tai[-1] == np.datetime64("2009-01-01T00:00:33", "ns").astype(np.int64)


@pytest.mark.parametrize(
    "text",
    [SP3.replace("IGS14", "J2000"), CPF.replace("1 1  0 0 0", "1 1  2 0 0"), GEORB.replace("ITRF", "ICRF")],
    ids=["sp3", "cpf", "georb"],
)
def test_an_inertial_orbit_is_never_taken_as_earth_fixed(read, text):
    with pytest.raises(InputError, match="inertial frame"):
        read(text)
    assert read(text, frame=None).frame == "gcrs"


DAMAGE = [
    (SP3, "cc GPS", "cc XYZ", "orbit:13: unknown time system"),
    (SP3, "*  2008  7 23  0 15  0.00000000\n", "", "orbit:28: G05 has a record at this epoch already"),
    (SP3, "0 30  0.0", "0 15  0.0", "orbit:33: this epoch is not later"),
    (SP3, "2008  7 23  0 30", "2008  2 30  0 30", "orbit:33: the month has no such day"),
    (SP3, "PG05  25373.7", "PG05  25373.x", "orbit:24: the record needs x, y and z"),
    (SP3, "EOF\n", "EOF\n" + SP3, "goes on after EOF"),
    (SP3, "VE11", "XE11", "orbit:27: this is no epoch, position or velocity"),
    (CPF, "10 0 54670    900", "10 1 54670    900", "orbit:7: this is one leg of a light path"),
    (CPF, "    900.000000  0", "    900.000000", "orbit:7: a record 10 has 8 fields"),
    (CPF, "   2700.", "  90000.", "orbit:11: the seconds of the day"),
    (CPF, "1 1  0 0 0", "1 1  1 0 0", "TOD, which is not read"),
    (GEORB, "Terrestrial Time", "Martian Time", "orbit:5: unknown time scale"),
    (GEORB, "X(m) Y(m) Z(m)", "a(m) e i(deg)", "orbit:6: the rows are not"),
    (GEORB, "end_of_header\n", "", "end_of_header is missing"),
]


@pytest.mark.parametrize(("text", "old", "new", "said"), DAMAGE, ids=[row[3] for row in DAMAGE])
def test_damage_is_named(read, text, old, new, said):
    assert old in text
    with pytest.raises(InputError, match=said):
        read(text.replace(old, new))


@pytest.mark.parametrize("text", [SP3, CPF], ids=["sp3", "cpf"])
def test_a_file_cut_anywhere_is_refused_or_whole(read, text):
    refused = 0
    for end in range(text.index("\n") + 4, len(text), 37):
        try:
            positions = read(text[:end]).positions
        except InputError:
            refused += 1
        else:
            np.testing.assert_allclose(positions, POSITIONS, rtol=0, atol=6e-4)
    assert refused > len(text) // 45


def test_a_count_of_epochs_that_is_out_of_date(read):
    with pytest.warns(TideWarning, match="announces 96 epochs, but the file holds 4"):
        assert_is_the_circle(read(SP3.replace("       4 ORBIT", "      96 ORBIT")))


@pytest.mark.parametrize(
    ("name", "scale", "epoch", "x"),
    [
        ("nsgf.orb.ajisai.211220.v00.sp3", "utc", "2021-12-16", -4586301.149),
        ("lageos2_cpf_160213_5441.sgf", "utc", "2016-02-13", 7049498.186),
        ("GRACE-C_59412_orbit_trf.orb", "tt", "2021-07-17T00:00:51.183999935", 5598608.81879144441),
    ],
)
def test_the_first_row_of_a_published_orbit(data, name, scale, epoch, x):
    times, positions = synthesis.read_track(data / "orbits" / name)
    assert (times.scale, times[0], positions[0, 0]) == (scale, np.datetime64(epoch), x)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [*PUBLISHED_SP3, "lageos2_cpf_160213_5441.sgf", FIXTURES / "orbit.sp3", FIXTURES / "orbit.cpf"], ids=str
)
def test_orekit_reads_the_same_orbit(data, orekit, tmp_path, name):
    import jpype

    java, text = orekit.java(), (data / "orbits" / name).read_text()
    if text.startswith("#"):  # Orekit refuses the comments, the word DORIS or the missing EOF of three of these.
        text = re.sub(r"(?m)(^%?/\*.*\n)+", "/* \n" * 4, text).replace("DORIS", "ORBIT") + "EOF\n" * ("EOF" not in text)
        inertial = java.frames.FramesFactory.getGCRF()
        parser = java.files.sp3.SP3Parser(
            3.986004415e14, 7, jpype.JProxy("java.util.function.Function", {"apply": lambda _: inertial})
        )
    else:
        parser = java.files.ilrs.CPFParser()
    (tmp_path / "orbit").write_text(text)
    satellites = parser.parse(java.data.DataSource(str(tmp_path / "orbit"))).getSatellites()
    satellite = "G05" if satellites.size() > 1 else next(iter(satellites.keySet()))
    rows = [row for segment in satellites.get(satellite).getSegments() for row in segment.getCoordinates()]
    origin = java.time.AbsoluteDate(2000, 1, 1, java.time.TimeScalesFactory.getTAI())

    times, positions = synthesis.read_track(data / "orbits" / name, satellite="G05" if satellites.size() > 1 else None)
    seconds = (synthesis.Epochs(times).tai - np.datetime64("2000", "ns").astype(np.int64)) / 1e9
    np.testing.assert_allclose(seconds, [row.getDate().durationFrom(origin) for row in rows], rtol=0, atol=1e-6)
    np.testing.assert_allclose(positions, [list(row.getPosition().toArray()) for row in rows], rtol=0, atol=1e-7)

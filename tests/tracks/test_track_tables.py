"""Tracks as people write them. Each table holds the two rows of cases/tracks/clean.csv in another way."""

import warnings
from pathlib import Path

import numpy as np
import pytest

import synthesis
from tideformats import InputError, TideWarning
from tideformats.text.columns import read_columns
from tideformats.text.lines import Text

CASES = Path(__file__).parent / "cases"
TIMES = np.array(["2008-07-23T00:00", "2008-07-23T00:10"], "datetime64[ns]")
POSITIONS = np.array([[6878136.3, 0, 0], [5419402.125, -163197.25, 4232318.5]])
ISO = ("2008-07-23T00:00:00", "2008-07-23T00:10:00")


@pytest.fixture
def read(tmp_path):
    """Any warning fails a test that does not expect it."""

    def read(text, **options):
        (tmp_path / "track.csv").write_text(text, "utf-8")
        return synthesis.read_track(tmp_path / "track.csv", **options)

    with warnings.catch_warnings(action="error"):
        yield read


def table(header, epochs=ISO, unit=1.0, after=("", ""), delimiter=","):
    rows = [
        f"{epoch},{x!r},{y!r},{z!r}{end}"
        for epoch, (x, y, z), end in zip(epochs, (POSITIONS / unit).tolist(), after, strict=True)
    ]
    return header + "\n" + "\n".join(rows).replace(",", delimiter) + "\n"


def assert_is_the_twin(found, scale=None):
    times, positions = found
    np.testing.assert_array_equal(np.asarray(times), TIMES)
    np.testing.assert_allclose(positions, POSITIONS, rtol=0, atol=1e-6)
    assert getattr(times, "scale", None) == scale


@pytest.mark.parametrize(
    "name",
    ["date_hour.csv", "date_time.csv", "ecef.csv", "itrf.csv", "jd.csv", "km_header.csv", "mjd_sec.txt", "t.csv"],
)
def test_a_case(read, name):
    assert_is_the_twin(read((CASES / "tracks" / name).read_text()))


EPOCHS = [
    ("DateTime", ISO, None),
    ("Time (ISO 8601)", ISO, None),
    ("date,hour,minute,second", ("2008-07-23,0,0,0", "2008-07-23,0,10,0.0"), None),
    ("date,time", ("2008-07-23 00:00:00,00:00:00", "2008-07-23 00:00:00,00:10:00"), None),
    ("time,date", ("0:00,23.07.2008", "0:10,23.07.2008"), None),
    ("date,time", ("7/23/2008,12:00:00 AM", "7/23/2008,12:10:00 AM"), None),
    ("date,hhmmss", ("20080723,000000", "20080723,001000"), None),
    ("date,time [s]", ("2008-07-23,0", "2008-07-23,600"), None),
    ("day,seconds_of_day", ("2008-07-23,0", "2008-07-23,600"), None),
    ("year,month,day,hour,minute,second", ("2008,7,23,0,0,0", "2008,7,23,0,10,0"), None),
    ("YYYY,MM,DD,hh,mm,ss", ("2008,07,23,00,00,00", "2008,07,23,00,10,00"), None),
    ("yr,mo,day,time", ("2008,7,23,00:00", "2008,7,23,00:10"), None),
    ("year,month,day,hour", ("2008,7,23,0", f"2008,7,23,{1 / 6}"), None),
    ("year,doy,sod", ("2008,205,0", "2008,205,600"), None),
    ("Year,Day of year", ("2008,205", f"2008,{205 + 1 / 144}"), None),
    ("GPS week,SOW", ("1489,259200", "1489,259800"), "gps"),
    ("week,dow,sod", ("1489,3,0", "1489,3,600"), "gps"),
    ("gpsWeek,gpsSeconds", ("1489,259200", "1489,259800"), "gps"),
    ("mjd,sod", ("54670,0", "54670,600"), None),
    ("MJD,fraction", ("54670,0", f"54670,{1 / 144}"), None),
    ("mjd,time", ("54670,00:00:00", "54670,00:10:00"), None),
    ("mjd_tt", ("54670", 54670 + 1 / 144), "tt"),
    ("time (MJD)", ("54670", 54670 + 1 / 144), None),
    ("Julian Date [TT]", (2454670.5, 2454670.5 + 1 / 144), "tt"),
    ("jd1,jd2", ("2454671.0,-0.5", f"2454671.0,{1 / 144 - 0.5}"), None),
    ("jd1,jd2", ("2400000.5,54670", f"2400000.5,{54670 + 1 / 144}"), None),
    ("jd,frac", ("2454670,0.5", f"2454670,{0.5 + 1 / 144}"), None),
    ("epoch,day", tuple(f"{epoch},Wed" for epoch in ISO), None),
    ("", ISO, None),
    ("unix_time", (1216771200, 1216771800), "utc"),
    ("time [s since 2008-07-22T12:00:00]", (43200, 43800), None),
    ("minutes since 2008-07-23", (0, 10), None),
    ("utc", ISO, "utc"),
    ("gps_time", ISO, "gps"),
    ("Time (UTCG)", ("23 Jul 2008 00:00:00.000", "23 Jul 2008 00:10:00.000"), "utc"),
    ("epoch", tuple(f"{epoch} TAI" for epoch in ISO), "tai"),
    ("epoch,time_scale", tuple(f"{epoch},GPS" for epoch in ISO), "gps"),
    ("# Time scale: Terrestrial Time\nepoch", ISO, "tt"),
    ("# TIME_SYSTEM = GPS, REF_FRAME = ITRF2014\nepoch", ISO, "gps"),
    ("date,time", (f"2008-07-23,{ISO[0]}", f"2008-07-23,{ISO[1]}"), None),
    ("date,mjd", ("2008-07-23,54670", f"2008-07-23,{54670 + 1 / 144}"), None),
    ("date,week,sow", ("2008-07-23,1489,259200", "2008-07-23,1489,259800"), "gps"),
    ("date,sow", ("2008-07-23,259200", "2008-07-23,259800"), None),
    ("date,h,m,s", ("2008-07-23,0,0,0", "2008-07-23,0,10,0"), None),
    ("mjd,sod", ("54670,0", f"{54670 + 1 / 144},600"), None),
    ("epoch", ("23.07.2008 00:00:00", "23.07.2008 00:10:00"), None),
    ("# time: converted from GPS to UTC\n# frame: ITRF, from TEME\nepoch", ISO, None),
    ("t,epoch", (f"0,{ISO[0]}", f"600,{ISO[1]}"), None),
    ("time,mjd", ("0,54670", f"600,{54670 + 1 / 144}"), None),
    ("epoch,hour,minute", (f"{ISO[0]},0,0", f"{ISO[1]},0,10"), None),
    (",epoch", (f"0,{ISO[0]}", f"1,{ISO[1]}"), None),
    (
        "epoch,mjd_utc,mjd_tt,mjd_gps,ut1_minus_utc,xp,yp",
        tuple(f"{e},54670.0,54670.1,54670.2,-0.4,0.2,0.4" for e in ISO),
        None,
    ),
]


@pytest.mark.parametrize(("heading", "epochs", "scale"), EPOCHS)
def test_epochs(read, heading, epochs, scale):
    assert_is_the_twin(read(table(f"{heading},x,y,z", epochs)), scale)


@pytest.mark.parametrize(("heading", "epochs", "scale"), EPOCHS)
def test_epochs_of_a_table_long_enough_for_numpy(read, heading, epochs, scale):
    *header, first, second = table(f"{heading},x,y,z", epochs).splitlines(keepends=True)
    warnings.filterwarnings("ignore", ".*not used: t", TideWarning)
    times, positions = read("".join(header) + (first + second) * 60)
    assert_is_the_twin((times[-2:], positions[-2:]), scale)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("epoch,pos_x,pos_y,pos_z", 1),
        ("epoch,xECEF,yECEF,zECEF", 1),
        ("epoch,ECEF X (m),ECEF Y (m),ECEF Z (m)", 1),
        ("epoch,rx,ry,rz", 1),
        ("epoch,x_km,y_km,z_km", 1e3),
        ("epoch,x/km,y/km,z/km", 1e3),
        ("epoch,x in km,y in km,z in km", 1e3),
        ("epoch,X (ITRF2014, km),Y (ITRF2014, km),Z (ITRF2014, km)", 1e3),
        ("epoch,x [mm],y [mm],z [mm]", 1e-3),
        ("epoch,x,y,z\n,km,km,km", 1e3),
        ("epoch,x,y,z [km]", 1e3),
        ("epoch,x,y,z  # Earth-fixed, coordinates in km", 1e3),
        ("epoch,x,y,z\n# -,[cm],[cm],[cm]", 1e-2),
        ("epoch,x,y,z\nyyyy-mm-ddThh:mm:ss,m,m,m", 1),
        ("# Units: km\nepoch,x,y,z", 1e3),
        ("Time series of x y z\nepoch,x,y,z\n-----,---,---,---", 1),
    ],
)
def test_positions(read, header, unit):
    assert_is_the_twin(read(table(header, unit=unit)))


@pytest.mark.parametrize("header", ["# columns: epoch x y z", "% epoch, x, y, z", "epoch  x [m]  y [m]  z [m]"])
def test_blanks_between_the_fields_and_within_the_epoch(read, header):
    assert_is_the_twin(read(table(header, [epoch.replace("T", " ") for epoch in ISO], delimiter=" ")))


def test_a_column_of_units(read):
    assert_is_the_twin(read(table("epoch,x,y,z,unit", unit=1e3, after=(",km", ",km"))))
    with pytest.raises(InputError, match="csv:3: unit changes here"):
        read(table("epoch,x,y,z,unit", unit=1e3, after=(",km", ",m")))


def test_longitude_latitude_and_height(read):
    _, positions = read("epoch,lon,lat,alt [km]\n2008-07-23,90,0,500\n2008-07-24,0,90,0\n")
    np.testing.assert_allclose(positions, [[0, 6878137, 0], [0, 0, 6356752.3141]], atol=1e-4)  # GRS80
    with pytest.warns(TideWarning, match="a height with its unit"):
        assert read("epoch,lon,lat,alt\n2008-07-23,90,0,500\n")[1] is None


def test_the_heading_may_say_that_the_day_comes_first(read):
    assert read("date (dd/mm/yyyy)\n03/07/2008\n")[0] == np.datetime64("2008-07-03")


def test_harmless_columns_give_no_warning(read):
    assert_is_the_twin(read(table("epoch,x,y,z,vx,vy,vz,sigma_x,note", after=[",1,2,3,0.1,fine"] * 2)))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (table("epoch,x,y,z") + "Total,1,2,3\n", "csv:4: this row is taken for totals"),
        (table("epoch,x,y,z,utc_offset", after=(",2", ",2")), "utc_offset is not used"),
        (table("epoch,x,y,z,ms", after=(",500", ",500")), "not used: ms"),
        (table("epoch,x,y,z,sys", after=(",GPS", ",GPS")), "sys is not used"),
        (table("epoch,x,y,z,seconds", after=(",30", ",45")), "not used: seconds"),
        (table("# all epochs are in GPS time\nepoch,x,y,z"), "taken as UTC"),
        (table("# All times GPS\nepoch,x,y,z"), "taken as UTC"),
        (table("# time scale: MSK\nepoch,x,y,z"), "seems to state the scale"),
        (table("# frame: RTN\nepoch,x,y,z"), "seems to state the frame"),
        (table("# turned from frame: J2000 to ITRF\nepoch,x,y,z"), "seems to state the frame"),
        (table("# positions in km, converted to m\nepoch,x,y,z"), "seems to state the unit"),
        (table("# units: mm (sigma), m (position)\nepoch,x,y,z"), "seems to state the unit"),
        (table("# inertial orbit\nepoch,x,y,z"), "mentions 'inertial'"),
        (table("epoch,x,y,z,prn", after=(",G01", ",G02")), "all satellites are taken: G01, G02"),
    ],
)
def test_what_might_matter_is_said(read, text, said):
    with pytest.warns(TideWarning, match=said):
        assert_is_the_twin(read(text))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ((CASES / "tracks/seconds.csv").read_text(), "time 54000 is taken as an MJD, in 2006"),
        (table("epoch,x,y,z", (54000, 54600)), "epoch 54000 is taken as an MJD"),
        (
            table("date,hour,Minuten,x,y,z", ("2008-07-23,0,0", "2008-07-23,0,10")),
            "these columns are not used: Minuten",
        ),
        (table("date,Stunde,x,y,z", ("2008-07-23,5", "2008-07-24,6")), "taken at midnight.*not used: Stunde"),
        (table("# times: UTC+2\nepoch,x,y,z"), r"mentions 'utc\+2'"),
        (table("date,Stunde,Minute,x,y,z", ("2008-07-23,5,0", "2008-07-23,6,10")), "no column gives the hour.*Stunde"),
        (table("date,time,x,y,z", ("080723,00:00", "080723,00:10")), "may be a date written as YYMMDD"),
        (table("week,sow,x,y,z", ("465,259200", "465,259800")), "modulo 1024"),
        (table("epoch,x,y,z", unit=1e-3), "beyond the Moon"),
    ],
)
def test_a_doubtful_reading_is_said(read, text, said):
    with pytest.warns(TideWarning, match=said):
        read(text)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (table("when,x,y,z"), "csv:1: the header has no column for epoch: it has when, x, y, z"),
        (table("epoch,x,y,w"), "the header has no column for z"),
        (table("")[1:], "no header row names the columns epoch"),
        (table("Time of flight, over Graz"), "no header row"),
        (table("epoch,x,x,z"), "no column for y"),
        (table("epoch,x,y,z,X", after=(",1", ",1")), "several columns may be x: x, X"),
        (table("epoch,x_eci,y_eci,z_eci"), "inertial frame"),
        (table("# frame: J2000\nepoch,x,y,z"), "csv:1: the positions are in an inertial frame"),
        (table("epoch,x,y,z,frame", after=(",TEME", ",TEME")), "TEME, which is not read"),
        (table("epoch,x [AU],y [AU],z [AU]"), "said to be in au"),
        (table("epoch,x [km],y [km],z [km]\n,m,m,m"), "said to be in km m"),
        (table("epoch (TDB),x,y,z"), "TDB, which is not read"),
        (table("local time,x,y,z"), "LOCAL, which is not read"),
        (table("time (UTC+2),x,y,z"), "says utc\\+2"),
        (table("timestamp,x,y,z", (1216771200, 1216771800)), "Name it unix"),
        (table("time,x,y,z", (733612, 733613)), "csv:2: time 733612 is no Modified Julian Date"),
        (table("epoch,x,y,z") + "2008-07-24,9999999,9999999,9999999\n", "csv:4: x, y and z are all nines"),
        (table("time [s],x,y,z", (54000, 54600)), "from when"),
        (table("date,time,x,y,z", ("2008-07-23,0", "2008-07-23,1000")), "does not say what it counts"),
        (table("time,x,y,z", ("00:00:00", "00:10:00")), "no column gives the whole date"),
        (table("year,month,day,x,y,z", ("2008,2,29", "2009,2,29")), "csv:3: the month has no such day"),
        (table("year,doy,x,y,z", ("2008,366", "2009,366")), "csv:3: the year has no such day"),
        (table("mjd,sec,x,y,z", ("54670,0", "54670,90000")), "csv:3: the seconds of the day"),
        (table("date,hour,minute,x,y,z", ("2008-07-23,0,0", "2008-07-23,0,60")), "csv:3: the time of day"),
        (table("date,time,x,y,z", ("2008-07-23,0h00", "2008-07-23,0h10")), "time stands beside a date"),
        (table("date,time,x,y,z", ("2008-07-23,", "2008-07-23,00:10")), "csv:2: the time of day"),
        (table("epoch,x,y,z", ("#VALUE!", ISO[1])), "csv:2: epoch '#VALUE!'"),
        (table("epoch,x,y,z", ("########", ISO[1])), "csv:2: epoch '########'"),
        (table("epoch,x,y,z", unit=1e3), "may be in kilometres"),
    ],
)
def test_a_refusal_names_its_cause(read, text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_a_scale_that_contradicts_the_table(read):
    with pytest.raises(InputError, match="the epochs are in GPS, but the scale is given as utc"):
        read(table("epoch_gps,x,y,z"), scale="UTC")


def test_of_two_scales_and_two_frames_those_asked_for_are_taken(read):
    text = "mjd_utc,mjd_tt,x_eci,y_eci,z_eci,x_ecef,y_ecef,z_ecef\n54670,54671,7e6,0,0,0,7e6,0\n"
    times, positions = read(text)
    assert (str(times[0])[:10], positions[0, 1]) == ("2008-07-23", 7e6)
    times, positions = read(text, scale="tt", frame="gcrs")
    assert (str(times[0])[:10], positions[0, 0]) == ("2008-07-24", 7e6)


def test_one_satellite_of_a_table(read):
    text = table("epoch,x,y,z,sat", after=(",G01", ",G02"))
    assert read(text, satellite="g2")[0].tolist() == TIMES[1:].tolist()
    with pytest.raises(InputError, match="no satellite G03"):
        read(text, satellite="G03")


@pytest.mark.parametrize("name", ["Cnm.txt", "dC.txt"])
def test_a_result_with_other_names_for_its_coefficients(cli, name):
    assert not cli("conform check builtin:schwiderski --json", CASES / "results" / name).ids()


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        ("time,acc_x [nm/s^2]\n2008-07-23,2\n", "ax", 2e-9),
        ("time,a_x (mGal)\n2008-07-23,2\n", "ax", 2e-5),
        ("time,ax_m_s2\n2008-07-23,2\n", "ax", 2),
        ("time,Cnm [1e-11]\n2008-07-23,2\n", "C", 2e-11),
        ("# unit: 10^-12\ntime,delta_C\n2008-07-23,2\n", "C", 2e-12),
    ],
)
def test_the_unit_of_a_result(text, name, value):
    table = read_columns(Text(text.encode(), "result"), {"epoch": str, name: float})
    assert table.floats(name).tolist() == [[pytest.approx(value, rel=1e-15, abs=0)]]


def test_a_result_in_an_inertial_frame_is_refused():
    with pytest.raises(InputError, match="inertial frame"):
        read_columns(Text(b"epoch,ax_gcrs\n2008-07-23,2\n", "result"), {"epoch": str, "ax": float})

"""The layouts of tide gauges' constants, and their faults."""

import numpy as np
import pytest
from support import FIXTURES, edited

from tideformats import InputError, TideWarning, read_gauges

TABLE, TICON_3, TICON_4 = (FIXTURES / name for name in ("gauges.csv", "gauges-ticon3.txt", "gauges-ticon4.csv"))
# Boulogne-sur-Mer in TICON-4 (Hart-Davis, Dettmering and Seitz 2025, CC BY 4.0).
BOULOGNE = (
    "50.72738,1.57766,{},0.085776,2.8e-05,0.0,328143,49.0,21/11/1941,31/03/2025,gesla4.REFMAR,"
    "boulogne_sur_mer-111-fra-refmar,Coastal,FRA,No obvious issues,Zero Hydrographique\n"
)


def read(folder, text, **options):
    (folder / "gauges.txt").write_text(text)
    return read_gauges(folder / "gauges.txt", **options)


def assert_same(found, expected):
    assert found.waves == expected.waves
    assert found.amplitude == pytest.approx(expected.amplitude)
    for name in ("longitude", "latitude", "phase"):
        assert getattr(found, name) % 360 == pytest.approx(getattr(expected, name) % 360)


def test_every_release_of_ticon_gives_what_the_plain_table_does(tmp_path):
    first_release = TICON_3.read_text().replace("\tCoastal", "")
    without_header = TICON_4.read_text().split("\n", 1)[1]
    for text in (
        TICON_3.read_text(),
        TICON_4.read_text(),
        first_release,
        first_release.replace("\t", "  "),
        without_header,
    ):
        assert_same(read(tmp_path, text), read_gauges(TABLE))


def test_real_rows_of_ticon_4(tmp_path):
    waves = ("M2,294.995777,-31.113392", "S1,0.113812,166.335007", "3N2,0.072558,-111.72042", "2MK5,0.846297,-151.3")
    text = TICON_4.read_text().splitlines(True)[0] + "".join(map(BOULOGNE.format, waves))
    with pytest.warns(TideWarning, match="S1, 3N2, 2MK5 are unknown, or have several definitions, so 3 rows"):
        gauges = read(tmp_path, text)
    assert (gauges.amplitude[0], gauges.phase[0], gauges.latitude[0]) == pytest.approx(
        (2.94995777, -31.113392, 50.72738)
    )
    assert list(map(str, read(tmp_path, text, waves={"s1": "164.555"}).waves)) == ["255.555", "164.555"]


@pytest.mark.parametrize("path", [TICON_3, TICON_4])
def test_lakes_are_left_out_with_a_word(tmp_path, path):
    copy = edited(path, tmp_path, "Coastal", "Lake")
    with pytest.warns(TideWarning, match="1 gauge in rivers and lakes"):
        assert len(read_gauges(copy).names) == 11
    assert len(read_gauges(copy, inland=True).names) == 12


def test_a_title_is_passed_over_and_a_row_behind_a_hash_is_mentioned(tmp_path):
    assert_same(read(tmp_path, "TICON, release 3\n\n" + TICON_3.read_text()), read_gauges(TABLE))
    with pytest.warns(TideWarning, match="lines 1 look like rows"):
        read_gauges(edited(TICON_3, tmp_path, "35.5000", "#35.5000"))
    with pytest.raises(InputError, match="lat is '#N/A', not a number"):
        read_gauges(edited(TICON_3, tmp_path, "35.5000", "#N/A"))


def test_sk3_is_not_taken_for_r3(tmp_path):
    with pytest.warns(TideWarning, match="waves SK3 are unknown, or have several definitions"):
        assert len(read_gauges(edited(TABLE, tmp_path, "K1", "SK3")).waves) == 11


def test_two_records_of_one_gauge_are_both_kept(tmp_path):
    first = TICON_3.read_text().splitlines(True)[0]
    assert len(read(tmp_path, first + first.replace("2000", "1990")).names) == 2


@pytest.mark.parametrize(
    "text",
    [
        "Station;Latitude;Longitude;Constituent;Amplitude (cm);Phase [deg]\nPier #3;-0,5;73,1;m2;30,0;90\n",
        'My gauges\n# name lon lat wave amplitude_mm phase_rad\n"Pier #3" 73.1 -0.5 255.555 300 1.5707963\n',
    ],
)
def test_headings_and_units_as_people_write_them(tmp_path, text):
    gauges = read(tmp_path, text)
    assert (gauges.names, str(gauges.waves[0])) == (("Pier #3",), "255.555")
    assert np.ravel([gauges.longitude, gauges.latitude, gauges.amplitude, gauges.phase]) == pytest.approx(
        [73.1, -0.5, 0.3, 90]
    )


def test_what_might_change_the_meaning_is_mentioned(tmp_path):
    with pytest.warns(TideWarning, match="columns time_zone are not used"):
        read(tmp_path, "name,lon,lat,wave,amplitude_m,phase,time zone\na,1,2,M2,0.3,90,+5\n")
    with pytest.warns(TideWarning, match="lines 2 look like rows"):
        read_gauges(edited(TABLE, tmp_path, "North Reef", "#1"))


@pytest.mark.parametrize(
    ("path", "old", "new", "said"),
    [
        (TABLE, "amplitude_m", "amplitude", ":1: the amplitudes have no unit"),
        (TABLE, "amplitude_m", "amplitude_ft", ":1: amplitude is in ft"),
        (TABLE, "phase_lag_deg", "phase_lead_deg", ":1: no column is known as the phase"),
        (TABLE, "-30.5,35.5", "-30.5,135.5", ":2: latitude 135.5"),
        (TABLE, "M2,0.", "M2,-0.", ":2: no tide has an amplitude of -0"),
        (TABLE, "M2,0.", "M2,99.", ":2: no tide has an amplitude of 99"),
        (TABLE, "K1", "M2", ":3: this row duplicates line 2"),
        (TABLE, "North Reef", "North, Reef", ":2: 7 fields"),
        (TICON_3, "K1 \t", "", ":2: 13 fields"),
        (TICON_3, "35.5000", "N/A", ":1: lat is 'N/A'"),
        (TICON_4, "M2,", "M2,x", ":2: amplitude is 'x"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, path, old, new, said):
    with pytest.raises(InputError, match=said):
        read_gauges(edited(path, tmp_path, old, new))


def test_radians_are_not_taken_for_degrees(tmp_path):
    with pytest.raises(InputError, match="seem to be in radians"):
        read(tmp_path, "name,lon,lat,wave,amp_m,phase\n" + "".join(f"g{i},{i},50,M2,1,{i}.1\n" for i in range(6)))


def test_other_commands_say_what_the_file_is(cli):
    assert "tideformats gauges" in cli("validate", TICON_3, status=2).err
    assert "holds no tide gauges" in cli("gauges", FIXTURES / "stokes.dat", TABLE, status=2).err

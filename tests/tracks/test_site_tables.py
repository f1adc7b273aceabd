"""Sites as people write them. Each list holds the two sites of cases/sites/clean.csv in another way."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import synthesis
from tideformats import InputError, TideWarning

CASES = Path(__file__).parent / "cases/sites"
PLACES = [(12.8789, 49.1442), (-91.5749, 41.7716)]
CLEAN = (CASES / "clean.csv").read_text()


@pytest.fixture
def read(tmp_path):
    """Any warning fails a test that does not expect it."""

    def read(text):
        (tmp_path / "sites.csv").write_text(text, "utf-8")
        return synthesis.read_sites(tmp_path / "sites.csv")

    with warnings.catch_warnings(action="error"):
        yield read


def assert_is_the_twin(sites, names=("WTZR", "NLIB"), tolerance=1e-9):
    assert tuple(site.name for site in sites) == names
    np.testing.assert_allclose([site[1:] for site in sites], PLACES, rtol=0, atol=tolerance)


@pytest.mark.parametrize(
    ("name", "names"),
    [
        *(
            (name, ("WTZR", "NLIB"))
            for name in ("degE.csv", "hemisphere.csv", "id.csv", "onsala.txt", "site_and_name.csv")
        ),
        ("hashfirst.csv", ("#1", "NLIB")),
        ("hashname.csv", ("Pier #1", "Pier #2")),
        ("igs.csv", ("WTZR00DEU", "NLIB00USA")),
    ],
)
def test_a_case(read, name, names):
    assert_is_the_twin(read((CASES / name).read_text("utf-8")), names)


def test_x_y_and_z(read):
    sites = read((CASES / "xyz.csv").read_text())
    assert_is_the_twin(sites, tolerance=1e-4)  # The twin has four decimals.
    assert [round(site.height) for site in sites] == [666, 207]
    assert read((CASES / "xyz.csv").read_text().partition("\n")[2].replace(",", " ")) == sites


@pytest.mark.parametrize(
    "text",
    [
        "Station Name;Latitude (deg N);Longitude (deg E)\nWTZR;49,1442;12,8789\nNLIB;41,7716;-91,5749\n",
        "id,name,lon,lat\n1,WTZR,12.8789,49.1442\n2,NLIB,-91.5749,41.7716\n",
        "name,lon,lat\n,degrees_east,degrees_north\nWTZR,12.8789,49.1442\nNLIB,-91.5749,41.7716\n",
        "name,lon (\u00b0W),lat\nWTZR,-12.8789,49.1442\nNLIB,91.5749,41.7716\n",
        "name,lon,lat\nWTZR,12.8789E,49.1442N\nNLIB,W 91.5749,41.7716\u00b0 N\n",
        "name,lat,,lon,\nWTZR,49.1442,N,12.8789,East\nNLIB,41.7716,N,91.5749,West\n".replace(",,lon,", ",h1,lon,h2"),
        "name,lon,lat,lon_dir,lat_dir\nWTZR,12.8789,49.1442,E,N\nNLIB,91.5749,41.7716,W,N\n",
        "gauge,lon (-180 to 180),lat,E or W\nWTZR,12.8789,49.1442,E\nNLIB,91.5749,41.7716,W\n",
        "name,lon,lat,hemisphere\nWTZR,12.8789,49.1442,E\nNLIB,91.5749,41.7716,W\n",
        "name\tlon\tlat\nWTZR\t12\u00b052'44.04\"E\t49:08:39.12\nNLIB\t-91 34 29.64\t41\u00b0 46.296' N\n",
        "name,lon_deg,lon_min,lon_sec,lat_deg,lat_min\nWTZR,12,52,44.04,49,8.652\nNLIB,-91,34,29.64,41,46.296\n",
        "name,lon_d,lon_m,lon_s,lat_d,lat_m\nWTZR,12,52,44.04,49,8.652\nNLIB,-91,34,29.64,41,46.296\n",
        "name,lon,min,sec,side,lat,min\nWTZR,12,52,44.04,E,49,8.652\nNLIB,91,34,29.64,W,41,46.296\n",
        "name,lon,lat,min,max\nWTZR,12.8789,49.1442,1,2\nNLIB,-91.5749,41.7716,3,4\n",
        "name,a,lon,b,lat\nWTZR,E,12.8789,N,49.1442\nNLIB,W,91.5749,N,41.7716\n",
        "name,lon,lat,hemisphere\nWTZR,12.8789,49.1442,eastern\nNLIB,-91.5749,41.7716,western\n",
        "name,lon (positive west),lat\nWTZR,-12.8789,49.1442\nNLIB,91.5749,41.7716\n",
        ",lon,lat\nWTZR,12.8789,49.1442\nNLIB,-91.5749,41.7716\n",
        "id,name,lon,lat\n#1,WTZR,12.8789,49.1442\n#2,NLIB,-91.5749,41.7716\n",
        "name,lon [rad],lat [rad]\n"
        + "".join(f"{n},{np.radians(a)},{np.radians(b)}\n" for n, (a, b) in zip(("WTZR", "NLIB"), PLACES, strict=True)),
        "name,lon,lat\nWTZR,12.8789,49.1442 #Wettzell\n# the next is in Iowa\nNLIB,-91.5749,41.7716 # USA\n",
        "name,lon,lat,country\nWTZR,12.8789,49.1442,Germany\nNLIB,-91.5749,41.7716\n",
        f"{'WTZR':25}{12.8789:15.4f} {49.1442:15.4f}\n{'NLIB':25}{-91.5749:15.4f} {41.7716:15.4f}\n",
        "//sssssssssssssssssssss xxxxxxxxxxxxxxx yyyyyyyyyyyyyyy\nWTZR 12.8789 49.1442 666\nNLIB\t-91.5749\t41.7716\n",
    ],
)
def test_a_table(read, text):
    assert_is_the_twin(read(text))


def test_names_with_blanks(read):
    names = ("Bad Koetzting", "North Liberty")
    rows = [f"{name:25}{lon:15.4f} {lat:15.4f}\n" for name, (lon, lat) in zip(names, PLACES, strict=True)]
    assert_is_the_twin(read("".join(rows)), names)
    assert_is_the_twin(read("name lon lat\n" + "".join(rows)), names)


def test_the_onsala_list_may_mix_both_kinds_of_coordinates(read):
    text = (CASES / "onsala.txt").read_text() + f"{'Pole 2':25}{0:15.3f} {0:15.3f} {6356752.314:15.3f}\n"
    assert [(site.name, site.lat, round(site.height)) for site in read(text)[1:]] == [
        ("NLIB", 41.7716, 207),
        ("Pole 2", 90, 0),
    ]


def test_a_site_keeps_its_height_and_unpacks_into_three(read):
    (site,) = read("name,lon,lat,elevation [km]\nA,10,20,1.5\n")
    name, lon, lat = site
    assert (name, lon, lat, site.height) == ("A", 10, 20, 1500)
    assert site == ("A", 10, 20)
    assert pickle.loads(pickle.dumps(site)).height == site._replace(name="B").height == 1500


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (CLEAN + "Total,-78.696,90.9158\n", "csv:4: this row is taken for totals"),
        (CLEAN + "Total (2 sites),,\n", "csv:4: this row is taken for totals"),
        (CLEAN + "#ONSA,11.9,57.4\n", "csv:4: this line is taken for a comment"),
        ("name,lon,lat,h\n#ONSA,11.9,57.4\nWTZR,12.8789,49.1442,1\nNLIB,-91.5749,41.7716,2\n", "taken for a comment"),
        ("name,lon,lat,class\nWTZR,12.8789,49.1442,S\nNLIB,-91.5749,41.7716,S\n", "class is not used"),
        ("name,lon,lat,wind_dir\nWTZR,12.8789,49.1442,S\nNLIB,-91.5749,41.7716,N\n", "wind_dir is not used"),
        ("# longitudes are positive west\n" + CLEAN, "mentions 'positive west'"),
        ("name,lon,lat,h\nWTZR,12.8789,49.1442,\nNLIB,-91.5749,41.7716,207\n", "h is no height in metres for WTZR"),
        ("name,lon,lat,sign\nWTZR,12.8789,49.1442,1\nNLIB,-91.5749,41.7716,-1\n", "sign is not used"),
        ("name,lon,lat,x,y,z\nWTZR,12.8789,49.1442,6378137,0,0\nNLIB,-91.5749,41.7716,,,\n", "They are not used"),
    ],
)
def test_what_might_matter_is_said(read, text, said):
    with pytest.warns(TideWarning, match=said):
        assert_is_the_twin(read(text))


def test_names_that_only_look_like_totals_or_comments(read):
    sites = read('name,lon,lat\nSUM,1,2\nMean Point,30,4\n"#A",5,6\n$$A,7,8\n')
    assert [site.name for site in sites] == ["SUM", "Mean Point", "#A", "$$A"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Ort,lon,lat\nA,1,2\n", "the header has no column for name: it has Ort, lon, lat"),
        ("name,lon,breite\nA,1,2\n", "the header has no column for lat"),
        ("name,x,y\nA,1,2\n", "the header has no column for z"),
        ("A,12.5,49.1\n", "no header row names the columns name,lon,lat"),
        ("name,x,y,z\nA,12.5,49.1,666\n", "csv:2: x, y and z are .* not on the ground"),
        ("name,lon,E/W,lat\nA,-91.5,E,41\n", "no minus sign"),
        ("name,lon,E/W,lat\nA,268.4,W,41\n", "may not exceed 180"),
        ("name,lon (dms),lat (dms)\nA,12.5244,49.0839\n", "minutes and seconds must stand apart"),
        ("name,lon,lat\nA,41.7N,91.5W\n", "its hemisphere must be E or W"),
        ("name,lon,lat\nA,12 75 00,41\n", "not degrees, minutes and seconds"),
        ("name,lon,lat\nA,nan,41\n", "not a finite number"),
        ("name,lon,lat (geocentric)\nA,12,41\n", "said to be in geocentric"),
        ("name,lon,lat\nA,41,91.5\n", "latitude 91.5 is outside"),
        ("name,lon,lat\nA,1,2\nA,3,4\n", "duplicates line 2"),
    ],
)
def test_a_refusal_names_its_cause(read, text, said):
    with pytest.raises(InputError, match=said):
        read(text)

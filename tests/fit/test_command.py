"""tideformats fit, and impact on a real orbit."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from fit.orekit_orbits import sp3_text

import synthesis
from synthesis.fitting import EXAMPLE_FIELD, EXAMPLE_ORBIT

MODEL, FIELD = "builtin:schwiderski", ["--field", EXAMPLE_FIELD]


def test_with_no_option_it_fits_19_parameters_and_the_row_without_a_tide(cli):
    printed = cli("fit", EXAMPLE_ORBIT, MODEL, FIELD, "--json")
    result = printed.json
    assert [(row["model"], row["rank"]) for row in result["rows"]] == [(MODEL, 1), ("none", 2)]
    assert (result["parameter_count"], len(result["rows"][0]["parameters"])) == (19, 13)
    assert 0.001 < result["rows"][0]["rms"] < 0.007
    assert "producer's own tide model" in result["caveat"]
    assert "--admittance linear" in printed.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "count"),
    [("--parameters state", 6), ("--parameters constant", 9), ("--parameters periodic", 13), ("--daily", 49)],
)
def test_the_sets_of_parameters(cli, options, count):
    assert f"{count} parameters" in cli("fit", EXAMPLE_ORBIT, MODEL, FIELD, options).out


@pytest.mark.slow
def test_models_within_a_tenth_tie_and_names_stay_text(cli):
    name = "$a_1$ <b>.nc"
    cli("convert", MODEL, [name], "--to netcdf")
    out = cli("fit", EXAMPLE_ORBIT, MODEL, [name], FIELD, "--estimate M2,Ssa --plot residuals.svg").out
    assert out.count("1 (tie)") == 2
    assert "cannot tell it from the other parameters" in out
    assert "exists already" in cli("fit", EXAMPLE_ORBIT, MODEL, FIELD, "--plot residuals.svg", status=2).err
    result = synthesis.fit(EXAMPLE_ORBIT, name, field=EXAMPLE_FIELD)
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    first = result.plot().axes[0]
    assert first.get_title("left").startswith(name)
    assert first.lines[0].get_ydata() == pytest.approx(1e3 * result[name].residuals[:, 0])


def test_an_air_tide_on_top_of_that_of_every_row_is_warned_of(cli):
    words = ("fit", EXAMPLE_ORBIT, "builtin:bode-biancale", FIELD, "--end 2020-03-03")
    assert "counts twice" in cli(*words).err
    assert "counts twice" not in cli(*words, "--air-tide none").err


def test_a_model_cannot_take_the_name_none(cli):
    cli("convert", MODEL, "none --to netcdf")
    assert "row without a tide" in cli("fit", EXAMPLE_ORBIT, "none", FIELD, status=2).err


@pytest.mark.slow
def test_of_several_satellites_the_first_with_an_orbit_is_fitted(cli, tmp_path):
    times, positions = synthesis.read_track(EXAMPLE_ORBIT)
    satellites = {"L01": 0 * positions, "L02": positions, "L03": positions * (np.arange(673) < 400)[:, None]}
    (tmp_path / "three.sp3").write_text(sp3_text(np.asarray(times), "tai", satellites))
    first = cli("fit three.sp3", MODEL, FIELD, "--json")
    assert (first.json["satellite"], first.json["positions"]) == ("L02", 673)
    assert "several satellites (L01, L02, L03)" in first.err
    assert cli("fit three.sp3", MODEL, FIELD, "--json --satellite L03").json["positions"] == 400
    assert "L02" in cli("fit three.sp3", MODEL, FIELD, "--satellite G01", status=2).err


def test_a_flagged_manoeuvre_cuts_the_arc(cli, tmp_path):
    lines = EXAMPLE_ORBIT.read_text().splitlines()
    number = [number for number, line in enumerate(lines) if line.startswith("P")][96]
    lines[number] = lines[number].ljust(78) + "M"
    (tmp_path / "flagged.sp3").write_text("\n".join(lines) + "\n")
    printed = cli("fit flagged.sp3", MODEL, FIELD, "--json")
    assert "flags a manoeuvre just before 2020-03-02T00:00:00 TAI" in printed.err
    assert printed.json["start"] == "2020-03-02T00:00:00"


def test_a_part_of_the_arc(cli):
    result = cli("fit", EXAMPLE_ORBIT, MODEL, FIELD, "--json --start 2020-03-02 --end 2020-03-05T12:00").json
    assert (result["start"], result["end"], result["positions"]) == ("2020-03-02T00:00:00", "2020-03-05T12:00:00", 337)


@pytest.mark.slow
def test_a_fit_waits_for_no_compiler():
    words = ["fit", str(EXAMPLE_ORBIT), MODEL, "--field", str(EXAMPLE_FIELD), "--admittance", "linear"]
    script = f"import sys; from tideformats.cli import run; sys.exit(run({words}) or 'numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.slow
def test_impact_on_an_orbit_file_is_that_on_its_elements(cli):
    """The example started from these elements, but in the GCRS, whose equator is 0.1 degrees from the true one."""
    shutil.copy(EXAMPLE_ORBIT, "orbit.sp3")
    real = cli("impact", MODEL, "--orbit orbit.sp3 --days 2 --json").json
    elements = "--elements 12163e3,0.014,52.6,20,70,0 --start 2020-03-01 --scale tai --days 2 --json"
    (simulated,) = cli("impact", MODEL, elements).json["orbits"]
    assert (real["days"], real["start"], real["orbits"][0]["satellite"]) == (2, "2020-03-01T00:00:00", "L99")
    for part in ("raw", "refitted"):
        assert real["orbits"][0][part].pop("range_rate") is simulated[part].pop("range_rate") is None
        assert real["orbits"][0][part] == pytest.approx(simulated[part], rel=0.02)
    assert synthesis.impact(MODEL, orbit="orbit.sp3").seconds[-1] == pytest.approx(7 * 86_400)

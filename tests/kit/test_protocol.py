"""What passes between the kit and a program: every format, accelerations, added tides and the epochs file."""

import shlex
import sys

import numpy as np
import pandas as pd
import pytest
from plain.astronomy import tai_minus_utc
from plain.potential import potential_and_acceleration
from plain.program import Program
from support import FIXTURES, FORMATS, relative, square

import conformance
import tideformats
from conformance.launcher import split_command
from conformance.protocol import epochs_text
from synthesis import Synthesizer


def ours(*added, spoil=lambda model: model):
    """A program that reads any format. That our own numbers are right is for other tests."""

    def program(path, times, positions=None):
        tides = Synthesizer(*[spoil(tideformats.read(path))] if path else [], *added)
        if positions is not None:
            return tides.acceleration(times, positions)
        return square(np.pad(tides.coefficients(times), ((0, 0), (0, 0), (3, 0))), tides.max_degree)

    return program


def test_the_epochs_file_has_the_clocks_and_the_pole():
    """UT1 and the pole are those of IERS C04 for the day."""
    times = np.array(["2008-07-03T00:00:00", "2017-01-01T00:00:00"], "datetime64[ns]")
    header, *rows = epochs_text(times, np.array([[7e6, 0, 0], [0, 7e6, 1.5]])).splitlines()
    assert header == "epoch,mjd_utc,mjd_tt,mjd_gps,ut1_minus_utc,xp,yp,x,y,z"
    epoch, utc, tt, gps, ut1, xp, yp, *position = [rows[1].split(",")[0], *map(float, rows[1].split(",")[1:])]
    assert (epoch, utc, position) == ("2017-01-01T00:00:00", 57754, [0, 7e6, 1.5])
    assert (tt - utc) * 86_400 == pytest.approx(tai_minus_utc(times[1]) + 32.184, abs=1e-5)
    assert (gps - utc) * 86_400 == pytest.approx(18, abs=1e-5)
    assert (ut1, xp, yp) == pytest.approx((0.5913, 0.0805, 0.2631), abs=1e-3)
    assert epochs_text(times, plain=True) == "epoch\n2008-07-03T00:00:00\n2017-01-01T00:00:00\n"


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_can_be_run(format):
    assert not conformance.run(ours(), format, max_degree=8).findings


@pytest.mark.slow
@pytest.mark.parametrize("format", FORMATS)
def test_every_format_can_be_run_for_accelerations_with_added_tides(format):
    added = ["solid-earth", "solid-pole"]
    assert not conformance.run(ours(*added), format, quantity="acceleration", add=added, max_degree=8).findings


@pytest.mark.slow
@pytest.mark.parametrize(("times", "id"), [(-1, "bias-omitted"), (-2, "bias-reversed"), (1, "bias-applied-twice")])
def test_each_bias_mistake_is_tried_on_aod1b(times, id):
    chi = {"P1": -90, "K1": 90, "L2": 180, "R2": 180, "S1": 180}

    def turned(model):
        turns = np.exp(1j * np.radians([times * chi.get(wave.name, 0) for wave in model.waves]))
        phasors = model.phasors() * turns[:, None, None]
        return tideformats.TideModel(model.waves, np.stack([phasors.real, -phasors.imag], axis=1))

    assert conformance.run(ours(spoil=turned), "aod1b", max_degree=6).ids() == {id}


def test_a_tide_that_is_not_added_fails():
    assert not conformance.run(ours("solid-pole"), add=["solid-pole", "ocean-pole"]).passed


@pytest.mark.slow
def test_probes_in_the_shape_of_a_real_file(data):
    real = data / "heights/fes2004-7x7.dat"

    def rows(path):
        return [tuple(line.split()[i] for i in (0, 2, 3)) for line in path.read_text().splitlines() if line[3:4] == "."]

    def fussy(*mistakes):
        def program(path, times):
            assert sorted(rows(path)) == sorted(rows(real))
            return Program("fes-heights", *mistakes)(path, times)

        return program

    assert conformance.run(fussy(), "fes-heights").ids() == {"program-crashed"}
    assert not conformance.run(fussy(), like=real).findings
    assert conformance.run(fussy("bias-omitted"), like=real).ids() == {"bias-omitted"}


@pytest.mark.slow
def test_a_program_that_takes_whole_lines_for_epochs_keeps_working(cli, tmp_path):
    (tmp_path / "old.py").write_text(
        "import sys, datetime\n"
        "epochs = [datetime.datetime.fromisoformat(line) for line in open(sys.argv[1]).read().split()[1:]]\n"
        "open(sys.argv[2], 'w').write('epoch,n,m,C,S\\n' + ''.join(f'{t.isoformat()},2,0,0,0\\n' for t in epochs))\n"
    )
    command = ["--command", f"{shlex.quote(sys.executable)} old.py {{epochs}} {{output}}"]
    tried, told = (
        cli("conform run --json --add solid-pole", flag, command, status=1) for flag in ("", "--plain-epochs")
    )
    assert tried.ids() == told.ids() == {"wave-missing"}
    assert tried.json["launches"] == told.json["launches"] + 1
    assert "--plain-epochs" in tried.json["limits"][-1]


def test_exported_accelerations_are_what_the_plain_evaluator_gives(cli, tmp_path):
    cli("conform export cases --format iers-stokes --quantity acceleration --max-degree 3")
    folder = tmp_path / "cases/awkward-dates"
    track, expected = (pd.read_csv(folder / name)[:5] for name in ("epochs.csv", "expected.csv"))
    fields = Program("iers-stokes")(folder / "model.dat", track.epoch.to_numpy("datetime64[ns]"))
    plain = [
        potential_and_acceleration(*row)[1] for row in zip(*fields, track[["x", "y", "z"]].to_numpy(), strict=True)
    ]
    assert relative(plain, expected[["ax", "ay", "az"]].to_numpy()) < 3e-5
    cli("conform check", folder / "model.dat", folder / "expected.csv", "--track", folder / "epochs.csv")


@pytest.mark.parametrize("format", ["aod1b", "groops", "netcdf", "csr"])
def test_an_export_can_be_written_again(cli, format):
    for force in ("", "--force"):
        cli("conform export cases --max-degree 2 --format", format, force)


def test_backslashes_stay_on_windows():
    words = split_command(r'python C:\work\prog.py "D:\my data\#1" {model}', windows=True)
    assert words == ["python", r"C:\work\prog.py", r"D:\my data\#1", "{model}"]
    assert split_command(r"./a\ b #c", windows=False) == ["./a b", "#c"]


def test_a_report_is_short_and_escaped_in_a_notebook():
    finding = conformance.Finding("unexplained", "error", (), "<b>" + "x" * 500)
    report = conformance.Report("<i>", (finding,))
    assert repr(report) == "<Report Failed: 1 error (unexplained)>"
    assert len(repr(finding)) < 120
    assert not any(tag in shown._repr_html_() for tag in ("<b>", "<i>") for shown in (report, finding))
    assert conformance.validate(FIXTURES / "heights.dat").stages == ()

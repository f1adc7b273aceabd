"""The pictures show the right numbers at the right places."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from support import FIXTURES, hours

import synthesis
import tideformats
from tideformats import TideError, TideModel, Wave, plots
from tideformats.arrays import packed_index


def standing_wave():
    """C21 alone: a geoid of amplitude R C sqrt(15) sin(lat) cos(lat) cos(lon), largest at 45 degrees on meridian 0."""
    values = np.zeros((1, 2, 2, 6))
    values[0, 0, 0, packed_index(2, 1)] = 1e-9
    return TideModel([Wave("M2", 2)], values)


@pytest.mark.parametrize("centre", [0, 180, -70])
def test_a_map_keeps_its_longitudes_about_any_centre(centre):
    model = standing_wave()
    (image,) = plots.cotidal_map(model, quantity="geoid", centre=centre, phase_step=None).images
    west, east, _, _ = image.get_extent()
    longitude = np.radians(np.arange(west + 0.25, east, 0.5))
    expected = 1e3 * model.radius * 1e-9 * np.sqrt(15) / 2 * np.abs(np.cos(longitude))
    assert (west, east) == (centre - 180, centre + 180)
    np.testing.assert_allclose(image.get_array().max(axis=0), expected, rtol=1e-3)


def test_phase_lines_are_labelled_with_their_lag():
    """C22 cos(theta) - S22 sin(theta) travels west as cos(theta + 2 lon), so its lag is -2 lon."""
    values = np.zeros((1, 2, 2, 6))
    values[0, 0, 0, 5], values[0, 1, 1, 5] = 1e-9, -1e-9
    labels = plots.cotidal_map(TideModel([Wave("M2", 2)], values), quantity="geoid").texts
    assert len(labels) >= 6
    for label in labels:
        assert abs((float(label.get_text()[:-1]) + 2 * label.get_position()[0] + 180) % 360 - 180) < 0.5


def test_the_callers_axes_and_limits_are_used():
    left, right = Figure().subplots(1, 2)
    assert plots.difference_map("builtin:schwiderski", standing_wave(), ax=left, limits=(1, 7)) is left
    assert left.images[0].get_clim() == (1, 7)
    assert plots.spectrum("builtin:schwiderski", ax=right) is right
    assert len(right.lines) == 11


def test_size_dpi_and_embedded_fonts(cli, tmp_path):
    cli("plot map builtin:schwiderski -o m.png --size 6,3 --dpi 50 --centre 0 --limits 0,60 --phase-step 90")
    assert imread(tmp_path / "m.png").shape[:2] == (150, 300)
    cli("plot admittance builtin:schwiderski --admittance linear -o a.pdf")
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf


def test_a_series_has_a_curve_for_each_chosen_coefficient():
    stokes = synthesis.Synthesizer(tideformats.read("builtin:schwiderski")).stokes(hours("2008-07-03", 24))
    lines = {line.get_label(): line.get_ydata() for line in plots.time_series(stokes.sel(n=2)).lines}
    assert list(lines) == [f"{part}(2,{m})" for part in "CS" for m in range(3)]
    np.testing.assert_array_equal(lines["S(2,1)"], stokes["S"][:, 1])
    with pytest.raises(TideError, match="Choose some"):
        plots.time_series(stokes)


@pytest.mark.parametrize(
    ("making", "choice", "label"),
    [
        ("synth builtin:schwiderski -o s.csv", "--nm 2,1", "S(2,1)"),
        ("synth builtin:schwiderski -o s.h5", "--nm 3", "C(3,3)"),
        ("synth builtin:schwiderski --quantity acceleration --position 7e6,0,0 -o s.nc", "", "z"),
        (f"loading {FIXTURES / 'sites.blq'} -o s.csv", "--site WTZR", "WTZR north"),
        (f"loading {FIXTURES / 'sites.blq'} -o s.nc", "--site WTZR", "WTZR north"),
    ],
)
def test_every_series_that_we_write_can_be_drawn(cli, tmp_path, making, choice, label):
    cli(making, "--start 2008-07-03 --end 2008-07-04 --step 2h")
    cli("plot series", making.split()[-1], choice, "-o s.svg")
    assert f"<!-- {label} -->" in (tmp_path / "s.svg").read_text()
    assert "holds no" in cli("plot series", making.split()[-1], "--nm 99 -o t.svg", status=2).err

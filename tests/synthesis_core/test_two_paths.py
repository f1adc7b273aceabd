"""numpy against the compiled kernels, and which of the two a job gets."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import FIXTURES, hours, random_model, relative

import tideformats
from synthesis import Synthesizer
from synthesis.evaluation.fields import fields_at_points
from synthesis.kernels import choice
from synthesis.lines import LineSum
from synthesis.sources.base import Source
from tideformats import TideError
from tideformats.arrays import packed_size
from tideformats.model.reference import GM, RADIUS

TIMES = hours("2010-01-01T22:00", 700, 1 / 120)
DIRECTIONS = np.vstack([[0, 0, 1], [0, 0, -1], np.random.default_rng(0).normal(size=(698, 3))])
PLACES = DIRECTIONS * (np.geomspace(6.36e6, 4.2e7, 700) / np.linalg.norm(DIRECTIONS, axis=1))[:, None]
MODEL = random_model(["Mf", "Q1", "O1", "P1", "K1", "N2", "M2", "S2", "K2", "M4"], 25)


@pytest.mark.parametrize("degrees", [(0, 0), (0, 1), (2, 2), (0, 25), (7, 24)])
@pytest.mark.parametrize("quantity", ["potential", "acceleration", "gradient"])
def test_both_paths_agree_at_each_point(quantity, degrees):
    limits = dict(zip(("min_degree", "max_degree"), degrees, strict=True))
    plain, compiled = (Synthesizer(MODEL, "solid-pole", compiled=each, **limits) for each in (False, True))
    expected = getattr(plain, quantity)(TIMES, PLACES).reshape(70, -1)
    found = getattr(compiled, quantity)(TIMES, PLACES).reshape(70, -1)
    assert max(map(relative, found, expected)) < 1e-11
    if quantity == "acceleration":
        step = compiled.stepper(TIMES[0])
        found = np.reshape([step(30 * row, place) for row, place in enumerate(PLACES)], (70, -1))
        assert max(map(relative, found, expected)) < 1e-11


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("count", [3, 1000])
def test_line_sums_equal_their_definition(compiled, count):
    random = np.random.default_rng(1)
    lines, arguments = random.integers(-9, 10, (50, 6)), random.uniform(0, 7, (count, 6))
    matrix = random.normal(size=(4, 50)) * (random.random((4, 50)) < 0.4)
    with choice.pinned(compiled):
        sums = LineSum(lines, matrix)(arguments)
    assert relative(sums[:, 0] + 1j * sums[:, 1], matrix @ np.exp(1j * lines @ arguments.T)) < 1e-13


@pytest.mark.parametrize("derivative", [0, 1])
def test_fields_one_by_one_are_the_same_on_both_paths(derivative):
    found = []
    for compiled in (False, True):
        with choice.pinned(compiled):
            found.append(fields_at_points(MODEL.coefficients[0], PLACES, (GM, RADIUS), derivative))
    assert found[0].shape == (2, 700, 3**derivative)
    assert relative(*found) < 1e-13


class Wild(Source):
    name, fields = "wild", (np.full((2, packed_size(25)), 1e20),) * 20

    def __init__(self, value):
        self.value = value

    def factors(self, epochs):
        return np.vstack([np.ones((19, len(epochs))), np.full(len(epochs), self.value)])


@pytest.mark.parametrize("value", [1e305, np.nan, -np.inf])
@pytest.mark.parametrize("compiled", [False, True])
def test_a_result_that_is_not_finite_is_an_error(compiled, value):
    tides = Synthesizer(Wild(value), compiled=compiled)
    for times in (TIMES[0], TIMES[:256]):
        for quantity in (tides.potential, tides.acceleration, tides.gradient):
            with pytest.raises(TideError, match="not finite"):
                quantity(times, PLACES[2])
        with pytest.raises(TideError, match="not finite"):
            tides.coefficients(times)


def test_the_kernel_is_chosen_once_it_would_have_paid(monkeypatch):
    monkeypatch.setattr(choice, "_spent", dict.fromkeys(choice._spent, 0.0))
    day = choice.seconds_at_points(100, 2880, 1)
    chosen = [choice.compiles("batch", day) for _ in range(30)]
    assert chosen == sorted(chosen)
    assert 5 < chosen.index(True) < 20
    assert not choice.compiles("lines", 0.1)
    assert choice.compiles("lines", choice.seconds_at_points(100, 365 * 2880, 1))


@pytest.mark.parametrize("compiled", [False, True])
def test_threads_share_a_synthesizer_and_a_stepper(compiled):
    expected = Synthesizer(MODEL, compiled=False).acceleration(TIMES, PLACES)
    tides = Synthesizer(MODEL, compiled=compiled)
    step = tides.stepper(TIMES[0])

    def work(first):
        rows = (first * 117 + np.arange(3000 if compiled else 20)) % 700  # each in another hour
        stepped = [step(30.0 * row, PLACES[row]) for row in rows]
        return max(relative(stepped, expected[rows]), relative(tides.acceleration(TIMES, PLACES), expected))

    with ThreadPoolExecutor(6) as pool:
        assert max(pool.map(work, range(6))) < 1e-11


def python(code, folder, **environment):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_everyday_commands_import_no_compiler_and_no_pandas(tmp_path):
    model = tideformats.with_admittance(random_model(["Mm", "Mf", "O1", "K1", "N2", "M2"], 100), "linear")
    tideformats.write(model, tmp_path / "model", "icgem-matrix")
    rows = (f"{time},7e6,1e6,2e6\n" for time in hours("2010-01-01", 2880, 1 / 120).astype("M8[s]"))
    (tmp_path / "day.csv").write_text("epoch,x,y,z\n" + "".join(rows))
    year = ["--start", "2010-01-01", "--end", "2011-01-01", "--step", "1h", "-o", "loading.csv"]
    commands = [
        ["synth", "model", "--add", "solid-earth", "--track", "day.csv", "--quantity", "acceleration", "-o", "a.csv"],
        ["loading", "model", "--sites", str(FIXTURES / "sites.csv"), *year],
        ["convert", "model", "model.txt", "--to", "groops"],
        ["validate", "builtin:schwiderski"],
    ]
    code = f"""if True:
        import json, sys, tideformats.cli
        print(json.dumps([
            [tideformats.cli.run(words), *sorted({{"numba", "pandas", "pandera"}} & set(sys.modules))]
            for words in {commands}
        ]))"""
    assert python(code, tmp_path) == [[0]] * len(commands)


@pytest.mark.slow
def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    """The superuser can write anywhere, so the test makes numba's own probe of a folder fail."""
    code = """if True:
        import json, numba.core.caching, synthesis

        def refuse(self):
            raise PermissionError("read-only")

        numba.core.caching._CacheLocator.ensure_cache_path = refuse
        tides, place = synthesis.Synthesizer("builtin:schwiderski", compiled=True), [7e6, 1e6, 2e6]
        stepper = tides.compiled_stepper("2010-01-01", 60)
        found = tides.acceleration(["2010-01-01"] * 2, place)[0], stepper.function(0.0, tuple(place))
        print(json.dumps([each.tolist() for each in found]))"""
    expected = Synthesizer("builtin:schwiderski", compiled=False).acceleration("2010-01-01", [7e6, 1e6, 2e6])
    assert relative(python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")), expected) < 1e-11
    assert not (tmp_path / "cache").exists()


def test_a_damaged_cache_costs_only_a_compilation(tmp_path, monkeypatch):
    import numba

    from synthesis.kernels.compiling import kernel

    def double(x):
        return 2 * x

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert kernel()(double)(2) == 4
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:-9])
    assert kernel()(double)(3) == 6
    again = kernel()(double)
    assert (again(4), sum(again.stats.cache_hits.values())) == (8, 1)

"""What a mutant does to ordinary models on ordinary dates. It is compared with its starter; the kit has no part."""

import multiprocessing
import os
import random
import resource
import runpy
import subprocess
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from mutant import C_FLAGS, ROOT, build

import tideformats

PUBLISHED = ROOT.parent / "shared" / "data" / "icgem-matrix"
#: A mutant that reads or writes outside its arrays does not do the same on every machine, and is left out.
CHECKED = (*C_FLAGS, "-fsanitize=address")
CPU_SECONDS = 3


class DoesNotRun(Exception):
    pass


@dataclass(frozen=True)
class Trial:
    name: str
    model: Path
    epochs: Path
    count: int
    quantity: str


def _dates(count):
    """From 1985 to 2030: the turn of the year and of February in every seventh year, and the rest at random."""
    draw = random.Random(count)
    turns = [np.datetime64(f"{year}-{month}-01") for year in range(1989, 2030, 7) for month in ("01", "03")]
    days = [turn - back for turn in turns for back in (0, 1)][: count // 5]
    days += [np.datetime64("1985-01-01") + draw.randrange(45 * 365) for _ in range(count - len(days))]
    return [day + np.timedelta64(draw.randrange(86_400), "s") for day in sorted(days)]


def _position(draw):
    direction = np.array([draw.gauss(0, 1) for _ in range(3)])
    return direction / np.linalg.norm(direction) * draw.uniform(6.7e6, 7.4e6)


def trials(folder):
    with warnings.catch_warnings(action="ignore"):
        tideformats.write(tideformats.read("builtin:schwiderski"), folder / "schwiderski", "icgem-matrix")
    fes, air = PUBLISHED / "FES2004_degree20", PUBLISHED / "TiME22_ATM"
    plan = [(folder / "schwiderski", 120, "stokes"), (air, 24, "acceleration"), (air, 24, "stokes")]
    plan += [(fes, 12, "stokes"), (fes, 24, "acceleration")]
    found, draw = [], random.Random(0)
    for model, count, quantity in plan:
        rows = ["epoch", *map(str, _dates(count))]
        if quantity == "acceleration":
            places = ["x,y,z", *("{:.3f},{:.3f},{:.3f}".format(*_position(draw)) for _ in range(count))]
            rows = [f"{epoch},{place}" for epoch, place in zip(rows, places, strict=True)]
        epochs = folder / f"{model.name}-{quantity}.csv"
        epochs.write_text("\n".join([*rows, ""]))
        found.append(Trial(epochs.stem, model, epochs, count, quantity))
    return found


def _child(words):
    """Python mutants run in a fork, which spares each launch the import of numpy."""
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    if words[0] != sys.executable:
        limits = "detect_leaks=0:symbolize=0:hard_rss_limit_mb=500:max_allocation_size_mb=500"
        os.execve(words[0], words, {"ASAN_OPTIONS": limits})
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
    sys.argv = words[1:]
    sys.path.insert(0, str(Path(words[1]).parent))
    runpy.run_path(words[1], run_name="__main__")


def _result(program, trial, output):
    """A row of numbers for each epoch. Coefficients that the program leaves out are zero."""
    words = [*program, str(trial.model), str(trial.epochs), str(output)]
    process = multiprocessing.get_context("fork").Process(target=_child, args=(words,))
    process.start()
    process.join()
    if process.exitcode or len(rows := output.read_text().splitlines()) < 2:
        raise DoesNotRun
    table = np.loadtxt(rows[1:], delimiter=",", usecols=range(1, rows[0].count(",") + 1))
    if not (np.abs(table) < 1e100).all():
        raise DoesNotRun
    if trial.quantity == "acceleration":
        return table
    table = table.reshape(trial.count, -1, 4)
    n, m = table[0, :, :2].astype(int).T
    if n.max() > 40:
        raise DoesNotRun
    result = np.zeros((trial.count, 41, 41, 2))
    result[:, n, m] = table[:, :, 2:]
    result[:, :, 0, 1] = 0  # S(n,0) means nothing.
    return result.reshape(trial.count, -1)


def results(language, sources, all_trials, folder):
    try:
        program = build(language, sources, CHECKED, folder)
    except subprocess.CalledProcessError:
        raise DoesNotRun from None
    return [_result(program, trial, folder / "output.csv") for trial in all_trials]


def worst_epoch(found, right):
    return float(np.sqrt(((found - right) ** 2).sum(axis=1).max() / (right**2).sum(axis=1).mean()))

"""``run``, ``check`` and ``export`` for a program that reads BLQ."""

from __future__ import annotations

import os
import re
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from conformance.findings import Finding, Report
from conformance.launcher import TIMEOUT, Command, Function, ProgramFailure, unreadable
from conformance.protocol import epochs_text
from conformance.stations.behaviour import Behaviour, Emulator, MinorLines, Table
from conformance.stations.measure import FLOOR, OTHER_MINOR_LINES, Observation
from conformance.stations.probe import probe_times, write_probe
from conformance.stations.results import displacements_text, read_displacements
from conformance.stations.verdict import Verdict
from synthesis.time.epochs import Epochs
from synthesis.time.scales import Scale, Times
from tideformats.arrays import Floats, Integers
from tideformats.errors import InputError, TideError, TideWarning, listed
from tideformats.formats import registry
from tideformats.formats.options import Options
from tideformats.formats.series.results import positions_of
from tideformats.formats.station_tides import blq
from tideformats.model.station_tides import StationTides
from tideformats.text.output import Destination
from tideformats.text.source import PathLike, Source

_METHODS: tuple[MinorLines, ...] = ("spline", "linear", "iers2010", "nodal", "none")
_MOST_EPOCHS, _MOST_SITES = 800, 40  # that the search uses
_EXPORTED = re.compile(r"README\.txt|model\.blq|epochs\.csv|expected\.csv")


def is_blq(model: object) -> bool:
    """Whether this is a BLQ file, or what was read from one."""
    if isinstance(model, StationTides):
        return True
    return isinstance(model, str | os.PathLike) and os.path.isfile(model) and blq.sniff(Source.of(model))


def _read(model: PathLike | StationTides) -> StationTides:
    if isinstance(model, StationTides):
        if model.format != "blq":
            raise TideError("displacements can be checked against a BLQ file only\n  Write these tides as BLQ first.")
        return StationTides(**vars(model))
    source = Source.of(model)
    with registry.expecting(source, "station tides"):
        return blq.read(source, Options())


def _right(admittance: object) -> Behaviour:
    for method in _METHODS:
        if method == (admittance or "spline"):
            return Behaviour(method)
    raise TideError(f"for a BLQ file, the admittance is one of {', '.join(_METHODS)}")


def _emulator(tides: StationTides, sites: Sequence[int], times: Times, scale: Scale | None) -> Emulator:
    """UT1 - UTC is far below what a BLQ file resolves, so no table of it is needed."""
    chosen = replace(
        tides, sites=tuple(tides.sites[site] for site in sites), coefficients=tides.coefficients[list(sites)]
    )
    return Emulator(Table(chosen), Epochs(times, scale, "utc"))


def _sample(scores: Floats, most: int) -> Integers:
    """Evenly spread, and with the worst, so that a fault in a few places is not passed over."""
    if scores.size <= most:
        return np.arange(scores.size)
    spread = np.random.default_rng(0).permutation(scores.size)[: most - most // 10]
    return np.union1d(spread, np.argsort(-scores)[: most // 10])


def _diagnosis(
    title: str, emulator: Emulator, values: Floats, admittance: object, tolerance: float, scale: Scale | None
) -> Report:
    right, tides, times = _right(admittance), emulator.table.tides, emulator.epochs.times
    if not tides.coefficients.any():
        raise TideError("the BLQ file has only zeros at these sites, so there is nothing to check")
    if not values.any():
        return Report(title, (Finding("program-output", "error", (), "Every displacement is zero."),))
    if len(times) > _MOST_EPOCHS or len(tides.sites) > _MOST_SITES:
        squares = np.empty(values.shape[:2])
        for rows in np.array_split(np.arange(len(times)), -(-len(times) // 2000)):
            expected = Emulator(emulator.table, Epochs(times[rows], scale, "utc")).displacements(right)
            squares[rows] = ((values[rows] - expected) ** 2).sum(axis=2)
        squares /= (np.abs(tides.coefficients) ** 2).sum(axis=(1, 2, 3)) + 1e-8
        epochs, sites = _sample(squares.max(axis=1), _MOST_EPOCHS), _sample(squares.max(axis=0), _MOST_SITES)
        emulator, values = _emulator(tides, sites.tolist(), times[epochs], scale), values[epochs][:, sites]
    meant = None if admittance is None else right.minor_lines
    return Verdict(Observation(emulator, values, tolerance), right, meant).report(title)


def check(
    model: PathLike | StationTides,
    result: PathLike,
    *,
    scale: Scale | None = None,
    admittance: object = None,
    tolerance: float = FLOOR,
) -> Report:
    """Name the mistakes in a file of ``epoch,name,up,north,east`` that a program made from this BLQ file."""
    tides = _read(model)
    names = [site.name for site in tides.sites]
    times, sites, values = read_displacements(Source.of(result).text(), scale or "utc", names)
    title = f"conform check of {result} against {tides.description}"
    report = _diagnosis(title, _emulator(tides, sites, times, scale), values, admittance, tolerance, scale)
    if len(sites) < len(names):
        unchecked = f"The result has {len(sites)} of the file's {len(names)} sites, and the others are not checked."
        report = replace(report, limits=(*report.limits, unchecked))
    return report


def _from_function(function: Function, model: Path, times: Times, sites: int) -> Floats:
    try:
        given = function(model, times.copy())
    except Exception as error:
        raise ProgramFailure("program-crashed", f"The function raised {error!r}.") from error
    try:
        values = np.array(given, np.float64)
    except (TypeError, ValueError):
        values = np.zeros(0)
    if values.shape != (times.size, sites, 3) or not (np.abs(values) < 1e100).all():
        message = "The function must return finite up, north and east, of shape (time, site, 3)."
        raise ProgramFailure("program-output", message)
    return values


def _from_command(command: Command, model: Path, times: Times, names: list[str], plain: bool) -> Floats:
    (model.parent / "epochs.csv").write_text(epochs_text(times, plain=plain))
    (model.parent / "output.csv").unlink(missing_ok=True)
    try:
        written, sites, values = read_displacements(command.output(model.parent, model), "utc", names)
    except InputError as error:
        raise unreadable(error) from None
    if lacking := [name for site, name in enumerate(names) if site not in sites]:
        raise ProgramFailure("program-output", f"The output lacks the sites {listed(lacking)}.")
    rows = positions_of(times, written)
    if (rows < 0).any():
        first = times[rows < 0][0].astype("M8[s]")
        raise ProgramFailure("program-output", f"The output lacks {(rows < 0).sum()} epochs, such as {first}.")
    return values[rows]


def run(
    program: str | Sequence[str] | Function,
    *,
    admittance: object = None,
    plain_epochs: bool = False,
    timeout: float = TIMEOUT,
    tolerance: float = FLOOR,
) -> Report:
    """Test a command, or a function from a BLQ file's path and UTC epochs to displacements (time, site, 3)."""
    _right(admittance)
    words = [getattr(program, "__name__", "function")] if callable(program) else program
    title = f"conform run on blq: {words if isinstance(words, str) else ' '.join(words)}"
    times, launches = probe_times(), 1
    with tempfile.TemporaryDirectory(prefix="tideformats-", ignore_cleanup_errors=True) as folder:
        write_probe(model := Path(folder) / "model.blq")
        tides = _read(model)
        names = [site.name for site in tides.sites]
        try:
            if callable(program):
                values = _from_function(program, model, times, len(names))
            else:
                command = Command(program, timeout)
                try:
                    values = _from_command(command, model, times, names, plain_epochs)
                except ProgramFailure as failure:  # It may be a program that expects the column epoch alone.
                    if plain_epochs or failure.id == "program-timeout":
                        raise
                    launches += 1
                    values = _from_command(command, model, times, names, plain=True)
        except ProgramFailure as failure:
            return Report(title, (Finding(failure.id, "error", (), str(failure)),), launches=launches)
    with warnings.catch_warnings(action="ignore", category=TideWarning):  # Some epochs lie beyond the tables.
        emulator = _emulator(tides, range(len(names)), times, "utc")
        return replace(_diagnosis(title, emulator, values, admittance, tolerance, "utc"), launches=launches)


def export(destination: PathLike, *, force: bool = False) -> None:
    """Write the probe and its right result as plain files, for a test suite that cannot call us."""
    times = probe_times()
    with Destination(destination, force).folder(_EXPORTED.fullmatch) as folder:
        write_probe(folder / "model.blq")
        tides = _read(folder / "model.blq")
        with warnings.catch_warnings(action="ignore", category=TideWarning):
            values = Emulator(Table(tides), Epochs(times, "utc", "utc")).displacements(Behaviour())
        names = [site.name for site in tides.sites]
        (folder / "epochs.csv").write_text(epochs_text(times))
        (folder / "expected.csv").write_text(displacements_text(times, names, values.round(9)))
        (folder / "README.txt").write_text(
            "A case for a program that turns a BLQ file into displacements.\n\n"
            "  model.blq     the sites\n"
            "  epochs.csv    the epochs, in UTC\n"
            "  expected.csv  up, north and east in metres, with minor lines as the IERS's HARDISP infers them\n\n"
            f"Another way of inferring minor lines may differ by up to {100 * OTHER_MINOR_LINES:g} % RMS.\n"
            "To name the cause of a difference: tideformats conform check model.blq RESULT.csv\n"
        )

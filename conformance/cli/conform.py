"""tideformats conform run, check and export"""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from conformance import blackbox, checking, exporting, stations
from conformance.cases import FORMATS
from conformance.cli import starter
from conformance.cli.output import Outputs, Satellite, outputs
from conformance.diagnosis.fit import TOLERANCE
from conformance.launcher import TIMEOUT
from conformance.protocol import Quantity
from synthesis.cli.additions import ADDITIONS, Additions, additions
from synthesis.cli.options import OwnTimeScale, Sidereal
from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.errors import TideError
from tideformats.formats.tide_models import files
from tideformats.model import TideModel

Format = Annotated[str | None, Option("--format", metavar="FORMAT", help=f"{', '.join(FORMATS)} or blq.")]
Degree = Annotated[int | None, Option(help="The highest degree of the probes: 60, or that of --like.")]
Tolerance = Annotated[float, Option(min=1e-6, max=0.1, help="The share of a result that may stay unexplained.")]
Written = Annotated[Quantity, Option("--quantity", help="What the program writes.")]
Like = Annotated[str | None, Option(metavar="MODEL", help="Give every probe the waves and rows of this model.")]
Plain = Annotated[bool, Option("--plain-epochs", help="Leave the clocks and the pole out of the epochs file.")]


@options.grouped(output=outputs, added=additions)
def run(
    command: Annotated[str, Option(help="'PROGRAM {model} {epochs} {output}'. No shell is used.")],
    output: Outputs,
    added: Additions,
    format: Format = None,
    quantity: Written = "stokes",
    like: Like = None,
    plain_epochs: Plain = False,
    admittance: Annotated[str | None, Option(metavar="METHOD", help="What the program is meant to infer.")] = None,
    max_degree: Degree = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="For each launch.")] = TIMEOUT,
    tolerance: Tolerance = TOLERANCE,
    orbit: Satellite = None,
    cost_model: Annotated[str, Option(metavar="MODEL", help="The model for --orbit.")] = "builtin:schwiderski",
) -> None:
    """Test a program as a black box.

    {model} is a path in FORMAT, {epochs} a CSV file whose column epoch is UTC, and {output} the file that the
    program must write: epoch,n,m,C,S, or epoch,ax,ay,az at the x,y,z of the epochs file.
    """
    report = blackbox.run(
        command,
        format,
        quantity=quantity,
        add=added.around([], files.read),
        like=like,
        admittance=admittance,
        max_degree=max_degree,
        plain_epochs=plain_epochs,
        timeout=timeout,
        tolerance=tolerance,
        orbit=orbit,
        cost_model=cost_model,
    )
    output.finish(report)


@options.grouped(output=outputs, added=additions, method=options.admittance, reading=options.reading)
def check(
    paths: Annotated[list[str], Argument(metavar="[MODEL] RESULT.csv", help="With --add, the model may be left out.")],
    output: Outputs,
    added: Additions,
    method: Method | None,
    reading: options.Reading,
    track: Annotated[str | None, Option(metavar="FILE", help="The positions of accelerations: epoch,x,y,z.")] = None,
    scale: OwnTimeScale = None,
    ut1: Sidereal = "iers",
    min_degree: options.MinDegree = 2,
    max_degree: Annotated[int | None, Option(min=0, help="The degree that the program should reach.")] = None,
    tolerance: Tolerance = TOLERANCE,
    orbit: Satellite = None,
) -> None:
    """Name the mistakes in a file of epoch,n,m,C,S or epoch,ax,ay,az, and say what it cannot show."""
    tides = [word for word in paths if word in ADDITIONS]
    *models, result = [word for word in paths if word not in tides] or [""]
    if len(models) > 1 or not result:
        raise TideError("give at most one model, and then the result file")
    if models and stations.is_blq(models[0]):
        if tides or added.names or track or orbit or max_degree is not None:
            raise TideError(checking.BLQ_ALONE)
        output.finish(stations.check(models[0], result, scale=scale, admittance=method, tolerance=tolerance))
    sources = added.around([*models, *tides], lambda path: reading.admitted(reading.read(path), method))
    report = checking.check(
        next((source for source in sources if isinstance(source, TideModel)), None),
        result,
        add=[source for source in sources if not isinstance(source, TideModel)],
        track=track,
        scale=scale,
        min_degree=min_degree,
        max_degree=max_degree,
        tolerance=tolerance,
        orbit=orbit,
    )
    if ut1 == "utc":  # Then that is expected, and needs no note.
        report = replace(report, findings=tuple(f for f in report.findings if f.id != "sidereal-from-utc"))
    output.finish(report)


@options.grouped(added=additions)
def export(
    destination: Annotated[str, Argument(metavar="FOLDER", help="The folder to write.")],
    added: Additions,
    format: Format = None,
    quantity: Written = "stokes",
    like: Like = None,
    plain_epochs: Plain = False,
    max_degree: Degree = None,
    force: options.Force = False,
) -> None:
    """Write the probes and their right results as plain files, for a Fortran or MATLAB test suite."""
    exporting.export(
        destination,
        format,
        quantity=quantity,
        add=added.around([], files.read),
        like=like,
        max_degree=max_degree,
        plain_epochs=plain_epochs,
        force=force,
    )


commands = {"run": run, "check": check, "export": export, "starter": starter.command}

"""tideformats conform run, check and export"""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from conformance import blackbox, checking
from conformance.cases import FORMATS, MAX_DEGREE
from conformance.cli.output import Outputs, Satellite, outputs
from conformance.diagnosis.verdict import TOLERANCE
from conformance.launcher import TIMEOUT
from conformance.protocol import Quantity
from synthesis.cli.additions import ADDITIONS, Additions, additions
from synthesis.cli.options import Sidereal, TimeScale
from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.errors import TideError
from tideformats.formats.tide_models import files
from tideformats.model import TideModel

Format = Annotated[str, Option("--format", metavar="FORMAT", help=f"{', '.join(FORMATS)}.")]
Degree = Annotated[int, Option(help="The highest degree of the probes.")]
Tolerance = Annotated[float, Option(min=1e-6, max=0.1, help="The share of a result that may stay unexplained.")]


@options.grouped(output=outputs)
def run(
    command: Annotated[str, Option(help="'PROGRAM {model} {epochs} {output}'. No shell is used.")],
    format: Format,
    output: Outputs,
    quantity: Annotated[Quantity, Option(help="What the program writes.")] = "stokes",
    plain_epochs: Annotated[bool, Option("--plain-epochs", help="Give no clock columns in the epochs file.")] = False,
    admittance: Annotated[str | None, Option(metavar="METHOD", help="What the program is meant to infer.")] = None,
    max_degree: Degree = MAX_DEGREE,
    timeout: Annotated[float, Option(metavar="SECONDS", help="For each launch.")] = TIMEOUT,
    tolerance: Tolerance = TOLERANCE,
    orbit: Satellite = None,
    cost_model: Annotated[str, Option(metavar="MODEL", help="The model for --orbit.")] = "builtin:schwiderski",
) -> None:
    """Test a program as a black box.

    {model} is a path in FORMAT, {epochs} a CSV file whose column epoch is UTC, and {output} the file
    of epoch,n,m,C,S that the program must write.
    """
    real = files.read(cost_model) if orbit else None
    output.finish(
        blackbox.run(
            command,
            format,
            quantity=quantity,
            plain_epochs=plain_epochs,
            admittance=admittance,
            max_degree=max_degree,
            timeout=timeout,
            tolerance=tolerance,
            orbit=orbit,
            cost_model=real,
        )
    )


@options.grouped(output=outputs, added=additions, method=options.admittance, reading=options.reading)
def check(
    paths: Annotated[list[str], Argument(metavar="[MODEL] RESULT.csv", help="With --add, the model may be left out.")],
    output: Outputs,
    added: Additions,
    method: Method | None,
    reading: options.Reading,
    track: Annotated[str | None, Option(metavar="FILE", help="The positions of accelerations: epoch,x,y,z.")] = None,
    scale: TimeScale = "utc",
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


def export(
    destination: Annotated[str, Argument(metavar="FOLDER", help="The folder to write.")],
    format: Format,
    max_degree: Degree = MAX_DEGREE,
    force: options.Force = False,
) -> None:
    """Write the probes and their right results as plain files, for a Fortran or MATLAB test suite."""
    blackbox.export(destination, format, max_degree=max_degree, force=force)


commands = {"run": run, "check": check, "export": export}

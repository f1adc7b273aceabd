"""The probes and their right results as plain files, for a test suite that cannot call us."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from conformance import cases, protocol, stations
from conformance.diagnosis.columns import HEIGHT_FORMATS
from conformance.diagnosis.fit import TOLERANCE
from conformance.diagnosis.observation import added_sources
from conformance.probes import Probes
from conformance.protocol import Quantity
from synthesis.sources.gather import Given
from synthesis.synthesizer import Synthesizer
from synthesis.time.epochs import Epochs
from tideformats.errors import TideError, quiet
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.text.output import Destination
from tideformats.text.source import PathLike

_EXPORTED = re.compile(
    r"README\.txt|model(\.dat|\.nc)?|epochs\.csv|expected(-utc)?\.csv|.*\.(gfc|xml|asc)|.*_\d*[A-Za-z]+\.txt"
    r"|(main|minor|s1|uneven|high|terdiurnal|small|wide|awkward|far)-.*"
)


def _readme(probes: Probes, added: Sequence[str]) -> str:
    model = protocol.model_path(Path("CASE"), probes.format) if probes.format else None
    is_track = probes.quantity == "acceleration"
    result = "Earth-fixed accelerations in m/s^2" if is_track else "fully normalised Stokes coefficients"
    lines = [
        f"Each folder is a case for a program that reads {f'the format {probes.format}' if model else 'no model'}.",
        "",
    ]
    lines += [f"  {model.name:<18}the tide model"] if model else []
    lines += [
        f"  epochs.csv        the epochs, in UTC{', with Earth-fixed positions in metres' * is_track}",
        f"  expected.csv      {result}, with sidereal time from UT1",
        "  expected-utc.csv  the same, with sidereal time from UTC; either is acceptable",
        "",
    ]
    lines += [f"The results include: {', '.join(added)}."] if added else []
    if is_track:
        lines.append(f"A result should agree within {TOLERANCE:g} of the accelerations' RMS.")
    else:
        lines.append(f"A result should agree within {TOLERANCE:g} of each coefficient's RMS. S(n,0) need not be zero.")
    if probes.format in HEIGHT_FORMATS:
        lines.append("Other published Love numbers and constants may scale a degree by up to 1.5 %.")
    words = [
        model.as_posix() if model else "",
        "RESULT.csv",
        "--track CASE/epochs.csv" * is_track,
        "--add ..." * bool(added),
    ]
    lines.append(f"To name the cause of a difference: tideformats conform check {' '.join(filter(None, words))}")
    return "\n".join(lines) + "\n"


def export(
    destination: PathLike,
    format: str | None = None,
    *,
    quantity: Quantity = "stokes",
    add: Given | Sequence[Given] = (),
    like: ModelLike | None = None,
    max_degree: int | None = None,
    plain_epochs: bool = False,
    force: bool = False,
) -> None:
    """Write the probes of ``run``, and their right results by eq. 6.15 of the IERS Conventions (2010).

    Args:
        destination: The folder to write. It gets a folder for each probe, and a README.txt.
        format: The format of the models. With ``add`` it may be left out, and there is no model.
        quantity: ``stokes``, or ``acceleration`` at the positions in each epochs.csv.
        add: Tides to add to the model's, such as ``solid-earth``.
        like: A model whose waves and rows each probe gets.
        max_degree: The highest degree of the probes, by default 60. With ``like``, that of the results.
        plain_epochs: Leave the columns of clocks and pole out of the epochs files.
        force: Replace an earlier export.

    >>> from pathlib import Path
    >>> export("probes", "iers-stokes", max_degree=3)
    >>> sorted(path.name for path in Path("probes/main-waves").iterdir())
    ['epochs.csv', 'expected-utc.csv', 'expected.csv', 'model.dat']
    """
    if format == "blq":
        if quantity != "stokes" or add or like or max_degree is not None:
            raise TideError("BLQ cases are displacements, so --quantity, --add, --like and --max-degree do not apply")
        return stations.export(destination, force=force)
    others, shape = added_sources(add), as_model(like) if like is not None else None
    format = format or (shape.provenance.format if shape else None)
    if not format and not others:
        raise TideError("there is nothing to export\n  Give the --format that the program reads, or a tide to --add.")
    probes = Probes.of(format, quantity, max_degree, shape)
    with Destination(destination, force).folder(_EXPORTED.fullmatch) as root, quiet():
        for case in (*probes.cases(), *probes.tie_breakers()[-1:]):
            (folder := root / case.label).mkdir()
            models = [cases.write_model(case.model, folder, format)] if case.model and format else []
            tides = Synthesizer(*models, *others, max_degree=probes.max_degree)
            (folder / "epochs.csv").write_text(protocol.epochs_text(case.times, case.positions, plain=plain_epochs))
            for name, epochs in (
                ("expected.csv", Epochs(case.times)),
                ("expected-utc.csv", Epochs(case.times, ut1="utc")),
            ):
                if case.positions is None:
                    text = protocol.coefficients_text(
                        case.times, *tides.indices, tides.coefficients(epochs).swapaxes(0, 1)
                    )
                else:
                    text = protocol.accelerations_text(case.times, tides.acceleration(epochs, case.positions))
                (folder / name).write_text(text)
        (root / "README.txt").write_text(_readme(probes, [source.name for source in others]))

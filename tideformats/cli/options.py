"""Options that several subcommands share."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any

from typer import Argument, Option

from tideformats.admittance.convolution import ConvolutionSettings, Fit
from tideformats.admittance.media import is_air_tide
from tideformats.admittance.methods import Adjusted, Method, with_admittance
from tideformats.errors import TideError, warn
from tideformats.formats.options import Options
from tideformats.formats.tide_models import files
from tideformats.model import TideModel
from tideformats.model.doodson import Letters

Model = Annotated[str, Argument(metavar="MODEL", help="A file, a folder, an archive or builtin:NAME.")]
Force = Annotated[bool, Option("--force", help="Replace the output if it exists.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
MaxDegree = Annotated[int | None, Option(min=0, help="Leave out the degrees above this.")]
MinDegree = Annotated[int, Option(min=0, help="Leave out the degrees below this.")]
Output = Annotated[str, Option("-o", "--output", metavar="FILE", help="Where to write.")]
OptionalOutput = Annotated[str | None, Option("-o", "--output", metavar="FILE", help="Where to write.")]
FORMATS = "schwiderski, fes-heights, iers-stokes, icgem-matrix, netcdf, aod1b, csr or groops"
To = Annotated[str, Option("--to", metavar="FORMAT", help=f"{FORMATS}.")]
Love = Annotated[str | None, Option(metavar="SET", help="iers, gegout, wang, han-wahr or a file.")]
Potential = Annotated[str | None, Option(metavar="FILE", help="Your catalogue of the potential.")]
Biases = Annotated[list[str] | None, Option(metavar="WAVE=DEG", help="A phase bias of your own.")]

Command = Callable[..., None]


def grouped(**builders: Callable[..., object]) -> Callable[[Command], Command]:
    """Give a command the options of each builder, and hand it what the builder makes of them."""

    def decorate(command: Command) -> Command:
        groups = {name: inspect.signature(builder, eval_str=True).parameters for name, builder in builders.items()}
        own = [p for p in inspect.signature(command, eval_str=True).parameters.values() if p.name not in groups]
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *(p for g in groups.values() for p in g.values()))]

        @functools.wraps(command)
        def wrapper(**given: Any) -> None:
            built = {name: builders[name](**{key: given.pop(key) for key in group}) for name, group in groups.items()}
            command(**given, **built)

        wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return wrapper

    return decorate


def listing(text: str | None) -> list[str] | None:
    """The items of 'M2,K1'."""
    return None if text is None else text.replace(",", " ").split()


def numbers(text: str, what: str, *counts: int) -> list[float]:
    from tideformats.text.table import is_number, to_float

    items = listing(text) or []
    if not items or not all(map(is_number, items)) or (counts and len(items) not in counts):
        raise TideError(f"{what} needs {' or '.join(map(str, counts)) or 'some'} numbers between commas, not {text!r}")
    return [to_float(item) for item in items]


def assignments(items: list[str] | None, what: str) -> dict[str, str]:
    if wrong := [item for item in items or () if "=" not in item]:
        raise TideError(f"{wrong[0]!r} is not of the form {what}")
    return {key: value for key, _, value in (item.rpartition("=") for item in items or ())}


@dataclass(frozen=True)
class Reading:
    format: str | None = None
    repair: bool = False
    options: dict[str, Any] = field(default_factory=dict)

    def read(self, path: str) -> TideModel:
        return files.read(path, self.format, repair=self.repair, **self.options)

    @functools.cached_property
    def settings(self) -> Options:
        return Options(**self.options)

    def admitted(self, model: TideModel, method: Method | None) -> TideModel:
        return with_admittance(model, method, catalogue=self.options.get("catalogue"))

    def for_use(self, path: str, method: Method | None) -> TideModel:
        """A model whose tide is to be computed, with a word if its minor lines are missing unasked."""
        model = self.admitted(self.read(path), method)
        note_missing_minor_lines(model, method)
        return model


def note_missing_minor_lines(model: TideModel, method: Method | None) -> None:
    """One line, unless the user has chosen, or the model has an admittance, its lines as waves, or no need of them."""
    if method is not None or model.has_admittance or is_air_tide(model):
        return
    if any(line.tau and line.node for line in model.doodsons):  # It was written with --expand.
        return
    warn(
        f"{model.provenance.name} is used without minor lines, which are about 10 % of an ocean tide: "
        "--admittance linear adds them, and --admittance none silences this"
    )


def physics(
    love_numbers: Love = None,
    catalogue: Potential = None,
    bias: Biases = None,
) -> dict[str, Any]:
    biases = {wave: numbers(value, "--bias", 1)[0] for wave, value in assignments(bias, "WAVE=DEGREES").items()}
    return {"love_numbers": love_numbers, "catalogue": catalogue, "biases": biases}


def reading(
    source_format: Annotated[str | None, Option("--from", metavar="FORMAT", help="Skip the recognition.")] = None,
    repair: Annotated[bool, Option("--repair", help="Correct the known errata.")] = False,
    unit: Annotated[str | None, Option(help="Of a table that states none: 1e-11, cm, mbar.")] = None,
    love_numbers: Love = None,
    catalogue: Potential = None,
    bias: Biases = None,
    s2_atmosphere: Annotated[bool, Option("--s2-atmosphere", help="Schwiderski: S2 with the air tide.")] = False,
    letters: Annotated[Letters | None, Option(help="The meaning of letters in Doodson numbers.")] = None,
) -> Reading:
    options = physics(love_numbers, catalogue, bias)
    return Reading(source_format, repair, options | {"unit": unit, "s2_atmosphere": s2_atmosphere, "letters": letters})


def admittance(
    admittance: Annotated[
        str | None,
        Option(metavar="METHOD", help="none, iers2010, linear, convolution or a file. Left out: the model's own."),
    ] = None,
    nodal: Annotated[bool, Option("--nodal", help="18.6-year nodal factors, in place of an admittance.")] = False,
    lag: Annotated[float | None, Option(metavar="DAYS", help="Convolution: the lag.  [default: 2]")] = None,
    terms: Annotated[str | None, Option(metavar="S[,S]", help="Convolution: S per band.  [default: 1]")] = None,
    fit: Annotated[Fit | None, Option(help="Convolution: the fit.  [default: exact]")] = None,
    pivots: Annotated[str | None, Option(metavar="WAVES", help="Convolution: the waves to fit.")] = None,
    correct: Annotated[
        str | None, Option(metavar="WAVES", help="Convolution: lines to correct.  [default: K1,S2]")
    ] = None,
    no_equilibrium: Annotated[bool, Option("--no-equilibrium", help="Convolution: infer no long periods.")] = False,
    free_core_nutation: Annotated[
        bool, Option("--free-core-nutation", "--fcn", help="Allow for the core's resonance in the lines near K1.")
    ] = False,
    no_s2_pivot: Annotated[bool, Option("--no-s2-pivot", help="Infer no lines from S2, as the IERS advises.")] = False,
) -> Method | None:
    if nodal and admittance not in (None, "none", "nodal"):
        raise TideError("an admittance holds the nodal lines already, so --nodal would count them twice\n  Give one.")
    given: dict[str, Any] = {
        "lag": lag,
        "fit": fit,
        "pivots": listing(pivots),
        "corrections": listing(correct),
    }
    given["terms"] = None if terms is None else tuple(map(int, (numbers(terms, "--terms", 1, 2) * 2)[:2]))
    given["equilibrium"] = False if no_equilibrium else None
    given = {name: value for name, value in given.items() if value is not None}
    if given and admittance != "convolution":
        raise TideError(
            "--lag, --terms, --fit, --pivots, --correct and --no-equilibrium go with --admittance convolution"
        )
    method = ConvolutionSettings(**given) if admittance == "convolution" else "nodal" if nodal else admittance
    if no_s2_pivot and method in (None, "none", "nodal"):
        raise TideError("--no-s2-pivot says how minor lines are inferred, so it goes with --admittance linear")
    return Adjusted(method, free_core_nutation, not no_s2_pivot) if free_core_nutation or no_s2_pivot else method

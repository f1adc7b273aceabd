"""Where the result of ``loading`` goes, and in which format."""

from __future__ import annotations

import sys
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from typer import Option

from synthesis.cli.options import Timing
from synthesis.loading.files import write_harpos
from synthesis.loading.gridded import Gridding
from synthesis.loading.series import Motion
from synthesis.loading.sites import SiteTides
from synthesis.time.epochs import Epochs
from tideformats.cli import options
from tideformats.errors import TideError
from tideformats.formats.station_tides import series
from tideformats.formats.station_tides.blq import write_blq
from tideformats.formats.station_tides.cmc import write_cmc
from tideformats.text.output import Destination

Product = Literal["grid", "series", "geocentre", "table"]

_BINARY = (".nc", ".h5", ".hdf5")
_SUFFIXES: dict[Product, tuple[str, ...]] = {
    "grid": (".nc",),
    "series": (".csv", ".gz", *_BINARY),
    "geocentre": (".cmc",),
    "table": (".blq", ".hps", ".harpos"),
}
_ROWS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Output:
    #: None for standard output.
    destination: Destination | None
    waves: str | None
    rows: str | None

    @property
    def suffix(self) -> str:
        return self.destination.path.suffix.lower() if self.destination else ".csv"

    @property
    def holds_main_waves(self) -> bool:
        """Whether the file leaves the minor lines to its reader."""
        return self.suffix in (".blq", ".cmc")

    def check(self, product: Product) -> None:
        if self.suffix not in _SUFFIXES[product]:
            advice = {"series": "A table of waves takes no times.", "grid": "Grids are written as NetCDF."}
            raise TideError(
                f"give -o a name that ends in {' or '.join(_SUFFIXES[product])}\n"
                f"  {advice.get(product, 'A time series needs --track, or --start and --end.')}"
            )
        if (self.waves and not self.holds_main_waves) or (self.rows and self.suffix != ".blq"):
            raise TideError(
                "--waves and --rows lay out a BLQ file\n  To choose a model's waves, use: tideformats combine"
            )

    def _file(self) -> Destination:
        if self.destination is None:
            raise TideError("this cannot go to standard output\n  Give -o FILE.")
        return self.destination

    def grid(self, gridding: Gridding) -> None:
        gridding.write(self._file())

    def table(self, tides: SiteTides, settings: dict[str, Any]) -> None:
        path, force = self._file().path, self._file().force
        if self.suffix == ".blq":
            write_blq(tides, path, force=force, waves=self.waves, rows=self.rows or "up,west,south", **settings)
        elif self.suffix == ".cmc":
            write_cmc(tides, path, force=force, waves=self.waves, **settings)
        else:
            write_harpos(tides, path, force=force)

    def series(self, motion: Motion, when: Timing) -> None:
        track = when.track(radius=0, frame=None)  # Only its epochs count.
        layout = motion.layout(track.scale)
        pieces = track.chunks(max(1, min(_ROWS_AT_ONCE // len(layout.sites), 20_000)))
        chunks = ((times, motion(Epochs(times, track.scale, when.ut1))) for times, _ in pieces)
        if self.suffix in _BINARY:
            series.write_netcdf(self._file(), layout, len(track), chunks)
            return
        with self.destination.text() if self.destination else nullcontext(sys.stdout) as stream:
            series.write_csv(stream, layout, len(track), chunks)


def output_options(
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help=".blq, .hps, .cmc or a grid's .nc; a series's .csv or .nc."),
    ] = None,
    force: options.Force = False,
    waves: Annotated[str | None, Option(help="BLQ: the columns, such as S1,S2, or all.")] = None,
    rows: Annotated[str | None, Option(help="BLQ: the positive directions.  [default: up,west,south]")] = None,
) -> Output:
    return Output(Destination(output, force) if output else None, waves, rows)

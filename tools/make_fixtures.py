"""Write the files in fixtures/: python tools/make_fixtures.py

The versioned files are never written again, since they stand for what a release wrote. Orekit's
results need Java and the extra orekit.
"""

import contextlib
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

import synthesis
import tideformats
from conformance import cases
from conformance.adapters import orekit
from tideformats.arrays import degrees_orders
from tideformats.model.field import Term
from tideformats.tables.catalogue import Catalogue

FIXTURES = Path(__file__).parents[1] / "fixtures"
FILES = {
    "stokes.dat": "iers-stokes",
    "heights.dat": "fes-heights",
    "schwiderski.txt": "schwiderski",
    "csr.tid": "csr",
    "groops.txt": "groops",
    "groops.xml": "groops",
    "groops.dat": "groops",
}
TIMES = np.datetime64("2008-07-03T00:00:00", "ns") + np.arange(6) * np.timedelta64(100_003, "m")
SITES = [synthesis.Site("WTZR", 12.8789, 49.1442), synthesis.Site("ALIC", 133.8855, -23.6701)]


def sample(format="iers-stokes"):
    """Made-up numbers, in the six cells of the bias table."""
    waves = "Om1 Mf O1 K1 M2 L2"
    model = cases.made_up("sample", waves, format if format in cases.FORMATS else "iers-stokes", 3).model
    return model.with_provenance(tideformats.Provenance("sample"))


def models():
    for name, format in FILES.items():
        tideformats.write(sample(format), FIXTURES / name, format, force=True)
    tideformats.write(sample().select(["K1"]), FIXTURES / "aod1b.asc", "aod1b", force=True)
    two = tideformats.with_admittance(sample().select(["O1", "K1"]), "iers2010")
    tideformats.write(two, FIXTURES / "icgem-matrix", "icgem-matrix", force=True)


def others():
    tides = synthesis.site_loading(tideformats.read("builtin:schwiderski"), SITES)
    synthesis.write_blq(tides, FIXTURES / "sites.blq", force=True)
    synthesis.write_harpos(tides, FIXTURES / "sites.hps", force=True)
    values, stated = sample().coefficients[2:5, 0], np.arange(10) == 3
    span = datetime(2000, 1, 1), datetime(2020, 1, 1)
    terms = [
        Term(kind, *span, period, values[1] * stated, stated)
        for kind, period in (("gfct", 0), ("trnd", 0), ("acos", 0.5))
    ]
    field = tideformats.GravityField("sample", 3.986004415e14, 6378136.3, values[0] * ~stated, "zero_tide")
    tideformats.write_field(replace(field, terms=tuple(terms)), FIXTURES / "field.gfc", force=True)
    large = {key: h for key, h in tideformats.read_catalogue().amplitudes.items() if abs(h) > 0.1}
    for name, layout in (("catalogue.txt", "table"), ("catalogue-hw.dat", "hartmann-wenzel")):
        catalogue = Catalogue("The largest lines of Hartmann and Wenzel (1995)", large)
        tideformats.write_catalogue(catalogue, FIXTURES / name, "hartmann-wenzel", layout=layout, force=True)


def versioned():
    archive, series = FIXTURES / "archive-v1.nc", FIXTURES / "series-v1.h5"
    if not archive.exists():
        with contextlib.chdir(FIXTURES):  # The archive records its source's path.
            tideformats.write(tideformats.read("icgem-matrix"), archive)
    if not series.exists():
        synthesis.save_series(synthesis.Synthesizer(sample()), series, TIMES)


def frozen_orekit():
    for name in ("stokes", "heights"):
        values = orekit.evaluate(FIXTURES / f"{name}.dat", TIMES)[..., 3:]
        cases.write_result(FIXTURES / f"orekit-{name}.csv", TIMES, *(index[3:] for index in degrees_orders(3)), values)


if __name__ == "__main__":
    models()
    others()
    versioned()
    frozen_orekit()

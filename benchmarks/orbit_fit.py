"""Right and misread tide models on four real orbits, and the time that a fit takes: python benchmarks/orbit_fit.py"""

import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import replace

import numpy as np
from common import FES2004, table

import tideformats
from synthesis.fitting.ranking import fit

DATA = FES2004.parents[1]
FIELD = DATA / "icgem/GGM05S.gfc"
LAGEOS = DATA / "orbits/ilrsa.orb.lageos2.160319.v35.sp3"
#: The file, and whether it is fitted with daily terms.
ORBITS = {
    "LAGEOS-2": (LAGEOS, False),
    "Jason-2, daily": (DATA / "orbits/grgja203.b08243.e08247.D_S.sp3", True),
    "Ajisai": (DATA / "orbits/nsgf.orb.ajisai.211220.v00.sp3", False),
    "Etalon-2": (DATA / "orbits/asi.orb.etalon2.171209.v70.sp3", False),
}
RIGHT = "FES2004 with minor lines"
#: Those of FES2004's waves that are not zero, in degrees (IERS Table 6.6).
BIASES = {"Om1": 180, "Q1": -90, "O1": -90, "P1": -90, "K1": 90}


def delayed(model, angles):
    """With these waves later by so many degrees."""
    phasors = model.phasors()
    for wave, angle in angles.items():
        phasors[model.index(wave)] *= np.exp(-1j * np.radians(angle))
    return replace(model, coefficients=np.stack([phasors.real, -phasors.imag], axis=1))


def misread(model):
    def times(factor):
        return replace(model, coefficients=model.coefficients * factor)

    return {
        "sign of S": times(np.array([[1], [-1]])),
        "unit 0.1": times(0.1),
        "no phase bias": delayed(model, BIASES),
        "gain 1.1": times(1.1),
        "M2 late by 5 degrees": delayed(model, {"M2": 5}),
    }


def models(degree=100):
    published = tideformats.read(FES2004).truncated(degree)
    repaired = tideformats.read(FES2004, repair=True).truncated(degree)
    right = tideformats.with_admittance(repaired, "linear")
    return {
        RIGHT: right,
        "by convolution": tideformats.with_admittance(repaired, "convolution"),
        "not repaired": tideformats.with_admittance(published, "linear"),
        "main waves alone": repaired,
        "Schwiderski": tideformats.read("builtin:schwiderski"),
        **{f"mistake: {name}": model for name, model in misread(right).items()},
    }


def cpu_seconds(*words):
    """Of a whole process, with nothing compiled beforehand."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "OPENBLAS_NUM_THREADS": "1"}
        subprocess.run([sys.executable, *map(str, words)], env=environment, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def times():
    command = ["-m", "tideformats", "fit", LAGEOS, "--field", FIELD, "--repair", "--admittance", "linear"]
    spellings = [f"{FES2004.parent}/{'./' * count}{FES2004.name}" for count in range(11)]  # each a model of its own
    unit = min(cpu_seconds("-c", "import numpy") for _ in range(3))
    one, eleven = cpu_seconds(*command, FES2004), cpu_seconds(*command, *spellings)
    for label, seconds in (("a LAGEOS week, one model", one), ("each further model", (eleven - one) / 10)):
        yield label, f"{seconds:.2f}", f"{seconds / unit:.1f}"


if __name__ == "__main__":
    tides, field = models(), tideformats.read_field(FIELD)
    results = [fit(path, tides, field=field, daily=daily) for path, daily in ORBITS.values()]
    rows = ([name, *(f"{1e3 * result[name].rms:.1f}" for result in results)] for name in ("none", *tides))
    table(["3-D RMS in mm", *ORBITS], rows)
    table(["whole process, first use", "CPU seconds", "times `import numpy`"], times())

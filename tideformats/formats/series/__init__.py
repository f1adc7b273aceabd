"""Series in time: what ``synth`` and ``loading`` write, and what other programs return."""

from tideformats.formats.registry import Format

FORMATS = (
    Format("series", "series", f"{__name__}.hdf5", "a series in HDF5 or NetCDF", "Open it with synthesis.open_series."),
    Format(
        "series-csv",
        "series",
        f"{__name__}.table",
        "a series of results as a table",
        "Give it as RESULT to conform check.",
    ),
)

"""The readers and writers of ``tideformats.formats`` that are public under the name of this package."""

from tideformats.formats.series.hdf5 import open_series
from tideformats.formats.sites.files import read_sites
from tideformats.formats.station_tides.blq import write_blq
from tideformats.formats.station_tides.cmc import write_cmc
from tideformats.model.sites import Site

__all__ = ["Site", "open_series", "read_sites", "write_blq", "write_cmc"]

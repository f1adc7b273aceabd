from .body.base import Deformation
from .body.tides import station_tide
from .evaluation.stepper import CompiledStepper
from .files import Site, open_series, read_sites, write_blq, write_cmc
from .fitting.ranking import fit
from .fitting.results import OrbitFit
from .loading.displacement import geocentre, loading_from_grids, loading_grids, site_loading, write_loading_grids
from .loading.files import read_loading, write_harpos
from .loading.series import station_series
from .loading.sites import SiteTides
from .orbits.elements import Orbit
from .orbits.impact import impact
from .series.arrays import lazy_series, save_series
from .series.inputs import read_track
from .sources.field import ConventionalField
from .sources.pole import OceanPoleTide, SolidPoleTide
from .sources.solid import SolidEarthTide
from .synthesizer import Synthesizer
from .time.ephemeris import tide_generating_potential
from .time.epochs import Epochs
from .time.rotation import gcrs_rotation

__all__ = [
    "CompiledStepper",
    "ConventionalField",
    "Deformation",
    "Epochs",
    "OceanPoleTide",
    "Orbit",
    "OrbitFit",
    "Site",
    "SiteTides",
    "SolidEarthTide",
    "SolidPoleTide",
    "Synthesizer",
    "fit",
    "gcrs_rotation",
    "geocentre",
    "impact",
    "lazy_series",
    "loading_from_grids",
    "loading_grids",
    "open_series",
    "read_loading",
    "read_sites",
    "read_track",
    "save_series",
    "site_loading",
    "station_series",
    "station_tide",
    "tide_generating_potential",
    "write_blq",
    "write_cmc",
    "write_harpos",
    "write_loading_grids",
]

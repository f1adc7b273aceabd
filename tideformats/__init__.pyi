from . import plots
from .admittance.convolution import ConvolutionSettings, convolution_weights
from .admittance.methods import with_admittance
from .analysis.combine import combine
from .analysis.compare import compare
from .analysis.gauges import compare_with_gauges
from .analysis.misfit import GaugeComparison
from .analysis.spectrum import degree_amplitudes, needed_degrees
from .errors import InputError, LossWarning, TideError, TideWarning
from .formats.catalogues.love_numbers import love_numbers
from .formats.catalogues.potential import read_catalogue, write_catalogue
from .formats.gauges.files import read_gauges
from .formats.gravity_fields.icgem import read_field, write_field
from .formats.grids.cotidal import GridLayout, read_grids
from .formats.grids.mask import read_mask
from .formats.options import Options
from .formats.tide_models.files import read, write
from .grids.ellipsoid import with_ellipsoidal_correction
from .grids.equilibrium import equilibrium
from .grids.expansion import expand
from .grids.maps import cotidal_grids
from .grids.ocean_pole import ocean_pole_coefficients
from .model import Provenance, TideModel, Wave
from .model.doodson import Doodson
from .model.field import GravityField
from .model.gauges import Gauges
from .model.grid import Grid
from .model.matrix import Admittance
from .model.tide_systems import convert_c20
from .published.fetching import fetch
from .tables.resonance import diurnal_love_number, ocean_load_correction, zonal_love_number
from .text.output import Destination
from .text.source import Source

__version__: str

__all__ = [
    "Admittance",
    "ConvolutionSettings",
    "Destination",
    "Doodson",
    "GaugeComparison",
    "Gauges",
    "GravityField",
    "Grid",
    "GridLayout",
    "InputError",
    "LossWarning",
    "Options",
    "Provenance",
    "Source",
    "TideError",
    "TideModel",
    "TideWarning",
    "Wave",
    "combine",
    "compare",
    "compare_with_gauges",
    "convert_c20",
    "convolution_weights",
    "cotidal_grids",
    "degree_amplitudes",
    "diurnal_love_number",
    "equilibrium",
    "expand",
    "fetch",
    "love_numbers",
    "needed_degrees",
    "ocean_load_correction",
    "ocean_pole_coefficients",
    "plots",
    "read",
    "read_catalogue",
    "read_field",
    "read_gauges",
    "read_grids",
    "read_mask",
    "with_admittance",
    "with_ellipsoidal_correction",
    "write",
    "write_catalogue",
    "write_field",
    "zonal_love_number",
]

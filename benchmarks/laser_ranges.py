"""Tide models against 95 real laser ranges to LAGEOS-2, 11 to 14 February 2016: python benchmarks/laser_ranges.py

Unlike an orbit file, these are observations. The orbit's forces are those of `tideformats fit`, and the stations move
by our own body tide, pole tides, and ocean and air loading. No range is edited out.
"""

from dataclasses import replace
from typing import NamedTuple

import erfa
import numpy as np
from common import table
from orbit_fit import DATA, FIELD, RIGHT, models

import synthesis
import tideformats
from synthesis.body.tides import STATION_TIDES, station_tide
from synthesis.fitting.forces import AIR_TIDE, Background
from synthesis.orbits import oblate
from synthesis.orbits.arc import Arc, epochs_at, unit
from synthesis.orbits.least_squares import LeastSquares
from synthesis.orbits.reading import Window, observed_orbit
from synthesis.time.rotation import gcrs_rotation
from synthesis.time.scales import SECOND
from tideformats.formats.sites.files import read_stations
from tideformats.model.reference import GM

CENTRE_OF_MASS = 0.251  # metres: LAGEOS's standard value. The true one differs by millimetres between stations.
WAVELENGTH = 0.532  # micrometres
STEP = 60  # seconds


class Ranges(NamedTuple):
    stations: np.ndarray
    #: TAI in nanoseconds.
    fired: np.ndarray
    #: There and back, in seconds.
    flight: np.ndarray
    #: hPa, kelvin, and relative humidity in per cent.
    weather: np.ndarray

    @property
    def passes(self):
        """A number for each range. A pass that its station reported in two parts counts as one."""
        is_new = (self.stations[1:] != self.stations[:-1]) | (np.abs(np.diff(self.fired)) > 3600 * SECOND)
        return np.cumsum([0, *is_new])

    def at(self, share):
        """The epochs when this share of each flight is over."""
        return epochs_at(self.fired + np.rint(share * self.flight * SECOND).astype(np.int64))


def read_ranges(path):
    """The normal points of a CRD file whose epochs are those of the firing, and whose passes end before midnight."""
    rows = []
    for kind, *fields in map(str.split, path.read_text().lower().splitlines()):
        if kind == "h2":
            station, points, weather = fields[1], [], []
        elif kind == "h4":
            if fields[14:16] != ["0", "0"]:
                raise ValueError(f"{path}: the delay in the air or the centre of mass has been applied already")
            midnight = synthesis.Epochs("{}-{:0>2}-{:0>2}".format(*fields[1:4]), "utc").tai[0]
        elif kind == "11":
            points.append((float(fields[0]), float(fields[1])))
        elif kind == "20":
            weather.append([float(field) for field in fields[:4]])
        elif kind == "h8":
            times, *readings = np.transpose(weather)
            for second, flight in points:
                air = [np.interp(second, times, reading) for reading in readings]
                rows.append((station, midnight + round(second * SECOND), flight, air))
    return Ranges(*map(np.array, zip(*rows, strict=True)))


def zenith_delay(latitude, height, pressure, vapour):
    """In metres, from pressures in hPa: Mendes and Pavlis, IERS eq. 9.3 to 9.7."""
    square = WAVELENGTH**-2
    dry = sum(k * (pole + square) / (pole - square) ** 2 for k, pole in ((19990.975, 238.0185), (579.55174, 57.362)))
    dry *= 0.01 * 0.99995995
    wet = 0.003101 * (295.235 + 3 * 2.6422 * square - 5 * 0.032380 * square**2 + 7 * 0.004028 * square**3)
    gravity = 1 - 0.00266 * np.cos(2 * latitude) - 0.28e-6 * height
    return (0.002416579 * dry * pressure + 1e-4 * (5.316 * wet - 3.759 * dry) * vapour) / gravity


def mapping(latitude, height, celsius, sine):
    """From the zenith to an elevation with this sine: FCULa, IERS eq. 9.9 and Table 9.1."""
    a = 12100.8e-7 + 1729.5e-9 * celsius + 319.1e-7 * np.cos(latitude) - 1847.8e-11 * height
    b = 30496.5e-7 + 234.6e-8 * celsius - 103.5e-6 * np.cos(latitude) - 185.6e-10 * height
    c = 6877.7e-5 + 197.2e-7 * celsius - 345.8e-5 * np.cos(latitude) + 106.0e-9 * height
    return (1 + a / (1 + b / (1 + c))) / (sine + a / (sine + b / (sine + c)))


def local_axes(positions):
    """Up, north and east."""
    longitude, latitude, _ = erfa.gc2gd(erfa.GRS80, positions)
    return erfa.ry(-latitude, erfa.rz(longitude, np.eye(3)))[:, [0, 2, 1]]


def telescopes(ranges):
    """The position of each range's station without tides: SLRF2014, and the telescope's offset from the marker."""
    markers = read_stations(DATA / "tracking/SLRF2014_POS+VEL_2030.0_200428.snx")
    offsets = read_stations(DATA / "tracking/ecc_une.snx")
    visits = list(zip(ranges.stations.tolist(), ranges.at(0).times, strict=True))
    positions = np.array([markers.position(*visit) for visit in visits])
    return positions + erfa.trxp(local_axes(positions), [offsets.eccentricity(*visit).offset for visit in visits])


def station_tides(ranges, positions):
    """Earth-fixed displacements by name, about the centre of mass and with SLRF2014's mean pole."""
    names, first, site_of = np.unique(ranges.stations, return_index=True, return_inverse=True)
    sites = [synthesis.Site.at(name, position) for name, position in zip(names.tolist(), positions[first], strict=True)]
    epochs = ranges.at(0.5)
    local = {
        name: station_tide(name, mean_pole="2010", frame="CM").displacement(sites, epochs) for name in STATION_TIDES
    }
    heights = tideformats.read(DATA / "heights/fes2004-with-S1.dat", repair=True)
    loading = synthesis.site_loading(tideformats.with_admittance(heights, "linear"), sites, "CM")
    local["ocean loading"] = np.asarray(loading.displacement(epochs))
    air = synthesis.site_loading(DATA / "stations/aplo_s1_s2_noib_1.0x1.0deg.nc", sites, "CM")  # IERS section 7.1.3
    local["air loading"] = air.displacement(epochs)
    axes, rows = local_axes(positions), np.arange(len(positions))
    return {name: erfa.trxp(axes, np.asarray(values)[rows, site_of]) for name, values in local.items()}


def reference_arc(ranges, background):
    """A dynamic orbit over all ranges. A one-day prediction is only the first guess, which Newton's method extends."""
    prediction = observed_orbit(DATA / "orbits/lageos2_cpf_160213_5441.sgf", None, None, Window())
    guess = prediction.reference(180)
    node = len(guess.positions) // 2
    state, middle = np.concatenate([guess.positions[node], guess.velocities[node]]), guess.epochs.tai[node]
    before, after = (abs(end - middle) // (STEP * SECOND) + 10 for end in (ranges.fired.min(), ranges.fired.max()))
    states = np.vstack([oblate.propagate(state, -STEP, before + 1)[:0:-1], oblate.propagate(state, STEP, after + 1)])
    epochs = epochs_at(middle + STEP * SECOND * np.arange(-before, after + 1))
    arc = Arc(epochs, states[:, :3], gcrs_rotation(epochs))
    sample = arc.sampling(prediction.tai)
    for _ in range(5):
        positions = arc.positions + arc.variations.of_mismatch(background.along(arc)[0], arc.positions)
        shift = LeastSquares(sample(arc.variations.of_state)).solve(prediction.celestial - sample(positions))
        arc = replace(arc, positions=positions + arc.variations.of_state @ shift)
    return arc


def observed_less_computed(ranges, stations, satellite, centre_of_mass):
    """In metres, one way, and the directions from the stations to the satellite in the GCRS."""
    ends = [erfa.rxp(gcrs_rotation(ranges.at(share)), stations) for share in (0, 1)]
    distance = np.mean([np.linalg.norm(satellite - end, axis=1) for end in ends], axis=0)
    sight = unit(satellite - np.mean(ends, axis=0))
    sine = np.vecdot(sight, erfa.rxp(gcrs_rotation(ranges.at(0.5)), local_axes(stations)[:, 0]))
    _, latitude, height = erfa.gc2gd(erfa.GRS80, stations)
    pressure, kelvin, humidity = ranges.weather.T
    celsius = kelvin - 273.15
    vapour = humidity / 100 * 6.112 * np.exp(17.62 * celsius / (243.12 + celsius))  # Magnus's formula
    air = zenith_delay(latitude, height, pressure, vapour) * mapping(latitude, height, celsius, sine)
    radii = np.linalg.norm(satellite, axis=1) + np.linalg.norm(stations, axis=1)
    shapiro = 2 * GM / erfa.CMPS**2 * np.log((radii + distance) / (radii - distance))  # IERS eq. 11.17
    return erfa.CMPS * ranges.flight / 2 - (distance - centre_of_mass + air + shapiro), sight


class Fit:
    """The initial state, radiation pressure and a steady along-track force: eight parameters, or nine with a bias."""

    def __init__(self):
        self.ranges = ranges = read_ranges(DATA / "tracking/lageos2_20160214.npt")
        background = Background(tideformats.read_field(FIELD).truncated(26), tideformats.read(AIR_TIDE))
        self.arc = arc = reference_arc(ranges, background)
        self.sample = arc.sampling(ranges.at(0.5).tai)
        known, sunlight = background.along(arc)
        self.orbit = arc.positions + arc.variations.of_mismatch(known, arc.positions)
        forces = (arc.variations.of_force(force) for force in (sunlight, arc.axes[:, 1]))
        self.partials = self.sample(np.dstack([arc.variations.of_state, *forces]))
        self.stations = telescopes(ranges)
        self.tides = station_tides(ranges, self.stations)

    def rms(self, model, *, bias, without=(), centre_of_mass=CENTRE_OF_MASS):
        """In mm: of all ranges, then with each pass left out in turn. ``without`` names tides of the stations."""
        orbit = self.orbit + (self.arc.perturbation(synthesis.Synthesizer(model).acceleration) if model else 0)
        stations = self.stations + sum(values for name, values in self.tides.items() if name not in without)
        misfit, sight = observed_less_computed(self.ranges, stations, self.sample(self.arc.positions), centre_of_mass)
        misfit -= np.vecdot(sight, self.sample(orbit - self.arc.positions))
        design, passes = np.einsum("ti,tip->tp", sight, self.partials), self.ranges.passes
        if bias:
            design = np.column_stack([design, np.ones(len(design))])
        subsets = [passes != left_out for left_out in (-1, *np.unique(passes))]
        return 1e3 * np.array([np.sqrt(np.mean(LeastSquares(design[s]).residuals(misfit[s]) ** 2)) for s in subsets])


if __name__ == "__main__":
    fit, tides = Fit(), {"none": None, **models(15)}
    right = fit.rms(tides[RIGHT], bias=True)

    def row(label, model, **changes):
        plain, biased = (fit.rms(model, bias=bias, **changes) for bias in (False, True))
        ratios = biased[1:] / right[1:]
        return label, f"{plain[0]:.1f}", f"{biased[0]:.1f}", f"{ratios.min():.1f} to {ratios.max():.1f}"

    headings = ["RMS in mm", "with one range bias", "that over the right model's, with one pass left out"]
    table(["tide in the orbit", *headings], (row(name, model) for name, model in tides.items()))
    changes = {
        "no ocean loading": {"without": ["ocean loading"]},
        "no air loading": {"without": ["air loading"]},
        "no pole tides": {"without": STATION_TIDES[1:]},
        "no body tide": {"without": STATION_TIDES[:1]},
        "reflectors 5 mm nearer to the centre": {"centre_of_mass": CENTRE_OF_MASS - 0.005},
    }
    table(["at the stations", *headings], (row(name, tides[RIGHT], **change) for name, change in changes.items()))

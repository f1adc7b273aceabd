"""A year of hourly body tide and ocean loading at 500 sites, against pyTMD: python benchmarks/station_series.py

Both sides start from the sites, their constants of the eleven BLQ waves, and the epochs, and end with up, north
and east in memory. Both take the Sun and the Moon from DE421, and infer minor lines in their own way.
It needs: pip install pyTMD
"""

import argparse
import time
import warnings

import numpy as np
import pyTMD.astro
import pyTMD.predict
import pyTMD.spatial
import timescale.eop
import timescale.time
import xarray as xr

from synthesis import Epochs, Site, SiteTides
from synthesis.body.tides import station_tide
from synthesis.loading.series import station_series
from synthesis.time.ephemeris import Ephemeris
from tideformats.conventions.bias import phase_bias
from tideformats.model.names import resolve

warnings.simplefilter("ignore")
# pyTMD would download its time tables once they have expired. Those that it ships cover these epochs.
timescale.time.update_leap_seconds = timescale.time.update_delta_time = lambda *_, **__: None
timescale.eop.update_finals_file = lambda *_, **__: None

#: Typical vertical amplitudes in mm, in the order of a BLQ file.
WAVES = {"M2": 10, "S2": 4, "N2": 2, "K2": 1, "K1": 6, "O1": 4, "P1": 2, "Q1": 0.8, "Mf": 0.6, "Mm": 0.3, "Ssa": 0.3}


def problem(sites, hours):
    """Sites, epochs, and A exp(-i G) over (site, wave, component), with a phase that is smooth in frequency."""
    random = np.random.default_rng(0)
    lon, lat = random.uniform(-180, 180, sites), np.degrees(np.arcsin(random.uniform(-1, 1, sites)))
    lag = random.uniform(0, 2 * np.pi, (sites, 1, 3)) + np.array([resolve(wave).frequency for wave in WAVES])[:, None]
    constants = np.outer(list(WAVES.values()), [1e-3, 3e-4, 3e-4]) * np.exp(-1j * lag)
    return lon, lat, np.datetime64("2020-01-01", "ns") + np.arange(hours) * np.timedelta64(1, "h"), constants


def our_body_tide(lon, lat, times, _):
    return station_tide("solid-earth").displacement(list(map(Site, map(str, lon), lon, lat)), Epochs(times))


def our_tides(lon, lat, constants):
    lines = tuple(map(resolve, WAVES))
    phasors = constants * np.exp(1j * np.radians([phase_bias(line) for line in lines]))[:, None]
    sites = tuple(map(Site, map(str, lon), lon, lat))
    return SiteTides(sites, lines, np.stack([phasors.real, -phasors.imag], axis=2))


def our_loading(lon, lat, times, constants):
    return np.asarray(our_tides(lon, lat, constants).displacement(times))


def our_sum(lon, lat, times, constants):
    """The labelled result that a user would ask for."""
    return station_series(our_tides(lon, lat, constants), None, times, add="solid-earth")


def their_earth_fixed(lon, lat, times):
    def vectors(dimension, values):
        return xr.Dataset({axis: (dimension, part) for axis, part in zip("XYZ", values, strict=True)})

    epochs, kernel = timescale.time.Timescale.from_datetime(times), Ephemeris().path
    sun = vectors("time", pyTMD.astro.solar_ecef(epochs.MJD, ephemerides="JPL", kernel=kernel))
    moon = vectors("time", pyTMD.astro.lunar_ecef(epochs.MJD, ephemerides="JPL", kernel=kernel))
    sites = vectors("site", pyTMD.spatial.to_cartesian(lon, lat))
    motion = pyTMD.predict.solid_earth_tide(epochs.tide, sites, sun, moon, deltat=epochs.tt_ut1)
    return [motion[axis].transpose("time", "site").to_numpy() for axis in "XYZ"]


def their_body_tide(lon, lat, times, _):
    x, y, z = their_earth_fixed(lon, lat, times)
    lon, lat = np.radians(lon), np.radians(lat)
    outward, east = x * np.cos(lon) + y * np.sin(lon), y * np.cos(lon) - x * np.sin(lon)
    return np.stack([outward * np.cos(lat) + z * np.sin(lat), z * np.cos(lat) - outward * np.sin(lat), east], axis=2)


def their_loading(lon, lat, times, constants):
    epochs = timescale.time.Timescale.from_datetime(times)
    waves = xr.Dataset({wave.lower(): (("site", "part"), constants[:, i]) for i, wave in enumerate(WAVES)})
    settings = {"deltat": epochs.tt_ut1, "corrections": "GOT"}
    main = pyTMD.predict.time_series(epochs.tide, waves, **settings)
    return (main + pyTMD.predict.infer_minor(epochs.tide, waves, **settings)).transpose("time", "site", ...).to_numpy()


def timed(function, given):
    start = time.process_time()
    result = function(*given)
    return time.process_time() - start, result


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=500)
    parser.add_argument("--hours", type=int, default=8760)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    given, theirs_in_all = problem(options.sites, options.hours), 0.0
    print("| | ours, CPU s | pyTMD, CPU s | ratio | difference, mm: RMS | largest |\n|---|---|---|---|---|---|")
    for name, *pair in (("body tide", our_body_tide, their_body_tide), ("loading", our_loading, their_loading)):
        best = np.full(2, np.inf)
        for _ in range(options.rounds):
            seconds, (ours, theirs) = zip(*(timed(function, given) for function in pair), strict=True)
            best = np.minimum(best, seconds)
        theirs_in_all += best[1]
        difference = 1e3 * (ours - theirs)
        agreement = f"{np.sqrt(np.mean(difference**2)):.3f} | {np.abs(difference).max():.3f}"
        print(f"| {name} | {best[0]:.2f} | {best[1]:.2f} | {best[1] / best[0]:.1f} | {agreement} |", flush=True)
    together = min(timed(our_sum, given)[0] for _ in range(options.rounds))
    print(f"| both, by station_series | {together:.2f} | {theirs_in_all:.2f} | {theirs_in_all / together:.1f} | | |")


if __name__ == "__main__":
    main()

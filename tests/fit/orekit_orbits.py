"""Orbits that Orekit propagates with its own forces, frames and integrator.

Run as a script, it makes the example that the package ships: python tests/fit/orekit_orbits.py
"""

import tempfile
from importlib import resources
from pathlib import Path

import numpy as np
from jplephem.spk import SPK
from scipy.interpolate import make_interp_spline

import synthesis
import tideformats
from conformance.adapters import orekit
from tideformats.arrays import degrees_orders, packed_index, resized
from tideformats.model.reference import GM, RADIUS

#: The radiation pressure at 1 au in m/s^2: Orekit's 4.56e-6 N/m^2 on a sphere like LAGEOS.
SUNLIGHT = 4.56e-6 * 1.13 * 0.2827 / 405.0


def _sun_and_moon(start, first, days):
    """DE421 as Orekit's celestial bodies. It has no reader for SPK files."""
    import jpype

    seconds = np.arange(-1, days + 1, 0.05) * 86_400
    tt = 2_440_587.5 + (start - np.datetime64("1970")) / np.timedelta64(1, "D") + (seconds + 32.184) / 86_400
    with SPK.open(str(resources.files("skyfield_data") / "data" / "de421.bsp")) as kernel:
        earth = kernel[3, 399].compute(tt)
        sun = kernel[0, 10].compute(tt) - kernel[0, 3].compute(tt) - earth
        moon = kernel[3, 301].compute(tt) - earth
    java, vector = orekit.java(), jpype.JPackage("org").hipparchus.geometry.euclidean.threed.Vector3D
    gcrf = java.frames.FramesFactory.getGCRF()

    def body(name, gm, kilometres):
        spline = make_interp_spline(seconds, 1e3 * kilometres.T, 7)

        def position(date, frame):
            celestial = vector(*spline(date.durationFrom(first)).tolist())
            return gcrf.getStaticTransformTo(frame, date).transformPosition(celestial)

        methods = {"getName": lambda: name, "getGM": lambda: gm, "getPosition": position}
        return jpype.JProxy(java.bodies.CelestialBody, methods)

    return body("Sun", 1.32712440041e20, sun), body("Moon", 4.9028002e12, moon)


def _waves(model, folder):
    """Through an IERS Stokes file. Orekit needs the whole triangle of every wave."""
    degree = model.max_degree
    whole = tideformats.TideModel([tideformats.Wave(line, degree) for line in model.doodsons], model.coefficients)
    tideformats.write(whole, folder / "waves.dat", "iers-stokes", force=True)
    return orekit.ocean_tides(orekit.read_waves(folder / "waves.dat", degree))


def _forces(models, field, bodies, folder):
    import jpype

    java = orekit.java()
    gravity, conventions = java.forces.gravity, java.utils.IERSConventions.IERS_2010
    earth = java.frames.FramesFactory.getITRF(conventions, False)
    rows = np.cumsum(np.arange(1, field.max_degree + 1))
    c, s = (jpype.JDouble[:, :]([row.tolist() for row in np.split(part, rows)]) for part in field.coefficients)
    system = gravity.potential.TideSystem.ZERO_TIDE
    providers = [gravity.potential.GravityFieldFactory.getNormalizedProvider(RADIUS, GM, system, c, s)]
    providers += [_waves(model, folder) for model in models]
    ut1 = java.time.TimeScalesFactory.getUT1(conventions, False)
    sphere = java.forces.radiation.IsotropicRadiationSingleCoefficient(0.2827, 1.13)
    return [
        *(gravity.HolmesFeatherstoneAttractionModel(earth, provider) for provider in providers),
        *(gravity.ThirdBodyAttraction(body) for body in bodies),
        gravity.SolidTides(earth, RADIUS, GM, system, conventions, ut1, *bodies),
        gravity.Relativity(GM),
        java.forces.radiation.SolarRadiationPressure(
            bodies[0], java.bodies.OneAxisEllipsoid(RADIUS, 0.0, earth), sphere
        ),
    ]


def propagated(orbit, models, field, start, days, step, burn=0.0):
    """Epochs in TAI and Earth-fixed positions, from elements. The field is zero-tide.

    ``burn`` is a change of the speed in m/s, after a third of the time.
    """
    import jpype

    java, hipparchus = orekit.java(), jpype.JPackage("org").hipparchus
    start, state = np.datetime64(start, "ns"), orbit.state().tolist()
    times = start + np.arange(0, days * 86_400 + 1, step).astype("m8[s]")
    dates, vector = orekit.dates(times, "tai"), hipparchus.geometry.euclidean.threed.Vector3D
    coordinates = java.utils.PVCoordinates(vector(*state[:3]), vector(*state[3:]))
    initial = java.orbits.CartesianOrbit(coordinates, java.frames.FramesFactory.getGCRF(), dates[0], GM)
    integrator = hipparchus.ode.nonstiff.DormandPrince853Integrator(1e-3, 300.0, 1e-7, 1e-14)
    propagator = java.propagation.numerical.NumericalPropagator(integrator)
    propagator.setOrbitType(java.orbits.OrbitType.CARTESIAN)
    propagator.setInitialState(java.propagation.SpacecraftState(initial, 405.0))
    with tempfile.TemporaryDirectory() as folder:
        for force in _forces(models, field, _sun_and_moon(start, dates[0], days), Path(folder)):
            propagator.addForceModel(force)
    if burn:
        when = java.propagation.events.DateDetector(dates[len(dates) // 3].shiftedBy(17.0))
        along = java.attitudes.LofOffset(initial.getFrame(), java.frames.LOFType.TNW)
        propagator.addEventDetector(java.forces.maneuvers.ImpulseManeuver(when, along, vector(burn, 0.0, 0.0), 1e9))
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(dates[-1].shiftedBy(60.0))
    ephemeris = generator.getGeneratedEphemeris()
    earth = java.frames.FramesFactory.getITRF(java.utils.IERSConventions.IERS_2010, False)
    return times, np.array([list(ephemeris.propagate(date).getPosition(earth).toArray()) for date in dates])


def made_up_field(degree, date):
    """Random coefficients by Kaula's rule, with the conventional C20, C30, C40, C21 and S21 of that date."""
    n, m = degrees_orders(degree)
    values = np.random.default_rng(16).normal(size=(2, n.size)) * 1e-5 / np.maximum(n, 1) ** 2 * (n > 1)
    values[1, m == 0], values[0, 0] = 0.0, 1.0
    conventional = synthesis.Synthesizer(synthesis.ConventionalField(), min_degree=0).coefficients(date)[:, 0]
    places = [packed_index(*index) for index in ((2, 0), (2, 1), (3, 0), (4, 0))]
    values[:, places] = resized(conventional, degree)[:, places]
    values = np.vectorize(lambda value: float(f"{value:.9e}"))(values)
    note = "Random coefficients by Kaula's rule. This is not the Earth: it goes with example.sp3 alone."
    return tideformats.GravityField("made-up", GM, RADIUS, values, "zero_tide", description=(note,))


def sp3_text(times, scale, satellites):
    """SP3-c, from a mapping of identifiers to positions in metres."""
    first, step = times[0].astype("M8[s]").item(), (times[1] - times[0]) / np.timedelta64(1, "s")
    since = (times[0] - np.datetime64("1980-01-06")) / np.timedelta64(1, "s")

    def stamp(time):
        return f"{time.year} {time.month:2} {time.day:2} {time.hour:2} {time.minute:2} {time.second:11.8f}"

    lines = [
        f"#cP{stamp(first)} {len(times):7} ORBIT ITRF  EXT TIDE",
        f"## {since // 604_800:4.0f} {since % 604_800:15.8f} {step:14.8f} {44_244 + since // 86_400:5.0f} "
        f"{since % 86_400 / 86_400:15.13f}",
        f"+   {len(satellites):2}   {''.join(satellites)}" + "  0" * (17 - len(satellites)),
        *["+        " + "  0" * 17] * 4,
        *["++       " + "  0" * 17] * 5,
        f"%c {next(iter(satellites))[0]}  cc {scale.upper()} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        *["%f  0.0000000  0.000000000  0.00000000000  0.000000000000000"] * 2,
        *["%i    0    0    0    0      0      0      0      0         0"] * 2,
        "/* Not a real satellite: propagated by Orekit 13.1",
        *["/*"] * 3,
    ]
    for row, time in enumerate(times.astype("M8[s]").tolist()):
        lines.append(f"*  {stamp(time)}")
        for name, positions in satellites.items():
            lines.append(f"P{name}" + "".join(f"{value / 1e3:14.6f}" for value in positions[row]) + " 999999.999999")
    return "\n".join([*lines, "EOF", ""])


if __name__ == "__main__":
    folder, start = Path(synthesis.__file__).parent / "fitting" / "data", "2020-03-01"
    field = made_up_field(16, start)
    tides = [tideformats.read(f"builtin:{name}") for name in ("schwiderski", "bode-biancale")]
    times, positions = propagated(synthesis.Orbit(12_163e3, 0.014, 52.6, 20, 70), tides, field, start, 7, 900)
    tideformats.write_field(field, folder / "example.gfc", force=True)
    (folder / "example.sp3").write_text(sp3_text(times, "tai", {"L99": positions}))

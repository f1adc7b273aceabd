"""Orbit perturbations against a closed form, and against full propagations by Orekit."""

import numpy as np
import pytest

import synthesis
from synthesis.orbits.elements import SATELLITES
from synthesis.orbits.impact import START, impact_of
from tideformats.model.reference import GM, RADIUS


def test_a_steady_radial_push_follows_hills_equations():
    def push(_, positions):
        return 1e-7 * positions / np.linalg.norm(positions, axis=1, keepdims=True)

    result = impact_of(push, "gps", days=2)
    angle = np.sqrt(GM / 26_560e3**3) * result.seconds
    expected = 1e-7 * 26_560e3**3 / GM * np.transpose([1 - np.cos(angle), 2 * (np.sin(angle) - angle), 0 * angle])
    assert np.abs(result.perturbation - expected).max() < 0.02 * np.abs(expected).max()
    assert result.refitted.total < 0.02 * result.raw.total


def propagated(orekit, waves, state, seconds):
    import jpype

    java, hipparchus = orekit.java(), jpype.JPackage("org").hipparchus
    conventions, vector = java.utils.IERSConventions.IERS_2010, hipparchus.geometry.euclidean.threed.Vector3D
    inertial, fixed = (
        java.frames.FramesFactory.getCIRF(conventions, True),
        java.frames.FramesFactory.getITRF(conventions, True),
    )
    (start,) = orekit.dates(np.array([START], "datetime64[ns]"))
    orbit = java.orbits.CartesianOrbit(
        java.utils.PVCoordinates(vector(*state[:3]), vector(*state[3:])), inertial, start, GM
    )
    propagator = java.propagation.numerical.NumericalPropagator(hipparchus.ode.nonstiff.LutherIntegrator(20.0))
    propagator.setOrbitType(java.orbits.OrbitType.CARTESIAN)
    propagator.setInitialState(java.propagation.SpacecraftState(orbit))
    propagator.addForceModel(java.forces.gravity.J2OnlyPerturbation(GM, RADIUS, 1.0826359e-3, inertial))
    if waves:
        propagator.addForceModel(
            java.forces.gravity.HolmesFeatherstoneAttractionModel(fixed, orekit.ocean_tides(waves))
        )
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(start.shiftedBy(float(seconds[-1]) + 60))
    ephemeris = generator.getGeneratedEphemeris()
    states = (ephemeris.propagate(start.shiftedBy(float(t))).getPVCoordinates() for t in seconds)
    return np.array([[*pv.getPosition().toArray(), *pv.getVelocity().toArray()] for pv in states])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["stella", "lageos", "grace"])
def test_two_orekit_propagations_agree(data, orekit, fes, name):
    waves, orbit = orekit.read_waves(data / "stokes/fes2004_Cnm-Snm.dat", 20), SATELLITES[name]
    ours = synthesis.impact(fes.truncated(20), orbit=name)
    seconds = ours.seconds[::10]
    plain, tidal = (propagated(orekit, each, orbit.state().tolist(), seconds) for each in (None, waves))
    radial, normal = plain[:, :3], np.cross(plain[:, :3], plain[:, 3:])
    axes = [axis / np.linalg.norm(axis, axis=1, keepdims=True) for axis in (radial, np.cross(normal, radial), normal)]
    theirs = np.transpose([np.vecdot(axis, (tidal - plain)[:, :3]) for axis in axes])
    assert (np.linalg.norm(ours.perturbation[::10] - theirs, axis=0) < 0.01 * np.linalg.norm(theirs, axis=0)).all()
    assert ours.raw[:3] == pytest.approx(np.sqrt(np.mean(theirs**2, axis=0)), rel=0.05)
    if orbit.separation:
        behind = (propagated(orekit, each, orbit.state(orbit.separation).tolist(), seconds) for each in (None, waves))
        between = [second - first for first, second in zip((plain, tidal), behind, strict=True)]
        rates = [np.vecdot(d[:, :3], d[:, 3:]) / np.linalg.norm(d[:, :3], axis=1) for d in between]
        assert ours.raw.range_rate == pytest.approx(np.sqrt(np.mean((rates[1] - rates[0]) ** 2)), rel=0.05)


def test_a_model_against_itself_costs_nothing(cli):
    words = "impact builtin:schwiderski builtin:schwiderski --elements 7e6,0.01,50 --separation 1e5 --days 0.1 --json"
    (orbit,) = cli(words).json["orbits"]
    assert set(orbit["raw"].values()) == {0}

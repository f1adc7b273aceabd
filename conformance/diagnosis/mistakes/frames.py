"""The Sun, the Moon, positions or accelerations in another frame than the Earth-fixed one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from operator import itemgetter

import erfa
import numpy as np

from conformance.diagnosis.earth import about_the_pole, rotated, solid_tide
from conformance.diagnosis.emulation import Frame
from conformance.diagnosis.entries import mistake
from conformance.diagnosis.fit import Fit
from conformance.diagnosis.forms import FITTED, USUAL, Form
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from synthesis.time.scales import JD_OF_1970
from tideformats.arrays import Floats

_OBLIQUITY = np.radians(23.4392794)


def _rotations(seen: Observation) -> dict[str, Floats]:
    """Matrices ``[time, 3, 3]`` from the celestial frame to the Earth-fixed one: the right one, and its parts."""

    def make() -> dict[str, Floats]:
        tt, ut1 = (2_451_545.0, seen.years * 365.25), (JD_OF_1970, seen.utc_days + seen.ut1_minus_utc / 86_400)
        precession, with_nutation = erfa.pmat06(*tt), erfa.pnm00b(*tt)
        sidereal = erfa.gmst06(*ut1, *tt)
        apparent = about_the_pole(sidereal + erfa.ee00b(*tt))
        return {
            "whole": apparent @ with_nutation,
            "precession": precession,
            "precession and nutation": with_nutation,
            "mean sidereal time": about_the_pole(sidereal),
            "apparent sidereal time": apparent,
            "the rotation angle": about_the_pole(erfa.era00(*ut1)),
        }

    return seen.remembered("rotations", (), make)


def _inverse(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


#: From the parts of the rotation to what a program applies to celestial vectors.
Applied = Callable[[dict[str, Floats]], Floats]


def _wrong_rotations() -> Iterator[tuple[str, Applied]]:
    for angle in ("mean sidereal time", "apparent sidereal time", "the rotation angle"):
        yield f"are turned by {angle} alone, with no precession or nutation", itemgetter(angle)
    yield "are precessed twice", lambda parts: parts["whole"] @ parts["precession"]
    yield "are precessed backwards", lambda parts: parts["mean sidereal time"] @ _inverse(parts["precession"])
    yield (
        "are of the equinox of date, but turned by the rotation angle",
        lambda parts: parts["the rotation angle"] @ parts["precession and nutation"],
    )
    yield "are in the celestial frame", lambda parts: np.eye(3)
    yield "are in the frame of date, without the Earth's rotation", lambda parts: parts["precession and nutation"]
    yield "are turned the wrong way, by the transposed matrix", lambda parts: _inverse(parts["whole"])
    yield "are turned backwards by sidereal time", lambda parts: _inverse(parts["mean sidereal time"])
    yield (
        "are turned backwards by sidereal time",
        lambda parts: _inverse(parts["apparent sidereal time"]) @ parts["precession and nutation"],
    )
    yield "are in ecliptic coordinates", lambda parts: parts["whole"] @ erfa.rx(_OBLIQUITY, np.eye(3))
    yield (
        "are in ecliptic coordinates",
        lambda parts: parts["mean sidereal time"] @ erfa.rx(_OBLIQUITY, parts["precession"]),
    )


@mistake("frame", ("arguments",), "eq. 5.1, 6.6", of_waves=False)
def frame_of_the_bodies(fit: Fit) -> Iterator[Form]:
    if not solid_tide(fit.observations[0]):
        return
    for how, applied in _wrong_rotations():

        def change(bodies: Floats, seen: Observation, applied: Applied = applied) -> Floats:
            parts = _rotations(seen)
            return rotated(applied(parts) @ _inverse(parts["whole"]), bodies)

        message = f"The Sun and the Moon {how}, where Earth-fixed ones are due."
        yield Form(message, Step.BODIES, change, price=USUAL + 0.05, slot="frame of the bodies")


def _local_axes(positions: Floats) -> Floats:
    """Up, north and east, as rows."""
    up = positions / np.linalg.norm(positions, axis=1, keepdims=True)
    longitude = np.arctan2(up[:, 1], up[:, 0])
    east = np.stack([-np.sin(longitude), np.cos(longitude), 0 * longitude], axis=1)
    return np.stack([up, np.cross(up, east), east], axis=1)


def _at_geodetic_latitude(frame: Frame, seen: Observation) -> Frame:
    longitude, latitude, _ = erfa.gc2gd(2, frame.positions)
    return Frame(erfa.s2p(longitude, latitude, np.linalg.norm(frame.positions, axis=1)), frame.rotation)


def _turned(message: str, matrices: Callable[[Observation], Floats], *, positions: bool, result: bool) -> Form:
    """The positions are turned by the matrices, and the result is turned back."""

    def change(frame: Frame, seen: Observation) -> Frame:
        turn = matrices(seen)
        return Frame(
            rotated(turn, frame.positions) if positions else frame.positions,
            _inverse(turn) if result else frame.rotation,
        )

    return Form(message, Step.FRAME, change, price=USUAL + 0.05)


@mistake("frame", ("acceleration",), "eq. 5.1, 6.1", of_waves=False)
def frame_of_the_track(fit: Fit) -> Iterator[Form]:
    if not fit.worst.seen.is_track:
        return
    yield Form("The geodetic latitude stands for the geocentric one.", Step.FRAME, _at_geodetic_latitude, price=FITTED)
    for angle in ("mean sidereal time", "the rotation angle") if fit.misfit < 0.1 else ():

        def slip(seen: Observation, angle: str = angle) -> Floats:
            return np.asarray(_rotations(seen)[angle] @ _inverse(_rotations(seen)["whole"]))

        message = f"The positions pass through the celestial frame, and come back by {angle} with no precession."
        yield from (_turned(message, slip, positions=True, result=result) for result in (False, True))
    if fit.misfit < 0.1:
        return
    for part in ("whole", "mean sidereal time", "the rotation angle"):

        def to_earth(seen: Observation, part: str = part) -> Floats:
            return _rotations(seen)[part]

        def to_sky(seen: Observation, part: str = part) -> Floats:
            return _inverse(_rotations(seen)[part])

        yield _turned("The accelerations are in the celestial frame.", to_earth, positions=False, result=True)
        yield _turned("The accelerations are turned once too often.", to_sky, positions=False, result=True)
        for result in (False, True):
            yield _turned("The positions are taken for celestial ones.", to_earth, positions=True, result=result)
            message = "The field is evaluated at the celestial position, where the Earth-fixed one is due."
            yield _turned(message, to_sky, positions=True, result=result)
    for names, rows, signs in (
        ("up, north and east", [0, 1, 2], [1, 1, 1]),
        ("up, south and east", [0, 1, 2], [1, -1, 1]),
        ("east, north and up", [2, 1, 0], [1, 1, 1]),
        ("north, east and down", [1, 2, 0], [1, 1, -1]),
    ):

        def local(frame: Frame, seen: Observation, rows: list[int] = rows, signs: list[int] = signs) -> Frame:
            return Frame(frame.positions, _local_axes(frame.positions)[:, rows] * np.array(signs)[:, None])

        yield Form(f"The accelerations are {names}, not x, y and z.", Step.FRAME, local, price=FITTED)

"""The three tides of a station that need no tide model, by name."""

from __future__ import annotations

from synthesis.body.base import Deformation
from synthesis.body.pole import OceanPoleDisplacement, SolidPoleDisplacement
from synthesis.body.solid import SolidEarthDisplacement
from synthesis.time.orientation import MeanPole
from tideformats.errors import TideError
from tideformats.tables.love import Frame, LoveNumbers
from tideformats.text.source import PathLike

STATION_TIDES = ("solid-earth", "solid-pole", "ocean-pole")


def station_tide(
    name: str,
    *,
    tide_system: str | None = None,
    mean_pole: MeanPole = "secular",
    frame: Frame = "CE",
    ephemeris: PathLike | None = None,
    ocean_pole_degree: int | None = None,
    ocean_pole_file: PathLike | None = None,
    love_numbers: PathLike | LoveNumbers | None = None,
) -> Deformation:
    """The body tide or a pole tide of stations, by IERS Conventions (2010), sections 7.1.1, 7.1.4 and 7.1.5.

    Each tide takes the options that apply to it.

    Args:
        name: ``solid-earth``, ``solid-pole`` or ``ocean-pole``.
        tide_system: That of the coordinates to which the body tide is added: ``tide-free`` (the
            default, and the ITRF's), or ``mean-tide`` or ``zero-tide``, which leave out its permanent part.
        mean_pole: The pole from which the wobble is reckoned.
        frame: The origin for the ocean pole tide: ``CE``, ``CF``, or ``CM`` as in the IERS's table.
        ephemeris: An SPK file in place of DE421.
        ocean_pole_degree: The highest degree of the ocean pole tide. Left out, 360 or the whole file.
        ocean_pole_file: Desai's coefficients, in place of our own.
        love_numbers: The load Love numbers for the ocean pole tide: a shipped set by name, or a file.

    Returns:
        The tide. Its ``displacement(sites, times)`` is in metres up, north and east, shape (time, site, 3).

    Example:
        >>> from synthesis import Site
        >>> wettzell = Site("WTZR", 12.879, 49.144)
        >>> station_tide("solid-earth").displacement(wettzell, "2009-04-13").round(3)
        array([[[-0.087, -0.033,  0.002]]])
    """
    match name:
        case "solid-earth":
            return SolidEarthDisplacement(tide_system, ephemeris)
        case "solid-pole":
            return SolidPoleDisplacement(mean_pole)
        case "ocean-pole":
            return OceanPoleDisplacement(
                ocean_pole_file, mean_pole, frame, max_degree=ocean_pole_degree, love_numbers=love_numbers
            )
    raise TideError(f"unknown tide {name!r}: choose {', '.join(STATION_TIDES)}")

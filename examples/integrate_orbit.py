"""One revolution with and without tides under scipy's solve_ivp, in the rotating Earth-fixed frame."""

import numpy as np
from scipy.integrate import solve_ivp

import synthesis
import tideformats

GM, SPIN = 3.986004415e14, np.array([0, 0, 7.292115e-5])

tides = synthesis.Synthesizer(tideformats.read("builtin:schwiderski"), "solid-earth", "solid-pole")
tidal = tides.stepper("2008-07-03T00:00:00", scale="gps")


def rates(seconds, state, with_tides):
    position, velocity = state[:3], state[3:]
    acceleration = -GM * position / np.linalg.norm(position) ** 3
    acceleration -= np.cross(SPIN, 2 * velocity + np.cross(SPIN, position))
    if with_tides:
        acceleration += tidal(seconds, position)
    return np.concatenate([velocity, acceleration])


start = [7178e3, 0, 0, 0, -1650, 7366]
ends = [solve_ivp(rates, (0, 6050), start, "DOP853", args=(on,), rtol=1e-12, atol=1e-6).y[:3, -1] for on in (0, 1)]
print(f"After one revolution, the tides have moved the satellite by {np.linalg.norm(ends[1] - ends[0]):.3f} m.")

"""Epochs with positions: orbits and tracks."""

from tideformats.formats.registry import Format

_USAGE = "Give it to --track."
_ORBIT_USAGE = "Give it to --track, or to the command fit."

FORMATS = (
    Format("sp3", "orbit", f"{__name__}.sp3", "an orbit in the SP3 format", _ORBIT_USAGE),
    Format("cpf", "orbit", f"{__name__}.cpf", "a predicted orbit in the CPF format", _ORBIT_USAGE),
    Format("georb", "orbit", f"{__name__}.georb", "an orbit in the format of GEORB", _ORBIT_USAGE),
    Format("track-csv", "orbit", f"{__name__}.track", "a table of epochs or positions", _USAGE, bare=True),
)

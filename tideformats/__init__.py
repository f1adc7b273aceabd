"""Ocean and atmospheric tide models in any of their formats, read into one model and written back."""

from typing import TYPE_CHECKING

from tideformats.lazy import exports

__version__ = "0.1.0"

_HOMES = {"files": "read write", "errors": "TideError InputError TideWarning LossWarning", "admittance.methods": "with_admittance"}
__getattr__ = exports(__name__, _HOMES)

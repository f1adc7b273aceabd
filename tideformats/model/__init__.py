"""The canonical tide model and its parts, and the plain data that the other kinds of file are read into."""

from tideformats.model.provenance import Provenance, Remark
from tideformats.model.tide_model import TideModel
from tideformats.model.waves import Wave, check_size

__all__ = ["Provenance", "Remark", "TideModel", "Wave", "check_size"]

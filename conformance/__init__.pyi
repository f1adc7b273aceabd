from .blackbox import run
from .checking import check
from .exporting import export
from .findings import Finding, Report, Stage
from .starters import write_starter
from .testing import assert_conforms
from .validation import validate

__all__ = ["Finding", "Report", "Stage", "assert_conforms", "check", "export", "run", "validate", "write_starter"]

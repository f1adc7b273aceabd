from .blackbox import export, run
from .checking import check
from .findings import Finding, Report
from .testing import assert_conforms
from .validation import validate

__all__ = ["Finding", "Report", "assert_conforms", "check", "export", "run", "validate"]

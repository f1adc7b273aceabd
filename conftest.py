"""Settings for the tests, and for the examples in docstrings."""

import os

# The tests run on several processes, whose BLAS threads would only wait for one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, Phase, settings

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=20, derandomize=True, **_COMMON)
settings.register_profile("long", max_examples=500, derandomize=False, **_COMMON)
settings.register_profile("unshrunk", settings.get_profile("quick"), phases=[Phase.generate])
settings.load_profile(os.environ.get("TIDEFORMATS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def _examples_run_in_an_empty_folder(request):
    """The examples in docstrings write files, as a user's would."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))

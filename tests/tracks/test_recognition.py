"""Our formats claim the published files that are theirs, and no other."""

import pytest

from tideformats import Source
from tideformats.formats import registry


@pytest.mark.slow
def test_no_published_file_is_mistaken_for_an_orbit_or_for_sites(data):
    ours = [*registry.formats("orbit"), *registry.formats("sites")]
    claimed = {}
    for path in filter(lambda path: path.is_file(), data.rglob("*")):
        source = Source.of(path)
        if any(format.load().sniff(source) for format in ours) and (found := registry.identify(source)) in ours:
            claimed[path.name] = found.name
    assert claimed == {
        **{path.name: "sp3" for path in data.rglob("*.sp3")},
        **{path.name: "sinex" for path in data.rglob("*.snx")},
        "lageos2_cpf_160213_5441.sgf": "cpf",
        "GRACE-C_59412_orbit_trf.orb": "georb",
        "track-gps.csv": "track-csv",
        "brahe-track.csv": "track-csv",
    }

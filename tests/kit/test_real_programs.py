"""The results of real programs get their true causes, and no other error. The causes are in the data's README."""

import re

import pytest

CAUSES = {
    "ginan": [],
    "georb": ["calendar"],
    "georb-calendar-fixed": [],
    "neptune": ["multipliers", "time-scale"],
    "neptune-doodson-fixed": ["sidereal-pi", "time-scale"],
    "gpstk": ["terms-dropped"],
    "gpstk-all-terms": [],
    "kshana": ["sidereal-angle", "time-scale"],
    "pyhawk-five": ["bias-reversed"],
    "brahe-solid-jpl": [],
    "brahe-solid": [],
    "brahe-all-jpl": [],
    "groops-linear": [],
}
WORDS = {
    "georb": ["4 of 96", "+1 day", "January and February of leap years"],
    "neptune": ["M2 (255.555) has (0, -4, -4, -2, 0, 0)"],
    "gpstk": ["0.05 cm", "0.19 %"],
    "kshana": ["Earth rotation angle", "TT taken for UT1"],
    "pyhawk-five": ["cannot tell this from sidereal-pi"],
    "brahe-solid": ["analytic Sun and Moon"],
    "brahe-all-jpl": ["diurnal and semidiurnal motion"],
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CAUSES)
def test_a_result_gets_its_true_causes(data, cli, monkeypatch, name):
    table = (data / "programs/README.md").read_text()
    words = re.search(rf"`([^`]*programs/{name}\.csv[^`]*)`", table)[1]
    monkeypatch.chdir(data)
    outcome = cli("conform check --json", words, status=int(bool(CAUSES[name])))
    assert outcome.ids() == set(CAUSES[name])
    findings = outcome.json["findings"]
    assert [text for text in WORDS.get(name, []) if not any(text in f["message"] for f in findings)] == []
    assert all(finding["reproducer"] for finding in findings if finding["severity"] == "error")
    assert any(stage["state"] == "wrong" for stage in outcome.json["stages"]) == bool(CAUSES[name])

"""tideformats conform starter"""

import shlex
import sys
from pathlib import Path

import pytest

from conformance.starters import STARTERS


@pytest.mark.parametrize("language", STARTERS)
def test_the_readme_tells_of_every_file(cli, language):
    cli("conform starter mine --language", language)
    readme = Path("mine/README.txt").read_text()
    names = {path.name for path in Path("mine").iterdir()} - {"README.txt", "Makefile"}
    assert len(names) >= 3
    assert [name for name in names if name not in readme] == []


def test_the_printed_command_survives_an_awkward_folder_name(cli):
    printed = cli("conform starter", ["it's $mine"], "--language Python").out
    command = shlex.split(printed.splitlines()[-1])[-1]
    assert shlex.split(command)[1:] == ["it's $mine/driver.py", "{model}", "{epochs}", "{output}"]


def test_nothing_is_replaced_without_force_and_no_file_of_the_users_with_it(cli):
    cli("conform starter mine --language c")
    Path("mine/tides.c").write_text("changed")
    assert "--force" in cli("conform starter mine --language c", status=2).err
    assert Path("mine/tides.c").read_text() == "changed"
    Path("mine/tides").write_text("built")
    cli("conform starter mine --language c --force")
    assert "tides_sum" in Path("mine/tides.c").read_text()
    Path("mine/orbit.c").write_text("the user's")
    assert "orbit.c" in cli("conform starter mine --language c --force", status=2).err


def test_an_unknown_language_is_refused(cli):
    assert "python, c, fortran, matlab" in cli("conform starter mine --language cobol", status=2).err
    assert not Path("mine").exists()


def test_every_listed_mutant_still_changes_one_line_of_its_starter(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks/mutants")
    import mutant

    del sys.modules["mutant"]
    mutants = mutant.load()
    assert len({one.id for one in mutants if one.matters}) >= 300
    for one in mutants:
        before, after = mutant.starter_sources(one.language)[one.file], one.sources()[one.file]
        assert sum(a != b for a, b in zip(before.split("\n"), after.split("\n"), strict=True)) == 1

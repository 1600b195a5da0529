import json
import re

import pytest

from fzn_tree.minizinc.configuration import include_folder
from fzn_tree.options import EXTRA_FLAGS
from tests.commands import fzn_tree, run

pytestmark = pytest.mark.usefixtures("needs_minizinc")
MODEL = 'include "tree_partition.mzn"; array[1..2] of var 1..2: s; constraint tree(s, 2);'
GECODE = "org.gecode.gecode"


@pytest.fixture
def preferences(home):
    (home / ".minizinc").mkdir()
    return home / ".minizinc/Preferences.json"


def solves(solver, home, *flags):
    (home / "model.mzn").write_text(MODEL)
    bare = {
        "HOME": str(home),
        "PATH": re.sub(r"[^:]*venv[^:]*:", "", run("printenv", "PATH").stdout.strip()),
    }
    return (
        "s = [1, 2]"
        in run("minizinc", "--solver", solver, *flags, home / "model.mzn", env=bare).stdout
    )


def test_register_works_with_no_virtual_environment_and_unregister_undoes_it(home):
    assert not solves("fzn-tree", home)
    assert fzn_tree("--register").returncode == 0
    assert solves("fzn-tree", home, "--tree-filter", "original", "--no-learning")
    config = json.loads((home / ".minizinc/solvers/fzn-tree.msc").read_text())
    assert [flag[0] for flag in config["extraFlags"]] == list(EXTRA_FLAGS)
    # What the IDE writes for "Add all known parameters".
    numeric = ("bool", "int", "float")
    defaults = {
        f: json.loads(v) if kind in numeric else v for f, _, kind, v in config["extraFlags"]
    }
    (home / "all.mpc").write_text(json.dumps(defaults))
    assert solves("fzn-tree", home, home / "all.mpc")
    assert fzn_tree("--unregister").returncode == 0
    assert not solves("fzn-tree", home)
    assert fzn_tree("--unregister").stdout == "fzn-tree is not registered\n"


def test_fallback_keeps_every_setting_and_removes_only_its_own(home, preferences):
    own = [GECODE, "-I", str(home)]
    settings = {
        "tagDefaults": [["cp", GECODE]],
        "mzn_solver_path": ["/opt/solveurs/é"],
        "solverDefaults": [own],
    }
    preferences.write_text(json.dumps(settings))
    preferences.chmod(0o600)
    assert not solves("gecode", home)
    for _ in range(2):
        assert fzn_tree("--register", "--fallback").returncode == 0
    assert solves("gecode", home)
    changed = json.loads(preferences.read_text())
    assert [e for e in changed["solverDefaults"] if e[0] == GECODE] == [
        own,
        [GECODE, "--search-dir", str(include_folder())],
    ]
    assert preferences.stat().st_mode & 0o777 == 0o600
    later = [GECODE, "-r", "5"]
    preferences.write_text(
        json.dumps(changed | {"solverDefaults": [*changed["solverDefaults"], later]})
    )
    assert fzn_tree("--unregister").returncode == 0
    assert json.loads(preferences.read_text()) == settings | {"solverDefaults": [own, later]}


def test_fallback_leaves_no_file_behind(home):
    fzn_tree("--register", "--fallback")
    assert solves("gecode", home)
    fzn_tree("--unregister")
    assert [path for path in (home / ".minizinc").rglob("*") if path.is_file()] == []


def test_a_receipt_of_format_1_is_understood(preferences):
    entry = [GECODE, "-I", "/an/earlier/installation"]
    preferences.write_text(json.dumps({"solverDefaults": [entry], "other": 1}))
    receipt = {"format": 1, "entries": [entry], "made_key": True, "made_file": False}
    preferences.with_name("solvers").mkdir()
    (preferences.with_name("solvers") / "fzn-tree.fallback").write_text(json.dumps(receipt))
    assert fzn_tree("--unregister").returncode == 0
    assert json.loads(preferences.read_text()) == {"other": 1}


@pytest.mark.parametrize("text", ["{broken", "[]", '{"a": 1, "a": 2}', '{"solverDefaults": 3}'])
def test_fallback_refuses_preferences_that_it_cannot_parse(preferences, text):
    preferences.write_text(text)
    done = fzn_tree("--register", "--fallback")
    assert done.returncode == 1
    assert f"cannot read {preferences}" in done.stderr
    assert list(preferences.parent.iterdir()) == [preferences]
    assert preferences.read_text() == text


def test_doctor_names_each_fault_and_its_cure(home):
    def verdict(**options):
        done = fzn_tree("--doctor", **options)
        assert done.returncode == ("FAULT" in done.stdout)
        return done.stdout

    assert "install MiniZinc" in verdict(env={"HOME": str(home), "PATH": str(home)})
    assert "run `fzn-tree --register`" in verdict()
    fzn_tree("--register")
    assert "ok     a trial solve" in verdict()
    path = home / ".minizinc/solvers/fzn-tree.msc"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"executable": "/gone/fzn-tree"}))
    assert "from another installation" in verdict()

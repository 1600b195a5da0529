"""The receipt of `--fallback` and the checkpoint, both of format 1, as the release wrote them."""

import hashlib
import json
from pathlib import Path

import pytest

from fzn_tree.minizinc.configuration import include_folder
from tests.commands import fzn_tree, solutions, statistics

FOLDER = Path(__file__).parent
# tests/parallel/checkpoints has searches that were stopped midway.
BEST = {"sets": "x = 3;\ns = 1..3;\nb = false;", "floats": "x = 2.5;", "reduced": "cost = 9;"}
# As `--register --fallback` wrote them in an empty home, but for two solvers only.
RECEIPT = """{
  "format": 1,
  "entries": [
    [
      "org.gecode.gecode",
      "-I",
      "/opt/fzn-tree/mznlib/portable"
    ],
    [
      "org.minizinc.mip.scip",
      "-I",
      "/opt/fzn-tree/mznlib/portable"
    ]
  ],
  "made_key": true,
  "made_file": true
}
"""
PREFERENCES = """{
  "solverDefaults": [
    [
      "org.gecode.gecode",
      "-I",
      "/opt/fzn-tree/mznlib/portable"
    ],
    [
      "org.minizinc.mip.scip",
      "-I",
      "/opt/fzn-tree/mznlib/portable"
    ]
  ]
}
"""


@pytest.fixture
def settings(needs_minizinc, home):
    (home / ".minizinc/solvers").mkdir(parents=True)
    (home / ".minizinc/solvers/fzn-tree.fallback").write_text(RECEIPT)
    (home / ".minizinc/Preferences.json").write_text(PREFERENCES)
    return home / ".minizinc"


@pytest.mark.parametrize("upgrade", [False, True])
def test_the_receipt_is_undone(settings, upgrade):
    if upgrade:
        assert fzn_tree("--register", "--fallback").returncode == 0
        entries = json.loads((settings / "Preferences.json").read_text())["solverDefaults"]
        assert {folder for _, _, folder in entries} == {str(include_folder())}
    assert fzn_tree("--unregister").returncode == 0
    assert [path for path in settings.rglob("*") if path.is_file()] == []


def test_the_receipt_spares_what_the_user_added_since(settings):
    own = ["org.gecode.gecode", "-r", "5"]
    entries = json.loads(PREFERENCES)["solverDefaults"]
    (settings / "Preferences.json").write_text(json.dumps({"solverDefaults": [*entries, own]}))
    assert fzn_tree("--unregister").returncode == 0
    assert json.loads((settings / "Preferences.json").read_text()) == {"solverDefaults": [own]}


@pytest.mark.parametrize("name", BEST)
def test_a_checkpoint_gives_its_solution(name, tmp_path):
    path = tmp_path / "saved"
    path.write_bytes((FOLDER / f"{name}.checkpoint").read_bytes())
    for _ in range(2):  # the second run reads what the first wrote
        done = fzn_tree("-f", "-s", "--checkpoint", path, FOLDER / f"{name}.fzn")
        assert (solutions(done.stdout), "==========" in done.stdout) == ([BEST[name]], True)
        assert statistics(done.stdout)["checkpointSolutions"] == "1"


@pytest.mark.parametrize("name", BEST)
def test_a_new_checkpoint_has_the_documented_fields(name, tmp_path):
    fzn_tree("-f", "--checkpoint", tmp_path / "saved", FOLDER / f"{name}.fzn")
    header, body = (tmp_path / "saved").read_bytes().splitlines(keepends=True)
    digest = hashlib.sha256(body).hexdigest()
    expected = {"kind": "fzn-tree checkpoint", "format": 2, "sha256": digest}
    assert expected.items() <= json.loads(header).items()
    today = json.loads(body)
    released = json.loads((FOLDER / f"{name}.checkpoint").read_text().splitlines()[1])
    assert released.keys() <= today.keys()
    for field in ("is_enumeration", "subproblems", "solution"):
        assert today[field] == released[field]


def test_the_checkpoint_of_another_model_is_refused_and_kept(tmp_path):
    path, stored = tmp_path / "saved", (FOLDER / "sets.checkpoint").read_bytes()
    path.write_bytes(stored)
    assert fzn_tree("--checkpoint", path, FOLDER / "floats.fzn").returncode == 1
    assert path.read_bytes() == stored

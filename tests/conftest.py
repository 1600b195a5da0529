import json
import shutil

import pytest

from fzn_tree.minizinc.configuration import solver_configuration
from tests.commands import MiniZinc


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees or changes the user's own MiniZinc settings."""
    folder = tmp_path / "home"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    return folder


@pytest.fixture
def needs_minizinc():
    if not shutil.which("minizinc"):
        pytest.skip("needs minizinc on the PATH")


@pytest.fixture
def minizinc(needs_minizinc, tmp_path, monkeypatch):
    solvers = tmp_path / "solvers"
    solvers.mkdir()
    (solvers / "fzn-tree.msc").write_text(json.dumps(solver_configuration()))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(solvers))
    return MiniZinc(tmp_path)

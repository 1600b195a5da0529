import json
import shutil
from collections import Counter

import pytest

from fzn_tree.minizinc.configuration import solver_configuration
from tests.commands import MiniZinc

SAMPLE_PERIOD = 7  # a prime, so that a sample of a product of parameters varies in each


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    seen = Counter()
    for item in items:
        if item.get_closest_marker("sampled"):
            if seen[item.function] % SAMPLE_PERIOD:
                item.add_marker(pytest.mark.long)
            seen[item.function] += 1


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees or changes the user's own MiniZinc settings."""
    folder = tmp_path / "home"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    return folder


@pytest.fixture(autouse=True)
def strict(monkeypatch):
    """A fault in recognition raises, where users would get a warning."""
    monkeypatch.setenv("FZN_TREE_STRICT", "1")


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

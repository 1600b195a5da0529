"""An sdist, and the wheel built from it, give a working solver outside the checkout."""

import os
import re
import shutil
import sys
import zipfile

import pytest

from tests.commands import ROOT, run

MODEL = 'include "tree_partition.mzn"; array[1..3] of var 1..3: s; constraint tree(s, 1);'
LAYERS = ["solve", "compile", "search", "relaxation", "propagators", "engine", "graph", "model"]


def succeed(*command, **options):
    done = run(*command, timeout=900, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_wheel_built_from_the_sdist_solves_through_minizinc(
    needs_minizinc, tmp_path, monkeypatch
):
    source = tmp_path / "source"
    skip = shutil.ignore_patterns(".*", "build", "dist", "*.so", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, source, symlinks=True, ignore=skip)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    quick = os.environ | {"FZN_TREE_BUILD": "quick"}
    succeed(sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, source, env=quick)
    shutil.rmtree(source)
    [wheel] = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    library = {f"fzn_tree/{path.relative_to(ROOT)}" for path in (ROOT / "mznlib").rglob("*.mzn")}
    assert library | {"fzn_tree/flatzinc/grammar.lark"} <= set(names)
    succeed(sys.executable, "-m", "venv", tmp_path / "env")
    succeed(tmp_path / "env/bin/pip", "install", "--no-deps", "--no-index", wheel)
    solver = tmp_path / "env/bin/fzn-tree"
    assert succeed(solver, "--include-dir", cwd=tmp_path).startswith(
        str(tmp_path.resolve() / "env")
    )
    succeed(solver, "--register", cwd=tmp_path)
    (tmp_path / "model.mzn").write_text(MODEL)
    output = succeed("minizinc", "--solver", "fzn-tree", "-a", "model.mzn", cwd=tmp_path)
    assert output.count("----------") == 9


@pytest.mark.parametrize("layer", LAYERS)
def test_c_level_imports_point_downward_too(layer):
    """import-linter sees neither `cython.cimports` nor .pxd files."""
    above = {"cli", "api", "minizinc", "flatzinc", *LAYERS[: LAYERS.index(layer)]}
    paths = [p for pattern in ("*.py", "*.pxd") for p in (ROOT / "fzn_tree" / layer).rglob(pattern)]
    assert paths
    for path in paths:
        assert not above & set(re.findall(r"fzn_tree\.(\w+)", path.read_text())), path

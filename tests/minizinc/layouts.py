"""Use an installed copy of the solver from folders that a careless `sys.path` would import."""

import shutil

from tests.commands import ROOT, run

MODEL = """include "tree_partition.mzn"; include "path_partition.mzn"; include "vis_forest.mzn";
array[1..3] of var 1..3: s; constraint tree(s, 1); solve maximize sum(s);"""
NOT_SOURCE = shutil.ignore_patterns("*.so", "__pycache__")


def succeed(*command, **options):
    done = run(*command, timeout=1800, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make_clone(folder):
    """The bare source, as `pip install .` leaves it, with modules of the user's own beside it."""
    shutil.copytree(ROOT / "fzn_tree", folder / "fzn_tree", ignore=NOT_SOURCE)
    for name in ("select", "signal", "json", "math"):
        (folder / f"{name}.py").write_text(f"raise SystemExit('imported the wrong {name}.py')")
    (folder / "model.mzn").write_text(MODEL)
    return folder


def assert_solves(folder):
    output = succeed("minizinc", "--solver", "fzn-tree", "-p", "2", "model.mzn", cwd=folder)
    assert output.endswith("s = [3, 3, 3];\n----------\n==========\n")


def assert_works_from(clone, command, place):
    """`command` registers the copy that lies under `place`, and that copy solves."""
    folder = succeed(*command, "--include-dir", cwd=clone).rstrip("\n")
    assert folder.startswith(str(place.resolve()))
    with open(f"{folder}/tree_partition.mzn") as include:
        assert "predicate tree(" in include.read()
    succeed(*command, "--register", cwd=clone)
    assert_solves(clone)
    assert "ok     a trial solve" in succeed(*command, "--doctor", cwd=clone)

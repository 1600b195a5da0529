"""What release 0.1.0 made public keeps working. Add to this surface; never edit it to pass."""

import dataclasses
import inspect
import json
import re

import pytest

import fzn_tree as package
from fzn_tree.minizinc.configuration import include_folder, library_folder, solver_configuration
from tests.commands import GECODE, fzn_tree, run, solutions

STANDARD_FLAGS = ["-a", "-n 2", "-i", "-f", "-s", "-v", "-p 2", "-r 7", "-t 600000"]
# flag: (its kind in the solver configuration, its default)
EXTRA_FLAGS = {
    "--tree-filter": ("opt:incremental:dominators:original", "incremental"),
    "--graph-storage": ("opt:auto:list:matrix", "auto"),
    "--float-precision": ("string", "1e-06"),
    "--restart": ("opt:model:none:constant:linear:luby:geometric", "model"),
    "--restart-scale": ("int", "100"),
    "--restart-base": ("string", "1.5"),
    "--draw": ("string", ""),
    "--no-cost-bounds": ("bool", "false"),
    "--no-learning": ("bool", "false"),
    "--check-explanations": ("bool", "false"),
}
COMMANDS = ["--register", "--fallback", "--unregister", "--doctor", "--include-dir", "--version"]
SIGNATURES = {
    "tree_partitions": "(graph, trees=None)",
    "cheapest_partition": "(graph, trees=None, weight='weight', *, time_limit=None)",
    "feasible_arcs": "(graph, trees=None)",
    "minizinc_solver": "()",
}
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
FLATZINC = """var 4..6: a :: output_var; var 4..6: b :: output_var; var 4..6: c :: output_var;
constraint {}([a, b, c], 1, 4); solve {};"""


def uses():
    """Each flag with each of its values."""
    yield from STANDARD_FLAGS
    for flag, (kind, default) in EXTRA_FLAGS.items():
        if kind == "bool":
            yield flag
        else:
            yield from (f"{flag} {value}" for value in kind.split(":")[1:] or [default or "a.dot"])
    yield "--restart=luby --restart-scale=5"


@pytest.mark.parametrize("words", list(uses()))
def test_each_flag_solves(words, tmp_path):
    model = FLATZINC.format("fzntree_partition", "maximize a")
    done = fzn_tree(*words.split(), text=model, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    found = solutions(done.stdout)
    assert "a = 6;" in found[-1] or (words == "-n 2" and len(found) == 2)


def test_minizinc_is_told_of_each_flag():
    config = solver_configuration()
    assert (config["id"], config["name"]) == ("org.fzn-tree.fzn-tree", "fzn-tree")
    assert {words.split()[0] for words in STANDARD_FLAGS} <= set(config["stdFlags"])
    offered = {flag: (kind, default) for flag, _, kind, default in config["extraFlags"]}
    for flag, (kind, default) in EXTRA_FLAGS.items():
        assert set(kind.split(":")) <= set(offered[flag][0].split(":"))
        assert offered[flag][1] == default


def test_each_command_runs(needs_minizinc):
    for words in ("--register --fallback", "--doctor", "--unregister", "--include-dir", "-h"):
        assert fzn_tree(*words.split()).returncode == 0, words
    assert re.fullmatch(r"fzn-tree \d\S+\n", fzn_tree("--version").stdout)
    assert set(COMMANDS) <= set(fzn_tree("--help").stdout.split())


@pytest.mark.parametrize(
    ("name", "count"), [("fzntree_partition", 9), ("fzntree_path_partition", 6)]
)
def test_the_public_flatzinc_predicates(name, count):
    assert len(solutions(fzn_tree("-a", text=FLATZINC.format(name, "satisfy")).stdout)) == count


INCLUDES = """include "tree_partition.mzn"; include "path_partition.mzn"; include "vis_forest.mzn";
array[1..3] of var 1..3: s; array[1..3] of var 1..3: t;
constraint tree(s, 1) /\\ path_partition(t, 1) /\\ vis_forest(s) /\\ vis_forest(t, ["a", "b", "c"]);"""


def test_the_includes_and_their_predicates(minizinc):
    assert minizinc(INCLUDES, "-a").count("----------") == 9 * 6


def test_the_folders_that_users_have_recorded_serve_other_solvers(minizinc):
    """A registration holds `mznlib`, and a fallback `mznlib/portable`."""
    assert (library_folder().name, include_folder()) == ("mznlib", library_folder() / "portable")
    path = minizinc.folder / "model.mzn"
    path.write_text(INCLUDES)
    assert run("minizinc", *GECODE, "-c", path).returncode == 0


@pytest.mark.parametrize(
    ("inner", "native"), [("tree", "fzntree_partition"), ("paths", "fzntree_path_partition")]
)
def test_a_copied_include_still_reaches_the_native_constraint(minizinc, inner, native):
    """Users were told to copy the includes, and the copies make this call."""
    model = f"array[1..3] of var 1..3: s; constraint fzntree_portable_{inner}(s, 1, 1);"
    assert f"constraint {native}(" in minizinc.flatten(model)


@pytest.mark.parametrize("name", SIGNATURES)
def test_python_functions_keep_their_arguments(name):
    """A later argument must have a default, and must not move one of these."""
    scope = {}
    exec(f"def released{SIGNATURES[name]}: pass", scope)
    released = inspect.signature(scope["released"]).parameters
    today = inspect.signature(getattr(package, name)).parameters
    for place, old in enumerate(released.values()):
        assert (today[old.name].kind, today[old.name].default) == (old.kind, old.default)
        assert old.kind is old.KEYWORD_ONLY or list(today)[place] == old.name
    assert all(new.default is not new.empty for new in today.values() if new.name not in released)


def test_python_names_and_results():
    assert {*SIGNATURES, "InfeasibleError", "Partition"} <= set(package.__all__)
    assert isinstance(package.__version__, str)
    fields = [field.name for field in dataclasses.fields(package.Partition)]
    assert fields[:4] == ["successors", "cost", "bound", "optimal"]
    graph = {"a": {"a": 5, "b": 1}, "b": {"b": 2}}
    assert package.cheapest_partition(graph) == package.Partition({"a": "b", "b": "b"}, 3, 3, True)
    assert list(package.tree_partitions(graph, 2)) == [{"a": "a", "b": "b"}]
    assert package.feasible_arcs(graph, 1) == {("a", "b"), ("b", "b")}
    assert issubclass(package.InfeasibleError, ValueError)
    with pytest.raises(package.InfeasibleError):
        package.feasible_arcs({"a": ["b"], "b": ["a"]})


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

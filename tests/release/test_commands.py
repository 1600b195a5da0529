"""The flags and commands, the input that is read, and what a program may read of the output."""

import json
import re
import sys

import pytest

from fzn_tree.minizinc.configuration import solver_configuration
from tests.commands import fzn_tree, run, solutions, statistics

STANDARD_FLAGS = ["-a", "-n 2", "-i", "-f", "-s", "-v", "-p 2", "-r 7", "-t 600000"]
# flag: (its kind in the solver configuration, its default, or None where that is not promised)
EXTRA_FLAGS = {
    "--tree-filter": ("opt:incremental:dominators:original", "incremental"),
    "--graph-storage": ("opt:auto:list:matrix", "auto"),
    "--float-precision": ("string", None),
    "--restart": ("opt:model:none:constant:linear:luby:geometric", "model"),
    "--restart-scale": ("int", "100"),
    "--restart-base": ("string", "1.5"),
    "--draw": ("string", ""),
    "--checkpoint": ("string", ""),
    "--cluster": ("string", ""),
    "--why": ("bool", "false"),
    "--no-presolve": ("bool", "false"),
    "--no-recognition": ("bool", "false"),
    "--no-lp": ("bool", "false"),
    "--no-local-search": ("bool", "false"),
    "--no-cost-bounds": ("bool", "false"),
    "--no-learning": ("bool", "false"),
    "--check-explanations": ("bool", "false"),
}
# Of the flags that take text. tests/parallel/test_cluster.py runs `--cluster`.
VALUES = {
    "--float-precision": ["1e-06", "0.5"],
    "--draw": ["a.dot"],
    "--checkpoint": ["search.json"],
    "--cluster": [],
}
COMMANDS = ["--register", "--fallback", "--unregister", "--doctor", "--include-dir", "--version"]
FLATZINC = """var 4..6: a :: output_var; var 4..6: b :: output_var; var 4..6: c :: output_var;
constraint {}([a, b, c], 1, 4); solve {};"""


def uses():
    """Each flag with each of its values."""
    yield from STANDARD_FLAGS
    for flag, (kind, default) in EXTRA_FLAGS.items():
        if kind == "bool":
            yield flag
        else:
            values = VALUES.get(flag, kind.split(":")[1:] or [default])
            yield from (f"{flag} {value}" for value in values)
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
        assert default in (None, offered[flag][1])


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


COUNT = "var 1..3: x :: output_var; solve satisfy;"
BEST = "var 1..3: x :: output_var; solve maximize x;"


def test_the_module_takes_the_options_of_the_script():
    done = run(sys.executable, "-m", "fzn_tree", "-", text=BEST)
    assert done.stdout == "x = 3;\n----------\n==========\n"


@pytest.mark.parametrize(("words", "count"), [("", 1), ("-n 2", 2), ("-n 0", 3), ("-a -p 2", 3)])
def test_each_solution_is_printed_once(words, count):
    found = solutions(fzn_tree(*words.split(), text=COUNT).stdout)
    assert len(found) == len(set(found)) == count


def test_an_explicit_precision_is_an_absolute_gap():
    text = "var 0.0..1000.0: x :: output_var; constraint float_lt(x, 500.0); solve maximize x;"
    for precision in (1e-6, 10):
        output = fzn_tree("--float-precision", precision, "-s", text=text).stdout
        assert "==========" in output
        assert 500 - precision <= float(statistics(output)["objective"]) < 500


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_the_encodings_of_text(encoding):
    text = f"% caf\xe9\r\n{BEST}\r\n".encode(encoding)
    assert solutions(fzn_tree(text=text).stdout) == ["x = 3;"]


def test_flatzinc_as_json(tmp_path):
    model = {
        "variables": {"x": {"type": "int", "domain": [[1, 3]]}},
        "arrays": {},
        "constraints": [{"id": "int_ne", "args": ["x", 3]}],
        "output": ["x"],
        "solve": {"method": "maximize", "objective": "x"},
        "version": "1.0",
    }
    (tmp_path / "model.fzn.json").write_text(json.dumps(model))
    assert solutions(fzn_tree(tmp_path / "model.fzn.json").stdout) == ["x = 2;"]


def test_bad_input_has_the_status_1_and_a_place():
    done = fzn_tree(text="var 1..3: x;\nconstraint int_le(x, y);\nsolve satisfy;")
    assert (done.returncode, ":2:" in done.stderr) == (1, True)


def test_why_adds_only_comments_to_the_verdict():
    text = (
        "var 1..3: x; var 1..3: y; constraint int_lt(x, y); constraint int_lt(y, x); solve satisfy;"
    )
    *report, verdict = fzn_tree("--why", text=text).stdout.splitlines()
    assert report and all(line.startswith("%") for line in report)
    assert verdict == "=====UNSATISFIABLE====="


def test_an_objective_that_improves_for_ever_is_unbounded():
    assert "=====UNBOUNDED=====" in fzn_tree(text="var int: x; solve maximize x;").stdout

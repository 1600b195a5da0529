import os
import re
import shutil

import pytest

from tests.commands import fzn_tree, pigeons

FOREST = """var {1, 2}: a; var {1, 3}: b; var {2, 3}: c;
constraint fzntree_partition([a, b, c], 2, 1); constraint int_eq(b, 1);
"""


def test_dot_marks_the_chosen_arcs_and_the_roots(tmp_path):
    path = tmp_path / "a 'picture'.dot"
    assert fzn_tree("--draw", path, text=FOREST + "solve satisfy;").returncode == 0
    source = path.read_text()
    assert re.findall(r"g0_(\d) -> g0_(\d) \[\]", source) == [("1", "0")]
    assert re.findall(r'label="(\d)" shape=doublecircle', source) == ["1", "3"]


@pytest.mark.sampled
@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
@pytest.mark.parametrize("workers", [1, 2])
def test_svg_is_drawn_even_at_the_time_limit(tmp_path, workers):
    path = tmp_path / "-picture.svg"
    text = FOREST + pigeons(30, "minimize spare")
    assert fzn_tree("--draw", path, "-t", 2000, "-p", workers, text=text).returncode == 0
    assert path.read_text().count('class="node"') == 3


def test_dot_marks_the_chosen_part_of_a_subgraph(tmp_path):
    text = """var bool: n; var bool: e; var bool: f; constraint bool_eq(n, false);
        constraint fzntree_tree([5, 6], [6, 7], [true, true, n], [e, f], 5, 6); solve satisfy;"""
    assert fzn_tree("--draw", tmp_path / "p.dot", text=text).returncode == 0
    source = (tmp_path / "p.dot").read_text()
    assert re.findall(r"g0_(\d) -> g0_(\d) \[dir=none \]", source) == [("0", "1")]
    assert re.findall(r'label="(\d)" shape=doublecircle', source) == ["6"]
    assert re.findall(r'label="(\d)" fillcolor=white', source) == ["7"]


def test_the_picture_is_there_when_minizinc_stops_waiting(minizinc, tmp_path, monkeypatch):
    """This Graphviz never finishes a good layout, so MiniZinc ends up killing the solver."""
    dot = tmp_path / "bin" / "dot"
    dot.parent.mkdir()
    dot.write_text("#!/bin/sh\ngrep -q twopi && echo rough || exec sleep 30\n")
    dot.chmod(0o755)
    monkeypatch.setenv("PATH", f"{dot.parent}{os.pathsep}{os.environ['PATH']}")
    model = 'include "circuit.mzn"; array[1..4] of var 1..4: s; constraint circuit(s);'
    minizinc(model, "--solver-time-limit", 2000, "--draw", tmp_path / "p.svg")
    assert (tmp_path / "p.svg").read_text() == "rough\n"


def test_an_earlier_picture_survives_a_run_with_no_solution(tmp_path):
    path = tmp_path / "picture.dot"
    path.write_text("earlier")
    done = fzn_tree("--draw", path, text=FOREST + "constraint int_eq(a, 2); solve satisfy;")
    assert "no solution to draw" in done.stderr
    assert path.read_text() == "earlier"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("p.png", FOREST, ".svg or .dot"),
        ("no/p.dot", FOREST, "cannot write"),
        ("p.dot", "", "needs a model with"),
    ],
)
def test_what_cannot_be_drawn_is_refused_before_search(tmp_path, name, text, cause):
    done = fzn_tree("--draw", tmp_path / name, text=text + "solve satisfy;")
    assert (done.returncode, done.stdout) == (1, "")
    assert cause in done.stderr

import itertools

import pytest

from benchmarks.verification import FIXED_GRAPHS, fixed_graph_options, verify
from tests.commands import GECODE, run, solutions


@pytest.mark.parametrize(
    ("solution", "verdict"),
    [
        ("x = 2;\n_objective = 2;", "verified"),
        ("x = 1;\n_objective = 1;", "REJECTED"),
        ("x = 2;\n_objective = 3;", "objective differs"),
    ],
)
def test_verification_is_of_the_model_as_it_was_solved(needs_minizinc, tmp_path, solution, verdict):
    model = tmp_path / "model.mzn"
    model.write_text("var 1..3: x; constraint x > lb(x); solve minimize x;")
    assert verify([model], solution, GECODE) == verdict


@pytest.mark.parametrize(
    ("solution", "verdict"), [("x = [2, 3, 4, 1];", "verified"), ("x = [2, 1, 4, 3];", "REJECTED")]
)
@pytest.mark.parametrize(
    "more", ["", "constraint let { array[1..3] of var 1..3: y } in circuit(y);"]
)
def test_a_graph_is_verified_whether_or_not_it_is_fixed(
    needs_minizinc, tmp_path, more, solution, verdict
):
    model = tmp_path / "model.mzn"
    model.write_text(
        f'include "circuit.mzn"; array[1..4] of var 1..4: x; constraint circuit(x); {more}'
    )
    assert verify([model], solution, GECODE) == verdict


ENDS = "[1, 2, 1, 3], [2, 3, 3, 4]"
FLAGS = "[x[i] = 1 | i in 1..4], [x[i] = 1 | i in 5..8]"


@pytest.mark.parametrize(
    ("name", "arguments", "size", "values"),
    [
        ("circuit", "x", 4, 4),
        ("subcircuit", "x", 4, 4),
        ("connected", f"{ENDS}, {FLAGS}", 8, 2),
        ("steiner", f"4, 4, {ENDS}, [1, 1, 1, 1], {FLAGS}, 2", 8, 2),
    ],
)
def test_fixed_graphs_agree_with_the_standard_library(
    needs_minizinc, tmp_path, name, arguments, size, values
):
    model = tmp_path / "model.mzn"
    model.write_text(
        f'include "{name}.mzn"; array[1..{size}] of var 1..{values}: x;'
        f'constraint {name}({arguments}); output ["\\(x)"];'
    )
    expected = set(solutions(run("minizinc", *GECODE, "-a", model).stdout))
    assert "not fixed" in run("minizinc", *GECODE, *fixed_graph_options(), model).stderr
    # Under another name the predicate can be reified, so one run judges every assignment.
    library = (FIXED_GRAPHS / f"fzn_{name}.mzn").read_text().replace("fzn_", "plain_")
    every = [list(x) for x in itertools.product(range(1, values + 1), repeat=size)]
    calls = ", ".join(
        f"let {{ array[int] of int: x = {x} }} in plain_{name}({arguments})" for x in every
    )
    model.write_text(
        f"{library} array[int] of var bool: holds = [{calls}];"
        'output [if fix(h) then "1" else "0" endif | h in holds];'
    )
    [verdicts] = solutions(run("minizinc", *GECODE, *fixed_graph_options(), model).stdout)
    assert {str(x) for x, holds in zip(every, verdicts, strict=True) if holds == "1"} == expected

import re

import pytest

from tests.commands import from_shared, fzn_tree, run, statistics

FOREST = """include "globals.mzn"; include "tree_partition.mzn";
array[1..5] of var 1..5: succ; var 1..2: trees; var 0..3: extra;
array[1..5, 1..5] of int: d = array2d(1..5, 1..5, [(i * 7 + j * j * 3) mod 11 | i, j in 1..5]);
constraint tree(succ, trees);
var int: length = sum(i in 1..5)(d[i, succ[i]]);
"""


def recognised(minizinc, more):
    """How many arcs have a cost, and how many limits the bound knows. The optimum must not move."""
    text = minizinc.flatten(FOREST + more)
    done, plain = fzn_tree("-v", "-s", text=text), fzn_tree("--no-cost-bounds", "-s", text=text)
    assert "==========" in done.stdout and "==========" in plain.stdout
    assert statistics(done.stdout)["objective"] == statistics(plain.stdout)["objective"]
    report = re.search(
        r"a cost on (\d+) arcs .* arborescence bound, with (\d+) degree", done.stderr
    )
    assert report, done.stderr
    return int(report[1]), int(report[2])


@pytest.mark.parametrize(
    ("goal", "arcs"),
    [
        ("minimize length", 21),  # four of the 25 distances are 0
        ("minimize 2 * length + 3 * extra + 4 * trees", 22),  # one of the four is a root's loop
        ("maximize extra - length", 21),
        ("minimize sum(i, j in 1..5)(d[i, j] * (succ[i] = j))", 21),
    ],
)
def test_the_whole_cost_is_recognised(minizinc, goal, arcs):
    assert recognised(minizinc, f"solve {goal};")[0] == arcs


@pytest.mark.parametrize(
    ("constraint", "limits"),
    [
        ("forall(j in 1..5)(count(succ, j) <= 2)", 5),
        ("forall(j in 1..5)(sum(s in succ)(s = j) <= 1 + extra)", 5),
        ("global_cardinality(succ, [1, 2], [0, 0], [1, 1])", 2),
    ],
)
def test_each_degree_limit_is_recognised(minizinc, constraint, limits):
    _, without = recognised(minizinc, "solve minimize length;")
    _, found = recognised(minizinc, f"constraint {constraint}; solve minimize length;")
    assert found >= without + limits


def instances(folder):
    rows = [line.split("\t") for line in (folder / "suite.tsv").read_text().splitlines()]
    return [pytest.param((folder / m, folder / d, best), id=name) for name, m, d, best in rows[:6]]


@pytest.mark.parametrize(
    "instance", from_shared("steiner", instances) + from_shared("forest", instances)
)
def test_known_optima_are_proven(minizinc, instance):
    model, data, optimum = instance
    output = minizinc(model, data, "-f", "-s")
    assert "==========" in output
    assert statistics(output)["objective"] == optimum


@pytest.mark.parametrize(
    ("domains", "trees", "cause"),
    [
        ("{10, 11} {12} {11}", "1..3", "these nodes reach no potential root: 11, 12"),
        (
            "{10} {10, 11, 12} {12}",
            "1..1",
            "at least 2 trees are needed, but at most 1 are allowed",
        ),
        (
            "{10, 11} {10} {10, 11}",
            "2..3",
            "at least 2 trees are asked for, but only 1 nodes can be roots",
        ),
    ],
)
def test_an_infeasible_tree_says_why_in_the_models_numbers(domains, trees, cause):
    variables = "".join(f"var {d}}}: s{i};" for i, d in enumerate(domains[:-1].split("} ")))
    text = f"{variables} var {trees}: n; constraint fzntree_partition([s0, s1, s2], n, 10); solve satisfy;"
    done = fzn_tree(text=text)
    assert done.stdout == "=====UNSATISFIABLE=====\n"
    assert f"tree is infeasible: {cause}" in done.stderr


def test_the_reason_reaches_the_user_through_minizinc(minizinc, tmp_path):
    model = tmp_path / "stranded.mzn"
    model.write_text('include "tree_partition.mzn"; var 1..3: n; constraint tree([1, 3, 2], n);')
    assert "reach no potential root: 2, 3" in run("minizinc", "--solver", "fzn-tree", model).stderr

import random
from math import inf

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.presolve.narrowing import RULES
from fzn_tree.presolve.unbounded import infer_bounds
from tests.harness.generator import NAMES, mixed, single

FREE = "var int: x; var int: y; var int: z;"


def bounds(constraints):
    items = "".join(f"constraint {call};" for call in constraints.split(";"))
    return infer_bounds(read(f"{FREE} {items} solve satisfy;".encode(), "m.fzn"), {0, 1, 2})


def test_no_solution_lies_outside_the_bounds():
    models = [single(name, seed) for name in NAMES if name in RULES for seed in range(25)]
    rng, finite = random.Random(0), 0
    for model in [*models, *map(mixed, range(200))]:
        flat = read(model.text().encode(), "m.fzn")
        freed = {variable for variable in flat.variables_of_type("int") if rng.random() < 0.5}
        for variable in freed:
            flat.set_domain(variable, None)
        found = infer_bounds(flat, freed)
        for values in model.brute_force():
            assert found is not None, model.text()
            assert all(low <= values[v] <= high for v, (low, high) in found.items()), model.text()
        finite += sum(high - low < inf for low, high in (found or {}).values())
    assert finite > 500


@pytest.mark.parametrize(
    "function",
    ["int_pow(0, x, z)", "int_pow(x, x, z)", "int_times(x, x, z)", "int_div(x, y, z)", "int_mod(y, x, z)",
     "int_abs(x, z)", "int_max(x, x, z)", "array_var_int_element(y, [x], z)"],
)  # fmt: skip
def test_an_empty_interval_is_a_refutation_and_reaches_no_function(function):
    assert bounds(f"int_le(1, x); int_le(x, -1); {function}") is None


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ("fzntree_circuit([x, y, z], 4)", [(4, 6)] * 3),
        ("fzntree_partition([x, y], z, 0)", [(0, 1), (0, 1), (0, 2)]),
        ("fzntree_table([x, y, z], [1, 5, -2, 3, 4, -7])", [(1, 3), (4, 5), (-7, -2)]),
        ("fzntree_inverse([x, y], 1, [z, 1], 7)", [(7, 8), (7, 8), (1, 2)]),
        ("fzntree_path([], [], [true, true], [], 3, x, y); int_plus(x, y, z)", [(3, 4), (3, 4), (6, 8)]),
        ("fzntree_bin_packing([x, y], 1, [z], [5])", [(0, 5), (0, 5), (1, 2)]),
        ("set_in(x, -3..-1); int_pow(0, x, y); int_le(y, z)", [(-3, -1), (-1, 1), (-1, inf)]),
    ],
)  # fmt: skip
def test_a_constraint_bounds_its_variables(constraints, expected):
    assert list(bounds(constraints).values()) == expected


def test_a_constraint_that_does_not_fit_bounds_nothing():
    found = bounds(
        "fzntree_circuit(x, y); int_pow([x], y); fzntree_table([x], [y]); int_abs([x], {1})"
    )
    assert list(found.values()) == [(-inf, inf)] * 3

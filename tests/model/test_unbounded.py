import itertools
import random
from math import inf

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.canonical.intervals import Intervals
from fzn_tree.model.canonical.unbounded import infer_bounds
from fzn_tree.model.kinds.constraint import Constraint
from fzn_tree.model.kinds.signatures import kind_of
from tests.harness.generator import NAMES, mixed, single

FREE = "var int: x; var int: y; var int: z;"


def bounds(constraints):
    items = "".join(f"constraint {call};" for call in constraints.split(";"))
    flat = read(f"{FREE} {items} solve satisfy;".encode(), "m.fzn")
    return infer_bounds(CanonicalModel(flat, resolves=False), {0, 1, 2})


def test_no_solution_lies_outside_the_bounds():
    kinds = {name: kind_of(name) for name in NAMES}
    names = [n for n, kind in kinds.items() if kind.is_function or kind.bounds != Constraint.bounds]
    models = [single(name, seed) for name in names for seed in range(25)]
    rng, finite = random.Random(0), 0
    for model in [*models, *map(mixed, range(200))]:
        flat = read(model.text().encode(), "m.fzn")
        freed = {variable for variable in flat.variables_of_type("int") if rng.random() < 0.5}
        for variable in freed:
            flat.set_domain(variable, None)
        found = infer_bounds(CanonicalModel(flat, resolves=False), freed)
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


def test_a_total_image_holds_a_value_for_every_choice_of_the_others():
    total = set()
    for name, seed in itertools.product([n for n in NAMES if "set_" not in n], range(8)):
        model = single(name, seed)
        canonical = CanonicalModel(read(model.text().encode(), "m.fzn"), resolves=False)
        [constraint], solutions = canonical.constraints(Constraint), model.brute_force()
        variables, b = constraint.variables(), Intervals(canonical)
        for v in [v for v in variables if variables.count(v) == 1]:
            if (span := constraint.total_image(v, b)) is None:
                continue
            assert all(span[0] <= values[v] <= span[1] for values in solutions), model.text()
            if span[1] - span[0] < 50 and set(range(span[0], span[1] + 1)) <= set(
                model.variables[v].values
            ):
                others = {values[:v] + values[v + 1 :] for values in solutions}
                assert len(others) * len(model.variables[v].values) == model.size(), model.text()
                total.add(name)
    assert len(total) > 40


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("float_round(f, x)", (-3, 0)),
        ("float_floor(f, x)", (-3, 0)),
        ("float_ceil(f, x)", (-2, 1)),
        ("float_times(f, f, g)", (0, 6.25)),
        ("float_div(f, 2.0, g)", (-1.25, 0.125)),
        ("float_div(2.0, f, g)", None),
        ("float_ln(f, g)", None),
        ("float_ln(1.0, g)", (0, 0)),
        ("float_lin_eq([2.0, -1.0], [f, g], 1.0)", (-6, -0.5)),
        ("int2float(x, f)", None),
        ("int_div(-7, y, x)", (-3, -2)),
        ("int_pow(y, 3, x)", (8, 27)),
    ],
)
def test_the_image_of_a_function_is_exact(call, expected):
    text = f"var int: x; var float: g; var -2.5..0.25: f; var 2..3: y; constraint {call};"
    model = CanonicalModel(read(f"{text} solve satisfy;".encode(), "m.fzn"), resolves=False)
    assert model.constraint(0).total_image(int("x" not in call), Intervals(model)) == expected

"""The evaluator against the harness's definitions, on solutions and on non-solutions."""

import random
from array import array

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.evaluation.evaluator import Evaluator
from fzn_tree.model.evaluation.occurrences import Occurrences
from fzn_tree.model.kinds.signatures import base_names, signatures_of
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Ranges
from tests.harness import definitions, generator, models

LARGEST = 2**63 - 2


def solution_of(values):
    sets = {i: Ranges.of(value) for i, value in enumerate(values) if isinstance(value, frozenset)}
    numbers = [0 if i in sets else value for i, value in enumerate(values)]
    return Solution(array("q", numbers).tobytes(), sets)


def evaluator_of(text):
    return Evaluator(read(text.encode(), "model.fzn"))


def violation(items, *values):
    return evaluator_of(f"{items}\nsolve satisfy;").violation(solution_of(values))


def samples(model, rng):
    """Solutions, their neighbours, where a wrong test is likeliest to show, and random points."""
    solutions = model.brute_force()
    for solution in rng.sample(solutions, min(len(solutions), 6)):
        yield solution
        for var in model.variables:
            yield (*solution[: var.index], rng.choice(var.values), *solution[var.index + 1 :])
    for _ in range(10):
        yield tuple(rng.choice(var.values) for var in model.variables)


@pytest.mark.sampled
@pytest.mark.parametrize("name", [name for name in generator.NAMES if "float" not in name])
def test_agrees_with_the_definition(name):
    rng, verdicts = random.Random(name), set()
    for seed in range(80 if name.startswith("fzntree_") else 40):
        maker = generator.Generator(f"{name} {seed}", size=300, extreme=seed % 3 == 0)
        maker.add(name)
        model = maker.model
        evaluator = evaluator_of(model.text())
        for values in samples(model, rng):
            arguments = models.evaluate(model.constraints[0][1], values)
            expected = definitions.holds(name, arguments)
            if name == "fzntree_global_cardinality":
                expected = expected and sum(arguments[2]) <= len(arguments[0])
            found = evaluator.violation(solution_of(values))
            assert (found is None) == bool(expected), f"{values} in\n{model.text()}"
            assert found is None or found.endswith(f"the constraint {name} is violated")
            verdicts.add(found is None)
    assert verdicts == {True, False}


def table_rows():
    """(name, signature) for each form of each row."""
    names = [name + end for name in base_names() for end in ("", "_reif", "_imp")]
    return [(name, " ".join(form.words)) for name in names for form in signatures_of(name)]


def test_every_row_of_the_table_has_a_test():
    rows = table_rows()
    assert len(rows) > 200
    for name, signature in rows:
        arguments = ", ".join("[]" if word[0] == "[" else "1" for word in signature.split())
        found = violation(f"constraint {name}({arguments});")
        assert found is None or found.endswith("is violated"), found


def test_every_row_without_floats_is_compared_with_a_definition():
    names = {name for name, _ in table_rows() if "float" not in name and "on_restart" not in name}
    assert names <= set(generator.NAMES)


@pytest.mark.parametrize("call", ["elsewhere(1)", "int_eq(1)", "int_eq_reif(1, 1)"])
def test_a_constraint_outside_the_table_never_passes(call):
    assert violation(f"constraint {call};").endswith("cannot be checked")


def test_a_violation_gives_its_place():
    items = "var 1..3: x;\nconstraint int_le(x, 3);\nconstraint int_ne(x, 2);"
    assert violation(items, 2) == "model.fzn:3:12: the constraint int_ne is violated"
    assert violation(items, 4) == "model.fzn:1:11: 'x' is outside its domain"
    assert violation(items, 1, 1) == "the solution has 2 values for 1 variables"


@pytest.mark.parametrize(
    ("declared", "inside", "outside"),
    [
        ("bool", [0, 1], [-1, 2]),
        ("int", [-LARGEST, LARGEST], [-LARGEST - 1, LARGEST + 1]),
        ("{1, 2, 5, 9}", [1, 2, 5, 9], [0, 3, 4, 6, 10]),
        ("1..0", [], [0, 1]),
        ("0.0..1.0", [0, 0x3FF << 52], [-1, (0x3FF << 52) + 1]),
        ("float", [(0x7FF << 52) - 1], [0x7FF << 52]),
        ("set of {1, 2, 4}", [frozenset(), frozenset({1, 2, 4})], [frozenset({2, 3, 4}), frozenset({5})]),
    ],
)  # fmt: skip
def test_domains_are_checked(declared, inside, outside):
    for value in inside + outside:
        assert (violation(f"var {declared}: x;", value) is None) == (value in inside), value


def test_sums_do_not_wrap_at_128_bits():
    """Sixteen times 2^62 * 2^62 is 2^128."""
    weights, xs = [2**62] * 16, ", ".join("x" * 16)
    for name, holds in (("eq", False), ("le", False), ("ne", True)):
        found = violation(f"var int: x; constraint int_lin_{name}({weights}, [{xs}], 0);", 2**62)
        assert (found is None) == holds
    cancelling = f"int_lin_eq({weights + [-(2**62)] * 16}, [{xs}, {xs}], 0)"
    assert violation(f"var int: x; constraint {cancelling};", 2**62) is None


def test_a_long_path_needs_no_stack():
    size = 100_000
    nodes = list(range(1, size + 1))
    flags = models.show([True] * size), models.show([True] * (size - 1))
    graph = f"{nodes[:-1]}, {nodes[1:]}, {flags[0]}, {flags[1]}, 1"
    calls = [f"dpath({graph}, 1, {size})", f"dag({graph})", f"circuit({[*nodes[1:], 1]}, 1)"]
    assert violation("".join(f"constraint fzntree_{call};" for call in calls)) is None


def test_size_counts_the_values_that_a_check_reads():
    calls = (
        "constraint int_lin_le([1, 2], [x, x], 9); constraint array_int_element(x, [1, 2, 3], x);"
    )
    assert evaluator_of(f"var 1..3: x; {calls} solve satisfy;").size == 1 + (3 + 4) + 3


def test_a_check_of_the_changes_alone_agrees_with_a_full_one():
    """A walk through neighbouring points, on a model large enough to be indexed."""
    rng, model = random.Random(1), models.Model()
    xs = [model.new("int", range(1, 21)) for _ in range(150)]
    chosen = model.new("set", range(1, 4))
    model.add("set_in", 1, chosen)
    model.add("array_var_int_element", xs[0], xs[1:21], xs[21])
    model.add("fzntree_all_different", xs[30:34])
    for _ in range(300):
        model.add("int_lin_le", [1, 1, 1], rng.sample(xs, 3), 36)
    point = [1] * 30 + [1, 2, 3, 4] + [1] * 116 + [frozenset({1})]
    flat = read(model.text().encode(), "model.fzn")
    evaluator, broken = Evaluator(flat), set()
    for step in range(1500):
        changed = list(point)
        for var in [xs[point[0]], chosen][step % 20 :] + rng.sample(
            xs, rng.choice((0, 1, 1, 2, 99))
        ):
            changed[var.index] = rng.choice(var.values)
        found = evaluator.violation(solution_of(changed))
        full = Evaluator(flat).violation(solution_of(changed))
        assert (found is None) == (full is None), step
        if found is None:
            point = changed
        else:
            broken.add(found.split()[-3])
    assert broken == {name for name, _, _ in model.constraints}
    data = solution_of(point).data
    assert list(array("i", Occurrences(flat).between(data, data))) == [1, 0]

"""A model has the same answers at any scale, and discrete floats are told apart exactly."""

import itertools
import math
from fractions import Fraction
from random import Random

import pytest

from fzn_tree.model.float_values import decode
from tests.commands import fzn_tree, solutions
from tests.harness.float_generator import mixed
from tests.harness.models import check, pipeline_of
from tests.propagators.test_float_systems import declare, dot, random_rows, row, vertices

SCALES = [Fraction(1, 10**12), Fraction(1, 2**40), Fraction(3, 10**7), Fraction(1), 10**12]
SETTINGS = [
    {},
    {"free_search": True, "eager": True},
    {"linear_relaxation": False},
    {"learning": False},
]
PATIENCE = 300  # pauses and solutions

scales = pytest.mark.parametrize("scale", SCALES, ids=lambda scale: f"{float(scale):.0e}")


def solved(text, **settings):
    """The status, and the values of each solution, read as floats."""
    pipeline = pipeline_of(text, **settings)
    events = itertools.islice(pipeline.events(), PATIENCE * (10 if settings.get("eager") else 1))
    found = [[decode(code) for code in solution.values] for solution in filter(None, events)]
    return pipeline.status, found


def optimum(text, place, **settings):
    status, found = solved(text, **settings)
    assert status == "complete", (settings, text)
    return found[-1][place]


def selection(random, weights, offset):
    """Take some of the items within a budget. x0 and on are the choices, and the last the total."""
    count, goal = len(weights), random.choice(("minimize", "maximize"))
    sizes = [random.randint(1, 9) for _ in weights]
    names = ", ".join(f"n{i}" for i in range(count))
    text = declare("float", count + 1) + "".join(f"var 0..1: n{i};" for i in range(count))
    text += "".join(f"constraint int2float(n{i}, x{i});" for i in range(count))
    text += f"constraint int_lin_le({sizes}, [{names}], {sum(sizes) // 2});"
    text += f"constraint int_lin_eq({[1] * count}, [{names}], 3);"
    text += row("eq", [*weights, -1], -float(offset))
    search = f":: float_search([x{count}], 0.01, input_order, indomain_split)"
    text += f"solve {search * (random.random() < 0.3)} {goal} x{count};"
    points = itertools.product((0, 1), repeat=count)
    allowed = [p for p in points if sum(p) == 3 and dot(sizes, p) <= sum(sizes) // 2]
    return text, (min if goal == "minimize" else max)(dot(weights, p) for p in allowed)


WEIGHTS = {
    "decimals": lambda random: Fraction(random.randint(-99, 999), 100),
    "roots": lambda random: Fraction(math.sqrt(random.randint(2, 500))),
    "close": lambda random: 1 + Fraction(random.randint(0, 99), 10**11),
    "mixed": lambda random: random.randint(1, 3) * Fraction(10) ** random.choice((0, -6, -12)),
}


@scales
@pytest.mark.parametrize("kind", WEIGHTS)
def test_a_discrete_objective_has_its_exact_optimum(kind, scale):
    for seed in range(8):
        random = Random(seed)
        weights = [WEIGHTS[kind](random) * scale for _ in range(8)]
        offset = random.choice((0, 0, 10**10)) * scale * (kind in ("decimals", "roots"))
        text, best = selection(random, weights, offset)
        status, found = solved(text, **SETTINGS[seed % 4])
        assert status == "complete", text
        assert abs(dot(weights, map(int, found[-1][:8])) - best) < 1e-14 * scale, text


@scales
def test_a_product_of_an_element_and_a_listed_value_has_its_exact_optimum(scale):
    for seed in range(8):
        random = Random(seed)
        table = [float(scale * (1 + Fraction(random.randint(1, 99), 10**9))) for _ in range(6)]
        factors = sorted({1 + random.randint(1, 99) / 10**10 for _ in range(4)})
        text = f"""var float: z; var float: x; var {{{str(factors)[1:-1]}}}: y; var 1..6: i;
            constraint array_float_element(i, {table}, x); constraint float_times(x, y, z);
            solve maximize z;"""
        assert optimum(text, 0, **SETTINGS[seed % 4]) == max(table) * max(factors)


def test_random_discrete_floats_are_all_listed_and_their_optimum_is_exact():
    for seed in range(150):
        model, random = mixed(seed), Random(seed)
        model.hidden = {var for var in model.variables if var.kind != "float"}
        expected = check(model)
        if floats := [var for var in model.variables if var.kind == "float"]:
            model.goal = random.choice(("minimize", "maximize")), random.choice(floats)
            check(model, expected)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_two_workers_prove_the_exact_optimum(scale):
    random = Random(1)
    weights = [WEIGHTS["close"](random) * Fraction(scale) for _ in range(12)]
    text, best = selection(random, weights, 0)
    output = fzn_tree("-p", 2, text=text.replace(": x12;", ": x12 :: output_var;")).stdout
    assert output.endswith("==========\n")
    assert float(solutions(output)[-1][6:-1]) == pytest.approx(float(best), rel=1e-14, abs=0)


@scales
@pytest.mark.parametrize("scaled", ["values", "weights"])
def test_a_linear_programme_has_the_same_optimum(scaled, scale):
    for seed in range(16):
        random = Random(seed)
        count = random.randint(2, 3)
        rows = random_rows(random, count)
        costs = [Fraction(random.randint(-5, 5)) for _ in range(count)]
        costs = random.choice(rows)[0] if seed % 3 == 0 else costs
        best = max((dot(costs, point) for point in vertices(rows, count)), default=None)
        factor = scale if scaled == "weights" else 1
        reach = float(max(scale / factor, 1) * 1000)
        text = declare(random.choice(("float", f"{-reach}..{reach}")), count)
        text += f"var float: x{count};"
        text += "".join(row("le", [w * factor for w in ws], float(c * scale)) for ws, c in rows)
        text += row("eq", [*(c * factor for c in costs), -1], 0.0) + f"solve maximize x{count};"
        if best is None:
            assert solved(text)[0] == "unsatisfiable", text
        else:
            found = optimum(text, count, **SETTINGS[seed % 3]) / scale
            assert found == pytest.approx(float(best), rel=1.001e-6, abs=1.001e-6), text


@scales
@pytest.mark.parametrize("domain", ["float", "0.0..1e14"])
def test_a_nonlinear_optimum_follows_the_scale_of_the_constants(domain, scale):
    """The largest rectangle under two limits on its sides, and the least square above 2."""
    text = declare(domain, 2) + "var float: z; constraint float_times(x0, x1, z);"
    text += "constraint float_le(0.0, x0); constraint float_le(0.0, x1);"
    text += row("le", [1, 2], float(3 * scale)) + row("le", [3, 0], float(scale))
    text += "solve maximize z;"
    assert optimum(text, 2) / scale**2 == pytest.approx(4 / 9, rel=1.001e-6)
    text = f"""var {domain}: x; var float: z; constraint float_times(x, x, z);
        constraint float_le({float(2 * scale**2)}, z); constraint float_le(0.0, x);
        solve minimize x;"""
    assert optimum(text, 0) / scale == pytest.approx(math.sqrt(2), rel=1.001e-6)


@scales
@pytest.mark.parametrize("settings", SETTINGS[:3], ids=str)
def test_an_optimum_of_zero_is_proven(settings, scale):
    text = declare("float", 3) + row("le", [1, 1], float(scale * 7 / 10))
    text += row("le", [-1, 3], float(scale / 10))
    text += row("eq", [1, 1, -1], float(scale * 7 / 10)) + "solve maximize x2;"
    assert abs(optimum(text, 2, **settings)) <= 1e-6 * scale


@pytest.mark.parametrize("offset", [0.0, 1.0, 1e6])
def test_a_small_choice_is_seen_behind_wide_bounds_and_an_offset(offset):
    for low, high in itertools.permutations((2e-7, 3e-7)):
        text = f"""var float: z; var 0.0..1000.0: x; var bool: a; var bool: b;
            constraint float_le_reif(x, {low}, a); constraint float_le_reif(x, {high}, b);
            constraint bool_clause([a, b], []);
            constraint float_lin_eq([1.0, -1.0], [x, z], {-offset}); solve maximize z;"""
        assert optimum(text, 1) == pytest.approx(3e-7, rel=0.1)


def test_a_given_precision_is_absolute():
    text = "var {1e-7, 2e-7, 0.5}: x :: output_var; solve satisfy;"
    assert len(solved(text, all_solutions=True)[1]) == 3
    assert len(solved(text, all_solutions=True, float_precision=1e-6)[1]) == 2
    text = text.replace(
        "satisfy", ":: float_search([x], 0.0, input_order, indomain_max) minimize x"
    )
    assert optimum(text, 0) == 1e-7
    assert optimum(text, 0, float_precision=1.0) == 0.5


@scales
def test_an_enumeration_lists_each_discrete_value(scale):
    random = Random(0)
    weights = [(1 + Fraction(random.randint(1, 9) * 10**i, 10**13)) * scale for i in range(4)]
    text = declare("float", 4) + "var float: x4 :: output_var;"
    text += "".join(f"var 0..1: n{i}; constraint int2float(n{i}, x{i});" for i in range(4))
    lines = text.split(";")
    text = ";".join(sorted(lines[:-1], key=lambda line: "constraint" in line)) + ";"
    text += row("eq", [*weights, -1], 0.0) + "solve satisfy;"
    status, found = solved(text, all_solutions=True)
    assert (status, len(found), len({values[4] for values in found})) == ("complete", 16, 16)


@scales
def test_an_enumeration_lists_each_isolated_value_of_a_continuous_variable(scale):
    text = f"var float: x :: output_var; constraint float_times(x, x, {float(2 * scale**2)});"
    found = sorted(x / scale for [x] in solved(text + "solve satisfy;", all_solutions=True)[1])
    assert found == pytest.approx([-math.sqrt(2), math.sqrt(2)])
    values = [float(scale * x) for x in (0, 1, 1 + Fraction(1, 10**9), 2)]
    text = "var float: x :: output_var;" + "".join(f"var bool: b{i};" for i in range(4))
    text += "".join(f"constraint float_eq_reif(x, {v}, b{i});" for i, v in enumerate(values))
    text += "constraint bool_clause([b0, b1, b2, b3], []); solve satisfy;"
    assert sorted(s[0] for s in solved(text, all_solutions=True)[1]) == values


@scales
@pytest.mark.parametrize("start", [10**12, 10**15, 10**17])
def test_no_solution_breaks_a_sum_by_a_visible_share_of_a_term(start, scale):
    low, step = float(start * scale * Fraction(11, 10)), float(scale * Fraction(13, 10))
    for high in (low * (1 + 1e-8), 9 * low):
        text = declare(f"{low}..{high}", 2) + row("le", [1, -1], -step)
        for goal in ("satisfy", "minimize x1", "maximize x0"):
            found = solved(f"{text}solve {goal};")[1]
            assert found or start > 10**15
            assert all(Fraction(y) - Fraction(x) >= step * (1 - 1e-3) for x, y in found)
        if start != 10**15:  # where intervals are slow, the cycle is neither refuted nor barred
            assert not solved(text + row("le", [-1, 1], -step) + "solve satisfy;")[1]

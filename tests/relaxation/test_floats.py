"""Floats in the relaxation: it finds what exact fractions find, whatever the simplex says."""

import itertools
import math
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from fzn_tree.model.float_values import decode, encode
from fzn_tree.search.plan import at_most
from tests.harness.float_generator import ARITHMETIC, FloatGenerator, mixed
from tests.harness.models import check, pipeline_of
from tests.propagators.test_float_systems import declare, dot, random_rows, row, vertices
from tests.relaxation.test_answers import CORRUPTIONS, relaxation_alone  # noqa: F401

pytestmark = pytest.mark.usefixtures("relaxation_alone")

FORCED = {"eager": True, "free_search": True}
MOST_EVENTS = 200_000


def solved(text, corrupt=None, **settings):
    """The status, the objective, and the statistics."""
    pipeline, random = pipeline_of(text, **FORCED | settings), Random(text)
    if corrupt and (relaxation := pipeline.problem.setup.relaxation.built()):
        relaxation.tamper = lambda duals: corrupt(duals, random)
    for _ in itertools.islice(pipeline.events(), MOST_EVENTS):
        pass
    return pipeline.status, pipeline.objective(), pipeline.statistics()


def assert_optimum(text, best, **settings):
    status, objective, figures = solved(text, **settings)
    assert status == ("unsatisfiable" if best is None else "complete"), text
    if best is not None:
        assert objective == pytest.approx(float(best), abs=1.001e-6), text
    return figures


def with_float_goal(model, seed):
    random = Random(seed)
    floats = [var for var in model.variables if var.kind == "float"]
    model.goal = random.choice(("minimize", "maximize")), random.choice(floats or model.variables)
    model.search = ""
    return model


def test_random_discrete_models_have_the_optimum_of_the_definitions():
    tally = Counter()
    for seed in range(200):
        model = mixed(seed)
        if model.variables:
            model = with_float_goal(model, seed)
            check(
                model, check_explanations=True, float_precision=math.ulp(0), tally=tally, **FORCED
            )
    assert tally["lpSolves"] > 0


@pytest.mark.parametrize(
    "name", [n for n in ARITHMETIC if "_lin_" in n or n[6:] in ("plus", "times")]
)
def test_no_tie_of_continuous_variables_is_cut_off(name):
    tally = Counter()
    for seed in range(30):
        generator = FloatGenerator(f"{name} {seed}", 300, seed % 3 == 0, True)
        generator.add(name)
        if generator.model.variables:
            model = with_float_goal(generator.model, seed)
            check(
                model, check_explanations=True, float_precision=math.ulp(0), tally=tally, **FORCED
            )
    assert tally["lpSolves"] > 0


def knapsack(seed):
    """Its text and optimum. One row is met exactly by some selection, in the numbers as written."""
    random, count = Random(seed), 8
    unit = random.choice((10, 1000, 7))
    lines = [[Fraction(random.randint(-99, 999), unit) for _ in range(count)] for _ in range(3)]
    costs, rows = lines[0], [(ws, sum(ws[: random.randint(2, 5)])) for ws in lines[1:]]
    text = declare("float", count + 1) + "".join(
        f"var 0..{1 + (i < 2)}: n{i};" for i in range(count)
    )
    text += "".join(f"constraint int2float(n{i}, x{i});" for i in range(count))
    text += "".join(row("le", weights, float(limit)) for weights, limit in rows)
    text += row("eq", [*costs, -1], 0.25) + f"solve maximize x{count};"
    points = itertools.product(*(range(2 + (i < 2)) for i in range(count)))
    allowed = (p for p in points if all(dot(weights, p) <= limit for weights, limit in rows))
    return text, max(dot(costs, point) for point in allowed) - Fraction(1, 4)


def test_the_terms_of_a_float_objective_may_share_an_equation():
    text = declare("float", 3) + "var 0..9: m; var 0..9: n;"
    text += "constraint int2float(m, x0); constraint int2float(n, x1);"
    text += "constraint int_lin_eq([1, 1], [m, n], 9); constraint int_lin_le([2, -3], [m, n], 4);"
    text += row("eq", [2.5, 0.7, -1], 0.0) + "solve maximize x2;"
    assert_optimum(text, 17.1, builds_early=True)  # it is the building that must end


def mixed_programme(seed):
    """x0 is whole, and a Boolean picks which of two rows holds."""
    random, count = Random(seed), 3
    rows = random_rows(random, count)
    options = [
        (
            [Fraction(random.randint(-9, 9), 10) for _ in range(count)],
            Fraction(random.randint(-9, 5)),
        )
        for _ in range(2)
    ]
    costs = [Fraction(random.randint(-50, 50), 10) for _ in range(count)]
    text = declare(random.choice(("float", "-100.0..100.0")), count) + f"var float: x{count};"
    text += "var -2..2: n; var bool: b0; var bool: b1; constraint int2float(n, x0);"
    text += "constraint bool_clause([b0, b1], []);"
    text += "".join(row("le", weights, float(limit)) for weights, limit in rows)
    for index, (weights, limit) in enumerate(options):
        text += row("le_reif", weights, f"{float(limit)}, b{index}")
    text += row("eq", [*costs, -1], 0.0) + f"solve maximize x{count};"
    values = [
        dot(costs, [n, *point])
        for option, n in itertools.product(options, range(-2, 3))
        for point in vertices([(ws[1:], top - ws[0] * n) for ws, top in [*rows, option]], count - 1)
    ]
    return text, max(values, default=None)


@pytest.mark.parametrize("make", [knapsack, mixed_programme])
def test_the_optimum_is_that_of_fractions_with_true_and_with_corrupted_duals(make):
    counts = Counter()
    for seed in range(25):
        text, best = make(seed)
        counts.update(assert_optimum(text, best))
        counts.update(assert_optimum(text, best, check_explanations=True))
        for corrupt in CORRUPTIONS.values() if seed < 8 else ():
            assert_optimum(text, best, corrupt=corrupt, check_explanations=seed < 2)
    assert counts["lpIterations"] > 0
    assert counts["inferenceChecks"] > 0


def programme_with_known_optimum(seed, count, row_count):
    """A point and multipliers that are complementary, and the rows and costs that they suit."""
    random = Random(seed)
    unit = random.choice((10, 7))
    point = [Fraction(random.randint(1, 90), 10) * (i < row_count) for i in range(count)]
    costs = [Fraction(random.randint(1, 30), 10) * (not value) for value in point]
    text = declare("0.0..50.0", count) + f"var float: x{count};"
    for index in range(row_count):
        weights = [Fraction(random.randint(0, 30), unit) for _ in range(count)]
        price = Fraction(random.randint(1, 9), 10)
        costs = [cost + price * weight for cost, weight in zip(costs, weights, strict=True)]
        text += row("le" if index % 3 else "eq", [-w for w in weights], -float(dot(weights, point)))
    return text + row("eq", [*costs, -1], 0.0) + f"solve minimize x{count};", dot(costs, point)


@pytest.mark.parametrize("seed", range(4))
def test_a_dense_programme_is_proven_from_its_vertex(seed):
    text, best = programme_with_known_optimum(seed, 150, 25)
    figures = assert_optimum(text, best, eager=False)
    assert figures["lpPoints"] <= 2


@pytest.mark.sampled
@pytest.mark.parametrize("is_limited", [False, True])
@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_unbounded_variables_are_enclosed_and_no_better_point_is_lost(goal, is_limited):
    """Every row is tight at one point, and the costs are a positive sum of the rows."""
    random, count = Random(goal), 12
    point = [Fraction(random.randint(-90, 90), 10) for _ in range(count)]
    lines = [[Fraction(random.randint(-30, 30), 10) for _ in point] for _ in range(2 * count)]
    sign = 1 if goal == "maximize" else -1
    costs = [sign * sum(column) for column in zip(*lines, strict=True)]
    text = declare("float", count + 1) + row("eq", [*costs, -1], 0.0)
    text += "".join(row("le", weights, float(dot(weights, point))) for weights in lines)
    pipeline = pipeline_of(f"{text}solve {goal} x{count};")
    relaxation = pipeline.problem.setup.relaxation.built()
    relaxation.exact_check = None  # which leaves the exact simplex paused
    best = float(dot(costs, point))
    if is_limited:  # the enclosure then comes before the point, and must keep it
        goal_code = encode(-sign * best)
        pipeline.driver.searcher.require(*at_most(pipeline.driver.objective, goal_code))
        next(pipeline.solutions())
    else:
        list(itertools.islice(pipeline.events(), 2000))
        assert pipeline.status == "complete"
    assert pipeline.objective() == pytest.approx(best, abs=1e-6)


def test_a_programme_of_strict_rows_is_proven():
    text, best = programme_with_known_optimum(2, 150, 25)
    figures = assert_optimum(text.replace("float_lin_le", "float_lin_lt"), best, eager=False)
    assert figures["lpSolves"] > 0


def test_a_programme_without_an_objective_gets_a_point():
    text = programme_with_known_optimum(1, 150, 25)[0].split("solve")[0] + "solve satisfy;"
    pipeline = pipeline_of(text)
    [solution] = filter(None, itertools.islice(pipeline.events(), 50))
    assert all(0 <= decode(code) <= 50 for code in solution.values[:150])


def test_a_tour_of_float_lengths_gets_the_subtour_cuts(minizinc):
    random, count = Random(3), 8
    places = [(random.random() + 9 * (i % 2), random.random()) for i in range(count)]
    lengths = [math.dist(one, other) for one in places for other in places]
    text = minizinc.flatten(f"""include "circuit.mzn"; set of int: N = 1..{count};
        array[N, N] of float: d = array2d(N, N, {lengths}); array[N] of var N: next;
        constraint circuit(next); solve minimize sum(i in N)(d[i, next[i]]);""")
    tours = ((0, *order, 0) for order in itertools.permutations(range(1, count)))
    best = min(sum(lengths[a * count + b] for a, b in itertools.pairwise(t)) for t in tours)
    figures = assert_optimum(text, best, local_search=False, check_explanations=True)
    assert figures["lpConnectivityCuts"] > 0

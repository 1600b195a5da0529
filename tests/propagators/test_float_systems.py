"""Linear float models as wholes: cycles, small linear programmes, and unbounded variables."""

import itertools
import random
from fractions import Fraction

import pytest

from fzn_tree.model.float_values import decode
from fzn_tree.propagators.floats.simplex import Simplex
from tests.commands import fzn_tree
from tests.harness.models import pipeline_of

PATIENCE = 500  # pauses of the search


def outcome(text, **settings):
    """The status, and the values of the last solution."""
    pipeline, values = pipeline_of(text, **settings), None
    for solution in itertools.islice(pipeline.events(), PATIENCE):
        values = values if solution is None else [decode(code) for code in solution.values]
    return pipeline.status, values


def declare(domain, count):
    return "".join(f"var {domain}: x{i};\n" for i in range(count))


def row(relation, weights, limit):
    names = ", ".join(f"x{i}" for i in range(len(weights)))
    return f"constraint float_lin_{relation}({list(map(float, weights))}, [{names}], {limit});\n"


@pytest.mark.parametrize("domain", ["0.0..1000.0", "-1e30..1e30", "float"])
@pytest.mark.parametrize(
    "steps", [(0.0, 0.0), (1.0, -1.0), (0.1, 0.2, -0.3), (1e-9, 0.0, 0.0), (0.7,) * 9 + (-6.3,)]
)
def test_a_strict_cycle_is_refuted(domain, steps):
    count = len(steps)
    text = declare(domain, count)
    for i, step in enumerate(steps):
        text += f"constraint float_lin_lt([1.0, -1.0], [x{i}, x{(i + 1) % count}], {-step});"
    assert outcome(text + "solve satisfy;")[0] == "unsatisfiable"


@pytest.mark.parametrize(
    "constraints",
    [
        "float_max(x0, x1, x2); constraint float_lin_le([1.0, -1.0], [x2, x1], -0.0001)",
        "float_min(x0, x1, x2); constraint float_lt(x2, x0); constraint float_lt(x2, x1)",
        "array_var_float_element(i, [x0, x1], x2);"
        " constraint float_lt(x2, x0); constraint float_lt(x2, x1)",
        "float_abs(x0, x1); constraint float_lin_le([1.0, -1.0], [x1, x0], -1.0)",
        "float_plus(x0, x1, x2); constraint float_le(x2, x0); constraint float_lt(0.0, x1)",
        "array_var_float_element(i, [x0, x1], x2); constraint float_le(x0, x1);"
        " constraint float_lin_le([1.0, -1.0], [x1, x2], -0.0001)",
    ],
)
@pytest.mark.parametrize("domain", ["-1000.0..1000.0", "float"])
def test_a_cycle_through_a_function_is_refuted(constraints, domain):
    text = f"{declare(domain, 3)}var 1..2: i; constraint {constraints}; solve satisfy;"
    assert outcome(text)[0] == "unsatisfiable"


def determinant(rows):
    minors = ([line[:k] + line[k + 1 :] for line in rows[1:]] for k in range(len(rows)))
    terms = [(-1) ** k * rows[0][k] * determinant(minor) for k, minor in enumerate(minors)]
    return sum(terms) if rows else 1


def vertices(rows, count):
    """Of weights * x <= limit for each row, by Cramer's rule."""
    for tight in itertools.combinations(rows, count):
        if scale := determinant([weights for weights, _ in tight]):
            point = [
                determinant([[*w[:k], limit, *w[k + 1 :]] for w, limit in tight]) / scale
                for k in range(count)
            ]
            if all(dot(weights, point) <= limit for weights, limit in rows):
                yield point


def dot(weights, point):
    return sum(weight * value for weight, value in zip(weights, point, strict=True))


def random_rows(rng, count):
    """A simplex round the origin, which keeps the region bounded, and some cuts."""
    unit = rng.choice((1, 10, 3))
    rows = [([-Fraction(i == k) for i in range(count)], Fraction(5)) for k in range(count)]
    rows.append(([Fraction(1)] * count, Fraction(rng.randint(1, 30), unit)))
    for _ in range(rng.randint(1, 3)):
        weights = [Fraction(rng.randint(-9, 9), unit) for _ in range(count)]
        rows.append((weights, Fraction(rng.randint(-30, 20), unit)))
        if rng.random() < 0.2:
            rows.append(([-weight for weight in weights], -rows[-1][1]))
    return rows


@pytest.mark.parametrize("seed", range(40))
def test_a_small_linear_programme_has_the_optimum_of_its_vertices(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 3)
    rows = random_rows(rng, count)
    along = rng.choice(rows)[0]
    costs = along if seed % 2 else [Fraction(rng.randint(-5, 5)) for _ in range(count)]
    text = declare(rng.choice(("float", "-100.0..100.0")), count) + f"var float: x{count};"
    text += "".join(row("le", weights, float(limit)) for weights, limit in rows)
    text += row("eq", [*costs, -1], 0.0) + f"solve maximize x{count};"
    best = max((dot(costs, point) for point in vertices(rows, count)), default=None)
    status, values = outcome(text, check_explanations=seed % 8 == 0)
    assert status == ("unsatisfiable" if best is None else "complete"), text
    if best is not None:
        assert values[-1] == pytest.approx(float(best), abs=1.001e-6), text
        assert all(dot(weights, values[:-1]) <= limit + 1e-9 for weights, limit in rows), text


def has_real_solution(rows, count):
    """Fourier-Motzkin elimination on (weights, limit, is_strict)."""
    for k in range(count):
        rising, falling = ([r for r in rows if sign * r[0][k] > 0] for sign in (1, -1))
        rows = [r for r in rows if r[0][k] == 0]
        for (p, p_limit, p_strict), (q, q_limit, q_strict) in itertools.product(rising, falling):
            weights = [a / p[k] - b / q[k] for a, b in zip(p, q, strict=True)]
            rows.append((weights, p_limit / p[k] - q_limit / q[k], p_strict or q_strict))
    return all(limit > 0 if is_strict else limit >= 0 for _, limit, is_strict in rows)


def test_rows_that_meet_at_one_point_are_satisfiable_just_when_they_are_over_the_reals():
    verdicts = set()
    for seed in range(200):
        rng = random.Random(seed)
        count, unit = rng.randint(2, 3), rng.choice((1, 4, 10))
        point = [Fraction(rng.randint(-9, 9), rng.choice((1, 10))) for _ in range(count)]
        text, rows = declare(rng.choice(("float", "-1000.0..1000.0")), count), []
        for _ in range(rng.randint(2, 5)):
            weights = [Fraction(rng.randint(-3, 3), unit) for _ in range(count)]
            limit = dot(weights, point) + rng.choice((0, 0, 0, 1, -1))
            relation = rng.choice(("le", "le", "lt", "eq"))
            text += row(relation, weights, float(limit))
            rows.append((weights, limit, relation == "lt"))
            if relation == "eq":
                rows.append(([-weight for weight in weights], -limit, False))
        expected = "satisfied" if has_real_solution(rows, count) else "unsatisfiable"
        assert outcome(text + "solve satisfy;")[0] == expected, text
        verdicts.add(expected)
    assert len(verdicts) == 2


def test_the_simplex_gives_a_point_or_a_certificate_as_bounds_come_and_go():
    verdicts = set()
    for seed in range(60):
        rng, simplex = random.Random(seed), Simplex()
        rows = random_rows(rng, 3)
        columns = [simplex.add_variable() for _ in range(3)]
        sums = [simplex.add_variable({k: w for k, w in enumerate(ws) if w}) for ws, _ in rows]
        for _ in range(5):
            limits = [
                limit - rng.randint(0, 4) if rng.random() < 0.8 else None for _, limit in rows
            ]
            for variable, limit in zip(sums, limits, strict=True):
                simplex.set_bounds(variable, None, limit)
            multipliers = simplex.contradiction(10**9)
            verdicts.add(multipliers is None)
            if multipliers is None:
                point = simplex.values[:3]
                pairs = zip(rows, limits, strict=True)
                assert all(top is None or dot(ws, point) <= top for (ws, _), top in pairs)
                continue
            used = [(m, sums.index(variable)) for variable, m in multipliers.items()]
            assert all(m > 0 for m, _ in used)
            assert all(sum(m * rows[i][0][k] for m, i in used) == 0 for k in columns)
            assert sum(m * limits[i] for m, i in used) < 0
    assert verdicts == {True, False}


def test_rounded_coefficients_refute_nothing():
    """The two equations are the same one, though 1 / 3 * 3 is not 1 in fractions of doubles."""
    text = declare("float", 2) + row("eq", [1 / 3, -1], 0.0) + row("eq", [1, -3], 0.0)
    status, values = outcome(text + "constraint float_le(1.0, x0); solve satisfy;")
    assert status == "satisfied"
    assert values[0] == pytest.approx(3 * values[1])


FAR_OUT = """var float: early :: output_var; var float: late; constraint float_le(1e17, early);
    constraint float_lin_le([1.0, -1.0], [early, late], -1.0);
    constraint float_lin_le([-1.0, 1.0], [early, late], -1.0); solve satisfy;"""


@pytest.mark.parametrize("flags", [[], ["-a"], ["-p", "2"], ["--no-learning"]])
def test_a_solution_that_swallows_a_constant_is_not_printed_and_leaves_no_proof(flags):
    done = fzn_tree(*flags, text=FAR_OUT)
    assert done.returncode == 0
    assert done.stdout.splitlines()[-1] == "=====UNKNOWN====="
    assert "left out values of early" in done.stderr


@pytest.mark.parametrize("domain", ["1e17..1e18", "-1e18..-1e17", "4e15..9e15", "0.0..1e18"])
def test_a_cycle_has_no_solution_among_huge_bounded_values(domain):
    text = declare(domain, 2) + row("le", [1, -1], -1.0) + row("le", [-1, 1], -1.0)
    assert outcome(text + "solve maximize x0;") in (("unknown", None), ("unsatisfiable", None))


def test_huge_bounded_values_still_have_their_true_solutions():
    status, values = outcome(declare("1e17..1e18", 2) + row("le", [1, -1], -1e3) + "solve satisfy;")
    assert status == "satisfied"
    assert values[1] - values[0] >= 900


def test_large_values_that_swallow_nothing_are_solutions():
    text = declare("float", 2) + row("eq", [3.3, -1], 0.0)
    status, values = outcome(text + "constraint float_le(1.1e17, x0); solve satisfy;")
    assert status == "satisfied"
    assert values[1] == pytest.approx(3.3 * values[0])

"""Slow convergence: acceleration loses no solution, and the guard bounds the rest."""

import math
import random

import numpy as np
import pytest

from tests.harness.models import pipeline_of

SIDE = 300  # wide enough to be slow, and narrow enough to try every pair


class Cycles:
    """Random near-cycles between expressions of x, y and b, each with its table of values."""

    def __init__(self, seed, side):
        self.rng = rng = random.Random(seed)
        self.reach = 10**6 * side
        self.lines = [f"var {-side}..{side}: {name} :: output_var;" for name in "xy"]
        self.lines += ["var 1..2: b;", "var bool: first;"]
        self.constraints = ["int_eq_reif(b, 1, first)"]
        values = np.arange(-SIDE, SIDE + 1)
        x, y, self.b = np.meshgrid(values, values, [1, 2], indexing="ij", sparse=True)
        self.tables = {"x": x, "y": y}
        self.holds = np.ones((len(values), len(values), 2), bool)
        for _ in range(rng.randint(1, 4)):
            self.define()
        names = list(self.tables)
        ring = [names[-1], *rng.sample(names[:-1], rng.randint(1, 2))]
        for one, other in zip(ring, [*ring[1:], ring[0]], strict=True):
            self.compare(one, other)
        self.compare(*rng.sample(names, 2))

    def define(self):
        rng, name = self.rng, f"t{len(self.tables)}"
        p, q = rng.sample(list(self.tables), 2)
        one, other, k = self.tables[p], self.tables[q], rng.randint(-40, 40)
        constraint, table = rng.choice(
            [
                (f"int_max({p}, {q}, {name})", np.maximum(one, other)),
                (f"int_min({p}, {q}, {name})", np.minimum(one, other)),
                (f"int_max({p}, {k}, {name})", np.maximum(one, k)),
                (f"int_abs({p}, {name})", abs(one)),
                (f"int_times({p}, b, {name})", one * self.b),
                (f"int_div({p}, b, {name})", np.sign(one) * (abs(one) // self.b)),
                (f"int_lin_eq([1, 1, -1], [{p}, b, {name}], 1)", one + self.b - 1),
                (f"int_lin_eq([2, -1, -1], [{p}, {q}, {name}], 0)", 2 * one - other),
                (
                    f"array_var_int_element(b, [{p}, {q}], {name})",
                    np.where(self.b == 1, one, other),
                ),
                (f"array_var_int_element(b, [{p}, {k}], {name})", np.where(self.b == 1, one, k)),
            ]
        )
        self.lines.append(f"var {-self.reach}..{self.reach}: {name};")
        self.constraints.append(constraint)
        self.tables[name] = table

    def compare(self, p, q):
        rng = self.rng
        u, v = rng.choice([(1, 1)] * 5 + [(100, 99), (99, 100), (2, 1), (1, 2)])
        limit = rng.randint(-2, 1)
        holds = u * self.tables[p] - v * self.tables[q] <= limit
        arguments = f"[{u}, {-v}], [{p}, {q}], {limit}"
        if rng.random() < 0.25:
            self.constraints.append(f"int_lin_le_imp({arguments}, first)")
            holds = holds | (self.b == 2)
        else:
            self.constraints.append(f"int_lin_le({arguments})")
        self.holds &= holds

    def text(self, goal):
        constraints = [f"constraint {constraint};" for constraint in self.constraints]
        return "\n".join([*self.lines, *constraints, f"solve {goal};"])


def finish(text, most_work=math.inf, **settings):
    """The pipeline and its solutions, once it has finished or done `most_work`."""
    pipeline = pipeline_of(text, **settings)
    found = []
    for solution in pipeline.events():
        found += [] if solution is None else [list(solution.values)]
        if pipeline.driver.engine.work > most_work:
            break
    return pipeline, found


def check_cycles(seed):
    model = Cycles(seed, SIDE)
    accelerations = 0
    for axis, name in enumerate("xy"):
        possible = np.flatnonzero(model.holds.any(axis=(1 - axis, 2))) - SIDE
        for sense, end in (("minimize", possible[:1]), ("maximize", possible[-1:])):
            text = model.text(f"{sense} {name}")
            pipeline, found = finish(text, check_explanations=axis == 0)
            assert [solution[axis] for solution in found[-1:]] == end.tolist(), text
            accelerations += pipeline.driver.engine.convergence.accelerations
    return accelerations


@pytest.mark.long
def test_acceleration_keeps_the_extreme_values_of_random_cycles():
    assert sum(check_cycles(seed) > 0 for seed in range(80)) >= 10


@pytest.mark.long
def test_nearly_all_random_cycles_on_wide_domains_are_decided_with_little_work():
    """The others are slivers between several rows, which the search has to walk along."""
    undecided = 0
    for seed in range(300):
        model = Cycles(seed, 10**9)
        pipeline, found = finish(model.text("satisfy"), most_work=1_000_000)
        undecided += pipeline.status == "unknown"
        assert found or pipeline.status == "unknown" or not model.holds.any()
    assert undecided <= 1


WIDE = "var -1000000000000..1000000000000"
SLOW = {
    "parity": "int_lin_eq([1, -2], [x, y], 0); int_lin_eq([1, -2], [x, z], 1)",
    "thirds": "int_lin_eq([1, -6], [x, y], 1); int_lin_eq([1, -9], [x, z], 2)",
    "mean": "int_lin_eq([1, 1, -2], [x, y, z], 0); int_lt(x, z); int_le(y, z)",
    "interest": "int_lin_le([1000000, -999999], [x, y], 0); int_le(y, x); int_le(1, x)",
    "minimum": "int_min(x, y, z); int_lt(z, x); int_lt(z, y)",
    "magnitude": "int_abs(x, z); int_lt(x, z); int_lin_le([-1, -1], [x, z], -1)",
    "product": "int_times(x, y, z); int_le(1, x); int_le(1, y); int_lt(z, x)",
    "quotient": "int_div(x, y, z); int_le(0, x); int_le(1, y); int_lt(x, z)",
    "power": "int_pow(x, y, z); int_le(1, x); int_le(1, y); int_lt(z, x)",
}


@pytest.mark.parametrize("learning", [True, False])
@pytest.mark.parametrize("name", SLOW)
def test_a_slow_contradiction_is_refuted_with_little_work(name, learning):
    lines = [f"{WIDE}: {variable};" for variable in "xyz"]
    lines += [f"constraint {constraint};" for constraint in SLOW[name].split(";")]
    text = "\n".join([*lines, "solve satisfy;"])
    pipeline, _ = finish(text, most_work=1_000_000, learning=learning)
    assert pipeline.driver.engine.work < 1_000_000
    assert pipeline.status == "unsatisfiable"


def squares(difference, largest):
    """x * x + difference = y * y, which no linear rule shortens."""
    return f"""var 1..{largest}: x :: output_var; var 1..{largest}: y :: output_var;
    var 1..{largest**2}: xx; var 1..{largest**2}: yy;
    constraint int_times(x, x, xx); constraint int_times(y, y, yy);
    constraint int_lin_eq([1, -1], [yy, xx], {difference}); solve satisfy;"""


@pytest.mark.sampled
@pytest.mark.parametrize("learning", [True, False])
@pytest.mark.parametrize("difference", [2, 45045])
def test_held_propagators_lose_and_repeat_no_solution(difference, learning):
    largest = 400_000
    pipeline, found = finish(squares(difference, largest), all_solutions=True, learning=learning)
    expected = [x for x in range(1, largest) if math.isqrt(n := x * x + difference) ** 2 == n]
    assert sorted(solution[0] for solution in found) == expected
    assert pipeline.driver.engine.convergence.stalls > 0


@pytest.mark.parametrize("learning", [True, False])
def test_a_propagation_without_end_pauses_and_keeps_the_trail_short(learning):
    pipeline = pipeline_of(squares(2, 10**9), learning=learning, eager=True)
    engine, searcher = pipeline.driver.engine, pipeline.driver.searcher
    for solution in pipeline.events():
        assert solution is None
        assert searcher.trail_length() < 500_000
        if engine.work > 10_000_000:
            break
    assert engine.convergence.stalls > 1000


def test_a_search_that_moves_a_little_at_each_conflict_is_led_back_to_small_values():
    model = Cycles(801, 10**9)
    pipeline, found = finish(model.text("satisfy"), most_work=200_000)
    assert len(found) == 1
    assert pipeline.driver.conflicts > 100

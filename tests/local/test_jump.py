import itertools
import random
from collections import Counter
from math import inf

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.local.jump.jumps import Jumps
from fzn_tree.local.jump.search import JumpSearch
from fzn_tree.local.jump.system import System
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from tests.commands import pigeons
from tests.harness.generator import Generator, mixed
from tests.harness.models import check, pipeline_of
from tests.harness.strategies import lead_with

STATED_BY_ROWS = [
    *("int_lin_le", "int_lin_le_reif", "int_lin_le_imp", "int_lin_eq", "int_le_reif"),
    *("bool_clause", "array_bool_and_reif", "array_bool_or_imp", "bool2int", "bool_not"),
]


def random_row(rng, domains):
    def test():
        return rng.randrange(len(domains)), *sorted(rng.sample(range(-5, 12), 2))

    features = [test() if rng.random() < 0.4 else rng.randrange(len(domains)) for _ in range(3)]
    low = rng.randint(-9, 9)
    limits = rng.choice([(low, inf), (-inf, low), (low, low + rng.randint(0, 2))])
    waivers = rng.choice([({}, 0), ({test(): 1}, 0), ({test(): -1}, 1)])
    return {f: rng.choice((-3, -1, 1, 2)) for f in features}, *limits, *waivers


def penalty(row, point):
    terms, low, high, waivers, fixed = row

    def total(weights):
        return sum(
            weight * (point[f] if isinstance(f, int) else f[1] <= point[f[0]] <= f[2])
            for f, weight in weights.items()
        )

    excess = max(total(terms) - high, low - total(terms), 0)
    scale = sum(map(abs, terms.values())) / len(terms)
    return 1 + excess / scale if excess and fixed + total(waivers) == 0 else 0


def test_a_jump_is_the_best_other_value_and_moves_keep_the_broken_rows_exact():
    for seed in range(150):
        rng, system = random.Random(seed), System()
        shapes = ([(0, 1)], [(-3, 4)], [(-4, -2), (1, 1), (5, 9)], [(-60, -50), (-9, 70)])
        columns = [rng.choice(shapes) for _ in range(4)]
        domains = [[v for low, high in pairs for v in range(low, high + 1)] for pairs in columns]
        rows = [random_row(rng, domains) for _ in range(rng.randint(1, 6))]
        for pairs in columns:
            system.add_column(pairs)
        for row in rows:
            system.add_row(*row)
        jumps = Jumps(system, seed)
        for column, domain in enumerate(domains):
            point = system.values()
            assert system.broken_rows() == [k for k, row in enumerate(rows) if penalty(row, point)]
            costs = {
                v: sum(penalty(row, [*point[:column], v, *point[column + 1 :]]) for row in rows)
                for v in domain
            }
            present = costs.pop(point[column])
            value, gain = jumps.of(column)
            assert costs[value] == pytest.approx(min(costs.values()))
            assert gain == pytest.approx(present - costs[value], abs=1e-6)
            system.assign(column, rng.choice(domain))


def search_of(model):
    return JumpSearch(CanonicalModel(read(model.text().encode(), "model.fzn")), 0)


def test_no_solution_breaks_a_row():
    tried = 0
    for seed in range(600):
        model = mixed(4 * seed + 1)
        if not (search := search_of(model)).columns:
            continue
        for values in model.brute_force()[::7]:
            search.move_to(values)
            assert search.system.broken_rows() == [], model.text()
            tried += 1
    assert tried > 1000


def test_on_a_linear_model_a_point_that_breaks_no_row_extends_to_a_solution():
    refused = 0
    for seed in range(500):
        generator = Generator(seed, size=300)
        for _ in range(3):
            generator.add(generator.random.choice(STATED_BY_ROWS))
        model = generator.model
        has_holes = any(v.values[-1] - v.values[0] >= len(v.values) for v in model.variables)
        if has_holes:
            continue
        search = search_of(model)
        wanted = {tuple(s[v] for v in search.columns) for s in model.brute_force()}
        for point in itertools.product(*(model.variables[v].values for v in search.columns)):
            for column, value in enumerate(point):
                search.system.assign(column, value)
            is_broken = bool(search.system.broken_rows())
            assert is_broken != (tuple(search.system.values()) in wanted), model.text()
            refused += is_broken
    assert refused > 100


def test_views_tests_and_fixed_variables_need_no_column():
    text = """var 1..9: x; var {2, 6, 8, 30}: y; var bool: a; var bool: b; var 0..5: z; var 0..5: w;
        constraint int_lin_eq([2, -1], [x, y], 0); constraint int_le_reif(y, 6, a);
        constraint bool_not(a, b); constraint int_le_imp(z, w, b); solve satisfy;"""
    model = CanonicalModel(read(text.encode(), "model.fzn"))
    search = JumpSearch(model, 0, lambda n: (2, 2) if n == 5 else model.bounds(n))
    assert sorted(search.columns) == [0, 4]
    assert search.features.domain(0) == [(1, 1), (3, 4)]
    for x, z in itertools.product((1, 3, 4), range(6)):
        search.move_to({0: x, 4: z})
        assert bool(search.system.broken_rows()) == (x == 4 and z > 2)


def test_small_models_keep_their_optimum_when_it_starts_at_once(monkeypatch):
    lead_with(monkeypatch, "jump")
    tally = Counter()
    for seed in range(300):
        model = mixed(seed)
        if integers := [var for var in model.variables if var.kind == "int"]:
            model.goal = (("minimize", "maximize")[seed % 2], integers[seed % len(integers)])
            check(model, free_search=True, eager=True, linear_relaxation=False, tally=tally)
    assert tally["jumpSolutions"] > 100


def knapsacks_with_demands(goal="satisfy"):
    """Half of the items must stay under some capacities and reach as many demands."""
    rng, size = random.Random(1), 80
    xs = ", ".join(f"x{j}" for j in range(size))
    text = "".join(f"var 0..1: x{j};" for j in range(size)) + "var 0..99999: profit;"
    for sign in (1, -1) * 20:
        weights = [sign * rng.randint(0, 1000) for _ in range(size)]
        text += f"constraint int_lin_le({weights}, [{xs}], {sum(weights) // 2});"
    profits = [rng.randint(1, 500) for _ in range(size)]
    return f"{text} constraint int_lin_eq({[*profits, -1]}, [{xs}, profit], 0); solve {goal};"


def first_solutions(text, count, **settings):
    pipeline = pipeline_of(text, free_search=True, linear_relaxation=False, **settings)
    found = [s.data for s in itertools.islice(pipeline.solutions(), count)]
    return pipeline, found


def test_it_finds_the_first_solution_of_tight_rows_and_the_same_one_again():
    pipeline, found = first_solutions(knapsacks_with_demands(), 1)
    assert pipeline.incumbent.finder == "jump"
    assert first_solutions(knapsacks_with_demands(), 1)[1] == found
    assert first_solutions(knapsacks_with_demands(), 1, seed=5)[1] != found


def test_it_improves_its_solutions():
    text = knapsacks_with_demands("maximize profit")
    pipeline = pipeline_of(text, free_search=True, linear_relaxation=False)
    for _ in pipeline.events():
        if pipeline.incumbent.finds.get("jump", 0) >= 2 or pipeline.driver.work > 20_000_000:
            break
    assert pipeline.incumbent.finds["jump"] >= 2


def test_the_engine_mends_a_point_that_breaks_a_constraint_without_rows():
    odd = "var 0..1: spare; constraint int_ne(spare, x0); constraint int_le(spare, x1); solve"
    pipeline, found = first_solutions(knapsacks_with_demands().replace("solve", odd), 1)
    assert (len(found), pipeline.incumbent.finder) == (1, "jump")


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (
            "var 0..9: x; var 0..9: y; constraint int_lin_le([2, 3], [x, y], 20); solve maximize x;",
            {},
        ),
        (pigeons(9), {}),
        (knapsacks_with_demands().replace("-", ""), {"eager": True, "local_search": False}),
    ],
    ids=["easy", "no rows", "switched off"],
)
def test_it_does_not_start(text, settings):
    pipeline, _ = first_solutions(text, 99, **settings)
    assert "jumpDives" not in pipeline.statistics()
    assert pipeline.statistics()["activityDives"] > 0

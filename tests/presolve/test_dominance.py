import random

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.presolve.dominance import dominant_values
from tests.harness.models import Model, check, pipeline_of


def monotone_model(seed):
    rng = random.Random(seed)
    model = Model()
    xs = [model.new("int", rng.choice(((0, 1, 2), (-1, 2), (1, 3, 4)))) for _ in range(4)]
    bs = [model.new("bool") for _ in range(4)]

    def weights(count):
        return [rng.randint(-2, 2) for _ in range(count)]

    forms = [
        lambda: (rng.choice(("int_le", "int_lt", "int_ne")), *rng.sample(xs, 2)),
        lambda: ("int_lin_le", weights(3), rng.choices(xs, k=3), rng.randint(-2, 3)),
        lambda: ("bool_lin_le", weights(2), rng.sample(bs, 2), rng.choice([0, *xs])),
        lambda: ("bool_clause", rng.sample(bs, 2), rng.sample(bs, 1)),
        lambda: ("array_bool_or", rng.sample(bs, 2), rng.choice((True, False, bs[0]))),
        lambda: ("bool_le", *rng.sample(bs, 2)),
        lambda: ("int_le_reif", *rng.sample(xs, 2), rng.choice(bs)),
    ]
    for _ in range(rng.randint(2, 5)):
        model.add(*rng.choice(forms)())
    model.goal = (rng.choice(("minimize", "maximize")), xs[0])
    return model


def test_a_dominated_variable_can_go_to_its_end_in_any_solution():
    moved = 0
    for model in map(monotone_model, range(200)):
        solutions = set(model.brute_force())
        canonical = CanonicalModel(read(model.text().encode(), "model.fzn"))
        for index, end in dominant_values(canonical).items():
            if index == 0 and solutions:
                assert end == {"minimize": min, "maximize": max}[model.goal[0]](
                    s[0] for s in solutions
                )
            assert {(*s[:index], end, *s[index + 1 :]) for s in solutions} <= solutions
            moved += bool(solutions)
    assert moved > 200


def test_the_optimum_is_kept_and_an_enumeration_loses_nothing():
    fixed = 0
    for model in map(monotone_model, range(80)):
        expected = check(model, presolve=True, eager=True)
        pipeline = pipeline_of(model.text(), presolve=True, eager=True)
        pipeline.driver.become_worker(1)  # which probes first
        list(pipeline.solutions())
        best = {"minimize": min, "maximize": max}[model.goal[0]]
        assert pipeline.objective() == best((s[0] for s in expected), default=None)
        fixed += pipeline.statistics().get("dominatedVariables", 0)
        model.goal = None
        check(model, expected, presolve=True, eager=True)
    assert fixed > 20

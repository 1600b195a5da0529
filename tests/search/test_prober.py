"""Probing finds what propagation alone does not, and loses no solution."""

import itertools
import random

from fzn_tree.compile.linearisation.exclusions import add_exclusions
from fzn_tree.compile.linearisation.lp_builder import LpBuilder
from fzn_tree.compile.views.handles import Handle
from fzn_tree.search.prober import Prober
from tests.harness.generator import mixed
from tests.harness.models import Model, compile_text, pipeline_of, value_in


def probed(text, **settings):
    pipeline = pipeline_of(text, all_solutions=True, **settings)
    prober = Prober(pipeline.driver.searcher)
    while prober.rounds < 2 and not pipeline.driver.engine.infeasible:
        prober.run(50)
    return pipeline, prober


def tangle(seed):
    """Short clauses over Booleans, some of which stand for comparisons."""
    dice, model = random.Random(seed), Model()
    xs = [model.new("int", range(dice.choice((3, 4)))) for _ in range(3)]
    bs = [model.new("bool") for _ in range(6)]
    for b in bs[:4]:
        weights = [dice.choice((-2, -1, 1, 2)) for _ in range(2)]
        name = dice.choice(("int_lin_le_reif", "int_lin_le_imp", "int_lin_eq_reif"))
        model.add(name, weights, dice.sample(xs, 2), dice.randint(-1, 2), b)
    for _ in range(dice.randint(4, 9)):
        lits, cut = dice.sample(bs, dice.choice((2, 3))), dice.randint(0, 2)
        model.add("bool_clause", lits[:cut], lits[cut:])
    return model


def test_every_solution_is_left():
    facts = equivalences = 0
    models = [*map(tangle, range(160)), *[mixed(seed) for seed in range(1, 60, 2)]]
    for number, model in enumerate(models):
        model.goal, model.hidden = None, set()
        pipeline, prober = probed(model.text(), check_explanations=number % 2 == 0)
        found = [tuple(value_in(s, x) for x in model.variables) for s in pipeline.solutions()]
        assert set(found) == set(model.brute_force()), model.text()
        facts += prober.facts > 0
        equivalences += prober.equivalences > 0
    assert facts >= 30
    assert equivalences >= 5


def bounds_after_probing(*rules):
    """Those of x."""
    lines = ["var 0..1000: x;", "var bool: a;", "var bool: b;", "var 1..3: y;"]
    lines += [f"constraint {rule};" for rule in rules]
    builder = probed("\n".join([*lines, "solve satisfy;"]))[0].problem.builder
    return builder.lb(Handle(0)), builder.ub(Handle(0))


def test_the_weaker_bound_of_two_branches_holds():
    rules = "int_le_imp(7, x, a)", "int_le_imp(12, x, b)"
    assert bounds_after_probing(*rules, "bool_clause([a, b], [])") == (7, 1000)
    assert bounds_after_probing(*rules, "bool_clause([a], [b])") == (0, 1000)


def test_a_bound_that_each_value_implies_holds():
    rules = "int_eq_reif(y, 1, a)", "int_eq_reif(y, 2, b)", "int_le_imp(x, 30, a)"
    rules += ("int_le_imp(x, 20, b)",)
    assert bounds_after_probing(*rules, "int_lin_le([1, 400], [x, y], 1240)") == (0, 40)
    assert bounds_after_probing(*rules) == (0, 1000)


def requests(seed, count=5, clashes=0.7):
    """Each is refused, at a price, or takes a slot. Tables keep some out of the same slot."""
    dice, model = random.Random(seed), Model()
    xs = [model.new("int", dice.choice(((0, 1), (0, 1, 2)))) for _ in range(count)]
    for x, y in itertools.combinations(xs, 2):
        if dice.random() < clashes:
            rows = [(a, b) for a in x.values for b in y.values if a != b or not a]
            model.add("fzntree_table", [x, y], list(itertools.chain(*rows)))
    refusals = [model.new("bool") for _ in xs]
    for x, refusal in zip(xs, refusals, strict=True):
        model.add("int_eq_reif", x, 0, refusal)
    cost = model.new("int", range(3 * count + 1))
    model.add("bool_lin_eq", [dice.randint(1, 3) for _ in xs], refusals, cost)
    model.goal = "minimize", cost
    return model, xs


def test_every_solution_meets_the_rows_of_probed_exclusions():
    rows = 0
    for seed in range(15):
        model, xs = requests(seed)
        context = compile_text(model.text()).context
        lp = LpBuilder(context)
        lp.objective = lp.literals(context.b.eq(x.index, 0) for x in xs)
        add_exclusions(lp)
        rows += len(lp.rows)
        lits = {(x.index, value): context.b.eq(x.index, value) for x in xs for value in x.values}
        for solution in model.brute_force():
            truths = {lit & ~1: (solution[x] == v) != lit & 1 for (x, v), lit in lits.items()}
            for row in lp.rows:
                assert sum(w * truths[key] for key, w in row.terms.items()) <= row.high
    assert rows >= 100


def test_the_relaxation_gets_cliques_from_tables_only_with_presolve():
    text, bounds = requests(0, 12, 1)[0].text(), {}
    for presolve in (False, True):
        setup = compile_text(text, presolve=presolve).setup
        plan, relaxation = setup.plan, setup.relaxation.built()
        if relaxation:
            plan.searcher.order([relaxation], plan.fallback)
            plan.searcher.run(1)
        bounds[presolve] = plan.searcher.root_lower(plan.objective)
    assert bounds[False] == 0
    assert bounds[True] >= 10  # two slots leave ten refused

"""Parts are put in order only if the whole model is blind to their names."""

import itertools
import random

import pytest

from tests.harness.models import pipeline_of

PARTS = (1, 2, 3)


def districts(seed, form, extra="", goal="minimize cut", search=""):
    """Connected parts of limited weight, with the lightest cut. `n{v}_{d}` puts v in part d."""
    dice = random.Random(seed)
    nodes = range(1, dice.randint(5, 7))
    ends = [(dice.randrange(1, v), v) for v in nodes[1:]] + [(1, nodes[-1])]
    edges = range(len(ends))
    weights = [dice.randint(1, 5) for _ in nodes]
    variables, rules = ["var 0..99: cut :: output_var;"], []

    def define(name, kind, rule):
        variables.append(f"var {kind}: {name};")
        rules.append(f"{rule} :: defines_var({name})")

    def listed(names):
        return f"[{', '.join(names)}]"

    variables += [f"var 1..3: x{v};" for v in nodes if form == "labels"]
    for v, d in itertools.product(nodes, PARTS):
        if form == "booleans":
            variables.append(f"var bool: n{v}_{d};")
        else:
            test = f"x{v}, {d}" if form == "labels" else f"i{v}_{d}, 1"
            define(f"n{v}_{d}", "bool", f"int_eq_reif({test}, n{v}_{d})")
        if form == "integers":
            variables.append(f"var 0..1: i{v}_{d};")
        else:
            define(f"i{v}_{d}", "0..1", f"bool2int(n{v}_{d}, i{v}_{d})")
    for v in nodes if form != "labels" else ():
        rules.append(f"int_lin_eq([1, 1, 1], {listed(f'i{v}_{d}' for d in PARTS)}, 1)")
    for e, (t, h) in enumerate(ends):
        for d in PARTS:
            define(f"e{e}_{d}", "bool", f"array_bool_and([n{t}_{d}, n{h}_{d}], e{e}_{d})")
        define(f"in{e}", "bool", f"array_bool_or({listed(f'e{e}_{d}' for d in PARTS)}, in{e})")
        define(f"k{e}", "0..1", f"bool2int(in{e}, k{e})")
    tails, heads = map(list, zip(*ends, strict=True))
    for d in PARTS:
        column = listed(f"n{v}_{d}" for v in nodes), listed(f"e{e}_{d}" for e in edges)
        rules.append(f"fzntree_connected({tails}, {heads}, {', '.join(column)}, 1)")
        terms = listed(f"i{v}_{d}" for v in nodes)
        rules.append(f"int_lin_le({weights}, {terms}, {sum(weights) // 2})")
    costs = [dice.randint(1, 9) for _ in edges]
    terms = listed(["cut", *[f"k{e}" for e in edges]])
    rules.append(f"int_lin_eq({[1, *costs]}, {terms}, {sum(costs)}) :: defines_var(cut)")
    rules = [f"constraint {rule};" for rule in rules + [extra] * bool(extra)]
    return "\n".join([*variables, *rules, f"solve {search} {goal};"])


def outcome(text, **settings):
    run = pipeline_of(text, **settings)
    count = len(list(run.solutions()))
    return run.objective(), count, run.statistics()


@pytest.mark.parametrize("form", ["labels", "booleans", "integers"])
def test_ordering_keeps_the_optimum_and_suits_local_search(form):
    for seed in range(15):
        text = districts(seed, form)
        best, _, figures = outcome(text, presolve=True, eager=True)
        plain, _, plain_figures = outcome(text, eager=True)
        assert best == plain, seed
        assert figures["interchangeableParts"] == 3
        assert figures.get("localRefusals", 0) <= plain_figures.get("localRefusals", 0), seed


@pytest.mark.parametrize(
    ("form", "change"),
    [
        ("labels", {"extra": "int_ne(x1, 1)"}),
        ("labels", {"extra": "int_ne(x1, 3)"}),
        ("labels", {"extra": "int_lt(x2, x1)"}),
        ("labels", {"extra": "int_lin_eq([1, -1], [x1, x2], 1)"}),
        ("labels", {"goal": "maximize x1"}),
        ("labels", {"search": ":: warm_start([x1], [3])"}),
        ("booleans", {"extra": "bool_clause([n1_3, n2_3], [])"}),
        ("booleans", {"extra": "bool_clause([n1_1, n1_2], [])"}),
        ("booleans", {"goal": "maximize i1_3"}),
        ("integers", {"extra": "int_le(i1_1, i2_2)"}),
        ("integers", {"search": ":: int_search([i1_3], input_order, indomain_max, complete)"}),
    ],
)
def test_parts_that_the_model_tells_apart_are_left_alone(form, change):
    assert "interchangeableParts" not in outcome(districts(0, form, **change), presolve=True)[2]


@pytest.mark.parametrize(
    ("form", "old", "new"),
    [("labels", "1..3: x2", "2..3: x2"), ("integers", "0..1: i2_3", "1..1: i2_3")],
)
def test_a_domain_tells_parts_apart(form, old, new):
    text = districts(0, form).replace(old, new)
    assert "interchangeableParts" not in outcome(text, presolve=True)[2]


def test_enumeration_keeps_every_naming():
    text = districts(0, "labels", goal="satisfy").replace(": x1;", ": x1 :: output_var;")
    counts = [outcome(text, presolve=p, all_solutions=True)[1] for p in (True, False)]
    assert counts[0] == counts[1] > 0

import itertools
import random
from math import inf

from fzn_tree.compile.linearisation.lp_builder import LpBuilder
from fzn_tree.compile.linearisation.tightening import merge_parallel, tighten_weights
from fzn_tree.compile.views.handles import Handle
from tests.harness.models import compile_text

DOMAINS = [range(2), range(2), range(-1, 2), range(2, 5)]


def new_builder():
    text = "".join(f"var {d[0]}..{d[-1]}: x{i};" for i, d in enumerate(DOMAINS))
    context = compile_text(text + "solve satisfy;").context
    return LpBuilder(context), context.b.keys([Handle(i) for i in range(len(DOMAINS))])


def points(lp, keys):
    values = [dict(zip(keys, point, strict=True)) for point in itertools.product(*DOMAINS)]
    return [
        value
        for value in values
        if all(r.low <= sum(w * value[k] for k, w in r.terms.items()) <= r.high for r in lp.rows)
    ]


def test_the_integer_points_stay_the_same():
    rng = random.Random(0)
    for _ in range(400):
        lp, keys = new_builder()
        terms = {key: rng.choice((-9, -2, -1, 1, 2, 7)) for key in rng.sample(keys, 3)}
        for factor in rng.choices((-2, -1, 1, 3), k=rng.randint(1, 3)):
            total = {key: factor * weight for key, weight in terms.items()}
            low, high = sorted(rng.randint(*lp.span(total)) for _ in range(2))
            lp.add(total, *rng.choice(((-inf, high), (-inf, high), (low, inf), (low, high))))
        before = points(lp, keys)
        for step in rng.sample((tighten_weights, merge_parallel), 2):
            step(lp)
            assert points(lp, keys) == before


def test_a_big_weight_shrinks_to_what_it_must_cover():
    lp, (switch, _, _, x) = new_builder()
    lp.at_most({x: 1, switch: -1000}, 2)
    tighten_weights(lp)
    assert [(row.terms, row.high) for row in lp.rows] == [({x: 1, switch: -2}, 2)]


def test_opposite_rows_become_one_range():
    lp, (_, _, x, y) = new_builder()
    lp.at_most({x: 2, y: 2}, 9)
    lp.at_most({x: -3, y: -3}, -4)
    merge_parallel(lp)
    assert [(row.terms, row.low, row.high) for row in lp.rows] == [({x: 1, y: 1}, 2, 4)]

import itertools
import random
from math import inf

from fzn_tree.compile.linearisation.draft import Draft
from fzn_tree.compile.linearisation.tightening import merge_parallel, tighten_weights
from fzn_tree.compile.views.handles import Handle
from tests.harness.models import compile_text

DOMAINS = [range(2), range(2), range(-1, 2), range(2, 5)]


def new_draft():
    text = "".join(f"var {d[0]}..{d[-1]}: x{i};" for i, d in enumerate(DOMAINS))
    context = compile_text(text + "solve satisfy;").context
    return Draft(context), context.b.keys([Handle(i) for i in range(len(DOMAINS))])


def points(draft, keys):
    values = [dict(zip(keys, point, strict=True)) for point in itertools.product(*DOMAINS)]
    return [
        value
        for value in values
        if all(r.low <= sum(w * value[k] for k, w in r.terms.items()) <= r.high for r in draft.rows)
    ]


def test_the_integer_points_stay_the_same():
    rng = random.Random(0)
    for _ in range(400):
        draft, keys = new_draft()
        terms = {key: rng.choice((-9, -2, -1, 1, 2, 7)) for key in rng.sample(keys, 3)}
        for factor in rng.choices((-2, -1, 1, 3), k=rng.randint(1, 3)):
            total = {key: factor * weight for key, weight in terms.items()}
            low, high = sorted(rng.randint(*draft.span(total)) for _ in range(2))
            draft.add(total, *rng.choice(((-inf, high), (-inf, high), (low, inf), (low, high))))
        before = points(draft, keys)
        for step in rng.sample((tighten_weights, merge_parallel), 2):
            step(draft)
            assert points(draft, keys) == before


def test_a_big_weight_shrinks_to_what_it_must_cover():
    draft, (switch, _, _, x) = new_draft()
    draft.at_most({x: 1, switch: -1000}, 2)
    tighten_weights(draft)
    assert [(row.terms, row.high) for row in draft.rows] == [({x: 1, switch: -2}, 2)]


def test_opposite_rows_become_one_range():
    draft, (_, _, x, y) = new_draft()
    draft.at_most({x: 2, y: 2}, 9)
    draft.at_most({x: -3, y: -3}, -4)
    merge_parallel(draft)
    assert [(row.terms, row.low, row.high) for row in draft.rows] == [({x: 1, y: 1}, 2, 4)]

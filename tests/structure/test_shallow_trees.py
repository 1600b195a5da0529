"""Trees of limited depth or diameter that are written by hand, with their near misses."""

import ast
import itertools
import re
from random import Random

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.structure.by_hand.forms import restate
from fzn_tree.structure.by_hand.prefilter import LABELS
from tests.structure.test_by_hand import solved
from tests.structure.test_depths import depth

SIZE = 6
NAMED = """var N: a; var N: b; var N: c; constraint a < b /\\ (c = b \\/ {third});
    constraint forall(r in [a, b, c][1..2 + {third}])(up[r] = r /\\ level[r] = 0);
    constraint forall(v in N where v != a /\\ v != b /\\ (v != c \\/ not {third}))(level[v] = level[up[v]] + {step});"""
COUNTED = """constraint sum(v in N)(up[v] = v) in 2..2 + {third} /\\ sum(v in N)(up[v] = v) <= 2 + {third};
    constraint forall(v, w in N)(up[v] = w -> level[v] = if v = w then 0 else level[w] + {step} endif);"""
FALLING = """constraint sum(v in N)(up[v] = v) <= 2 + {third} /\\ exists(v, w in N where v < w)(up[v] = v /\\ up[w] = w);
    constraint forall(v, w in N where v != w)(up[v] = w -> level[v] + {step} <= level[w]);"""
BY_LOOPS = "up[tail[e]] = tail[e] /\\ up[head[e]] = head[e]"
BY_LEVELS = "level[tail[e]] <= {low} /\\ level[head[e]] <= {low}"
BY_NAMES = "a = tail[e] /\\ b = head[e]"
WORDINGS = {
    "names_and_levels": (NAMED, BY_LEVELS),
    "names": (NAMED, BY_NAMES),
    "a_count_and_levels": (COUNTED, BY_LEVELS),
    "a_count_and_loops": (COUNTED, BY_LOOPS),
    "falling_levels": (FALLING, BY_LOOPS),
}
RIGHT = {"third": "false", "step": 1, "top": 2, "low": 0, "spare": 0, "twin": 0}
MISSES = [{"third": "true"}, {"step": 2, "top": 5}, {"low": 1}, {"spare": 1}, {"twin": 1}]


def graph(seed, twin=0):
    random = Random(seed)
    pairs = set(itertools.pairwise(range(1, SIZE + 1)))
    pairs.update(random.sample(list(itertools.combinations(range(1, SIZE + 1), 2)), 5))
    edges = sorted(pairs)
    return [(*pair, random.randint(1, 30)) for pair in edges + edges[:twin]]


def written(name, seed, goal, **changes):
    slots = RIGHT | changes
    roots, centre = WORDINGS[name]
    tails, heads, costs = map(list, zip(*graph(seed, slots["twin"]), strict=True))
    text = f"""set of int: N = 1..{SIZE}; set of int: E = 1..{len(tails)};
        array[E] of N: tail = {tails}; array[E] of N: head = {heads};
        array[N] of var N: up :: add_to_output; array[N] of var 0..{{top}}: level;
        array[E] of var bool: used :: add_to_output;
        {roots}
        constraint forall(e in E)((up[tail[e]] = head[e] -> used[e]) /\\ (up[head[e]] = tail[e] -> used[e]));
        constraint forall(e in E)(used[e] -> up[tail[e]] = head[e] \\/ up[head[e]] = tail[e] \\/ ({centre}));
        constraint sum(used) = {SIZE - 1} - {{spare}};
        var int: cost = sum(e in E)({costs}[e] * used[e]);
        solve {goal};"""
    return text.format(**slots)


def cheapest_tree(seed, diameter):
    costs = []
    for edges in itertools.combinations(graph(seed), SIZE - 1):
        within = {v: {v} for v in range(1, SIZE + 1)}
        for _ in range(diameter):
            within = {
                v: near.union(*(edge[:2] for edge in edges if near & set(edge[:2])))
                for v, near in within.items()
            }
        if all(len(near) == SIZE for near in within.values()):
            costs.append(sum(edge[2] for edge in edges))
    return min(costs)


@pytest.mark.sampled
@pytest.mark.parametrize("name", WORDINGS)
def test_a_tree_about_a_centre_is_bounded_by_depth(minizinc, name):
    for seed in range(3):
        text = minizinc.flatten(written(name, seed, "minimize cost"))
        [forest] = restate(read(text.encode(), "model.fzn"), [LABELS]).forests.values()
        assert forest.depths == [2] * SIZE
        assert set(forest.centres) == {(tail - 1, head - 1) for tail, head, _ in graph(seed)}
        _, pipeline, said = solved(text, eager=True, free_search=True, check_explanations=True)
        assert "directed cuts by depth" in said
        assert pipeline.objective() == cheapest_tree(seed, 5)


@pytest.mark.sampled
@pytest.mark.parametrize("miss", [{}, *MISSES], ids=str)
@pytest.mark.parametrize("name", WORDINGS)
def test_no_solution_is_lost(minizinc, name, miss):
    text = minizinc.flatten(written(name, 3, "satisfy", **miss))
    expected = solved(text, all_solutions=True, recognises_by_hand=False)[0]
    found, _, said = solved(text, all_solutions=True)
    assert "which is a forest" in said
    assert expected and sorted(found) == sorted(expected)
    edges = graph(3, miss.get("twin", 0))
    flags = (re.findall("true|false", solution) for solution in expected)
    costs = [
        sum(e[2] for e, flag in zip(edges, own, strict=True) if flag == "true") for own in flags
    ]
    for goal, best in ("minimize", min(costs)), ("maximize", max(costs)):
        text = minizinc.flatten(written(name, 3, f"{goal} cost", **miss))
        assert solved(text, eager=True, free_search=True)[1].objective() == best


@pytest.mark.parametrize("spare", [0, 1])
def test_a_full_count_of_edges_keeps_the_parents_to_them(minizinc, spare):
    text = minizinc.flatten(written("names", 0, "satisfy", spare=spare))
    model = read(text.encode(), "model.fzn")
    restated = restate(model, [LABELS]).model
    added = len(restated.constraints_named(["set_in"])) - len(model.constraints_named(["set_in"]))
    degrees = [sum(v in edge[:2] for edge in graph(0)) for v in range(1, SIZE + 1)]
    assert added == (0 if spare else sum(degree < SIZE - 1 for degree in degrees))


@pytest.mark.parametrize(
    ("rule", "deepest"),
    [
        ("up[1] = 1 /\\ level[1] = 0 /\\ forall(v in 2..6)(level[v] = level[up[v]] + 2)", 3),
        ("forall(v, w in N where v != w)(up[v] = w -> level[v] >= level[w] + 3)", 2),
        ("forall(v, w in N where v != w)(up[v] = w -> 2 * level[v] + 3 <= 2 * level[w])", 3),
    ],
    ids=["from a fixed root", "rising", "falling by a fraction"],
)
def test_the_limit_on_depth_is_that_of_the_deepest_solution(minizinc, rule, deepest):
    text = minizinc.flatten(
        "set of int: N = 1..6; array[N] of var N: up :: add_to_output;"
        f"array[N] of var 0..6: level; constraint {rule};"
    )
    [forest] = restate(read(text.encode(), "model.fzn"), [LABELS]).forests.values()
    shown = solved(text, all_solutions=True, recognises_by_hand=False)[0]
    forests = [ast.literal_eval(re.search(r"\[.*\]", solution)[0]) for solution in shown]
    reached = [max(depth(parents, node) for parents in forests) for node in range(SIZE)]
    assert forest.depths == reached
    assert max(reached) == deepest

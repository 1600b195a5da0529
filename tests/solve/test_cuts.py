"""What a cut says of a graph is true."""

import random
import re

import networkx as nx
import pytest

from tests.harness.models import pipeline_of, show
from tests.solve.test_clash import inquire

SIZE = 7


def nodes_of(words):
    runs = re.findall(r"(\d+)(?:\.\.(\d+))?", words)
    return [node for low, high in runs for node in range(int(low), int(high or low) + 1)]


def check_cut(text, graph):
    """Whether the model has a cut. None of the nodes before "cannot reach" reaches one after it."""
    if next(pipeline_of(text).solutions(), None):
        return False
    cuts = [cut for cuts in inquire(text)[0].clash.cuts.values() for cut in cuts]
    for sources, targets in (cut.split("cannot reach") for cut in cuts if "cannot reach" in cut):
        assert nodes_of(sources) and nodes_of(targets)
        for source in nodes_of(sources):
            assert ({source} | nx.descendants(graph, source)).isdisjoint(nodes_of(targets)), text
    return bool(cuts)


@pytest.mark.parametrize("name", ["partition", "path_partition", "circuit", "subcircuit"])
def test_on_successors(name):
    found = 0
    for seed in range(15):
        dice = random.Random(seed)
        heads = {i: dice.sample(range(1, SIZE + 1), 2) for i in range(1, SIZE + 1)}
        lines = [f"var {show(frozenset(values))}: s{i};" for i, values in heads.items()]
        lines.append(f"array [1..{SIZE}] of var int: s = [{', '.join(f's{i}' for i in heads)}];")
        lines.append(f"constraint fzntree_{name}(s, {'1, ' * ('partition' in name)}1);")
        found += check_cut("\n".join([*lines, "solve satisfy;"]), nx.DiGraph(heads))
    assert found >= 2


ENDS = {"connected": "", "unrooted_tree": "", "reachable": ", 1", "tree": ", 1", "path": ", 1, 2"}
DIRECTED = {"dreachable": ", 1", "dtree": ", 1", "dpath": ", 1, 2"}


@pytest.mark.parametrize("name", ENDS | DIRECTED)
def test_on_nodes_and_edges(name):
    apart = 0
    for seed in range(14 if name == "path" else 8):
        dice = random.Random(seed)
        edges = [dice.sample(range(1, SIZE + 1), 2) for _ in range(9)]
        closed = dice.sample(range(9), 3)
        graph = nx.DiGraph() if name in DIRECTED else nx.Graph()
        graph.add_nodes_from(range(1, SIZE + 1))
        graph.add_edges_from(edge for place, edge in enumerate(edges) if place not in closed)
        nodes, chosen = [f"n{i}" for i in range(1, SIZE + 1)], [f"e{i}" for i in range(9)]
        tails, heads = map(list, zip(*edges, strict=True))
        lines = [f"var bool: {variable};" for variable in nodes + chosen]
        lines += [f"constraint bool_eq(e{place}, false);" for place in closed]
        lines += [f"constraint bool_eq(n{node}, true);" for node in (1, 2, 3)]
        arguments = f"{show([tails, heads, nodes, chosen])[1:-1]}, 1{(ENDS | DIRECTED)[name]}"
        text = "\n".join([*lines, f"constraint fzntree_{name}({arguments});", "solve satisfy;"])
        has_cut, is_apart = check_cut(text, graph), not {2, 3} <= nx.descendants(graph, 1)
        assert has_cut == is_apart or "path" in name
        apart += has_cut
    assert apart >= 2

import dataclasses
import pickle
import shutil

import networkx as nx
import numpy as np
import pytest

from fzn_tree import Subgraph, cheapest_partition, heaviest_subgraph, steiner_tree
from fzn_tree.drawing.colours import ROOT_FILL, dark
from tests.drawing.reading import SVG, Seen

PLACES = {"a": (0, 0), "b": (4, 1), "c": (5, -3), "d": (-2, 2)}


def square(form=tuple):
    graph = nx.cycle_graph("abcd")
    graph["c"]["d"]["weight"] = 5
    nx.set_node_attributes(graph, {node: form(place) for node, place in PLACES.items()}, "pos")
    return graph


@pytest.mark.parametrize("form", [tuple, np.array, lambda p: (*p, 7), lambda p: f"{p[0]},{p[1]}!"])
def test_nodes_are_drawn_where_they_were_when_solved(form):
    graph = square(form)
    tree = steiner_tree(graph, "c", root="a")
    graph.clear()
    seen = Seen(tree._repr_svg_())
    assert seen.is_a_map_of(PLACES)
    assert set(seen.links) == {("a", "b"), ("b", "c")}
    assert [seen.fills[node] for node in "acd"] == [ROOT_FILL, dark(0), "white"]
    assert "best 2, bound 2, optimal" in seen.texts


@pytest.mark.parametrize("has_graphviz", [False, True])
@pytest.mark.parametrize("bad", [None, "north", (float("nan"), 1), (1,)])
def test_without_usable_positions_the_graph_is_laid_out(bad, has_graphviz, monkeypatch):
    if not has_graphviz:
        monkeypatch.setenv("PATH", "")
    elif not shutil.which("neato"):
        pytest.skip("needs Graphviz")
    graph = square()
    graph.nodes["d"]["pos"] = bad
    seen = Seen(steiner_tree(graph, "ac")._repr_svg_())
    assert set(seen.links) == {("a", "b"), ("b", "c")}
    assert len(set(seen.places.values())) == 3 + has_graphviz


def test_labels_stay_text():
    names = ['<script>alert("&")</script>', "]]>\x00\ud800", "two\nlines"]
    seen = Seen(heaviest_subgraph(nx.path_graph(names), None)._repr_svg_())
    assert set(seen.places) == {names[0], "]]>\ufffd\ufffd", "two lines"}
    assert {e.tag.removeprefix(SVG) for e in seen.root.iter()} == {
        "svg",
        "rect",
        "path",
        "g",
        "title",
        "circle",
        "text",
    }


@pytest.mark.parametrize(
    ("heads", "classes"), [("aababe", ["bcef", "d"]), ("aaccee", ["b", "d", "f"])]
)
def test_each_branch_or_each_of_many_trees_has_a_colour(heads, classes, monkeypatch):
    monkeypatch.setenv("PATH", "")
    seen = Seen(cheapest_partition(dict(zip("abcdef", heads, strict=True)))._repr_svg_())
    assert seen.colour_classes() == classes
    assert len({dark(group) for group in range(100)}) == 100


def test_a_long_path_makes_a_small_picture():
    source = steiner_tree(nx.path_graph(4000), [0, 3999])._repr_svg_()
    assert len(source) < 150_000
    assert set(Seen(source).places) == {"0", "3999"}


def test_the_picture_is_no_part_of_the_value():
    tree = steiner_tree(square(), "ab")
    assert dataclasses.astuple(tree) == (["a", "b"], [("a", "b")], 1, 1, True)
    assert pickle.loads(pickle.dumps(tree))._repr_svg_() == tree._repr_svg_()
    assert Subgraph([], [], 0, 0, True)._repr_svg_() is steiner_tree({})._repr_svg_() is None

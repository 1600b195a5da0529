import itertools
import json
import re
import shutil

import pytest

from fzn_tree.minizinc.configuration import include_folder
from tests.commands import fzn_tree, solutions
from tests.harness import graph_definitions

PORTABLE = {"tree": "tree_partition", "path_partition": "path_partition"}
on_both = pytest.mark.parametrize("gecode", [False, True], ids=["native", "gecode"])


def count(minizinc, model, gecode=False):
    found = solutions(minizinc(model, "-a", "--non-unique", gecode=gecode))
    assert len(found) == len(set(found))
    return len(found)


@on_both
@pytest.mark.parametrize("size", [1, 2, 3, 4, 5])
def test_complete_graph_has_cayleys_numbers(minizinc, size, gecode):
    model = (
        f'include "tree_partition.mzn"; array[1..{size}] of var 1..{size}: succ; var 1..{size}: n;'
    )
    assert count(minizinc, model + "constraint tree(succ, n);", gecode) == (size + 1) ** (size - 1)
    assert count(minizinc, model + "constraint tree(succ, n) /\\ n = 1;", gecode) == size ** (
        size - 1
    )


@on_both
@pytest.mark.parametrize("name", PORTABLE)
@pytest.mark.parametrize(
    ("declaration", "forests", "paths"),
    [
        ("array[-1..1] of var -3..3: succ;", 6, 6),
        ("array[1..3] of var int: succ;", 6, 6),
        ("enum N = {A, B, C, D}; array[N] of var N: succ;", 48, 36),
        ("array[1..0] of var 1..3: succ;", 0, 0),
    ],
)
def test_any_index_set_beside_globals(minizinc, name, declaration, forests, paths, gecode):
    model = f'include "globals.mzn"; include "{PORTABLE[name]}.mzn"; {declaration} constraint {name}(succ, 2);'
    assert count(minizinc, model, gecode) == (forests if name == "tree" else paths)


@on_both
def test_the_empty_array_has_no_trees(minizinc, gecode):
    model = 'include "tree_partition.mzn"; var 0..3: n; constraint tree([], n);'
    assert solutions(minizinc(model, "-a", gecode=gecode)) == ["n = 0;"]


@on_both
@pytest.mark.parametrize("name", PORTABLE)
@pytest.mark.parametrize("context", ["b <-> {}", "b -> {}", "b /\\ not {}"])
def test_reification(minizinc, name, context, gecode):
    model = f"""include "{PORTABLE[name]}.mzn"; array[0..2] of var 0..3: succ; var 1..2: n; var bool: b;
        constraint {context.format(f"{name}(succ, n)")};"""
    definition = getattr(graph_definitions, PORTABLE[name])
    expected = set()
    for *succ, n, b in itertools.product(*[range(4)] * 3, (1, 2), (False, True)):
        holds = definition(succ, n, 0)
        if {"<": b == holds, "-": holds or not b, "/": b and not holds}[context[2]]:
            expected.add((*succ, n, b))
    output = minizinc(model, "-a", "--non-unique", "--output-mode", "json", gecode=gecode)
    found = [(*s["succ"], s["n"], s["b"]) for s in map(json.loads, solutions(output))]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("place", ["library", "beside", "search folder"])
def test_tree_is_native_wherever_its_include_is_found(minizinc, tmp_path, place):
    assert fzn_tree("--include-dir").stdout.strip() == str(include_folder())
    if place == "beside":
        shutil.copy(include_folder() / "tree_partition.mzn", tmp_path)
    model = 'include "tree_partition.mzn"; array[5..7] of var 5..7: succ; var 1..2: n; constraint tree(succ, n);'
    flat = minizinc.flatten(model, *["-I", include_folder()] * (place == "search folder"))
    [constraint] = re.findall(r"constraint (.*);", flat)
    assert re.fullmatch(r"fzntree_partition\(.*,n,5\)", constraint)


GRAPH = """include "globals.mzn"; enum N = {A, B, C}; array[N] of var bool: ens; var N: er; var N: et;
array[1..3] of var bool: ns; array[1..4] of var bool: es; var 1..3: r; var 1..3: t; var -9..9: k;
array[1..4] of int: from = [1, 2, 3, 1]; array[1..4] of int: to = [2, 3, 1, 3]; array[1..4] of int: w = [2, -1, 0, 3];
array[1..4] of N: efrom = [A, B, C, A]; array[1..4] of N: eto = [B, C, A, C];
array[1..3] of var 0..3: xs; array[1..3] of var 1..3: ys;"""
GLOBALS = [
    *(
        f"{name}(3, 4, from, to, r, ns, es)"
        for name in ("tree", "dtree", "reachable", "dreachable")
    ),
    *(f"{name}(efrom, eto, er, ens, es)" for name in ("tree", "dtree", "reachable", "dreachable")),
    *(f"{name}(3, 4, from, to, r, t, ns, es)" for name in ("path", "dpath")),
    *(f"{name}(efrom, eto, er, et, ens, es)" for name in ("path", "dpath")),
    *(f"bounded_{name}(3, 4, from, to, w, r, t, ns, es, k)" for name in ("path", "dpath")),
    *(f"bounded_{name}(efrom, eto, w, er, et, ens, es, k)" for name in ("path", "dpath")),
    *(f"{name}(efrom, eto, ens, es)" for name in ("connected", "dconnected", "subgraph")),
    "dag(efrom, eto, ens, es) /\\ subgraph(efrom, eto, ens, es)",
    "subgraph(3, 4, from, to, ns, es)",
    "steiner(3, 4, from, to, w, ns, es, k)",
    "dsteiner(3, 4, from, to, w, r, ns, es, k)",
    "weighted_spanning_tree(3, 4, from, to, w, es, k)",
    "d_weighted_spanning_tree(3, 4, from, to, w, r, es, k)",
    *(f"{name}(ys)" for name in ("circuit", "subcircuit", "all_different")),
    *(f"{name}(xs)" for name in ("alldifferent_except_0", "seq_precede_chain")),
    *(
        f"{name}(xs, ys)"
        for name in ("inverse", "lex_less", "lex_lesseq", "disjunctive", "disjunctive_strict")
    ),
    "lex_less(ns, es)",
    "count_eq(xs, r, t)",
    "global_cardinality(xs, [1, 3], [r, t])",
    "global_cardinality(xs, [1, 3], [0, 1], [1, 2])",
    "bin_packing_load(xs, ys, [1, 2, 2])",
    "value_precede_chain([2, 0, 1], xs)",
    "table(xs, [| 0, 1, 2 | 3, 3, 1 | 0, 9, 2 |])",
    "table(ns, [| true, false, true | false, false, true | true, false, true |])",
    *(
        f"{name}([if xs[i] = 1 then <> else xs[i] endif | i in 1..3], ys{more})"
        for name, more in [
            ("cumulative", ", [1, 2, 2], 3"),
            ("disjunctive", ""),
            ("disjunctive_strict", ""),
        ]
    ),
    "regular(xs, 2, 2, [| 1, 2 | 0, 1 |], 1, {1})",
    "regular(xs, 2, 0..1, array2d(1..2, 0..1, [1, 2, 0, 1]), 1, {1})",
    "mdd([r, t], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {2, 3}, {1, 2}, {3}], [2, 3, 0, 0])",
    "cumulative(xs, ys, [1, 2, 2], 3)",
    "ns[1] <-> cumulative(xs, [2, 2, 1], [1, 2, 2], 3)",
    "diffn(xs, ys, [2, 1, 2], [1, 3, 2])",
    "k = array2d(1..2, 0..1, [xs[1], 5, xs[2], ys[1]])[r, t - 1]",
]


@pytest.mark.sampled
@pytest.mark.parametrize("call", GLOBALS)
def test_a_native_global_means_what_its_standard_decomposition_does(minizinc, call):
    used = set(re.findall(r"\w+", call))
    items = [
        item for item in GRAPH.split(";")[:-1] if "var " not in item or item.split()[-1] in used
    ]
    model = ";".join([*items, f"constraint {call};"])
    assert "constraint fzntree_" in minizinc.flatten(model) or "<->" in call
    ours = solutions(minizinc(model, "-a", "--non-unique"))
    assert ours
    if "efrom" in call:  # some decompositions of MiniZinc 2.6.4 do not compile on a real enum
        model = model.replace(
            "enum N = {A, B, C}", "set of int: N = 1..3; N: A = 1; N: B = 2; N: C = 3"
        )
        model = model.replace("array[N]", "array[1..3]").replace("of N:", "of int:")
        model = model.replace("var N:", "var 1..3:")
        assert len(ours) == len(ours := solutions(minizinc(model, "-a", "--non-unique")))
    assert sorted(ours) == sorted(set(solutions(minizinc(model, "-a", gecode=True))))


def test_an_implication_is_fully_reified_since_recognition_reads_definitions(minizinc):
    flat = minizinc.flatten("""array[1..4] of var 0..9: x;
        constraint x[1] < x[2] \\/ x[2] = x[3] \\/ x[3] + 1 = x[4] \\/ x[4] in {1, 3};""")
    assert (flat.count("_reif("), flat.count("_imp(")) == (4, 0)


def test_vis_forest_sends_each_solution_to_the_ide(minizinc):
    model = """include "tree_partition.mzn"; include "vis_forest.mzn"; enum N = {A, B};
        array[N] of var N: succ; constraint tree(succ, 1) /\\ succ[A] = B /\\ vis_forest(succ);"""
    output = minizinc(model, "--json-stream").replace(" ", "")
    assert '"nodeLabels":["A","B"]' in output
    assert re.search(r'"es":\[[a-z,]*\]', output)[0].count("true") == 2


@pytest.mark.parametrize(
    "declaration",
    [
        "",
        "annotation relax_and_reconstruct(array[int] of var int: a, int: b, array[int] of int: c);",
    ],
)
def test_the_search_annotations_beyond_the_standard_are_declared(minizinc, declaration):
    model = f"""{declaration} array[1..2] of var 1..3: x; solve
        :: int_search(x, random_order, indomain_min) :: relax_and_reconstruct(x, 50, [2, 3])
        maximize sum(x);"""
    found = solutions(minizinc(model, "-a"))
    assert (found[0], found[-1]) == ("x = [2, 3];", "x = [3, 3];")

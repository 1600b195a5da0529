"""The includes, their predicates, and the search annotations."""

import pytest

from fzn_tree.minizinc.configuration import include_folder, library_folder
from tests.commands import GECODE, fzn_tree, run, solutions

INCLUDES = """include "tree_partition.mzn"; include "path_partition.mzn"; include "vis_forest.mzn";
include "draw_at.mzn";
array[1..3] of var 1..3: s; array[1..3] of var 1..3: t;
constraint tree(s, 1) /\\ path_partition(t, 1) /\\ vis_forest(s) /\\ vis_forest(t, ["a", "b", "c"]);
constraint vis_forest(s, [0, 1, 2], [0, 1, 0]) /\\ vis_forest(t, ["a", "b", "c"], [0, 1, 2], [0, 1, 0]);
constraint draw_at([0, 1, 2], [0.0, 1.0, 0.0]);"""


def test_the_includes_and_their_predicates(minizinc):
    assert minizinc(INCLUDES, "-a").count("----------") == 9 * 6


def test_the_folders_that_users_have_recorded_serve_other_solvers(minizinc):
    """A registration holds `mznlib`, and a fallback `mznlib/portable`."""
    assert (library_folder().name, include_folder()) == ("mznlib", library_folder() / "portable")
    path = minizinc.folder / "model.mzn"
    path.write_text(INCLUDES)
    assert run("minizinc", *GECODE, "-c", path).returncode == 0
    assert (include_folder() / "vis_forest.html").is_file()


@pytest.mark.parametrize(
    ("inner", "native"), [("tree", "fzntree_partition"), ("paths", "fzntree_path_partition")]
)
def test_a_copied_include_still_reaches_the_native_constraint(minizinc, inner, native):
    """Users were told to copy the includes, and the copies make this call."""
    model = f"array[1..3] of var 1..3: s; constraint fzntree_portable_{inner}(s, 1, 1);"
    assert f"constraint {native}(" in minizinc.flatten(model)


def test_a_copy_of_draw_at_still_gives_the_positions(minizinc):
    model = """include "draw_at.mzn"; include "circuit.mzn"; array[1..3] of var 1..3: s;
        constraint circuit(s) /\\ fzntree_portable_positions([0.0, 4.0, 4.0], [0.0, 0.0, 3.0], 1);"""
    minizinc(model, "--draw", minizinc.folder / "map.svg")
    minizinc(model, "--draw", minizinc.folder / "map.dot")
    assert "<svg" in (minizinc.folder / "map.svg").read_text()
    assert "pos=" in (minizinc.folder / "map.dot").read_text()


@pytest.mark.parametrize(("name", "count"), [("tree", 27 - 9), ("path_partition", 27 - 6)])
def test_a_predicate_can_be_reified_on_an_enum(minizinc, name, count):
    model = f"""include "tree_partition.mzn"; include "path_partition.mzn"; enum T = {{A, B, C}};
        array[T] of var T: s; constraint not {name}(s, 1);"""
    assert len(solutions(minizinc(model, "-a"))) == count


VARIABLE_CHOICES = [
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "impact",
    "random_order",
]
VALUE_CHOICES = [
    "indomain",
    "indomain_min",
    "indomain_max",
    "indomain_middle",
    "indomain_median",
    "indomain_random",
    "indomain_split",
    "indomain_reverse_split",
    "indomain_split_random",
    "indomain_interval",
    "outdomain_min",
    "outdomain_max",
    "outdomain_median",
    "outdomain_random",
]
ANNOTATIONS = [
    *[f"int_search(x, {choice}, indomain_min)" for choice in VARIABLE_CHOICES],
    *[f"int_search(x, input_order, {choice})" for choice in VALUE_CHOICES],
    "bool_search([b], input_order, indomain_max)",
    "set_search([s], input_order, indomain_min)",
    "float_search([f], 0.1, input_order, indomain_split)",
    "warm_start_array([warm_start(x, [1, 2])])",
]
RESTARTS = (
    "restart_luby(5) restart_geometric(1.5,5) restart_linear(5) restart_constant(5) restart_none"
)


@pytest.mark.parametrize(
    "annotation",
    [
        f"seq_search([{', '.join(ANNOTATIONS)}])",
        "relax_and_reconstruct(x, 50)",
        "relax_and_reconstruct(x, 50, [1, 2])",
        *RESTARTS.split(),
    ],
    ids=lambda annotation: annotation[:40],
)
def test_each_search_annotation_is_known(minizinc, annotation):
    """One that is not draws a warning."""
    model = f"""array[1..2] of var 1..3: x; var bool: b; var set of 1..2: s; var 0.0..1.0: f;
        constraint x[1] < x[2]; solve :: {annotation} maximize x[1];"""
    done = fzn_tree(text=minizinc.flatten(model))
    assert (done.stderr, done.stdout[-11:]) == ("", "==========\n")
    assert "[2, 3]" in done.stdout

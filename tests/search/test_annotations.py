import pytest

from tests.commands import fzn_tree, pigeons, solutions, statistics
from tests.harness.models import pipeline_of


@pytest.mark.parametrize(
    ("choice", "order"),
    [
        ("indomain", [1, 2, 3, 7, 20]),
        ("indomain_min", [1, 2, 3, 7, 20]),
        ("indomain_max", [20, 7, 3, 2, 1]),
        ("indomain_median", [3, 2, 7, 1, 20]),
        ("indomain_middle", [7, 3, 2, 1, 20]),
        ("indomain_split", [1, 2, 3, 7, 20]),
        ("indomain_reverse_split", [20, 7, 3, 2, 1]),
        ("indomain_interval", [1, 2, 3, 7, 20]),
        ("outdomain_min", [20, 7, 3, 2, 1]),
        ("outdomain_max", [1, 2, 3, 7, 20]),
    ],
)
def test_value_choices(choice, order):
    text = f"var {{1, 2, 3, 7, 20}}: x :: output_var; solve :: int_search([x], input_order, {choice}, complete) satisfy;"
    assert solutions(fzn_tree("-a", text=text).stdout) == [f"x = {value};" for value in order]


DOMAINS = ["1..3", "1..2", "1..4", "0..2", "7..9", "{1, 4, 5}"]


def search_order(choice, padding, constraints=""):
    """The solutions in order. The padding is still open when the brancher is made."""
    text = "".join(f"var {domain}: x{i} :: output_var;" for i, domain in enumerate(DOMAINS))
    extra = [f"y{i}" for i in range(padding)]
    text += "".join(f"var 1..3: {name};" for name in extra) + constraints
    text += f"constraint int_lin_le({[1] * padding}, [{', '.join(extra)}], {padding});"
    names = ", ".join([*(f"x{i}" for i in range(len(DOMAINS))), *extra])
    pipeline = pipeline_of(
        f"{text} solve :: int_search([{names}], {choice}, indomain_min, complete) satisfy;",
        all_solutions=True,
    )
    assert pipeline.problem.plan.annotated[0].has_tournament() == (padding > 0)
    return [solution.values[: len(DOMAINS)].tolist() for solution in pipeline.solutions()]


@pytest.mark.parametrize("padding", [0, 3000], ids=["scan", "tournament"])
@pytest.mark.parametrize(
    ("choice", "first"),
    [
        ("input_order", 0),
        ("first_fail", 1),
        ("anti_first_fail", 2),
        ("smallest", 3),
        ("largest", 4),
        ("max_regret", 5),
    ],
)
def test_variable_choices(choice, first, padding):
    """The variable that is chosen first keeps its first value until the others have had all theirs."""
    if choice == "input_order" and padding:
        choice = "occurrence"  # input order needs no tournament; here all tie, and the first wins
    values = [solution[first] for solution in search_order(choice, padding)]
    assert len(values) == 3 * 2 * 4 * 3 * 3 * 3
    assert len(set(values[: len(values) // len(set(values))])) == 1


@pytest.mark.parametrize(
    "choice", ["first_fail", "anti_first_fail", "smallest", "largest", "max_regret"]
)
def test_the_tournament_follows_domains_as_they_shrink_and_grow_back(choice):
    constraints = """constraint int_ne(x0, x2); constraint int_ne(x1, x2); constraint int_ne(x2, x5);
        constraint int_lin_le([1, 1, 1], [x0, x3, x4], 11);"""
    scanned = search_order(choice, 0, constraints)
    assert len(scanned) > 50
    assert search_order(choice, 3000, constraints) == scanned


def test_only_unknown_annotations_draw_a_warning():
    text = "var 1..2: x; solve :: empty_annotation :: seq_search([empty_annotation, odd]) satisfy;"
    warning = "fzn-tree: warning: ignoring the unknown search annotation odd\n"
    assert fzn_tree(text=text).stderr == warning


@pytest.mark.parametrize(
    ("annotation", "restarts"),
    [("restart_none", False), ("restart_constant(5)", True), ("restart_linear(5)", True),
     ("restart_luby(5)", True), ("restart_geometric(1.5, 5)", True)],
)  # fmt: skip
def test_restart_annotations(annotation, restarts):
    output = fzn_tree("-s", text=pigeons(7).replace("solve", f"solve :: {annotation}")).stdout
    assert "UNSATISFIABLE" in output
    assert (statistics(output)["restarts"] != "0") == restarts


def test_warm_start_gives_the_first_solution():
    text = """var 0..900: x :: output_var; var bool: b :: output_var; var set of 1..3: s :: output_var;
        var 0.0..9.0: f :: output_var; solve :: warm_start_array([warm_start([x], [617]),
        warm_start([b], [true]), warm_start([s], [{1, 3}]), warm_start([f], [2.5])]) satisfy;"""
    assert solutions(fzn_tree(text=text).stdout) == ["x = 617;\nb = true;\ns = {1,3};\nf = 2.5;"]


def test_relax_and_reconstruct_keeps_values_and_still_proves_the_optimum():
    text = """var 0..9: x :: output_var; var 0..9: y :: output_var; constraint int_lin_le([1, 1], [x, y], 12);
        solve :: int_search([x, y], input_order, indomain_max, complete)
        :: relax_and_reconstruct([x], 100, [5]) maximize y;"""
    output = fzn_tree("-i", text=text).stdout
    assert solutions(output)[0] == "x = 5;\ny = 7;"
    assert output.endswith("y = 9;\n----------\n==========\n")


def test_on_restart_sees_the_status_and_the_last_solution():
    text = """var 1..5: status :: output_var; var 1..3: x :: output_var; var 0..3: before :: output_var;
        var 4..4: drawn; constraint fzn_on_restart_status(status); constraint fzn_on_restart_sol_int(x, before);
        constraint fzn_on_restart_uniform_int(4, 4, drawn);
        solve :: int_search([x, before], input_order, indomain_min, complete) maximize x;"""
    output = fzn_tree("-i", "--restart", "constant", text=text).stdout
    found = [[int(line[-2]) for line in solution.splitlines()] for solution in solutions(output)]
    assert found == [[1, 1, 0], [4, 2, 1], [4, 3, 2]]
    assert output.endswith("==========\n")


def test_on_restart_completes_after_the_dive_that_asks_for_it():
    text = """var 1..5: x :: output_var; var bool: enough;
        constraint int_le_reif(3, x, enough); constraint fzn_on_restart_complete(enough);
        solve :: int_search([x], input_order, indomain_min, complete) maximize x;"""
    assert fzn_tree(text=text).stdout == "x = 3;\n----------\n==========\n"


def test_an_objective_that_is_only_bounded_takes_its_least_value_each_time():
    text = """var 0..3: x; var 0..9999: cost; constraint int_lin_le([-1000, -1], [x, cost], -3000);
    solve :: int_search([x], input_order, indomain_min, complete) minimize cost;"""
    costs = [solution.values[1] for solution in pipeline_of(text).solutions()]
    assert costs == [3000, 2000, 1000, 0]

import pytest

from fzn_tree.compile.views.builder import Builder
from fzn_tree.errors import ConstraintError
from fzn_tree.flatzinc.reader import read
from tests.commands import fzn_tree

XY = "var int: x :: output_var; var int: y;"


@pytest.mark.parametrize(
    ("text", "status", "rests_on_range"),
    [
        ("constraint int_lin_le([2], [x], 9); constraint int_abs(y, x); solve maximize x;", "x = 4;", False),
        ("constraint int_lt(x, y); constraint int_lt(y, x); solve satisfy;", "UNSATISFIABLE", False),
        ("constraint int_times(x, x, y); constraint int_lt(4000000000, x); solve satisfy;", "UNSATISFIABLE", True),
        ("constraint int_times(x, x, y); solve maximize x;", "x = 3037000499;", True),
        ("constraint int_lin_eq([1, -3], [x, y], 1); constraint int_le(0, y); solve minimize x;", "x = 1;", True),
    ],
)  # fmt: skip
def test_a_result_says_when_it_rests_on_the_range(text, status, rests_on_range):
    done = fzn_tree(text=XY + text)
    assert status in done.stdout
    assert ("% this result holds for" in done.stdout) == rests_on_range
    assert ("warning" in done.stderr) == rests_on_range


def test_a_ray_with_no_solution_is_not_unbounded():
    text = XY + "var 1..2: z; constraint int_lin_eq([2, 2], [z, z], 5); solve maximize x;"
    assert fzn_tree(text=text).stdout.endswith("=====UNSATISFIABLE=====\n")


def test_a_sum_past_64_bits_does_not_wrap():
    big = 2**62
    text = f"""var 1..2: x :: output_var; var 1..2: y;
        constraint int_lin_le([{big}, {big}], [x, y], {2**63 - 1}); solve satisfy;"""
    assert fzn_tree(text=text).stdout == "=====UNSATISFIABLE=====\n"


@pytest.mark.parametrize("guard", ["true", "b"])
def test_a_cycle_of_inequalities_fails_at_once_on_wide_domains(guard):
    domain = f"var 0..{10**15}"
    text = f"""{domain}: x; {domain}: y; {domain}: z; var bool: b :: output_var;
        constraint int_lt_imp(x, y, {guard}); constraint int_max(y, 5, z); constraint int_le(z, x);
        solve :: bool_search([b], input_order, indomain_max, complete) satisfy;"""
    expected = "=====UNSATISFIABLE=====\n" if guard == "true" else "b = false;\n----------\n"
    assert fzn_tree("--check-explanations", text=text).stdout == expected


def test_a_float_optimum_at_the_edge_of_the_range_says_so():
    text = "var float: x; var float: y; constraint float_abs(x, y); solve maximize y;"
    assert "edge of the range" in fzn_tree(text=text).stderr


@pytest.mark.parametrize(
    ("domain", "constraint"),
    [
        (f"{{3, 4, {2**63 - 1}}}", "constraint array_int_element(i, [0, -2], x);"),
        (f"{-(2**63)}..{1 - 2**63}", ""),
    ],
)
def test_a_domain_that_passes_the_range_gains_no_value(domain, constraint):
    done = fzn_tree(text=f"var 1..2: i; var {domain}: x; {constraint} solve satisfy;")
    assert done.stdout.endswith("=====UNSATISFIABLE=====\n")


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("var -infinity..-4: x :: output_var; solve maximize x;", "x = -4;"),
        ("var 1..infinity: x :: output_var; solve maximize x;", "=====UNBOUNDED====="),
        ("var -infinity..infinity: x :: output_var; constraint int_lt(2, x); solve minimize x;", "x = 3;"),
        ("var -infinity..0 union 9..infinity: x :: output_var; constraint int_lt(2, x); solve minimize x;", "x = 9;"),
        ("var int: x :: output_var; array [1..1] of var 7..infinity: a = [x]; solve minimize x;", "x = 7;"),
        ("set of int: s = 3..infinity; var 0..9: x :: output_var; constraint set_in_reif(x, s, false); solve maximize x;", "x = 2;"),
        ("var 1.5..infinity: x :: output_var; solve minimize x;", "x = 1.5;"),
        ("var -infinity..1 union 2.5..3.0: x :: output_var = -1e30; solve satisfy;", "x = -1e+30;"),
        ("var float: x :: output_var = 1e30; constraint float_set_in(x, 1..infinity); solve satisfy;", "x = 1e+30;"),
        ('{"variables": {"x": {"type": "int", "domain": [[2, Infinity]]}}, "constraints": [], "output": ["x"], "solve": {"method": "minimize", "objective": "x"}}', "x = 2;"),
        ('{"variables": {"x": {"type": "float", "domain": [[-Infinity, Infinity]], "rhs": 0.5}}, "constraints": [], "output": ["x"], "solve": {"method": "satisfy"}}', "x = 0.5;"),
    ],
)  # fmt: skip
def test_a_range_may_end_in_infinity(text, last):
    done = fzn_tree(text=text)
    assert [line for line in done.stdout.splitlines() if line[0] == "x" or "UN" in line] == [last]


@pytest.mark.parametrize(
    "constraint",
    ["circuit(x)", "subcircuit(x)", "tree(x, 1)", "path_partition(x, 1)", "inverse(x, x)",
     "table(x, [| 1, 2, 3 | 7, 8, 9 |])", "regular(x, 1, 2, [| 1, 1 |], 1, {1})"],
)  # fmt: skip
def test_a_variable_that_a_global_bounds_draws_no_warning(minizinc, constraint):
    text = minizinc.flatten(
        f"""include "globals.mzn"; include "tree_partition.mzn"; include "path_partition.mzn";
        array[1..3] of var int: x; constraint {constraint}; solve maximize sum(x);"""
    )
    done = fzn_tree(text=text)
    assert (done.stdout.splitlines()[-1], done.stderr) == ("==========", "")


def test_the_warning_uses_the_modellers_names(minizinc):
    text = minizinc.flatten(
        "array[3..4] of var int: load; constraint load[3] * load[3] = load[4]; solve maximize load[3];"
    )
    message = fzn_tree(text=text).stderr
    assert "load[3], load[4] within" in message and "X_INTRODUCED_" not in message


def test_the_limit_on_listed_values_is_met_only_by_listing_them():
    wide = f"var 1..{2**26 + 1}"
    text = (
        f"{wide}: x :: output_var; {wide}: y; constraint fzntree_circuit([x, y], 1); solve satisfy;"
    )
    assert fzn_tree(text=text).stdout.startswith("x = 2;")
    with pytest.raises(ConstraintError, match=f"{2**26 + 1} values; the limit is {2**26}"):
        Builder(read(text.encode(), "m.fzn")).values(0)

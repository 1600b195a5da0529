import pytest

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

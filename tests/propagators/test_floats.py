import math
import random
import re
from fractions import Fraction

import pytest

from fzn_tree.model.float_values import decode
from fzn_tree.search.driver import Driver
from tests.commands import fzn_tree, solutions
from tests.harness.models import compile_text

UNARY = {
    **{name: (getattr(math, name), -3, 3) for name in ("exp", "sin", "cos", "tan", "atan")},
    **{name: (getattr(math, name), -3, 3) for name in ("sinh", "cosh", "tanh", "asinh")},
    **{name: (getattr(math, name), -0.99, 0.99) for name in ("asin", "acos", "atanh")},
    **{name: (getattr(math, name), 0.01, 50) for name in ("log10", "log2", "sqrt")},
    "ln": (math.log, 0.01, 50),
    "acosh": (math.acosh, 1, 50),
    "abs": (abs, -9, 9),
}
BINARY = {
    "plus": (lambda x, y: x + y, -9, 9),
    "times": (lambda x, y: x * y, -9, 9),
    "div": (lambda x, y: x / y, -9, 9),
    "pow": (math.pow, 0.1, 4),
    "max": (max, -9, 9),
    "min": (min, -9, 9),
}


def first_solution(text, count):
    problem = compile_text(text + "solve satisfy;", check_explanations=True)
    for found in Driver(problem.plan, problem.options, problem.strategies).events():
        if found:
            return [decode(problem.builder.lb(handle)) for handle in range(count)]
    return None


@pytest.mark.parametrize("name", UNARY | BINARY)
def test_function_is_solved_for_any_argument_and_refuted_off_its_graph(name):
    function, low, high = (UNARY | BINARY)[name]
    rng = random.Random(name)
    for _ in range(12):
        point = [rng.uniform(low, high) for _ in range(1 if name in UNARY else 2)]
        point.append(function(*point))
        call = f"constraint float_{name}({', '.join(f'x{i}' for i in range(len(point)))});"

        def model(boxes, call=call):
            return "".join(f"var {a!r}..{b!r}: x{i};" for i, (a, b) in enumerate(boxes)) + call

        for unknown in range(len(point)):
            boxes = [
                (v - rng.random(), v + rng.random()) if i == unknown else (v, v)
                for i, v in enumerate(point)
            ]
            *inputs, result = first_solution(model(boxes), len(point))
            assert function(*inputs) == pytest.approx(result, rel=1e-12, abs=1e-12)
        point[-1] += 1e-6 * (1 + abs(point[-1]))
        assert first_solution(model([(v, v) for v in point]), 0) is None


@pytest.mark.parametrize("form", ["", "_reif", "_imp"])
@pytest.mark.parametrize("relation", ["eq", "ne", "le", "lt"])
def test_linear_relations_are_exact_on_round_numbers(relation, form):
    rng = random.Random(relation + form)
    for _ in range(60):
        weights, values = ([rng.randint(-6, 6) / 4 for _ in range(2)] for _ in range(2))
        total = sum(Fraction(w) * Fraction(v) for w, v in zip(weights, values, strict=True))
        limit = float(total) + rng.choice((0, 0, 0.25, -0.25))
        truth = getattr(total, f"__{relation}__")(Fraction(limit))
        flag = rng.random() < 0.5
        expected = {"": truth, "_reif": truth == flag, "_imp": truth or not flag}[form]
        text = "".join(
            f"var float: x{i}; constraint float_plus(x{i}, 1.0, {v + 1});"
            for i, v in enumerate(values)
        )
        extra = f", {str(flag).lower()}" * bool(form)
        text += f"constraint float_lin_{relation}{form}({weights}, [x0, x1], {limit}{extra});"
        assert (first_solution(text, 2) is not None) == expected, text


@pytest.mark.parametrize("name", ["floor", "ceil", "round"])
@pytest.mark.parametrize("value", [-2.5, -2.0, -0.3, 0.0, 0.5, 1.75, 3.0])
def test_rounding_has_one_result(name, value):
    nearest = int(math.copysign(math.floor(abs(value) + 0.5), value))
    expected = nearest if name == "round" else getattr(math, name)(value)
    text = f"var -9..9: n :: output_var; constraint float_{name}({value}, n); solve satisfy;"
    assert solutions(fzn_tree("-a", text=text).stdout) == [f"n = {expected};"]


def floats_printed(text, *flags):
    output = fzn_tree(*flags, text=text).stdout
    assert output.endswith("==========\n")
    return [float(number) for number in re.findall(r"= (\S+);", output)]


def test_irrational_solutions_are_found_and_each_is_listed_once():
    text = "var float: x :: output_var; constraint float_times(x, x, 2.0); solve satisfy;"
    assert sorted(floats_printed(text, "-a")) == pytest.approx([-(2**0.5), 2**0.5], rel=1e-15)


def test_a_product_of_round_numbers_is_not_below_itself():
    text = "var float: z; constraint float_times(2.0, 3.0, z); constraint float_lt(z, 6.0);"
    assert first_solution(text, 1) is None


@pytest.mark.parametrize("precision", [0.1, 1e-4, 1e-9])
def test_optimum_is_within_the_precision(precision):
    text = """var 0.0..3.0: x; var float: y :: output_var; constraint float_sin(x, y);
        constraint float_le(x, 1.2345); solve :: float_search([x], 0.01, input_order, indomain_split) maximize y;"""
    [best] = floats_printed(text, "--float-precision", precision)
    assert -1e-15 <= math.sin(1.2345) - best <= precision * 1.0001


def test_linear_optimum_is_a_round_number():
    text = """var 0.0..6.0: x; var float: y :: output_var;
        constraint float_lin_eq([1.0, -1.0], [x, y], -1.0); solve maximize y;"""
    assert floats_printed(text) == [7.0]


def test_elements_extremes_memberships_and_conversion():
    text = """var 1..3: i; var float: x :: output_var; var float: n; var float: m :: output_var;
        constraint array_float_element(i, [0.5, 2.5, 7.25], x); constraint int2float(i, n);
        constraint array_float_maximum(m, [x, n]); constraint float_dom(x, [0.0, 1.0, 7.0, 8.0]);
        constraint float_in(m, 0.0, 9.0); solve satisfy;"""
    assert sorted(floats_printed(text, "-a")) == [0.5, 1.0, 7.25, 7.25]


@pytest.mark.parametrize(
    "equation", ["([{}, -1.0], [x, q], 0.0)", "([1.0, -{}], [q, x], 0.0) :: defines_var(q)"]
)
@pytest.mark.parametrize("divisor", [3, 10, 49, 100])
def test_a_quotient_that_became_a_product_keeps_its_short_values(divisor, equation):
    """MiniZinc writes n / d as (1 / d) * n."""
    text = f"""var 0..{3 * divisor}: n :: output_var; var float: x; var float: q :: output_var;
        constraint int2float(n, x); constraint float_lin_eq{equation.format(1 / divisor)};
        solve satisfy;"""
    printed = floats_printed(text, "-a")
    assert sorted(printed[::2]) == list(range(3 * divisor + 1))
    for n, quotient in zip(printed[::2], printed[1::2], strict=True):
        is_short = n * 100 % divisor == 0
        assert quotient == (n / divisor if is_short else n * (1 / divisor))


@pytest.mark.parametrize(
    ("weights", "values", "limit", "order"),
    [
        ([1.0, 1.0], [0.1, 0.2], 0.3, "eq"),
        ([0.1], [5.0], 0.5, "eq"),
        ([1 / 3, 1 / 3], [1.0, 2.0], 1.0, "eq"),
        ([8.3 * 1e12, 1e12], [1.0, 1.0], 9.3e12, "eq"),
        ([2.0**52 + 1, 1.0], [1.0, 0.0], 2.0**52, "gt"),
        ([1.0, 1.0], [1.0, -1.0], 5e-324, "lt"),
        ([1.0, 1.0], [0.001, 1e14], 1e14, "gt"),
        ([1.0, 1.0], [-5e-324, 1e18], 1e18, "lt"),
        ([1.0, 1.0, -1.0], [2.0**1023, 2.0**1023, 2.0**1023], 2.0**1023, "eq"),
        ([1.0, -1.0], [0.1 + 0.2, 0.3], 0.0, "gt"),
    ],
)
def test_a_sum_is_in_exactly_one_order_with_its_limit(weights, values, limit, order):
    for relation, orders in {"lt": "lt", "eq": "eq", "le": "lt eq", "ne": "lt gt"}.items():
        call = f"float_lin_{relation}_reif({weights}, {values}, {limit}, b)"
        text = f"var bool: b :: output_var; constraint {call}; solve satisfy;"
        assert solutions(fzn_tree("-a", text=text).stdout) == [f"b = {order in orders};".lower()]


@pytest.mark.parametrize(
    ("call", "x", "limit"),
    [
        ("sqrt(x, z)", "0.0..25.0", 5.0),
        ("exp(x, z)", "-5.0..0.0", 1.0),
        ("ln(x, z)", "0.0..1.0", 0.0),
        ("cos(x, z)", "-9.0..9.0", 1.0),
        ("times(x, x, z)", "0.0..0.1", 0.1 * 0.1),
        ("div(x, 10.0, z)", "0.0..5.0", 0.5),
        ("pow(x, 3.0, z)", "0.0..2.0", 8.0),
    ],
)
def test_a_function_of_a_continuous_variable_attains_its_maximum_and_no_more(call, x, limit):
    text = f"var {x}: x; var float: z; constraint float_{call};"
    assert first_solution(f"{text} constraint float_le({limit}, z);", 2)[1] == limit
    assert first_solution(f"{text} constraint float_lt({limit}, z);", 2) is None

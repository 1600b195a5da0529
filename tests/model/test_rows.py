import itertools
import sys
from fractions import Fraction

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.kinds.constraint import CLAUSE, EXPANSION, LINEAR, REAL, TRUE
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.signatures import kind_of
from tests.commands import ROOT, run
from tests.harness import float_generator
from tests.harness.generator import NAMES, single

READ = [name for name in NAMES if kind_of(name).row_form is not None]
# Their kinds have rows, but these have none.
ROWLESS = ("_ne", "_ne_imp", "bool_element", "set_element", "bool_element_nonshifted", "set_element_nonshifted")  # fmt: skip


def canonical(text, resolves=False):
    return CanonicalModel(read(text.encode(), "m.fzn"), resolves)


def is_enforced(row, values):
    return row.condition == TRUE or values[row.condition >> 1] != row.condition & 1


def worth(term, values):
    if isinstance(term, int):
        return values[term]
    value = values[term[0]]
    return term[1] in value if isinstance(value, frozenset) else term[1] == value


def holds(row, values):
    if not is_enforced(row, values):
        return True
    sums = [
        (sum(w * worth(t, values) for t, w in terms.items()), k) for terms, k in row.inequalities()
    ]
    return all(total <= limit for total, limit in sums)


def rows_in(text, *selection):
    return canonical(f"{text} solve satisfy;").rows(*selection)


@pytest.mark.parametrize("name", READ)
def test_every_solution_satisfies_every_row(name):
    checked = 0
    for seed in range(150 if "element" in name else 40):
        model = single(name, seed, extreme=seed % 5 == 0)
        rows = canonical(model.text(), resolves=seed % 2).rows()
        assert {row.form for row in rows} <= {kind_of(name).row_form}
        for values, row in itertools.product(model.brute_force(), rows):
            assert holds(row, values), f"{row} on {values} in\n{model.text()}"
            checked += 1
    assert checked or name.endswith(ROWLESS)


@pytest.mark.sampled
@pytest.mark.parametrize("name", [n for n in float_generator.NAMES if kind_of(n).row_form == REAL])
def test_no_solution_passes_a_float_row_by_more_than_its_doubt(name):
    checked = 0
    for seed in range(60):
        model = float_generator.single(name, seed, continuous=seed % 2)
        rows = canonical(model.text()).rows()
        for values, row in itertools.product(model.brute_force(), rows):
            if is_enforced(row, values):
                for terms, limit in row.inequalities():
                    excess = sum(w * Fraction(values[v]) for v, w in terms.items()) - limit
                    assert excess <= row.doubt, f"{row} on {values} in\n{model.text()}"
                    checked += 1
    assert checked or name.endswith(("_ne", "_ne_imp"))


def is_exact(name):
    needs_a_difference = name.endswith(("_ne", "_ne_imp", "_ne_reif", "_eq_reif", "not_reif"))
    is_clausal = kind_of(name).row_form == CLAUSE and "array_bool_xor" not in name
    return is_clausal or (kind_of(name) is Linear and not needs_a_difference)


@pytest.mark.parametrize("name", list(filter(is_exact, READ)))
def test_sums_and_clauses_say_no_more_than_their_rows(name):
    for seed in range(15):
        model = single(name, seed)
        rows = canonical(model.text()).rows()
        assignments = itertools.product(*(variable.values for variable in model.variables))
        allowed = [values for values in assignments if all(holds(row, values) for row in rows)]
        assert allowed == model.brute_force(), model.text()


def test_rows_are_chosen_by_kind_and_by_condition():
    text = """var 1..2: i; var 0..9: x; var bool: b;
        constraint int_lin_le_reif([2, 3, 1], [x, i, x], 7, b); constraint bool_clause([], [b]);
        constraint array_int_element(i, [4, 6, 8], x); constraint int_lt(i, x);"""
    found = [(r.constraint, r.condition, r.terms, r.limit) for r in rows_in(text, [LINEAR])]
    assert found == [
        (0, 4, {1: 3, 0: 3}, 7),
        (0, 5, {1: -3, 0: -3}, -8),
        (3, TRUE, {0: 1, 1: -1}, -1),
    ]
    found = [(row.form, row.terms) for row in rows_in(text, [LINEAR, EXPANSION], False)]
    assert found == [(EXPANSION, {1: -1, (0, 1): 4, (0, 2): 6}), (LINEAR, {0: 1, 1: -1})]


def test_a_float_row_has_the_decimal_coefficients_scaled_to_integers():
    text = (
        "var float: x; var float: y; constraint float_lin_lt([0.1, -2.5, 2.0], [x, y, 0.5], 1.25);"
    )
    assert [(r.form, r.terms, r.limit) for r in rows_in(text)] == [(REAL, {0: 2, 1: -50}, 5)]


@pytest.mark.parametrize(
    "call",
    ["int_lin_le([1], [x, x], 0)", "int_lin_le(x, x, x)", "int_le(x, 0.5)", "int_le(x, [x])",
     "int_le(x)", "float_le(f, infinity)", "fzntree_all_different([f, f])", "int_le_reif(x, x)"],
)  # fmt: skip
def test_a_constraint_that_does_not_fit_has_no_rows(call):
    assert rows_in(f"var 1..2: x; var 0.0..1.0: f; constraint {call};") == []


def test_a_model_that_needs_no_rows_does_not_load_their_readers():
    script = """import sys
from tests.harness.models import pipeline_of
text = "var 1..3: x; var 1..3: y; constraint int_lin_le([1, 2], [x, y], 4); solve satisfy;"
print(len(list(pipeline_of(text).solutions())), any(".canonical" in name for name in sys.modules))"""
    assert run(sys.executable, "-c", script, cwd=ROOT).stdout == "1 False\n"

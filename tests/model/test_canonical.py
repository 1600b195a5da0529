"""The canonical model has the flat model's solutions, and its terms have their values."""

import itertools

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.canonical.definitions import Definitions
from fzn_tree.model.canonical.term_builder import Terms
from fzn_tree.model.kinds.constraint import FALSE, TRUE, Constraint
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import Clause, IfThenElse
from fzn_tree.model.kinds.signatures import kind_of
from fzn_tree.model.values import Ranges, Reference
from tests.harness.generator import NAMES, mixed, single


def canonical(text):
    return CanonicalModel(read(f"{text} solve satisfy;".encode(), "m.fzn"))


class Values(Terms):
    """Every term is then a number."""

    def __init__(self, values):
        super().__init__()
        self.given = values

    def variable(self, number):
        return int(self.given[number])


def is_true(lit, values):
    return lit == TRUE if lit < 0 else values[lit >> 1] != lit & 1


def allows(constraint, values):
    limits = constraint.limits(Values(values))
    is_met = all(low <= value <= high for value, low, high in limits)
    return not is_true(constraint.fails if is_met else constraint.holds, values)


@pytest.mark.parametrize("seed", range(0, 600, 100))
def test_resolving_keeps_every_solution_in_the_domains_and_the_aliases(seed):
    resolved = 0
    for model in map(mixed, range(seed, seed + 100)):
        read_model = CanonicalModel(read(model.text().encode(), "m.fzn"))
        assert read_model.is_well_formed
        resolved += len(model.constraints) - len(read_model.constraints(Constraint))
        for values in model.brute_force():
            for variable, value in enumerate(values):
                first = read_model.representative(variable)
                assert value == values[first], model.text()
                assert isinstance(value, frozenset) or value in read_model.domain(first)
    assert resolved


# These terms also have a value where the constraint has none, or say only part of it.
PARTIAL = ("element", "nonshifted", "element_2d", "div", "mod")


@pytest.mark.parametrize("name", [n for n in NAMES if "set_" not in n or "set_in" in n])
def test_the_terms_of_a_kind_allow_just_its_solutions(name):
    compared = 0
    for seed in range(20):
        model = single(name, seed)
        if any(isinstance(variable.values[0], frozenset) for variable in model.variables):
            continue
        read_model = CanonicalModel(read(model.text().encode(), "m.fzn"))
        constraints, solutions = read_model.constraints(Constraint), set(model.brute_force())
        for values in itertools.product(*(variable.values for variable in model.variables)):
            firsts = [read_model.representative(variable) for variable in range(len(values))]
            pairs = zip(values, firsts, strict=True)
            is_allowed = all(x == values[v] and x in read_model.domain(v) for x, v in pairs)
            if any(constraint.limits(Values(values)) is None for constraint in constraints):
                continue
            is_allowed = is_allowed and all(allows(c, values) for c in constraints)
            if values in solutions or not name.endswith(PARTIAL):
                assert is_allowed == (values in solutions), f"{values} in\n{model.text()}"
            compared += 1
    kind = kind_of(name)
    assert compared or (kind.term, kind.limits) == (Constraint.term, Constraint.limits)


def test_a_boolean_represents_its_casts_and_takes_their_domains():
    model = canonical("""var 0.0..5.0: f; var 0..9: i; var bool: b; var bool: c; var 1..1: j;
        constraint int2float(i, f); constraint bool2int(b, i); constraint bool2int(c, j);
        constraint int_lin_le([2, 3], [i, j], 4); constraint bool_clause([c], [b]);""")
    assert [model.representative(variable) for variable in range(5)] == [2, 2, 2, 3, 3]
    assert (sorted(model.aliases(2)), model.operand(Reference(4))) == ([0, 1, 2], True)
    assert [c.arguments for c in model.constraints((Linear, Clause))] == [
        ({2: 2}, 1, False),
        ([TRUE, 5],),
    ]


def test_a_cast_that_may_round_is_no_alias():
    model = canonical(f"var 0..{2**53 + 1}: i; var float: f; constraint int2float(i, f);")
    assert (model.representative(1), len(model.constraints(Constraint))) == (1, 1)


def test_constraints_on_one_integer_become_its_domain():
    model = canonical("""var int: x; var 1..4: y; constraint int_le(0, x); constraint int_ne(x, 3);
        constraint int_lin_le([2], [x], 15); constraint set_in(x, {0, 2, 3, 4, 7, 8});
        constraint fzntree_all_different([y, 2]);""")
    assert model.domain(0) == Ranges([(0, 0), (2, 2), (4, 4), (7, 7)])
    assert model.domain(1) == Ranges([(1, 1), (3, 4)])
    assert [constraint.number for constraint in model.constraints(Constraint)] == [4]


def test_a_conjunction_is_a_clause_that_fails():
    model = canonical("var bool: a; var bool: b; var bool: r; constraint bool_and_imp(a, b, r);")
    [clause] = model.constraints(Clause)
    assert (clause.literals, clause.holds, clause.fails) == ([1, 3], FALSE, 4)


def test_a_constraint_that_does_not_fit_is_left_out():
    model = canonical("var 1..2: x; constraint int_le(x, 0.5); constraint no_such(x);")
    assert (model.is_well_formed, model.constraints(Constraint)) == (False, [])


def test_occurrences_reach_through_aliases_and_shared_arrays():
    names = [f"x{n}" for n in range(40)]
    model = canonical(f"""{"".join(f"var 0..9: {name};" for name in names)} var 0..9: y; var 1..40: i;
        array [1..40] of var int: xs = [{", ".join(names)}]; constraint int_eq(x3, y);
        constraint array_var_int_element(i, xs, 4); constraint int_lt(y, i);
        constraint array_var_int_element(x0, xs, i);""")
    assert model.occurrences([40]) == [1, 2, 3]
    assert model.occurrences([5]) == [1, 3]


def test_definitions_take_in_choices_and_equations_and_come_in_order():
    model = canonical("""var bool: c; var 0..9: x; var 0..9: y; var 0..9: z; var bool: p; var bool: q;
        constraint int_lin_eq([1, -1], [z, y], 1); constraint int_eq_reif(y, x, p);
        constraint int_eq_reif(y, 0, q); constraint bool_clause([p], [c]);
        constraint bool_clause([q, c], []);""")
    definitions = Definitions(model, free={0, 1})
    assert isinstance(definitions.of[2], IfThenElse)
    assert definitions.order.index(2) < definitions.order.index(3)
    assert definitions.others() == []

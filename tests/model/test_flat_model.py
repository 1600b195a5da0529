import json

import pytest

from fzn_tree.errors import InputError
from fzn_tree.flatzinc.reader import read
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.solve.pipeline import Pipeline
from tests.harness.models import make_options

NAMED = b"""var 1..9: total :: is_defined_var :: output_var;
var 1..9: X_INTRODUCED_0_; var 1..9: X_INTRODUCED_1_; var 1..9: X_INTRODUCED_2_;
var bool: helper :: var_is_introduced; var bool: X_INTRODUCED_3_; var bool: 'two words';
array [1..1] of var bool: X_INTRODUCED_4_ = [X_INTRODUCED_3_];
array [1..3] of var int: load = [7, X_INTRODUCED_1_, X_INTRODUCED_2_];
array [1..4] of var int: x :: output_array([2..3, 4..5]) = [1, X_INTRODUCED_0_, X_INTRODUCED_1_, total];
constraint int_le(total, 5) :: mzn_path("m.mzn|3") :: mzn_constraint_name("capacity") :: domain;
constraint int_plus(X_INTRODUCED_0_, 1, total) :: defines_var(total) :: mzn_expression_name("sum");
constraint int_le(1, total);
solve satisfy;"""


def solutions(model):
    run = Pipeline(model, make_options(all_solutions=True))
    return sorted(tuple(solution.values) for solution in run.solutions())


def ordered_pair():
    model = FlatModel("built")
    x, y = (model.add_variable("int", Ranges([(1, 3)]), name) for name in "xy")
    model.add_output("pair", [x, y])
    model.add_constraint("int_lt", [x, y])
    return model, x, y


def test_a_built_model_is_solved():
    model, x, y = ordered_pair()
    assert solutions(model) == [(1, 2), (1, 3), (2, 3)]
    total = model.add_variable("int")
    model.add_constraint("int_lin_eq", [[2, -3, -1], [x, y, total], 0], defines=total)
    model.set_goal("minimize", total)
    assert min(solutions(model), key=lambda values: values[2]) == (1, 3, -7)


def test_each_edit_changes_the_solutions_of_the_copy_alone():
    model, x, y = ordered_pair()
    edited = model.copy()
    edited.replace_constraint(0, "int_lt", [y, x])
    edited.set_domain(x.number, Ranges.of([1, 3]))
    assert solutions(edited) == [(3, 1), (3, 2)]
    edited.add_constraint("int_eq", [y, 3])
    assert solutions(edited) == []
    edited.remove_constraints([0])
    assert solutions(edited) == [(1, 3), (3, 3)]
    assert edited.shared_constraints() == [("int_eq", [y, 3])]
    assert solutions(model) == [(1, 2), (1, 3), (2, 3)]


def test_arguments_come_back_as_they_were_given():
    model, x, _ = ordered_pair()
    arguments = [True, -(2**63), 0.1, Ranges([(0.5, 2.0)]), [Ranges([]), Ranges.of([1, 3]), x], []]
    number = model.add_constraint("own", arguments, "bounds")
    assert repr(model.constraint(number)) == repr(("own", arguments))
    assert model.constraint_strength(number) == "bounds"
    assert model.constraints_named(["own", "absent"]) == [number]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda m: m.add_variable("real"), "not a type"),
        (lambda m: m.add_variable("bool", Ranges([(0, 1)])), "cannot range over"),
        (lambda m: m.add_variable("int", Ranges([(0.5, 1)])), "not a set of integers"),
        (lambda m: m.set_domain(0, Ranges([(3, 4), (1, 2)])), "not ascending"),
        (lambda m: m.set_domain(-1, None), "no variable -1"),
        (lambda m: m.add_constraint("c", [Reference(2)]), "no variable 2"),
        (lambda m: m.add_constraint("c", [[[1]]]), "not a FlatZinc value"),
        (lambda m: m.add_constraint("c", [float("nan")]), "not a FlatZinc value"),
        (lambda m: m.add_constraint("c", [2**63]), "too large"),
        (lambda m: m.remove_constraints([0, 1]), "no constraint 1"),
        (lambda m: m.add_output("a", [1, 2], [(1, 3)]), "do not cover"),
        (lambda m: m.set_goal("minimize"), "takes an objective"),
    ],
)
def test_a_bad_edit_is_refused_and_changes_nothing(edit, cause):
    model, _, _ = ordered_pair()
    with pytest.raises((TypeError, ValueError, IndexError, OverflowError), match=cause):
        edit(model)
    assert solutions(model) == [(1, 2), (1, 3), (2, 3)]


def test_an_error_in_a_built_model_names_the_model():
    model, x, _ = ordered_pair()
    model.add_constraint("int_le", [x, True])
    with pytest.raises(InputError, match=r"^built: int_le: argument 2 must be var int"):
        solutions(model)


def test_variables_have_the_modellers_names():
    model = read(NAMED, "m.fzn")
    numbers = range(model.variable_count())
    names = ["total", "x[2,5]", "x[3,4]", "load[3]", "helper", None, "'two words'"]
    assert [model.user_name(n) for n in numbers] == names
    assert [n for n in numbers if model.is_introduced(n)] == [1, 2, 3, 4, 5]
    assert [n for n in numbers if model.is_defined(n)] == [0]


def test_constraints_keep_their_labels_through_edits():
    model = read(NAMED, "m.fzn")
    first = {"mzn_constraint_name": "capacity", "mzn_path": "m.mzn|3"}
    assert [model.constraint_labels(n) for n in range(3)] == [
        first,
        {"mzn_expression_name": "sum"},
        {},
    ]
    assert [model.defined_variable(n) for n in range(3)] == [None, 0, None]
    model.replace_constraint(0, "int_le", [Reference(0), 4])
    model.remove_constraints([1])
    assert (model.constraint_labels(0), model.constraint_place(0)) == (first, "m.fzn:7:12")


def test_json_says_what_is_defined_and_introduced():
    variables = {"a": {"type": "int", "defined": True}, "b": {"type": "int", "introduced": True}}
    constraints = [{"id": "int_abs", "args": ["b", "a"], "defines": "a"}]
    document = {"variables": variables, "constraints": constraints, "solve": {"method": "satisfy"}}
    model = read(json.dumps(document).encode(), "m.json")
    flags = [(model.is_defined(n), model.is_introduced(n)) for n in range(2)]
    assert (flags, model.defined_variable(0)) == ([(True, False), (False, True)], 0)

"""The forms of a witness's file, and the errors for one that is no solution."""

import pytest

from fzn_tree.errors import InputError
from fzn_tree.model.float_values import decode
from fzn_tree.solve.witness import check
from tests.commands import fzn_tree
from tests.witness.runs import printed

MODEL = """var 1..4: a; var 1..4: b; var 1..4: c; var bool: flag :: output_var;
var set of 1..5: s :: output_var; var 0.0..2.0: f :: output_var; var 0..40: total;
array [1..4] of var int: grid :: output_array([1..2, 0..1]) = [a, b, 3, c];
constraint int_lt(a, b); constraint int_le_reif(c, 2, flag); constraint set_card(s, b);
constraint int_lin_le([1, 1, 1, -1], [a, b, c, total], 0);
solve :: int_search([total], input_order, indomain_max, complete) minimize total;"""
SOLVED = "grid = array2d(1..2, 0..1, [1, 3, 3, 4]);\nflag = false;\ns = 2..4;\nf = 0.1;\n"
OTHER = SOLVED.replace("[1, 3", "[2, 3")


def values(witnessed, witness):
    given = witnessed.start(MODEL, witness).witness.given
    a, b, c, flag, _, f, total = given.values
    return a, b, c, flag, list(given.sets[4]), decode(f), total


@pytest.mark.parametrize(
    "witness",
    [
        SOLVED,
        f"{OTHER}----------\n{SOLVED}----------\n==========\n%%%mzn-stat: nodes=3\n",
        f"{SOLVED}----------\n{OTHER[:30]}",
        "\ufeff% a plan\r\ngrid = [| 1, 3\r\n | 3, 4 |]; s = {4, 2, 3}; f = 1e-1 % last\r\n",
        "grid=[1,_,3,4];s={2,3,4};f=.1;",
        "a = 1; b = 3; c = 4; s = 2..4; f = 0.1; _objective = 8;",
    ],
)
def test_each_form_gives_the_same_solution_with_the_best_objective(witnessed, witness):
    assert values(witnessed, witness) == (1, 3, 4, 0, [2, 3, 4], 0.1, 8)


def test_the_solvers_own_output_is_read_back(witnessed):
    assert values(witnessed, printed(MODEL))[-1] == 4


def test_a_value_for_every_variable_needs_no_search(witnessed, monkeypatch):
    monkeypatch.delattr(check, "complete")
    assert values(witnessed, SOLVED + "total = 30;")[-1] == 30


@pytest.mark.parametrize(
    ("witness", "message"),
    [
        ("", ": the file holds no solution"),
        ("=====UNSATISFIABLE=====\n", ": the file holds no solution"),
        ("a = 1;\n\nd = 2;", ":3: the model has no variable 'd'"),
        ("% two\n[1, 2];", ":2: expected `name = value;`, not '[1, 2]'"),
        ("a = 1\nb = 2;", ":1: 'a' takes a value of type int, not '1\\nb = 2'"),
        ("grid = [1, 2];", ":1: 'grid' takes 4 values, not 2"),
        ("flag = 1;", ":1: 'flag' takes a value of type bool, not '1'"),
        ("s = {1, x};", ":1: 's' takes a value of type set of int, not '{1, x}'"),
        ("a = 5;", ":1: 5 is outside the domain of 'a'"),
        (f"a = {2**70};", f":1: {2**70} is outside the domain of 'a'"),
        (f"s = 1..{2**70};", f":1: 1..{2**70} is outside the domain of 's'"),
        ("f = nan;", ":1: nan is outside the domain of 'f'"),
        ("grid = [1, 2, 4, 4];", ":1: 4 is outside the domain of 'grid'"),
        ("a = 2; grid = [1, 2, 3, 4];", ":1: 1 in 'grid' contradicts an earlier value"),
        ("a = 3; b = 2;", ": no solution of the model has these values"),
        (SOLVED + "total = 7;", ": this is no solution: model.fzn:5:12: the constraint int_lin_le"),
    ],
)
def test_a_file_that_is_no_solution_is_an_input_error(witnessed, witness, message):
    with pytest.raises(InputError) as error:
        witnessed.start(MODEL, witness)
    assert str(error.value).startswith(f"{witnessed.path}{message}")


def test_a_missing_file_ends_the_command_with_its_name(tmp_path):
    done = fzn_tree("--witness", tmp_path / "none", text=MODEL)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == f"fzn-tree: {tmp_path / 'none'}: No such file or directory\n"

import json
import random
import re

import pytest
from lark import Token, Transformer, UnexpectedInput

from fzn_tree.errors import InputError
from fzn_tree.flatzinc.reader import read
from fzn_tree.flatzinc.syntax import parser
from fzn_tree.model.values import Ranges, Reference
from tests.commands import fzn_tree, solutions
from tests.harness.generator import mixed
from tests.harness.models import Var
from tests.harness.mutate import SAMPLE, mutate

CLEAN = "% café\nvar 1..3: x :: output_var;\nconstraint int_lt(2, x);\nsolve satisfy;\n"


class Constraints(Transformer):
    """The constraints of a lark tree, with names for variables and lists of elements for sets."""

    def model(self, items):
        return [item for item in items if isinstance(item, tuple)]

    def constraint(self, parts):
        return str(parts[0]), [int(p) if isinstance(p, Token) else p for p in parts[1:-1]]

    def array(self, parts):
        return [int(part) if isinstance(part, Token) else part for part in parts]

    def set(self, parts):
        return {int(part) for part in parts if isinstance(part, Token)}

    def boolean(self, parts):
        return parts[0] == "true"

    def reference(self, parts):
        return str(parts[0])


def plain(value):
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, Reference):
        return f"x{value.number}"
    return set(value) if isinstance(value, Ranges) else value


def test_scanner_and_grammar_read_the_same_constraints():
    for seed in range(200):
        text = mixed(seed).text()
        expected = Constraints().transform(parser().parse(text, start="model"))
        found = read(text.encode(), "m.fzn").shared_constraints()
        assert [(name, plain(arguments)) for name, arguments in found] == expected


def test_scanner_and_grammar_reject_the_same_syntax():
    rng = random.Random(0)
    tokens = re.findall(r'".*"|-?\d+\.\d+(?:e-?\d+)?|-?\w+|::|\.\.|\S', re.sub("%.*", "", SAMPLE))
    outcomes = []
    for _ in range(1500):
        changed = list(tokens)
        place = rng.randrange(len(tokens))
        changed[place : place + rng.randint(0, 1)] = rng.sample(tokens, rng.randint(0, 1))
        text = " ".join(changed)
        try:
            read(text.encode(), "m.fzn")
            is_accepted = True
        except InputError as error:
            if not re.search("syntax error|the file ends", str(error)):
                continue
            is_accepted = False
        try:
            outcomes.append(bool(parser().parse(text, start="model")))
        except UnexpectedInput:
            outcomes.append(False)
        assert outcomes[-1] == is_accepted, " ".join(changed[max(place - 6, 0) : place + 6])
    assert 200 < sum(outcomes) < len(outcomes) - 200


def test_mutated_files_are_solved_or_refused_with_a_message():
    outcomes = [mutate(seed) for seed in range(1500)]
    assert {"refused", "read"} == set(outcomes)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("utf-32-le"),
        CLEAN.encode("cp1252"),
        b"\xef\xbb\xbf" + CLEAN.encode("cp1252"),
        ("%\u65e5\n" + CLEAN).encode("utf-16-le"),
        CLEAN.strip().encode(),
    ],
    ids=[
        "bom",
        "crlf",
        "cr",
        "utf16",
        "utf16-no-bom",
        "utf32",
        "utf32-no-bom",
        "cp1252",
        "bom-and-cp1252",
        "utf16-kanji",
        "no-newline",
    ],
)
def test_encodings_paths_and_standard_input_give_the_same_result(data, tmp_path):
    path = tmp_path / "un modèle ; $x.fzn"
    path.write_bytes(data)
    assert fzn_tree(path).stdout == fzn_tree(text=data).stdout == "x = 3;\n----------\n"


X = "var 1..3: x;\n"


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("", "1:1", "no solve item"),
        (X + "constraint int_lt(x, ", "2:22", "truncated"),
        (X + "constraint int_lt(x 2);", "2:21", "expected ')', ',' or '['"),
        (X + "constraint int_lt(x, y);", "2:22", "'y' is not declared"),
        (X + X, "2:11", "'x' is already declared at"),
        (X + "constraint int_lt(x);\nsolve satisfy;", "2:12", "takes 2 arguments, not 1"),
        (X + "constraint bool_eq(x, true);\nsolve satisfy;", "2:12", "argument 1 must be var bool, not var int"),
        (X + "constraint int_lin_le([1, 2], [x], 3);\nsolve satisfy;", "2:12", "2 coefficients for 1"),
        (X + "constraint gecode_magic(x);\nsolve satisfy;", "2:12", "gecode_magic: unknown constraint"),
        (X + "constraint int_lt(x, 9223372036854775808);", "2:22", "does not fit in 64 bits"),
        (X + "constraint fzntree_inverse([x, x], 9223372036854775807, [x, x], 0);\nsolve satisfy;", "2:12", "pass 64 bits"),
        ("array [1..2] of int: a = [1];", "1:22", "declared with 2 elements but given 1"),
        ("array [1..999999999999] of var int: a;", "1:37", "at most 268435456 variables"),
        ("var set of int: s;\nsolve satisfy;", "1:17", "needs a declared universe"),
        ("solve :: " + "f(" * 100_000, "1:412", "nest at most 200 deep"),
        ("solve satisfy;\n" + X, "2:1", "after the solve item"),
        ('include "globals.mzn";', "1:1", "looks like MiniZinc"),
        ('{"variables": {"x": {"type": "int"}}, "constraints": [{"id": "int_lt", "args": ["x", "y"]}], "solve": {"method": "satisfy"}}', " constraints[0]", "'y' is not declared"),
        ('{"variables": {"x": 3}, "constraints": [], "solve": {}}', " variables['x']", "expected an object"),
        ('{"variables": {"x": {"type": "int", "domain": [[1.0, 2]]}}, "constraints": [], "solve": {}}', " variables['x']", "must hold integers"),
        ('{"variables": {"b": {"type": "bool", "domain": [[0, 2]]}}, "constraints": [], "solve": {}}', " variables['b']", "pairs of false and true"),
        ("1..3: n = 4;", "1:7", "'n' lies outside its domain"),
        ("array [1..2] of 0.5..1.5: a = [1, 2];", "1:27", "'a' lies outside its domain"),
        ("set of {1, 3}: s = 1..3;", "1:16", "'s' lies outside its domain"),
        ('{"variables": {', "1:16", "not JSON"),
    ],
    ids=lambda value: value[:30],
)  # fmt: skip
def test_bad_input_is_named_by_place_and_cause(text, place, cause, tmp_path):
    path = tmp_path / "bad.fzn"
    path.write_text(text)
    done = fzn_tree(path)
    assert (done.returncode, done.stdout) == (1, "")
    assert f"{path}:{place}" in done.stderr
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def as_json(value):
    if isinstance(value, list):
        return [as_json(item) for item in value]
    if isinstance(value, frozenset):
        return {"set": [[v, v] for v in sorted(value)]}
    return str(value) if isinstance(value, Var) else value


@pytest.mark.sampled
@pytest.mark.parametrize("seed", range(1, 40, 2))
def test_json_gives_the_same_output_as_text(seed):
    model = mixed(seed)
    model.search = ""
    variables = {}
    for var in model.variables:
        values = frozenset().union(*var.values) if var.kind == "set" else frozenset(var.values)
        variables[str(var)] = {"type": "set of int" if var.kind == "set" else var.kind}
        if var.kind != "bool":
            variables[str(var)]["domain"] = as_json(values)["set"]
    method, objective = model.goal or ("satisfy", None)
    document = {
        "variables": variables,
        "arrays": {},
        "constraints": [
            {"id": name, "args": as_json(arguments), "ann": note.split()[1:]}
            for name, arguments, note in model.constraints
        ],
        "output": [str(var) for var in model.variables if var not in model.hidden],
        "solve": {"method": method, "objective": as_json(objective)},
    }
    expected = fzn_tree("-a", text=model.text())
    assert expected.returncode == 0
    assert fzn_tree("-a", text=json.dumps(document)).stdout == expected.stdout


@pytest.mark.parametrize(
    ("variable", "array", "values"),
    [
        ({"type": "bool", "domain": [[True, True]]}, {}, ["true"]),
        ({"type": "bool", "domain": [[False, False]]}, {}, ["false"]),
        ({"type": "bool", "domain": [[False, True]]}, {}, ["false", "true"]),
        ({"type": "bool", "domain": [[1, 1], [0, 0]]}, {}, ["false", "true"]),
        ({"type": "bool", "domain": [[1, 1]]}, {}, ["true"]),
        ({"type": "bool", "domain": []}, {}, []),
        ({"type": "bool", "domain": [[True, True]], "rhs": False}, {}, []),
        ({"type": "bool"}, {"domain": [[True, True]]}, ["true"]),
        ({"type": "int", "domain": [[1, 5]]}, {"domain": [[2, 2], [5, 9]]}, ["2", "5"]),
        ({"type": "int", "domain": [[1, 5]], "rhs": 6}, {}, []),
        ({"type": "float", "domain": [[1, 1]]}, {"domain": [[2, 3]]}, []),
        ({"type": "float", "domain": [[float("inf"), -float("inf")]]}, {}, []),
        ({"type": "float", "domain": [[float("inf"), 1.5]]}, {}, []),
        ({"type": "set of int", "domain": [[1, 2]]}, {"domain": [[2, 3]]}, ["{2}", "{}"]),
    ],
    ids=str,
)
def test_every_domain_in_json_is_kept(variable, array, values):
    document = {
        "variables": {"x": variable},
        "arrays": {"a": {"a": ["x"], **array}},
        "constraints": [],
        "output": ["x"],
        "solve": {"method": "satisfy"},
    }
    done = fzn_tree("-a", text=json.dumps(document))
    assert (sorted(solutions(done.stdout)), done.returncode) == ([f"x = {v};" for v in values], 0)


def test_a_parameter_inside_its_domain_is_read():
    text = "1..infinity: n = 2; set of 1..3: s = {1, 3}; array [1..1] of 0.5..1.5: a = [1];"
    text += "var 1..3: x :: output_var; constraint set_in(x, s); constraint int_le(n, x); solve satisfy;"
    assert fzn_tree(text=text).stdout == "x = 3;\n----------\n"


def test_a_json_name_cannot_smuggle_in_an_item():
    name = "x; constraint bool_eq(true, false); var bool: y"
    document = {
        "variables": {name: {"type": "bool"}},
        "constraints": [],
        "solve": {"method": "satisfy"},
    }
    assert fzn_tree(text=json.dumps(document)).stdout == "----------\n"


def test_no_break_spaces_are_blanks():
    assert fzn_tree(text=CLEAN.replace(" ", "\xa0")).stdout == "x = 3;\n----------\n"
    assert fzn_tree(text=CLEAN.replace(":: ", "::\xa0")).stdout == "x = 3;\n----------\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"```\n{CLEAN}```\n", "Markdown fence"),
        ('// made by hand\n{"variables": {}}', "JSON has none"),
        (CLEAN.replace("var", "\x1b[32mvar\x1b[0m"), "colour codes"),
        ('{"variables": {"x": {}}, "constraints": [], "solve": {}}', '"type" is missing'),
        ("var 1..2: x = 'n/a'; solve satisfy;", ": 'n/a' is not declared"),
    ],
)
def test_a_pasted_or_hand_made_file_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text.encode(), "m.fzn")

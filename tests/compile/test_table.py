"""Posters are found by name, so mypy cannot see that each takes what its row's signature gives."""

import ast
import re

import pytest

from fzn_tree.compile.posters import ALIASES, DEFINITIONS
from fzn_tree.model.kinds.signatures import kinds_in
from tests.commands import ROOT

HANDLES = dict.fromkeys(["vint", "vbool", "vfloat"], "Handle")
TYPES = {**HANDLES, "lit": "Literal", "set": "Ranges", "fset": "Ranges", "vset": "Set"}
TABLES = [(ALIASES, False), (DEFINITIONS, False)] + [
    (vars(kind).get(name, ""), name == "relations")
    for kind in kinds_in()
    for name in ("signatures", "relations")
]
ROWS = [
    pytest.param(signature, module, poster, is_relation, id=f"{name}-{poster}")
    for rows, is_relation in TABLES
    for name, signature, module, poster in re.findall(r"(\w+)\((.*)\) (?:not )?(\w+)\.(\w+)", rows)
]


def type_of(word):
    return f"list[{type_of(word[1:-1])}]" if word[0] == "[" else TYPES.get(word, word)


def unpacked(annotation, aliases):
    """The types that an annotation such as `*Rooted` stands for."""
    if not isinstance(annotation, ast.Starred):
        return [ast.unparse(annotation).replace("Ranges | int", "Set")]
    parts = aliases[annotation.value.id].slice.elts
    return [kind for part in parts for kind in unpacked(part, aliases)]


def parameter_types(module, poster):
    nodes = list(ast.walk(ast.parse((ROOT / f"fzn_tree/compile/posters/{module}.py").read_text())))
    aliases = {ast.unparse(n.targets[0]): n.value for n in nodes if isinstance(n, ast.Assign)}
    functions = {n.name: n for n in nodes if isinstance(n, ast.FunctionDef)}
    if poster not in functions:  # a function makes it
        (made,) = [
            n for n in functions[aliases[poster].func.id].body if isinstance(n, ast.FunctionDef)
        ]
        functions[poster] = made
    given = functions[poster].args
    required = given.args[1 : len(given.args) - len(given.defaults)] + [given.vararg] * bool(
        given.vararg
    )
    return [kind for parameter in required for kind in unpacked(parameter.annotation, aliases)]


@pytest.mark.parametrize(("signature", "module", "poster", "is_relation"), ROWS)
def test_a_poster_takes_the_types_of_its_row(signature, module, poster, is_relation):
    expected = [*map(type_of, signature.split()), *["Literal"] * 2 * is_relation]
    for taken, given in zip(parameter_types(module, poster), expected, strict=True):
        assert taken == given or (taken, given) == ("float", "int")

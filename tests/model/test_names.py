"""Only a few files know the FlatZinc names of constraints. All others ask the kinds."""

import ast
import re

import pytest

from fzn_tree.model.kinds.restarts import RestartHook
from fzn_tree.model.kinds.signatures import base_names, names_of
from tests.commands import ROOT

PACKAGE = ROOT / "fzn_tree"
# The reader, the kinds, the posters and the evaluator.
MAY_MATCH = (
    *("flatzinc/scanner.py", "flatzinc/lexer.py", "flatzinc/json_form.py"),
    *("model/kinds/", "compile/posters/", "model/evaluation/"),
)
# Code that writes a model may name the constraints that it emits, though it may take no name apart.
MAY_EMIT = re.compile(r"api/\w+_models?\.py|minizinc/doctor\.py")

NAMES = {name + suffix for name in base_names() for suffix in ("", "_reif", "_imp")}
# A piece of a restart hook's name, such as "restart_", may as well be one of an annotation's.
TAKEN_APART = " ".join(name for name in NAMES if not name.startswith(tuple(names_of(RestartHook))))


def strings_in(source):
    """All but the docstrings, with the fixed parts of f-strings."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = [
        node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings
    ]
    return [node.value for node in constants if isinstance(node.value, str)]


def whole_names(source):
    return {word for text in strings_in(source) for word in re.findall(r"\w+", text)} & NAMES


def pieces_of_names(source):
    """Such as "_reif", "_lin_" and "int_"."""
    pieces = (text for text in strings_in(source) if re.fullmatch(r"_\w{2,}|\w{2,}_", text))
    return {piece for piece in pieces if piece in TAKEN_APART}


def test_no_other_file_matches_the_name_of_a_constraint():
    found, paths = {}, [str(path.relative_to(PACKAGE)) for path in PACKAGE.rglob("*.py")]
    assert all(any(path.startswith(prefix) for path in paths) for prefix in MAY_MATCH)
    for path in paths:
        if not path.startswith(MAY_MATCH):
            source = (PACKAGE / path).read_text()
            names = set() if MAY_EMIT.fullmatch(path) else whole_names(source)
            found[path] = names | pieces_of_names(source)
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source",
    [
        'name == "int_lin_le_reif"',
        'name in "set_card int_mod".split()',
        'name.endswith(("_reif", "_imp"))',
        '"_lin_" in name',
        'names = [f"fzntree_{kind}" for kind in kinds]',
    ],
)
def test_the_scan_sees_each_way_to_match_a_name(source):
    assert whole_names(source) | pieces_of_names(source)


def test_a_global_is_its_kind_its_poster_its_evaluation_and_its_library_files():
    paths = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pxd"), *(ROOT / "mznlib").rglob("*.mzn")]
    mentions = [path for path in paths if re.search("bin_packing|BinPacking", path.read_text())]
    folders = {str(path.parent.relative_to(ROOT)).removeprefix("fzn_tree/") for path in mentions}
    assert folders == {"model/kinds", "compile/posters", "model/evaluation", "mznlib"}

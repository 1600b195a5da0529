import ast
import importlib

import pytest

from tests.commands import ROOT
from tools.stubs.package import Package
from tools.stubs.writer import Stub

PACKAGE = Package(ROOT / "fzn_tree")
PXD = """
ctypedef int Lit  # a comment (with a bracket
ctypedef unsigned long Word

cdef class Bag:
    cdef readonly vector[Lit] lits
    cdef public Word first, last
    cdef readonly list names
    cdef int hidden
    cpdef bint has(self, Lit lit,
                   double weight=*) except -1
    cdef void grow(self, vector[Lit]* more)
"""
PY = """
from cython import cfunc
from cython.cimports.libcpp.vector import vector

class Bag:
    def __init__(self, lits: vector[Lit]) -> None:
        self.names: list[str] = []
    def has(self, lit, weight=1.0): pass
    def grow(self, more): pass

@cfunc
def helper() -> Word: pass
"""
STUB = """\
import demo.kinds
import typing
class Bag():
    @property
    def lits(self) -> list[demo.kinds.Literal]: ...
    first: int
    last: int
    @property
    def names(self) -> list[str]: ...
    def __init__(self, lits: typing.Iterable[demo.kinds.Literal]) -> None: ...
    def has(self, lit: demo.kinds.Literal, weight: float=...) -> bool: ...
"""


def test_a_stub_has_python_types_and_only_what_python_sees(tmp_path):
    folder = tmp_path / "demo"
    folder.mkdir()
    files = {"bag.pxd": PXD, "bag.py": PY, "kinds.py": 'Literal = NewType("Literal", int)'}
    for name, text in files.items():
        (folder / name).write_text(text)
    assert Stub(Package(folder), "demo.bag").text().partition("\n")[2] == STUB


def members(body):
    names = {node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    for node in body:
        targets = [node.target] if isinstance(node, ast.AnnAssign) else getattr(node, "targets", [])
        names |= {n.id for target in targets for n in ast.walk(target) if isinstance(n, ast.Name)}
    return public(names)


def public(names):
    return {name for name in names if not name.startswith("_")}


@pytest.mark.parametrize("name", PACKAGE.compiled)
def test_a_stub_names_what_the_built_module_has(name):
    module, stub = importlib.import_module(name), ast.parse(Stub(PACKAGE, name).text())
    guards = [node for node in PACKAGE.compiled[name].body if isinstance(node, ast.If)]
    aliases = members([own for guard in guards for own in guard.body])  # under TYPE_CHECKING
    assert members(stub.body) - aliases <= set(vars(module))
    for node in (node for node in stub.body if getattr(node, "name", "") not in aliases):
        if isinstance(node, ast.ClassDef) and not getattr(module, node.name).__dictoffset__:
            assert members(node.body) == public(vars(getattr(module, node.name))), node.name

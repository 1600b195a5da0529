"""Find the modules to compile, and the files that each is made from."""

import re
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import Cython
from Cython.Build.Dependencies import create_dependency_tree

COMPILED = re.compile(r"(?m)^from cython[ .]")
RECIPE = ("translation.py", "rewriting.py")  # what else decides a module's C++


@dataclass(frozen=True)
class Module:
    name: str
    path: Path
    cimports: frozenset[str]  # direct or not
    digest: str  # changes whenever the module's C++ may

    @property
    def symbol(self) -> str:
        return self.name.replace(".", "__")


def digest_of(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()[:16]


def find_modules(package: str) -> list[Module]:
    """Those that import from `cython`, in the order of their paths."""
    tree = create_dependency_tree(quiet=True)
    recipe = [Path(__file__).with_name(name).read_bytes() for name in RECIPE]
    tools = digest_of(Cython.__version__, recipe)
    modules = []
    for path in sorted(Path(package).rglob("*.py")):
        if COMPILED.search(path.read_text(encoding="utf-8")):
            name = ".".join(path.with_suffix("").parts)
            files = tree.all_dependencies(str(path))
            cimports = frozenset(map(tree.fully_qualified_name, files)) - {name}
            digest = digest_of(tools, name, sorted(Path(file).read_bytes() for file in files))
            modules.append(Module(name, path, cimports, digest))
    return modules

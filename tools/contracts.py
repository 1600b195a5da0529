"""Contracts for import-linter that also see cimports, which it takes for imports of `cython`."""

import graphlib
import re
from pathlib import Path

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, output
from importlinter.contracts.forbidden import ForbiddenContract
from importlinter.contracts.layers import LayersContract

CIMPORT = re.compile(r"from (?:cython\.cimports\.([\w.]+) import|([\w.]+) cimport)")


def add_cimports(graph: ImportGraph) -> None:
    """A module and its .pxd count as one."""
    for package in [module for module in graph.modules if "." not in module]:
        for path in [*Path(package).rglob("*.py"), *Path(package).rglob("*.pxd")]:
            importer = ".".join(path.with_suffix("").parts)
            for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
                found = CIMPORT.match(line)
                imported = (found[1] or found[2]) if found else ""
                if imported.startswith(f"{package}.") and imported != importer:
                    graph.add_import(
                        importer=importer, imported=imported, line_number=number, line_contents=line
                    )


class Layers(LayersContract):
    def check(self, graph: ImportGraph, verbose: bool, **more: object) -> ContractCheck:
        add_cimports(graph)
        return super().check(graph, verbose, **more)


class Forbidden(ForbiddenContract):
    def check(self, graph: ImportGraph, verbose: bool, **more: object) -> ContractCheck:
        add_cimports(graph)
        return super().check(graph, verbose, **more)


class Acyclic(Contract):
    """No module imports itself through others, even in a function or under TYPE_CHECKING."""

    def check(self, graph: ImportGraph, verbose: bool, **more: object) -> ContractCheck:
        add_cimports(graph)
        imports = {m: graph.find_modules_directly_imported_by(m) for m in sorted(graph.modules)}
        cycles = []
        while cycle := find_cycle(imports):
            cycles.append(cycle)
            imports[cycle[0]].remove(cycle[1])
        return ContractCheck(kept=not cycles, metadata={"cycles": cycles})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for cycle in check.metadata["cycles"]:
            output.print_error(" -> ".join(cycle))


def find_cycle(imports: dict[str, set[str]]) -> list[str]:
    """Modules that each import the next, the last being the first; or none."""
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []

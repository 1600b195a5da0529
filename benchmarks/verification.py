"""Have a second solver check a solution that MiniZinc printed with `--output-mode dzn`."""

import os
import re
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.processes import measure
from benchmarks.scoring import OBJECTIVE_DIFFERS, REJECTED, UNVERIFIED, VERIFIED, same_objective
from benchmarks.solvers import standard_folder

SECONDS = 30
OBJECTIVE = re.compile(r"(?m)^_objective = (.*);$")
# Graph globals as plain tests of fixed arguments; their decompositions would need a long search.
FIXED_GRAPHS = Path(__file__).resolve().with_name("fixed_graphs")


@cache
def fixed_graph_options() -> list[str]:
    """MiniZinc 2.6 takes a library's path from the standard one's folder."""
    return ["-G", os.path.relpath(FIXED_GRAPHS, standard_folder().resolve())]


def as_constraints(data: str) -> str:
    return "".join(
        f"constraint array1d({name}) = array1d({value});\n"
        if value.lstrip().startswith(("[", "array"))
        else f"constraint {name} = ({value});\n"
        for name, value in re.findall(r"(?ms)^(\w+) =(.*?);$", data)
    )


def solve_with(files: list[Path], name: str, text: str, checker: list[str], seconds: int) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, name)
        path.write_text(text)
        command = ["minizinc", *checker, "--output-mode", "dzn", "--output-objective"]
        # With this flag, a value for a variable that the model defines becomes an equation.
        command += ["--allow-multiple-assignments", "--time-limit", str(seconds * 1000)]
        return measure([*command, *map(str, files), str(path)], 2 * seconds).stdout


def judge(output: str, stated: float | None) -> str:
    if "----------" not in output:
        return REJECTED if "=====UNSATISFIABLE=====" in output else UNVERIFIED
    if stated is None or any(same_objective(stated, float(x)) for x in OBJECTIVE.findall(output)):
        return VERIFIED
    return OBJECTIVE_DIFFERS


def verify(files: list[Path], solution: str, checker: list[str], seconds: int = SECONDS) -> str:
    """The verdict on a solution and on the objective stated with it.

    Data is quick to check, but changes a model that asks `lb` or `is_fixed` of its variables. So a
    solution that does not pass as data is judged as constraints.
    """
    objective, data = OBJECTIVE.search(solution), OBJECTIVE.sub("", solution)
    stated = float(objective[1]) if objective else None

    def attempt(name: str, text: str, *options: str) -> str:
        return judge(solve_with(files, name, text, [*checker, *options], seconds), stated)

    as_data = attempt("solution.dzn", data, *fixed_graph_options())
    if as_data == UNVERIFIED:  # perhaps the data does not fix some graph
        as_data = attempt("solution.dzn", data)
    if as_data == VERIFIED:
        return VERIFIED
    verdict = attempt("solution.mzn", as_constraints(data))
    return as_data if verdict == UNVERIFIED else verdict

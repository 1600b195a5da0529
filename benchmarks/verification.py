"""Have a second solver check a solution that MiniZinc printed with `--output-mode dzn`."""

import re
import tempfile
from pathlib import Path

from benchmarks.processes import measure

SECONDS = 30
OBJECTIVE = re.compile(r"(?m)^_objective = .*;$")


def as_constraints(data: str) -> str:
    return "".join(
        f"constraint array1d({name}) = array1d({value});\n"
        if value.lstrip().startswith(("[", "array"))
        else f"constraint {name} = ({value});\n"
        for name, value in re.findall(r"(?ms)^(\w+) =(.*?);$", data)
    )


def solve_with(files: list[Path], name: str, text: str, checker: list[str]) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, name)
        path.write_text(text)
        command = ["minizinc", *checker, "--output-mode", "dzn", "--output-objective"]
        # With this flag, a value for a variable that the model defines becomes an equation.
        command += ["--allow-multiple-assignments", "--time-limit", str(SECONDS * 1000)]
        return measure([*command, *map(str, files), str(path)], 2 * SECONDS).stdout


def verify(files: list[Path], solution: str, checker: list[str]) -> str:
    """Data is quick to check, but changes a model that asks `lb` or `is_fixed` of its variables.

    So a solution that does not pass as data is judged as constraints.
    """
    objective, data = OBJECTIVE.search(solution), OBJECTIVE.sub("", solution)
    for name, text in (("solution.dzn", data), ("solution.mzn", as_constraints(data))):
        output = solve_with(files, name, text, checker)
        if "----------" in output and (not objective or objective[0] in output):
            return "verified"
    if "=====UNSATISFIABLE=====" in output:
        return "REJECTED"
    return "objective differs" if "----------" in output else "unverified"

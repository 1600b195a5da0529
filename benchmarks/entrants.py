"""Run one solver on one instance through `minizinc`, and read its answer."""

import json

from benchmarks.processes import measure
from benchmarks.scoring import Answer
from benchmarks.suites import Instance
from benchmarks.verification import OBJECTIVE

# Seconds after the time limit.
LATEST_ANSWER = 1
KILLING = 15  # until then MiniZinc is left to end its solver, which would outlive a kill
STATUSES = {"OPTIMAL_SOLUTION": "OPTIMAL", "UNSATISFIABLE": "UNSAT", "ERROR": "ERROR"}


def solve(instance: Instance, options: list[str], seconds: float) -> Answer:
    command = ["minizinc", *options, "-i", "-s", "--json-stream", "--output-mode", "dzn"]
    command += ["--output-objective", "--output-time", "--time-limit", str(round(seconds * 1000))]
    command += map(str, instance.files)
    run = measure(command, seconds + KILLING, deadline=seconds + LATEST_ANSWER)
    answer = read_answer(run.timely_stdout, min(run.seconds, seconds))
    if run.status != 0 and not run.killed:
        answer.status = "ERROR"
    return answer


def read_answer(stream: str, seconds: float) -> Answer:
    answer = Answer("UNKNOWN", seconds)
    for line in stream.splitlines():
        try:
            message = json.loads(line)
        except ValueError:
            continue
        if message["type"] == "solution":
            note_solution(answer, message["output"].get("dzn", ""), message["time"] / 1000)
        elif message["type"] == "statistics":
            answer.maximize |= message["statistics"].get("method") == "maximize"
            numbers = message["statistics"].items()
            answer.statistics |= {k: v for k, v in numbers if isinstance(v, int | float)}
        elif message["type"] == "status":
            answer.status = STATUSES.get(message["status"], answer.status)
    return answer


def note_solution(answer: Answer, solution: str, clock: float) -> None:
    """MiniZinc's `clock` starts before it flattens the model."""
    objective = OBJECTIVE.search(solution)
    answer.solution = solution
    answer.status = "FEASIBLE" if objective else "SOLVED"
    answer.objective = float(objective[1]) if objective else None
    seconds = max(0.0, clock - answer.statistics.get("flatTime", 0))
    if answer.first_solution is None:
        answer.first_solution = seconds
    if answer.objective is not None:
        answer.course.append([seconds, answer.objective])

"""Answers that must be wrong: by their verdict, by another answer, or by a published optimum."""

import itertools

from benchmarks.scoring import Answer, same_objective
from benchmarks.suites import Instance


def contradicts(claim: Answer, other: Answer) -> bool:
    """Whether the solution in `other` refutes the proof in `claim`."""
    if not other.has_solution:
        return False
    if claim.status == "OPTIMAL":
        return other.gain > claim.gain and not same_objective(other.gain, claim.gain)
    return claim.status == "UNSAT"


def describe(name: str, answer: Answer) -> str:
    objective = "" if answer.objective is None else f" {answer.objective:.12g}"
    return f"{name} ({answer.status}{objective})"


def faults(instance: Instance, answers: dict[str, Answer]) -> list[str]:
    found = [f"{describe(name, a)}: {a.verdict}" for name, a in answers.items() if a.is_false]
    found += [f"{name}: crashed" for name, a in answers.items() if a.status == "ERROR"]
    known = {name: answer for name, answer in answers.items() if not answer.is_false}
    if instance.optimum is not None:
        maximize = any(answer.maximize for answer in answers.values())
        known["the published optimum"] = Answer("OPTIMAL", 0, instance.optimum, maximize)
    elif instance.value is not None:
        # Rounding may move a best known value either way, but a solution does exist.
        unsatisfiable = [name for name, answer in known.items() if answer.status == "UNSAT"]
        found += [f"{name} (UNSAT) is contradicted by the best known" for name in unsatisfiable]
    for claim, other in itertools.permutations(known.items(), 2):
        if contradicts(claim[1], other[1]):
            found.append(f"{describe(*claim)} is contradicted by {describe(*other)}")
    return [f"{instance.name}: {fault}" for fault in found]

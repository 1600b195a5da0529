"""Find the faults among outcomes. Each has a checked witness, so running out of time is none."""

import itertools
import math

from tests.differential.solver import number


def witnesses(model, outcomes):
    """{solution: who found it}, of the true solutions, and a fault for each crash or false one."""
    found, faults = {}, []
    for outcome in outcomes:
        faults += [f"{outcome.source}: {outcome.error}"] * bool(outcome.error)
        for solution in outcome.solutions:
            if solution in found:
                continue
            if violation := model.violation(solution):
                faults.append(f"{outcome.source}: the solution {solution} breaks {violation}")
                break
            found[solution] = outcome.source
    return found, faults


def claimed_bound(model, outcome):
    """No solution is said to cost less than this."""
    bound = -math.inf
    if "objectiveBound" in outcome.statistics:
        bound = model.sign * number(outcome.statistics["objectiveBound"])
    if outcome.is_closed:
        bound = max(bound, min(map(model.cost, outcome.solutions), default=math.inf))
    return bound


def optimisation_faults(model, outcomes, known):
    best = min(known, key=model.cost, default=None)
    for outcome in outcomes:
        costs = [model.cost(solution) for solution in outcome.solutions]
        if any(later >= earlier for earlier, later in itertools.pairwise(costs)):
            yield f"{outcome.source}: the costs {costs} do not improve"
        bound = claimed_bound(model, outcome)
        if best and model.cost(best) + model.precision < bound:
            yield (
                f"{outcome.source}: claims that no solution costs under {bound}, but "
                f"{known[best]} has one that costs {model.cost(best)}: {best}"
            )


def enumeration_faults(outcome, known):
    listed = set(outcome.solutions)
    if len(listed) < len(outcome.solutions):
        yield f"{outcome.source}: repeats a solution"
    if outcome.is_closed and (missed := known.keys() - listed):
        solution = min(missed)
        yield f"{outcome.source}: claims to list all, but {known[solution]} also has {solution}"


def projection_faults(outcome, shown, known, is_all_known):
    """`outcome` lists only the values of the variables in `shown`."""
    projected = {tuple(s[x.index] for x in shown): source for s, source in known.items()}
    yield from [f"{outcome.source}: {outcome.error}"] * bool(outcome.error)
    yield from enumeration_faults(outcome, projected)
    if is_all_known and (extra := set(outcome.solutions) - projected.keys()):
        yield f"{outcome.source}: no solution of the complete list extends {min(extra)}"

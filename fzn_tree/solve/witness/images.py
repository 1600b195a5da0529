"""What becomes of a solution in each step that changes the model or may drop solutions.

Such a step must keep an *image* of the solution: one that is as good. Each function here finds it,
or raises WitnessError if there is none.
"""

from __future__ import annotations

from bisect import bisect_left
from contextlib import suppress
from itertools import islice

from fzn_tree.errors import WitnessError
from fzn_tree.model.kinds.signatures import GLOBAL
from fzn_tree.model.values import Reference
from fzn_tree.presolve.symmetry.breaking import LONGEST_COMPARISON
from fzn_tree.solve.witness.completion import OutOfWork, complete, solution_of, values_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.solution import Solution
    from fzn_tree.presolve.parts import Parts
    from fzn_tree.presolve.steiner.rewriting import Reduced
    from fzn_tree.presolve.symmetry.breaking import Point, SymmetryBreaking
    from fzn_tree.presolve.symmetry.detection import Symmetry
    from fzn_tree.solve.problem import Problem
    from fzn_tree.solve.witness.reading import Values
    from fzn_tree.structure.by_hand.restatement import Restatement

IMAGE_WORK = 50_000_000  # for each search
MOST_COMPARISONS = 1_000_000  # with a symmetric solution


def exclusion(step: str, detail: str) -> WitnessError:
    return WitnessError(f"internal error: {step} excludes the witness: {detail}")


def goal_of(model: FlatModel, solution: Solution) -> int | None:
    goal = model.objective
    return solution.values[goal.number] if isinstance(goal, Reference) else None


def compiled_image(problem: Problem, solution: Solution) -> Solution:
    """In the model that the engine holds. Raises OutOfWork if it takes too long to find."""
    if problem.restatement:
        solution = restated_image(problem.restatement, problem.original, solution)
    if problem.reduced:
        solution = reduced_image(problem.reduced, problem.original, solution)
    if problem.parts:
        solution = ordered_image(problem.parts, problem.builder.model, solution)
    return solution


def restated_image(restatement: Restatement, original: FlatModel, solution: Solution) -> Solution:
    """Recognition only adds what is implied, so the solution itself must extend."""
    model, values = restatement.model, values_of(solution)
    if image := complete(model, values, work=IMAGE_WORK):
        return image
    added = list(range(original.constraint_count(), model.constraint_count()))
    added.sort(key=lambda number: model.constraint(number)[0].startswith(GLOBAL))

    def is_refuted(last: int) -> bool:
        shorter = model.copy()
        shorter.remove_constraints(added[last + 1 :])
        return complete(shorter, values) is None

    culprit = added[bisect_left(range(len(added) - 1), True, key=is_refuted)]
    step = f"recognition ({'; '.join(restatement.reports)})"
    raise exclusion(step, f"it adds a constraint {model.constraint(culprit)[0]} that fails")


def reduced_image(reduced: Reduced, original: FlatModel, solution: Solution) -> Solution:
    """The same tree if the reduced graph still has it, or else any that is as good."""
    kept: Values = {}
    for variable, value in values_of(solution).items():
        image = reduced.images.get(variable)
        if isinstance(image, Reference):
            kept[image.number] = kept.get(image.number) or value
    goal = goal_of(original, solution)
    with suppress(OutOfWork):
        if found := complete(reduced.model, kept, goal, IMAGE_WORK):
            return found
    if found := complete(reduced.model, {}, goal, IMAGE_WORK):
        return found
    raise exclusion("the reduction of a tree's graph", "no solution is left that is as good")


def ordered_image(parts: Parts, ordered: FlatModel, solution: Solution) -> Solution:
    """The parts are renamed, and whatever else depends on their names is found again."""
    values = solution.values
    named = {variable for row in parts.rows for variable in row}
    renamed = parts.arrange([(variable, values[variable]) for variable in {*named, *parts.labels}])
    if found := complete(ordered, dict(renamed), goal_of(ordered, solution), IMAGE_WORK):
        return found
    raise exclusion(
        "the order of interchangeable parts", "with its parts renamed, it is no solution"
    )


def dominant_image(problem: Problem, solution: Solution, ends: dict[int, int]) -> Solution:
    """With each dominated variable at its best end."""
    values: Values = {**values_of(solution), **ends}
    return vetted(problem, solution, values, "the fixing of dominated variables")


def least_image(
    problem: Problem, breaking: SymmetryBreaking, solution: Solution
) -> Solution | None:
    """One that no generator takes to an earlier one, unless that takes too many comparisons."""
    graph, values = breaking.graph, values_of(solution)
    labels = {v: graph.family(v) for v in values if graph.is_label(v)}
    comparisons = [list(islice(breaking.pairs(s), LONGEST_COMPARISON)) for s in breaking.symmetries]

    def rank(point: Point) -> int:
        variable, value = point[0], values[point[0]]
        assert isinstance(value, int)
        if point[1] is not None:
            return -(value == point[1])
        return -value if graph.model.is_binary(variable) else value

    in_order = 0  # how many generators in a row have found no earlier solution
    for turn in range(MOST_COMPARISONS):
        place = turn % len(comparisons)
        steps = (rank(image) - rank(point) for point, image in comparisons[place])
        in_order += 1
        if next(filter(None, steps), 0) < 0:
            values.update(moved_values(breaking.symmetries[place], labels, values))
            in_order = 0
        if in_order == len(comparisons):
            return vetted(problem, solution, values, "a symmetry")
    return None


def moved_values(symmetry: Symmetry, families: dict[int, int], values: Values) -> Values:
    moved = {variable: values[source] for variable, source in symmetry.variables.items()}
    earlier = {(family, new): old for (family, old), new in symmetry.values.items()}
    for label, family in families.items() if earlier else ():
        value = moved.get(label, values[label])
        assert isinstance(value, int)
        moved[label] = earlier.get((family, value), value)
    return moved


def vetted(problem: Problem, solution: Solution, values: Values, step: str) -> Solution:
    """The step has moved only representatives, and their aliases follow."""
    representative = problem.context.canonical().representative
    image = solution_of({variable: values[representative(variable)] for variable in values})
    if fault := problem.plan.violation(image):
        raise exclusion(step, f"in its image, {fault}")
    if problem.objective and problem.objective.cost_of(image) > problem.objective.cost_of(solution):
        raise exclusion(step, "its image has a worse objective")
    return image

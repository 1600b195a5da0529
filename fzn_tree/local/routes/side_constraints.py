"""The rows and costs that a plan does not account for, on the general evaluator."""

from cython import cast, double
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.local.routes.plan import Plan
from cython.cimports.fzn_tree.numeric import i32

from fzn_tree.local.builder import EvaluatorBuilder
from fzn_tree.local.routes.problem import RoutingProblem

BROKEN_SHARE = 0.3  # of the time


class SideConstraints:
    def __init__(self, problem: RoutingProblem, temperature: double) -> None:
        builder, graph = EvaluatorBuilder(problem.rest), problem.graph
        self.evaluator, self.weights = builder.evaluator, builder.weights
        self.has_costs = problem.has_other_costs()
        self.slots = problem.arcs.copy()
        self.voids = [builder.voids.get(number, NOTHING) for number in [*graph.successors, None]]
        for node, number in enumerate(graph.successors):
            if number is not None:
                values = problem.rest.inputs[number].values
                slots = builder.slots_of(problem.rest.inputs[number], values)
                self.slots.add(node, True, dict(zip(values, slots, strict=True)), graph.first, 1)
        self.evaluator.refresh()
        self.weights.broken_share = BROKEN_SHARE
        self.weights.reset(temperature)

    def rise(self, plan: Plan) -> double:
        """In the cost and the penalty, for the changes to a plan. Commit or roll back after it."""
        evaluator, work = self.evaluator, self.evaluator.work
        for van in range(plan.count):
            if plan.is_touched[van] or not self.is_current:
                for place in range(plan.length(van) + 1):
                    self.claim(plan.routes[van].nodes[place], plan.routes[van].nodes[place + 1])
                plan.work += plan.length(van) // 2
        for stop in plan.absent:
            self.claim(stop, stop)
        evaluator.settle()
        plan.work += 2 + evaluator.work - work
        now, before = evaluator.now, evaluator.before
        return (now.cost + now.penalty - before.cost - before.penalty) * self.is_current

    def claim(self, tail: i32, head: i32) -> i32:
        void: i32 = self.voids[tail]
        slot = self.slots.at(tail, head)
        if void != NOTHING:
            self.evaluator.claim(cast(i32, slot) if slot < self.slots.missing else void)
        return 0

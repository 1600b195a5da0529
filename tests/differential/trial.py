"""Solve one generated model in several ways, then list the solutions near its optimum."""

import dataclasses
from collections import Counter
from random import Random

from tests.commands import SOLVER
from tests.differential import claims
from tests.differential.families import generate
from tests.differential.solver import Outcome, solve

STRESS = {"FZN_TREE_STRESS": "1"}
# Every model is solved with the first two, and with one of the others.
FLAGS = ["-f"], ["-f", "-p", "2"]
OTHER_FLAGS = (
    [],
    ["-p", "2"],
    ["-f", "-p", "3"],
    ["--no-learning"],
    ["-f", "--no-cost-bounds"],
    ["--restart", "luby", "--restart-scale", "5"],
    ["-f", "--tree-filter", "dominators", "--graph-storage", "matrix"],
)
MOST_SOLUTIONS = 60


class Trial:
    """`faults` lists what went wrong, and `counts` adds up the solver's statistics."""

    def __init__(self, family, seed, seconds, oracle=None, program=SOLVER):
        self.name = f"{family}-{seed}"
        self.random = Random(self.name)
        self.seconds, self.oracle, self.program = seconds, oracle, program
        self.faults, self.counts = [], Counter()
        self.model = generate(family, seed)  # the one being solved, and then the one at fault
        self.shown = self.model.variables
        known = self.optimise()
        if known and not self.faults:
            self.enumerate(known)

    def solve(self, flags, environment):
        flags = [*flags, "-r", str(self.random.randrange(1000))]
        outcome = solve(self.program, self.model, flags, self.seconds, self.shown, environment)
        self.counts.update({k: int(v) for k, v in outcome.statistics.items() if v.isdigit()})
        self.counts.update(runs=1, closedRuns=outcome.is_closed)
        return outcome

    def witnesses(self, outcomes):
        known, faults = claims.witnesses(self.model, outcomes)
        self.faults += faults
        return known

    def optimise(self):
        model = self.model
        outcomes = [self.solve(["-i", *flags], STRESS) for flags in FLAGS]
        other = self.random.choice(OTHER_FLAGS)
        outcomes.append(self.solve(["-i", *other], self.random.choice((STRESS, {}))))
        if self.oracle:
            outcomes.append(self.oracle.solve(model, self.seconds))
            self.counts.update(oracleRuns=1, closedOracleRuns=outcomes[-1].is_closed)
        if model.violation(model.planted) is None:
            outcomes.append(Outcome("the planted solution", [model.planted]))
        known = self.witnesses(outcomes)
        self.faults += claims.optimisation_faults(model, outcomes, known)
        return known

    def enumerate(self, known):
        """As a satisfaction problem: in full, and then projected on a few decisions."""
        old = self.model
        limit = min(map(old.cost, known)) + self.random.choice((0, 1, 3))
        near = ("int_lin_le", [[old.sign], [old.objective], limit], None)
        self.model = dataclasses.replace(old, constraints=[*old.constraints, near], objective=None)
        listing = ["-a", "-n", str(MOST_SOLUTIONS)]
        whole = self.solve([*listing, *self.random.choice(([], ["-f"], ["-p", "2"]))], STRESS)
        outcomes = [whole]
        if self.oracle and whole.is_closed:
            outcomes.append(self.oracle.solve(self.model, self.seconds, whole.solutions))
        known = {s: by for s, by in known.items() if old.cost(s) <= limit} | self.witnesses(
            outcomes
        )
        self.faults += claims.enumeration_faults(whole, known)
        self.counts.update(completeLists=whole.is_closed)
        if not self.faults:
            self.shown = sorted(self.random.sample(old.decisions, 4), key=lambda x: x.index)
            part = self.solve([*listing, "-f", "-p", self.random.choice("13")], STRESS)
            self.faults += claims.projection_faults(part, self.shown, known, whole.is_closed)

    def keep(self, folder):
        """Write the model at fault, and return a report that names the file."""
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / f"{self.name}.fzn"
        path.write_text(self.model.flatzinc(self.shown))
        return "\n".join(f"{path}: {fault}" for fault in self.faults)

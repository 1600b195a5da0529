"""Solve one generated model in several ways, then list the solutions near its optimum."""

import dataclasses
from collections import Counter
from random import Random

from tests.commands import SOLVER
from tests.differential import claims
from tests.differential.families import generate
from tests.differential.solver import Outcome, solve
from tests.differential.twins import TWINS

STRESS = {"FZN_TREE_STRESS": "1"}
# Every model is solved with `-f -p 2`, with `-f`, and with one of these.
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
MOST_IMAGES = 12  # of the best solutions, that a twin is given


class Trial:
    """`faults` lists what went wrong, and `counts` adds up the solver's statistics.

    `known` has the checked solutions of `original`, each with who found it.
    """

    def __init__(self, name, model, given, seconds, oracle, program, is_discrete=True):
        """`given` is an outcome with solutions that are known beforehand."""
        self.name = name
        self.random = Random(name)
        self.seconds, self.oracle, self.program = seconds, oracle, program
        self.faults, self.counts = [], Counter()
        self.original = model
        self.model = model  # the one being solved, and then the one at fault
        self.shown = model.variables
        self.known = {}
        self.witness = None
        self.optimise(given)
        if self.known and is_discrete and not self.faults:
            self.enumerate()

    @classmethod
    def of(cls, family, seed, seconds, oracle=None, program=SOLVER):
        model = generate(family, seed)
        planted = [model.planted] * (model.violation(model.planted) is None)
        given = Outcome("the planted solution", planted)
        return cls(f"{family}-{seed}", model, given, seconds, oracle, program)

    def twin(self, kind):
        """The trial of a twin, with the images of the best solutions in place of an oracle."""
        twin = TWINS[kind](self.original, self.name)
        best = sorted(self.known, key=self.original.cost)[:MOST_IMAGES]
        given = Outcome("the twin of a solution", list(map(twin.image, best)))
        name = f"{self.name}-{kind}"
        return Trial(name, twin.model, given, self.seconds, None, self.program, twin.is_discrete)

    def solve(self, flags, environment, witness_chance=0):
        """With a witness, a run fails at the first step that excludes it, proof or no proof."""
        flags = [*flags, "-r", str(self.random.randrange(1000))]
        witness = self.witness if self.random.random() < witness_chance else None
        run = self.program, self.model, flags, self.seconds, self.shown, environment, witness
        outcome = solve(*run)
        self.counts.update({k: int(v) for k, v in outcome.statistics.items() if v.isdigit()})
        self.counts.update(runs=1, closedRuns=outcome.is_closed)
        return outcome

    def check(self, outcomes):
        known, faults = claims.witnesses(self.model, outcomes)
        self.faults += faults
        self.known = known | self.known

    def choose_witness(self):
        if not self.faults:
            self.witness = min(self.known, key=self.original.cost, default=None)

    def optimise(self, given):
        model = self.model
        outcomes = [self.solve(["-i", "-f", "-p", "2"], STRESS)]
        if self.oracle:
            outcomes.append(self.oracle.solve(model, self.seconds))
            self.counts.update(oracleRuns=1, closedOracleRuns=outcomes[-1].is_closed)
        self.check([given, *outcomes])
        self.choose_witness()
        other = ["-i", *self.random.choice(OTHER_FLAGS)], self.random.choice((STRESS, {}))
        later = [self.solve(["-i", "-f"], STRESS, 0.75), self.solve(*other, 0.5)]
        self.check(later)
        self.faults += claims.optimisation_faults(model, outcomes + later, self.known)

    def enumerate(self):
        """As a satisfaction problem: in full, and then projected on a few decisions."""
        old = self.model
        limit = min(map(old.cost, self.known)) + old.step * self.random.choice((0, 1, 3))
        limit += old.precision
        ends = [old.objective, old.sign * limit][:: old.sign]
        near = (f"{old.objective.kind}_le", ends, None)
        self.model = dataclasses.replace(old, constraints=[*old.constraints, near], objective=None)
        self.choose_witness()
        listing = ["-a", "-n", str(MOST_SOLUTIONS)]
        whole = self.solve([*listing, *self.random.choice(([], ["-f"], ["-p", "2"]))], STRESS, 0.5)
        outcomes = [whole]
        if self.oracle and whole.is_closed:
            outcomes.append(self.oracle.solve(self.model, self.seconds, whole.solutions))
        self.check(outcomes)
        known = {s: by for s, by in self.known.items() if old.cost(s) <= limit}
        self.faults += claims.enumeration_faults(whole, known)
        self.counts.update(completeLists=whole.is_closed)
        if not self.faults:
            self.shown = sorted(self.random.sample(old.decisions, 4), key=lambda x: x.index)
            part = self.solve([*listing, "-f", "-p", self.random.choice("13")], STRESS)
            self.faults += claims.projection_faults(part, self.shown, known, whole.is_closed)

    def keep(self, folder):
        """Write the model at fault with its witness, and return a report that names the file."""
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / f"{self.name}.fzn"
        path.write_text(self.model.flatzinc(self.shown))
        if self.witness:
            path.with_suffix(".witness").write_text(self.model.assignments(self.witness))
        return "\n".join(f"{path}: {fault}" for fault in self.faults)

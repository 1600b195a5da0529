"""The weights of the rows, which keep the search near the edge of the feasible ground.

Rows of one kind form a *group* with one level. It rises while the group is broken and sinks while
it holds, so that it is broken a set share of the time. A row that stays broken also gains a *bias*
of its own, which fades, and which pushes the search out of a corner.
"""

from cython import bint, cast, declare, double, void
from cython.cimports.fzn_tree.local.evaluator import IncrementalEvaluator
from cython.cimports.fzn_tree.numeric import i32

RATE = declare(double, 0.03)  # at which a level follows
URGENCY = declare(double, 4)
BUMP = declare(double, 0.05)  # of the bias of a broken row
FADE = declare(double, 0.99)
# A level stays within these multiples of the temperature.
LIGHTEST = declare(double, 0.05)
HEAVIEST = declare(double, 1e5)


class Weights:
    def __init__(self, evaluator: IncrementalEvaluator) -> None:
        self.evaluator = evaluator

    def add_row(self, group: i32, unit: double) -> None:
        """In the order of the evaluator's rows."""
        if group >= cast(i32, self.groups.size()):
            self.groups.resize(group + 1)
            self.levels.resize(group + 1, 1 if self.levels.empty() else self.levels[0])
        self.groups[group].push_back(self.units.size())
        self.group_of.push_back(group)
        self.units.push_back(unit)
        self.bias.push_back(0)

    def reset(self, level: double) -> None:
        self.levels.assign(self.levels.size(), level)
        for row in range(self.units.size()):
            self.bias[row] = 0
            self.evaluator.rows[row].weight = level / self.units[row]
        self.evaluator.reweigh()

    def adapt(self, temperature: double, is_urgent: bint) -> void:
        """While it `is_urgent` to break no row, the levels rise faster and never sink."""
        evaluator = self.evaluator
        self.is_broken.assign(self.groups.size(), False)
        for row in evaluator.broken_rows:
            self.is_broken[self.group_of[row]] = True
            self.bias[row] += BUMP
        for group in range(self.groups.size()):
            step = RATE * (self.is_broken[group] - self.broken_share)
            if is_urgent:
                step = URGENCY * max(step, 0.0)
            level = self.levels[group] * (1 + step)
            level = min(max(level, LIGHTEST * temperature), HEAVIEST * temperature)
            self.levels[group] = level
            for row in self.groups[group]:
                self.bias[row] = self.bias[row] * FADE if self.bias[row] > 1e-3 else 0
                evaluator.rows[row].weight = level * (1 + self.bias[row]) / self.units[row]
        evaluator.reweigh()

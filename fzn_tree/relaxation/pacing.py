"""Pacing: run an expensive propagator at every node only while that pays.

A run costs a credit. One that leads to a conflict, or that its owner calls a success, earns
several. Without credit the runs are spaced out by work, ever further, down to a small share of it.
"""

from cython import bint, declare, void
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import NONE
from cython.cimports.fzn_tree.numeric import i64

REWARD = declare(i64, 16)
MOST_CREDIT = declare(i64, 128)
FIRST_CREDIT = declare(i64, 32)
MOST_BACKOFF = declare(i64, 16)


class Pacing:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.credit = FIRST_CREDIT
        self.node = NONE

    def is_due(self) -> bint:
        """What the root infers holds for good, so a run there is always due."""
        engine = self.engine
        if engine.counters.nodes == self.node and engine.counters.failures > self.failures:
            self.node = NONE
            self.reward()
        return self.credit > 0 or engine.work >= self.due or engine.store.level == 0

    def begin(self) -> void:
        self.started = self.engine.work

    def end(self, has_inferred: bint) -> void:
        """After the run's work has been counted. A conflict is an inference too."""
        engine = self.engine
        if self.credit:
            self.credit -= 1
        else:
            self.backoff = min(self.backoff + 1, MOST_BACKOFF)
        self.due = engine.work + self.backoff * (engine.work - self.started)
        if has_inferred:
            self.node, self.failures = engine.counters.nodes, engine.counters.failures

    def reward(self) -> void:
        self.credit = min(self.credit + REWARD, MOST_CREDIT)
        self.backoff //= 2

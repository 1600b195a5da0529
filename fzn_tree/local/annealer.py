"""Simulated annealing, with a temperature that follows a falling rate of uphill moves.

Steering by that rate needs no knowledge of the model's units. Each step first draws the rise in
energy that it will accept, so most moves are refused on their price alone, and only the rest pay
for the evaluator. Effort is counted in work, not time, so a run with one seed is repeatable.
"""

from cython import address, bint, cast, cclass, cfunc, declare, double, final, void
from cython.cimports.fzn_tree.local.evaluator import IncrementalEvaluator
from cython.cimports.fzn_tree.local.moves import Moves
from cython.cimports.fzn_tree.local.rng import Rng, below, seeded
from cython.cimports.fzn_tree.local.weights import Weights
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libc.math import INFINITY, fabs, log, pow
from cython.cimports.libcpp.vector import vector

RISES = declare(i32, 2048)  # quantiles of the exponential distribution
ADJUSTMENTS = declare(i64, 400)  # of the temperature in a round, at the least
SHORTEST_WINDOW = declare(i64, 100)  # steps between two of them
LONGEST_WINDOW = declare(i64, 3000)
STEERING = declare(double, 0.04)  # the most that one changes the temperature by
QUENCH = declare(double, 0.92)  # from this share of a round on, the temperature plunges
DEEPEST_CHILL = declare(double, 8)
TRIAL_ODDS = declare(i32, 64)  # one move in so many may show that prices miss a gain
SURPRISE_FADE = declare(double, 0.99)


@final
@cclass
class Annealer:
    evaluator: IncrementalEvaluator
    weights: Weights
    families: list
    turns: vector[i32]  # a family for each decision, so that each gets its share of the moves
    rng: Rng
    rises: vector[double]
    pull: double
    temperature = declare(double, visibility="public")
    best = declare(double, visibility="public")  # the evaluator remembers its inputs
    cooled = declare(double, visibility="readonly")  # the best of the round's second half
    work = declare(i64, visibility="readonly")
    steps = declare(i64, visibility="readonly")
    is_steered = declare(bint, visibility="public")
    surprise: double  # the most that a move has lately gained beyond its price
    uphill: i64
    start: i64  # of the round, in work
    length: i64
    first_rate: double
    last_rate: double

    def __init__(self, evaluator: IncrementalEvaluator, weights: Weights, seed: u64) -> None:
        self.evaluator = evaluator
        self.weights = weights
        self.rng = seeded(seed)
        self.temperature = 1
        self.best = INFINITY
        for index in range(RISES):
            self.rises.push_back(-log((index + 0.5) / RISES))

    def begin(
        self,
        families: list[Moves],
        pull: double,
        length: i64,
        first_rate: double,
        last_rate: double,
    ) -> None:
        """Start a round of `length` work, in which the rate falls from the first to the last."""
        self.families = families
        self.turns.clear()
        for index, moves in enumerate(families):
            self.turns.resize(self.turns.size() + max(cast(Moves, moves).size, 1), index)
        self.pull = pull
        self.start, self.length = self.work, length
        self.first_rate, self.last_rate = first_rate, last_rate
        self.note_best()

    def run(self, work: i64) -> bool:
        """Spend about this much. Returns whether the round is over."""
        limit = min(self.work + work, self.start + self.length)
        while self.work < limit:
            progress = cast(double, self.work - self.start) / self.length
            self.cooled = INFINITY if progress < 0.5 else self.cooled
            rate = self.first_rate * pow(self.last_rate / self.first_rate, progress)
            effort = cast(double, self.work + 1) / (self.steps + 1)
            window = cast(i64, self.length / (ADJUSTMENTS * effort))
            chill = max(1.0, (progress - QUENCH) / (1 - QUENCH) * DEEPEST_CHILL)
            self.run_window(min(max(window, SHORTEST_WINDOW), LONGEST_WINDOW), rate, chill)
        return self.work >= self.start + self.length

    @cfunc
    def run_window(self, steps: i64, rate: double, chill: double) -> void:
        """The moves feel the temperature divided by `chill`."""
        before = self.evaluator.work
        self.uphill = 0
        moves: Moves = self.families[0]
        for _ in range(steps):
            if len(self.families) > 1:
                moves = self.families[self.turns[below(address(self.rng), self.turns.size())]]
            self.step(moves, self.temperature / chill)
        self.steps += steps
        self.work += 2 * steps + self.evaluator.work - before + self.evaluator.rows.size() // 16
        for moves in self.families:
            self.work += moves.work
            moves.work = 0
        expected = rate * steps
        error = (expected - self.uphill) / max(expected, 1.0)
        if self.is_steered and chill == 1:
            self.temperature *= 1 + STEERING * max(error, -2.0)
        self.temperature = min(max(self.temperature, 1e-12), 1e18)
        self.surprise *= SURPRISE_FADE
        self.weights.adapt(self.temperature, self.best == INFINITY)

    @cfunc
    def step(self, moves: Moves, temperature: double) -> bint:
        evaluator = self.evaluator
        draw = below(address(self.rng), RISES)
        accepted = temperature * self.rises[draw]
        allowance = accepted + self.surprise + evaluator.now.penalty - moves.priced_penalty()
        if draw % TRIAL_ODDS == 0 and evaluator.now.indirect != 0:
            allowance += fabs(evaluator.now.indirect)
        if not moves.propose(allowance) <= allowance:
            moves.discard()
            return False
        moves.stage()
        evaluator.settle()
        cost = evaluator.now.cost - evaluator.before.cost
        hint = evaluator.now.hint - evaluator.before.hint
        rise = cost + evaluator.now.penalty - evaluator.before.penalty
        rise += self.pull * (evaluator.now.guide - evaluator.before.guide)
        is_costless: bint = (
            fabs(cost) + self.pull * fabs(evaluator.now.guide - evaluator.before.guide) < 1e-9
        )
        if rise > accepted or not moves.confirm():
            evaluator.rollback()
            moves.discard()
            return False
        self.surprise = max(
            self.surprise, hint - (evaluator.now.indirect - evaluator.before.indirect)
        )
        self.uphill += rise > 1e-9 * self.temperature and not is_costless
        evaluator.commit()
        self.note_best()
        return True

    @cfunc
    def note_best(self) -> i32:
        cost = self.evaluator.now.cost
        if self.evaluator.now.broken:
            return 0
        self.cooled = min(self.cooled, cost)
        if cost + 1e-9 * (1 + fabs(cost)) < self.best:
            self.best = cost
            self.evaluator.remember()
        return 0

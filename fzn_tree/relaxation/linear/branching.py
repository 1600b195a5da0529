"""Decisions from the relaxation's solution: by pseudo-costs, for a dive, or to finish it off.

A column with little history is first tried both ways for a few iterations (reliability branching;
Achterberg, Koch and Martin, 2005), as long as that stays within a share of all the work.
"""

from cython import address, bint, declare, double, void
from cython.cimports.fzn_tree.engine.store import NONE
from cython.cimports.fzn_tree.numeric import i32, i64, random_below, u64
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libc.math import floor, llround
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

FRACTIONAL = declare(double, 1e-5)
RELIABLE = declare(double, 2)  # observations in each direction
MOST_PROBES = declare(i32, 10)  # columns at one node
LOOKAHEAD = declare(i32, 4)  # probes in a row that may fail to find a better column
PROBE_ITERATIONS = declare(i64, 40)
PROBING_SHARE = declare(double, 0.5)
LEAST_RISE = declare(double, 1e-4)  # as a share of the usual one, so that a product tells


class Branching:
    def __init__(self, work: WorkingSet, seed: u64) -> None:
        self.work = work
        self.programme = work.programme
        self.seed = seed
        self.histories.resize(2 * self.programme.columns.size())
        self.last_move = NONE

    def list_fractional(self) -> bint:
        """Those of the highest rank. Returns whether there is any."""
        p = self.programme
        rank: i32 = 0
        self.candidates.clear()
        for number in self.work.columns:
            column = address(p.columns[number])
            value = p.values[number]
            is_open: bint = column.low < value < column.high and not column.is_frozen
            if is_open and FRACTIONAL < value - floor(value) < 1 - FRACTIONAL:
                if column.rank > rank:
                    rank = column.rank
                    self.candidates.clear()
                if column.rank == rank:
                    self.candidates.push_back(pair[double, i32](0, number))
        return not self.candidates.empty()

    def expected(self, column: i32, is_upward: bint) -> double:
        history, overall = self.histories[2 * column + is_upward], self.overall[is_upward]
        usual = (overall.total + 1e-9) / (overall.count + 1e-9)
        rate = history.total / history.count if history.count else usual
        value = self.programme.values[column]
        distance = floor(value) + 1 - value if is_upward else value - floor(value)
        return max(rate * distance, LEAST_RISE * usual)

    def record(self, move: i32, distance: double, rise: double) -> void:
        rate = max(rise, 0.0) / max(distance, 0.01)
        self.histories[move].total += rate
        self.histories[move].count += 1
        self.overall[move & 1].total += rate
        self.overall[move & 1].count += 1

    def learn(self, objective: double) -> void:
        """The first solve after a decision has ended at this objective."""
        if self.last_move != NONE:
            self.record(self.last_move, self.last_distance, objective - self.last_objective)
        self.last_move = NONE

    def move(self, column: i32, is_upward: bint) -> void:
        p = self.programme
        below = floor(p.values[column])
        if is_upward:
            self.decision = p.at_least(column, llround(below) + 1)
        else:
            self.decision = p.at_most(column, llround(below))
        self.last_move = 2 * column + is_upward
        self.last_distance = below + 1 - p.values[column] if is_upward else p.values[column] - below
        self.last_objective = self.work.objective

    def choose_by_history(self, cutoff: double) -> void:
        """A side that a probe has cut off goes first, since its refutation is learnt at once."""
        p, work = self.programme, self.work
        for index in range(self.candidates.size()):
            number = self.candidates[index].second
            self.candidates[index].first = -self.expected(number, 0) * self.expected(number, 1)
        sort(self.candidates.begin(), self.candidates.end())
        best = self.candidates[0].second
        best_score: double = -1
        probes: i32 = 0
        misses: i32 = 0
        for candidate in self.candidates:
            number, score = candidate.second, -candidate.first
            seen = min(self.histories[2 * number].count, self.histories[2 * number + 1].count)
            is_affordable: bint = self.probing_work < PROBING_SHARE * work.work
            if seen < RELIABLE and probes < MOST_PROBES and is_affordable:
                if probes == 0:
                    work.simplex.save_basis()
                probes += 1
                score = 1
                below = llround(floor(p.values[number]))
                for is_upward in range(2):
                    before = work.work
                    low = below + 1 if is_upward else p.columns[number].low
                    high = p.columns[number].high if is_upward else below
                    reached = work.probe(number, low, high, cutoff, PROBE_ITERATIONS)
                    self.probing_work += work.work - before
                    self.move(number, is_upward)
                    if reached >= cutoff:
                        return
                    self.learn(reached)
                    usual = self.overall[is_upward].total / self.overall[is_upward].count
                    score *= max(reached - work.objective, LEAST_RISE * usual)
                misses = 0 if score > best_score else misses + 1
            if score > best_score:
                best, best_score = number, score
            if misses >= LOOKAHEAD:
                break
        self.move(best, self.expected(best, 1) <= self.expected(best, 0))

    def choose_for_diving(self) -> void:
        """Round up what is nearly there, with a little noise."""
        p = self.programme
        best: i32 = NONE
        best_score: double = -1
        for candidate in self.candidates:
            value = p.values[candidate.second]
            score = value - floor(value) + random_below(address(self.seed), 100) / 500.0
            if score > best_score:
                best, best_score = candidate.second, score
        self.move(best, True)

    def choose_to_finish(self) -> bint:
        """With nothing fractional, hold a column at its value: first those above their least."""
        p = self.programme
        self.last_move = NONE
        last: i32 = NONE
        for number in p.live:
            column = address(p.columns[number])
            if column.low < column.high and not column.is_frozen:
                value = min(llround(p.values[number]), column.high)
                if value > column.low:
                    self.decision = p.at_least(number, value)
                    return True
                last = number
        if last != NONE:
            self.decision = p.at_most(last, p.columns[last].low)
        return last != NONE

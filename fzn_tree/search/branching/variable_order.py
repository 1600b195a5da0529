"""The variable choices of the search annotations.

Input order and random order skip what is fixed in amortised constant time. The others scan a short
array, and keep a tournament tree over a long one, so that a choice costs O(log n) per change.
"""

from cython import address, bint, cast, cclass, cfunc, declare, double, final, struct, void
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.locality import prefetch_values, prefetch_variable
from cython.cimports.fzn_tree.engine.propagator import Brancher
from cython.cimports.fzn_tree.engine.store import NONE, Var, negation, unsigned_index
from cython.cimports.fzn_tree.graph.memory import CACHED_NODES, reserve_large
from cython.cimports.fzn_tree.numeric import i8, i32, i64, random_below
from cython.cimports.fzn_tree.search.branching.choices import ValueChoice
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

INPUT_ORDER = declare(i32, 0)
RANDOM_ORDER = declare(i32, 1)
FIRST_FAIL = declare(i32, 2)
ANTI_FIRST_FAIL = declare(i32, 3)
SMALLEST = declare(i32, 4)
LARGEST = declare(i32, 5)
OCCURRENCE = declare(i32, 6)
MOST_CONSTRAINED = declare(i32, 7)
MAX_REGRET = declare(i32, 8)
DOM_W_DEG = declare(i32, 9)

RULES = {
    "input_order": INPUT_ORDER,
    "random_order": RANDOM_ORDER,
    "first_fail": FIRST_FAIL,
    "anti_first_fail": ANTI_FIRST_FAIL,
    "smallest": SMALLEST,
    "largest": LARGEST,
    "occurrence": OCCURRENCE,
    "most_constrained": MOST_CONSTRAINED,
    "max_regret": MAX_REGRET,
    "dom_w_deg": DOM_W_DEG,
    "impact": DOM_W_DEG,
}
LONGEST_SCAN = declare(i32, 2000)
DRAWN_AHEAD = declare(i32, 3)

# The model sees scale * x + offset, where x is the literal `key` or the variable ~key.
Item = struct(key=i32, degree=i32, scale=double, offset=double)


@final
@cclass
class VariableOrder(Brancher):
    engine: Engine
    rule: i32
    choice: ValueChoice
    items: vector[Item]
    first_open: i64
    drawn: i32  # of a long array in random order: the items before this one are in place
    last_choice: i32
    # The tournament: winners[1] is the best item, and winners[n + i] is item i.
    winners: vector[i32]
    scores: vector[double]
    is_dirty: vector[i8]
    dirty: vector[i32]
    history: vector[i32]  # items rescored on this branch; those past `history_size` were undone
    history_size: i64

    def __init__(self, engine: Engine, rule: str, choice: ValueChoice) -> None:
        self.engine = engine
        self.rule = RULES[rule]
        self.choice = choice

    def add(self, key: i32, scale: double = 1, offset: double = 0) -> None:
        self.items.push_back(Item(key, 0, scale, offset))

    def add_all(self, keys: list[int]) -> None:
        if self.items.empty():
            reserve_large(self.items, len(keys))
        for key in keys:
            self.items.push_back(Item(key, 0, 1, 0))

    def replace_all(self, keys: list[int]) -> None:
        """At the root, and only for input order, which watches nothing."""
        if self.store.level or self.rule != INPUT_ORDER:
            raise AssertionError("the items of an order were to be replaced while it is in use")
        self.items.clear()
        self.first_open = 0
        self.add_all(keys)

    def has_tournament(self) -> bool:
        return not self.winners.empty()

    def add_everything(self, floats: list[Var]) -> None:
        """Every variable but the floats, and every literal that is not on a variable."""
        s = self.engine.store
        reserve_large(self.items, s.encodings.size())
        is_float = vector[i8](s.encodings.size())
        for float_var in floats:
            is_float[unsigned_index(float_var)] = True
        for var in range(0, cast(Var, s.bound.size()), 2):
            if not is_float[unsigned_index(var)]:
                self.items.push_back(Item(~var, 0, 1, 0))
        for boolean in range(cast(i32, s.booleans.size())):
            if s.booleans[boolean].owner == NONE:
                self.items.push_back(Item(2 * boolean, 0, 1, 0))

    @cfunc
    def post(self) -> void:
        count: i32 = self.items.size()
        if self.rule in (OCCURRENCE, MOST_CONSTRAINED, DOM_W_DEG):
            for index in range(count):
                self.items[index].degree = self.degree(self.items[index].key)
        if self.rule <= RANDOM_ORDER or count <= LONGEST_SCAN:
            return
        self.winners.resize(2 * count)
        self.is_dirty.resize(count)
        for index in range(count):
            key = self.items[index].key
            self.scores.push_back(self.score(index))
            self.winners[count + index] = index
            if key >= 0:
                self.watch_literal(key, index)
                self.watch_literal(negation(key), index)
            elif self.store.is_encoded(~key):
                self.watch_values(~key, index)
            else:
                self.watch_bounds(~key, index)
        for place in range(count - 1, 0, -1):
            self.play(place)

    @cfunc
    def degree(self, key: i32) -> i32:
        """How many propagators and clauses watch an item."""
        s = self.store
        first: i32 = key & ~1
        end: i32 = first + 2
        count: i32 = 0
        if key < 0:
            var = ~key
            for side in range(var & ~1, (var | 1) + 1):
                count = max(count, s.sums_on(side) + cast(i32, s.bound_watches[side].size()))
            count += (
                s.value_watches[unsigned_index(var)].size()
                + s.fix_watches[unsigned_index(var)].size()
            )
            first = s.literal_at(var, 0)
            end = first + 2 * s.encodings[unsigned_index(var)].count
        watches: i64 = 0
        for lit in range(first, min(end, cast(i32, s.watches.size()))):
            watches += s.watches[lit].size()
        return count + 2 * watches // max(end - first, 2)

    @cfunc
    def is_open(self, index: i32) -> bint:
        key = self.items[index].key
        return self.store.is_free(key) if key >= 0 else not self.store.is_fixed(~key)

    @cfunc
    def score(self, index: i32) -> double:
        """Lower is better."""
        s = self.store
        item = self.items[index]
        is_literal: bint = item.key >= 0
        var = ~item.key
        if not s.is_free(item.key) if is_literal else s.is_fixed(var):
            return INFINITY
        size: double = 2 if is_literal else s.size(var)
        if self.rule == FIRST_FAIL:
            return size
        if self.rule == ANTI_FIRST_FAIL:
            return -size
        if self.rule == SMALLEST:
            return item.scale * (0 if is_literal else s.lb(var)) + item.offset
        if self.rule == LARGEST:
            return -item.scale * (1 if is_literal else s.ub(var)) - item.offset
        if self.rule == OCCURRENCE:
            return -item.degree
        if self.rule == MOST_CONSTRAINED:
            return size + 1.0 / (2 + item.degree)
        if self.rule == MAX_REGRET:
            if is_literal:
                return -item.scale
            return item.scale * (cast(double, s.lb(var)) - self.choice.nth_value(var, 1))
        failures = address(self.engine.analysis.failures)
        weight: double = 1 + item.degree
        if not is_literal and unsigned_index(var) < cast(i32, failures.size()):
            weight += failures[0][unsigned_index(var)]
        return size / weight

    @cfunc
    def notify(self, tag: i32, detail: i64) -> bint:
        if not self.is_dirty[tag]:
            self.is_dirty[tag] = True
            self.dirty.push_back(tag)
        return False

    @cfunc
    def play(self, place: i32) -> void:
        one, other = self.winners[2 * place], self.winners[2 * place + 1]
        if one > other:
            one, other = other, one
        self.winners[place] = one if self.scores[one] <= self.scores[other] else other

    @cfunc
    def tournament_winner(self) -> i32:
        for index in range(self.history_size, cast(i64, self.history.size())):
            self.notify(self.history[index], 0)
        self.history.resize(self.history_size)
        for index in self.dirty:
            self.is_dirty[index] = False
            self.scores[index] = self.score(index)
            if self.store.level:
                self.history.push_back(index)
            place: i32 = (self.items.size() + index) >> 1
            while place:
                self.play(place)
                place >>= 1
        self.dirty.clear()
        self.store.save(address(self.history_size))
        self.history_size = self.history.size()
        return self.winners[1]

    @cfunc
    def scan_winner(self, first: i32) -> i32:
        best, best_score = first, self.score(first)
        for index in range(first + 1, cast(i32, self.items.size())):
            score = self.score(index)
            if score < best_score:
                best, best_score = index, score
        return best

    @cfunc
    def draw(self, index: i32) -> void:
        count: i32 = self.items.size()
        other: i32 = index + random_below(address(self.choice.random), count - index)
        self.items[index], self.items[other] = self.items[other], self.items[index]

    @cfunc
    def draw_ahead(self, index: i32) -> void:
        """Draw a few items early, so that their variables are in the cache by their turn."""
        count: i32 = self.items.size()
        while self.drawn < min(index + DRAWN_AHEAD + 1, count):
            self.draw(self.drawn)
            self.drawn += 1
        if index + 2 < count and self.items[index + 2].key < 0:
            prefetch_variable(self.store, ~self.items[index + 2].key)
        if index + 1 < count and self.items[index + 1].key < 0:
            prefetch_values(self.store, ~self.items[index + 1].key)

    @cfunc
    def choose(self) -> bint:
        count: i32 = self.items.size()
        index: i32 = self.first_open
        draws_ahead: bint = self.rule == RANDOM_ORDER and count > CACHED_NODES
        if draws_ahead and index < count and (index != self.last_choice or self.is_open(index)):
            self.drawn = index  # the last choice was undone or fixed nothing, so draw afresh
        while index < count:
            if draws_ahead:
                self.draw_ahead(index)
            elif self.rule == RANDOM_ORDER:
                self.draw(index)
            if self.is_open(index):
                break
            index += 1
        self.last_choice = index
        if index != self.first_open:
            self.store.save(address(self.first_open))
            self.first_open = index
        if index == count:
            return False
        if self.rule > RANDOM_ORDER:
            index = self.scan_winner(index) if self.winners.empty() else self.tournament_winner()
        key = self.items[index].key
        self.decision = self.choice.for_literal(key) if key >= 0 else self.choice.for_variable(~key)
        return True

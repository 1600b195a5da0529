"""A canonical labelling of a model's variables, and a fingerprint of the model under it.

Neither depends on the order of the constraints, of a clause's literals, of a sum's terms or of the
declarations, nor on the names of hidden variables. The labelling is by colour refinement; it may
miss that two models are the same, but two with one fingerprint agree variable for variable.

Checkpoints store both, so a change of any hash here needs a new checkpoint format.
"""

from hashlib import sha256
from operator import itemgetter
from struct import pack

from cython import bint, cast, cclass, cfunc, declare, exceptval, final, inline, void
from cython.cimports.fzn_tree.float_codes import code_of
from cython.cimports.fzn_tree.model.flat_model import (
    ABSENT,
    ARRAY,
    BOOL,
    CALL,
    FLOAT,
    FLOAT_SET,
    INT,
    NOWHERE,
    SET,
    VARIABLE,
    Constraint,
    FlatModel,
    Value,
)
from cython.cimports.fzn_tree.numeric import i8, i32, i64, u64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.kinds.arithmetic import Extreme
from fzn_tree.model.kinds.floats import FloatLinear
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import Clause, Parity
from fzn_tree.model.kinds.signatures import kind_of
from fzn_tree.model.values import Call, Ranges, Reference

# What tells the elements of a constraint's array apart.
BY_INDEX = declare(i8, 0)
BY_NOTHING = declare(i8, 1)
BY_WEIGHT = declare(i8, 2)
ORDERINGS = {Linear: BY_WEIGHT, FloatLinear: BY_WEIGHT}
ORDERINGS |= dict.fromkeys((Clause, Parity, Extreme), BY_NOTHING)
# Refinement ends once it has had these rounds and this work. Ties then go by declaration.
FEWEST_ROUNDS = declare(i32, 6)
MOST_WORK = declare(i64, 10_000_000)
LONG_ARRAY = declare(i32, 16)  # of constants; it may be shared, and is hashed once
GOLDEN_RATIO = declare(u64, 0x9E3779B97F4A7C15)
FIRST_MIXER = declare(u64, 0xBF58476D1CE4E5B9)
SECOND_MIXER = declare(u64, 0x94D049BB133111EB)


def canonical_labels(model: FlatModel) -> list[int]:
    """A label for each variable. Together they are a permutation of the variables' numbers."""
    return Colouring(model).labels()


def labelled_fingerprint(model: FlatModel, labels: list[int]) -> str:
    """Variables beyond the end of `labels` keep their numbers."""
    hashes = Colouring(model).hashes([*labels, *range(len(labels), model.variable_count())])
    return sha256(pack(f"<{len(hashes)}Q", *hashes)).hexdigest()


@cfunc
@inline
@exceptval(check=False)
def mixed(bits: u64) -> u64:
    """One step of SplitMix64."""
    bits += GOLDEN_RATIO
    bits = (bits ^ (bits >> 30)) * FIRST_MIXER
    bits = (bits ^ (bits >> 27)) * SECOND_MIXER
    return bits ^ (bits >> 31)


@cfunc
@inline
@exceptval(check=False)
def joined(first: u64, second: u64) -> u64:
    return mixed(first * FIRST_MIXER + mixed(second))


@cfunc
def word_hash(word: str) -> u64:
    return int.from_bytes(sha256(word.encode("utf-8", "surrogatepass")).digest()[:8])


@final
@cclass
class Colouring:
    """A constraint's hash is the sum, over its values, of a hash of the value and its role."""

    model: FlatModel
    names: vector[u64]  # these two by the number of a constraint's name
    orderings: vector[i8]
    constant_arrays: unordered_map[i64, u64]  # by start
    colours: vector[u64]
    uses: vector[pair[i64, u64]]  # the variables of the item at hand, with their roles
    work: i64

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        for name in model.names:
            self.names.push_back(word_hash(name))
            self.orderings.push_back(ORDERINGS.get(kind_of(name), BY_INDEX))
        for variable in model.variables:
            kind: u64 = 4 * variable.type + 2 * variable.is_defined + variable.is_introduced
            self.colours.push_back(self.term(kind, variable.domain))

    def labels(self) -> list[int]:
        self.goal()
        for use in self.uses:
            self.colours[use.first] += mixed(use.second)
        classes: i64 = 0
        rounds: i32 = 0
        while True:
            order = self.by_colour()
            before, classes = classes, 0
            tied: i64 = NOWHERE
            for place in range(cast(i64, order.size())):
                if place == 0 or order[place].first != order[place - 1].first:
                    classes += 1
                elif tied == NOWHERE:
                    tied = order[place - 1].second
            if tied == NOWHERE or (rounds >= FEWEST_ROUNDS and self.work > MOST_WORK):
                break
            if classes == before:  # nothing tells them apart, so single one out
                self.colours[tied] = joined(self.colours[tied], rounds)
            self.refine()
            rounds += 1
        labels = vector[i64](order.size())
        for place in range(cast(i64, order.size())):
            labels[order[place].second] = place
        return labels

    def hashes(self, labels: list[int]) -> list[int]:
        """Of every variable, every constraint and the goal, in ascending order."""
        for index in range(self.colours.size()):
            self.colours[index] = joined(self.colours[index], labels[index])
        hashes: vector[u64] = self.colours
        for constraint in self.model.constraints:
            hashes.push_back(self.constraint(constraint))
        hashes.push_back(self.goal())
        sort(hashes.begin(), hashes.end())
        return hashes

    @cfunc
    def by_colour(self) -> vector[pair[u64, i64]]:
        order = vector[pair[u64, i64]]()
        for index in range(self.colours.size()):
            order.push_back(pair[u64, i64](self.colours[index], index))
        sort(order.begin(), order.end())
        self.work += 4 * order.size()
        return order

    @cfunc
    def refine(self) -> void:
        """Each colour takes in the constraints of its variable, and its role in each."""
        sums = vector[u64](self.colours.size())
        for constraint in self.model.constraints:
            whole = self.constraint(constraint)
            for use in self.uses:
                sums[use.first] += joined(whole, use.second)
            self.work += 4 + self.uses.size()
        for index in range(self.colours.size()):
            self.colours[index] = joined(self.colours[index], sums[index])

    @cfunc
    def term(self, role: u64, value: Value) -> u64:
        """`value` is no array."""
        state = joined(role, value.kind)
        if value.kind == VARIABLE:
            self.uses.push_back(pair[i64, u64](value.data, role))
            return joined(state, self.colours[value.data])
        if value.kind in (SET, FLOAT_SET):
            for index in range(value.data, value.data + 2 * value.size):
                state = joined(state, self.model.bounds[index])
            return state
        return state if value.kind == ABSENT else joined(state, value.data)

    @cfunc
    def constraint(self, constraint: Constraint) -> u64:
        self.uses.clear()
        arguments = self.model.values.data() + constraint.first
        ordering = self.orderings[constraint.name]
        total: u64 = mixed(constraint.strength)
        if constraint.defines != NOWHERE:
            total += self.term(NOWHERE, Value(VARIABLE, 0, constraint.defines))
        first: i32 = 0
        if ordering == BY_WEIGHT and constraint.arity >= 2:
            weights, values = arguments[0], arguments[1]
            if weights.kind == values.kind == ARRAY and weights.size == values.size:
                total += self.weighted_sum(weights, values)
                first = 2
        for place in range(first, constraint.arity):
            if arguments[place].kind == ARRAY:
                total += self.array(place, arguments[place], ordering != BY_NOTHING)
            else:
                total += self.term(place, arguments[place])
        return joined(self.names[constraint.name], total)

    @cfunc
    def weighted_sum(self, weights: Value, array: Value) -> u64:
        values = self.model.values.data()
        total: u64 = 0
        for index in range(array.size):
            role = self.term(0, values[weights.data + index])
            total += self.term(role, values[array.data + index])
        return total

    @cfunc
    def array(self, place: i32, array: Value, is_ordered: bint) -> u64:
        may_keep: bint = is_ordered and array.size >= LONG_ARRAY
        if may_keep and self.constant_arrays.count(array.data):
            return joined(place, self.constant_arrays[array.data])
        first_use = self.uses.size()
        total: u64 = 0
        for index in range(array.size):
            total += self.term(index if is_ordered else 0, self.model.values[array.data + index])
        for use in range(first_use, self.uses.size()):
            self.uses[use].second = joined(place, self.uses[use].second)
        if may_keep and first_use == self.uses.size():
            self.constant_arrays[array.data] = total
        return joined(place, total)

    @cfunc
    def goal(self) -> u64:
        """The outputs and the solve item."""
        model = self.model
        self.uses.clear()
        outputs = sorted(model.outputs, key=itemgetter(0))
        return self.item(0, [outputs, model.annotations, model.method, model.objective])

    @cfunc
    def item(self, role: u64, item: object) -> u64:
        """One of the parts of a model that are Python objects."""
        if item is None:
            return self.term(role, Value(ABSENT, 0, 0))
        if isinstance(item, Reference):
            return self.term(role, Value(VARIABLE, 0, item.number))
        if isinstance(item, int):
            return self.term(role, Value(BOOL if isinstance(item, bool) else INT, 0, item))
        if isinstance(item, float):
            return self.term(role, Value(FLOAT, 0, code_of(item)))
        if isinstance(item, str):
            return joined(role, word_hash(item))
        if isinstance(item, Ranges):
            return self.item(joined(role, SET), item.pairs)
        if isinstance(item, Call):
            return self.item(joined(role, CALL), [item.name, item.arguments])
        total: u64 = joined(role, ARRAY)
        for index, element in enumerate(item):
            total += self.item(joined(joined(role, ARRAY), index), element)
        return total

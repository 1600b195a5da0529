"""A flat model in few kinds of constraint, with aliases, casts and `_reif` forms resolved.

Variables and constraints keep their numbers. Of the variables that are equal, one *represents* the
others: a Boolean if there is one, or else an integer. A variable with one value is a constant, and
a constraint on one integer is part of its domain. The constraints that said so are left out.

Building it is one compiled pass. A constraint's object is made when a reader first asks for it.
"""

from math import ceil, floor, inf

from cython import bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.model.flat_model import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    SET,
    VARIABLE,
    FlatModel,
    Value,
)
from cython.cimports.fzn_tree.model.kinds.parameters import IS_ARRAY, fits
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.canonical.rows import Row, Rows
from fzn_tree.model.kinds.constraint import FALSE, ROW_FORMS, TRUE, Constraint, literal
from fzn_tree.model.kinds.signatures import HALF_REIFIED, REIFIED, Signature, signatures_of
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable
    from typing import TypeVar

    from fzn_tree.model.canonical.terms import Number
    from fzn_tree.model.kinds.constraint import Interval

    Kind = TypeVar("Kind", bound=Constraint)

EXACT_FLOATS = 2**53  # a larger integer may change when it is cast
SHORTEST_SHARED = declare(i32, 3)  # an array that is read once, however many constraints name it
LONG = declare(i32, 32)  # and one that is also checked and indexed once
NONE = declare(i32, -1)
BOOLEAN, EVERYTHING = Ranges([(0, 1)]), Ranges([(-inf, inf)])


@final
@cclass
class Reading:
    """How the calls of one name with one number of arguments are read."""

    kind: object
    signature: object
    name: str
    codes: bytes
    spelling: object
    has_literal: bint
    is_half_reified: bint
    is_negated: bint
    is_alias: bint
    may_forbid: bint

    def __init__(self, name: str, signature: Signature) -> None:
        kind, base = signature.kind, signature.base
        self.kind, self.name, self.codes = kind, name, signature.codes
        self.signature, self.spelling = signature, kind.spelling(base)
        self.is_half_reified = signature.form == HALF_REIFIED
        self.has_literal = self.is_half_reified or signature.form == REIFIED
        self.is_negated = base in kind.negated
        self.is_alias = name in kind.aliases
        self.may_forbid = kind.forbidden is not Constraint.forbidden


def allowed(forbidden: list[Interval]) -> Ranges:
    """The integers that lie in none of the intervals."""
    pairs = []
    low: object = -inf
    for start, end in sorted(forbidden):
        if start <= end:
            if low < start:
                pairs.append((low, start - 1))
            low = max(low, end + 1)
    return Ranges(pairs + [(low, inf)] * (low < inf))


def common(one: Ranges, other: Ranges, is_whole: bint) -> Ranges:
    pairs, at = [], 0
    for start, end in one.pairs:
        while at < len(other.pairs) and other.pairs[at][0] <= end:
            low, high = max(start, other.pairs[at][0]), min(end, other.pairs[at][1])
            if is_whole:
                low, high = low if low == -inf else ceil(low), high if high == inf else floor(high)
            if low <= high:
                joins: bint = is_whole and len(pairs) > 0 and pairs[-1][1] + 1 == low
                pairs.append((pairs.pop()[0] if joins else low, high))
            if other.pairs[at][1] > end:
                break
            at += 1
    return Ranges(pairs)


@final
@cclass
class CanonicalModel:
    """Unless it `resolves`, every variable stays itself, and every constraint stays.

    A constraint that does not fit its signature is left out too, since compiling reports it; the
    model is then not `is_well_formed`. `skipped` numbers others to leave out.
    """

    flat = declare(FlatModel, visibility="readonly")
    is_well_formed = declare(bint, visibility="readonly")
    resolves: bint
    readings: list
    reading_of: vector[i32]  # by constraint; NONE if it is left out
    objects: list  # by constraint
    leader: vector[i32]  # by variable
    following: vector[i32]  # each variable's aliases form a ring
    narrowed: dict  # the domains that differ from the declared ones
    operands: list  # by variable
    arrays: dict
    definers: dict
    introduced: vector[i8]  # by variable, once asked for
    # Lists of constraints, and of shared arrays as ~array, by variable and then by shared array.
    starts: vector[i64]
    holders: vector[i32]

    def __init__(self, flat: FlatModel, resolves: bint = True, skipped: Iterable[int] = ()) -> None:
        self.flat, self.resolves, self.is_well_formed = flat, resolves, True
        self.readings, self.narrowed, self.arrays = [], {}, {}
        self.objects = [None] * flat.constraints.size()
        self.operands = [None] * flat.variables.size()
        for variable in range(cast(i32, flat.variables.size())):
            self.leader.push_back(variable)
        self.following = self.leader
        self.find_readings()
        for number in skipped:
            self.reading_of[number] = NONE
        if resolves:
            self.join_aliases()
            self.narrow_domains()

    @cfunc
    def find_readings(self) -> void:
        flat, by_name = self.flat, []
        for name in flat.names:
            by_name.append({})
            for signature in signatures_of(name):
                by_name[-1][len(signature.codes)] = len(self.readings)
                self.readings.append(Reading(name, signature))
        checked = unordered_map[i64, i32]()  # the code that each shared array has fitted
        for constraint in flat.constraints:
            place: i32 = cast(dict, by_name[constraint.name]).get(constraint.arity, NONE)
            codes = cast(Reading, self.readings[place]).codes if place != NONE else b""
            for position in range(len(codes)):
                value, code = flat.values[constraint.first + position], cast(i32, codes[position])
                if (value.kind == ARRAY) != (code & IS_ARRAY != 0):
                    place = NONE
                elif value.kind != ARRAY:
                    place = place if fits(flat, value, code) else NONE
                elif value.size < LONG or checked[value.data] != code:
                    for at in range(value.data, value.data + value.size):
                        place = place if fits(flat, flat.values[at], code) else NONE
                    if value.size >= LONG and place != NONE:
                        checked[value.data] = code
            self.reading_of.push_back(place)
            self.is_well_formed &= place != NONE

    # Variables.

    @cfunc
    def find(self, variable: i32) -> i32:
        while self.leader[variable] != variable:
            self.leader[variable] = self.leader[self.leader[variable]]
            variable = self.leader[variable]
        return variable

    @cfunc
    def join_aliases(self) -> void:
        flat = self.flat
        for number in range(cast(i32, flat.constraints.size())):
            place = self.reading_of[number]
            if place != NONE and cast(Reading, self.readings[place]).is_alias:
                one = flat.values[flat.constraints[number].first]
                other = flat.values[flat.constraints[number].first + 1]
                if one.kind == other.kind == VARIABLE and self.join(one.data, other.data):
                    self.reading_of[number] = NONE

    @cfunc
    def join(self, one: i32, other: i32) -> bint:
        """False if they stay apart: they have no value in common, or a cast may round."""
        flat = self.flat
        is_cast: bint = flat.variables[one].type == INT and flat.variables[other].type == FLOAT
        if is_cast and max(map(abs, self.bounds(self.find(one)))) > EXACT_FLOATS:
            return False
        one, other = self.find(one), self.find(other)
        if one == other:
            return True
        if (self.rank(other), other) < (self.rank(one), one):
            one, other = other, one
        if not (flat.variables[one].type == BOOL and self.is_binary(other)):
            domain = common(self.domain(one), self.domain(other), flat.variables[one].type != FLOAT)
            if not domain.pairs:
                return False
            self.narrowed[one] = domain
        self.leader[other] = one
        self.following[one], self.following[other] = self.following[other], self.following[one]
        return True

    @cfunc
    def rank(self, variable: i32) -> i32:
        kind = self.flat.variables[variable].type
        return -1 if kind == BOOL else kind

    @cfunc
    def narrow_domains(self) -> void:
        """A domain that would be empty stays as it is, and so do the constraints that empty it."""
        flat, forbidden, sources = self.flat, {}, {}
        for number in range(cast(i32, flat.constraints.size())):
            place = self.reading_of[number]
            if place == NONE or not cast(Reading, self.readings[place]).may_forbid:
                continue
            if cast(Reading, self.readings[place]).has_literal or self.is_wide_sum(number):
                continue
            constraint = self.make(number)
            is_unary: bint = constraint is not None and len(constraint.operands()) == 1
            for variable, values in constraint.forbidden() if constraint else ():
                forbidden.setdefault(variable, []).extend(values)
                if is_unary and not isinstance(constraint.arguments[0], list):
                    sources.setdefault(variable, []).append(number)
        for variable, values in forbidden.items():
            domain = common(self.domain(variable), allowed(values), True)
            if domain.pairs:
                self.narrowed[variable] = domain
                for source in sources.get(variable, ()):
                    self.reading_of[source] = NONE
        self.operands, self.arrays = [None] * flat.variables.size(), {}

    @cfunc
    def is_wide_sum(self, number: i32) -> bint:
        constraint = self.flat.constraints[number]
        return constraint.arity == 3 and self.flat.values[constraint.first + 1].size > 1

    def representative(self, variable: i32) -> int:
        self.flat.variable(variable)
        return self.find(variable)

    def aliases(self, variable: i32) -> list[int]:
        """The variables that are equal to this one, itself first."""
        self.flat.variable(variable)
        found, other = [variable], self.following[variable]
        while other != variable:
            found.append(other)
            other = self.following[other]
        return found

    def domain(self, variable: i32) -> Ranges:
        """Of a representative. An end may be infinite. For a set, its possible elements."""
        found = self.narrowed.get(variable)
        if found is None and self.flat.variable(variable).type == BOOL:
            return BOOLEAN
        return found or self.flat.unpack(self.flat.variables[variable].domain) or EVERYTHING

    def bounds(self, variable: i32) -> tuple[Number, Number]:
        pairs = self.domain(variable).pairs
        return (pairs[0][0], pairs[-1][1]) if pairs else (-inf, inf)

    def is_narrowed(self, variable: i32) -> bool:
        """Whether its domain may say more than the declared one."""
        return variable in self.narrowed

    def is_integer(self, variable: i32) -> bool:
        """A Boolean is one too."""
        return self.flat.variable(variable).type <= BOOL

    def is_binary(self, variable: i32) -> bool:
        """Whether it takes just 0 and 1."""
        kind: i32 = self.flat.variable(variable).type
        if kind > BOOL or variable in self.narrowed:
            return kind <= BOOL and self.bounds(variable) == (0, 1)
        return kind == BOOL or self.is_declared_binary(variable)

    @cfunc
    def is_declared_binary(self, variable: i32) -> bint:
        domain = self.flat.variables[variable].domain
        ends = self.flat.bounds.data() + domain.data
        return domain.kind == SET and domain.size == 1 and ends[0] == 0 and ends[1] == 1

    def user_name(self, variable: i32) -> str | None:
        """What the modeller calls it or one of its aliases."""
        return next(filter(None, map(self.flat.user_name, self.aliases(variable))), None)

    def is_introduced(self, variable: i32) -> bool:
        """Whether no alias is one of the modeller's variables, or in one of their arrays."""
        flat = self.flat
        if self.introduced.empty():
            self.introduced.resize(self.leader.size(), NONE)
        if self.introduced.at(variable) == NONE:
            self.introduced[variable] = True
            for alias in self.aliases(variable):
                if not flat.is_introduced(alias) or "[" in (flat.user_name(alias) or ""):
                    self.introduced[variable] = False
        return self.introduced[variable] != 0

    def is_decision(self, variable: i32) -> bool:
        """Whether an alias is neither marked as introduced nor as defined."""
        for alias in self.aliases(variable):
            if not (self.flat.is_marked_introduced(alias) or self.flat.is_defined(alias)):
                return True
        return False

    def operand(self, item: object) -> Reference | Number:
        """A value of the flat model, as the canonical constraints have it."""
        if type(item) is not Reference:
            return item
        self.flat.variable(item.number)
        return self.resolve(Value(VARIABLE, 0, item.number))

    @cfunc
    def resolve(self, value: Value) -> object:
        if value.kind != VARIABLE:
            return value.data if value.kind == INT else self.flat.unpack(value)
        variable = self.find(value.data)
        found = self.operands[variable]
        if found is None:
            found = Reference(variable)
            kind: i32 = self.flat.variables[variable].type
            if self.resolves and kind != SET and (kind != BOOL or variable in self.narrowed):
                low, high = self.bounds(variable)
                if low == high:
                    found = bool(low) if kind == BOOL else low
            self.operands[variable] = found
        return found

    # Constraints.

    @cfunc
    def resolve_array(self, array: Value) -> list:
        is_shared: bint = array.size >= SHORTEST_SHARED
        found = self.arrays.get(array.data) if is_shared else None
        if found is None:
            values = self.flat.values.data()
            found = [self.resolve(values[at]) for at in range(array.data, array.data + array.size)]
            if is_shared:
                self.arrays[array.data] = found
        return found

    @cfunc
    def make(self, number: i32) -> object:
        flat, call = self.flat, self.flat.constraints[number]
        reading: Reading = self.readings[self.reading_of[number]]
        given = []
        for at in range(call.first, call.first + call.arity):
            value = flat.values[at]
            given.append(self.resolve_array(value) if value.kind == ARRAY else self.resolve(value))
        holds, fails = TRUE, FALSE
        if reading.has_literal:
            truth = given.pop()
            holds = 2 * truth.number if type(truth) is Reference else literal(truth)
            fails = FALSE if reading.is_half_reified else holds ^ 1
        made = object.__new__(reading.kind)
        try:
            made.arguments = reading.spelling(*given) if reading.spelling else tuple(given)
        except ValueError:  # arrays of unequal lengths
            self.reading_of[number], self.is_well_formed = NONE, False
            return None
        made.holds, made.fails = (fails, holds) if reading.is_negated else (holds, fails)
        made.name, made.number = reading.name, number
        made.defines = NONE if call.defines == NONE else self.find(call.defines)
        return made

    def constraint(self, number: i32) -> Constraint | None:
        """None if it is left out."""
        found = self.objects[number]
        if found is None and self.reading_of[number] != NONE:
            found = self.objects[number] = self.make(number)
        return found

    def signature(self, number: i32) -> Signature:
        """How a constraint that is not left out was written."""
        if self.reading_of.at(number) == NONE:
            raise KeyError(number)
        return cast(Reading, self.readings[self.reading_of[number]]).signature

    def constraints(
        self, kinds: type[Kind] | tuple[type[Kind], ...], among: Iterable[int] | None = None
    ) -> list[Kind]:
        """Those of some kinds, of all or of some numbers. The kind Constraint takes in all."""
        is_wanted = vector[i8]()
        for reading in self.readings:
            is_wanted.push_back(issubclass(cast(Reading, reading).kind, kinds))
        numbers: vector[i32] = () if among is None else among
        found = []
        for at in range(cast(i32, self.reading_of.size() if among is None else numbers.size())):
            number: i32 = at if among is None else numbers[at]
            if self.reading_of.at(number) != NONE and is_wanted[self.reading_of[number]]:
                constraint = self.objects[number] or self.constraint(number)
                if constraint is not None:
                    found.append(constraint)
        return found

    def kinds(self) -> set[type[Constraint]]:
        """Those that the flat model's names have."""
        return {cast(Reading, reading).kind for reading in self.readings}

    def rows(
        self,
        forms: Collection[int] = ROW_FORMS,
        conditional: bint = True,
        among: Iterable[int] | None = None,
    ) -> list[Row]:
        """Every solution satisfies every row. They come in the order of the constraints."""
        rows = Rows(self)
        kinds = tuple([kind for kind in self.kinds() if kind.row_form in forms])
        for constraint in self.constraints(kinds, among):
            rows.form, rows.constraint = constraint.row_form, constraint.number
            holds, fails = constraint.holds, constraint.fails
            if holds == TRUE or (conditional and holds >= 0):
                rows.condition = holds
                constraint.rows(rows)
            if fails == TRUE or (conditional and fails >= 0):
                rows.condition = fails
                constraint.negated_rows(rows)
        return rows.found

    # The index.

    def definitions(self) -> dict[int, Constraint]:
        """By variable, the first function or reified relation whose result it is.

        These may go round in circles; definitions.py puts them in order, and adds equations.
        """
        if self.definers is None:
            self.definers = {}
            for constraint in self.constraints(Constraint):
                if (variable := constraint.defined_variable()) != NONE:
                    self.definers.setdefault(variable, constraint)
        return self.definers

    def occurrences(self, variables: Iterable[int]) -> list[int]:
        """The numbers of the constraints that name any of these variables or their aliases."""
        if self.starts.empty():
            self.list_holders()
        count: i32 = self.leader.size()
        found, arrays = set(), set()
        nodes = [self.representative(variable) for variable in variables]
        for node in nodes:
            for at in range(self.starts[node], self.starts[node + 1]):
                if self.holders[at] >= 0:
                    found.add(self.holders[at])
                elif self.holders[at] not in arrays:
                    arrays.add(self.holders[at])
                    nodes.append(count + ~self.holders[at])
        return sorted(found)

    @cfunc
    def list_holders(self) -> void:
        flat = self.flat
        count: i32 = self.leader.size()
        nodes, holders, arrays = vector[i32](), vector[i32](), unordered_map[i64, i32]()
        for number in range(cast(i32, flat.constraints.size())):
            call = flat.constraints[number]
            if self.reading_of[number] == NONE:
                continue
            for place in range(call.first, call.first + call.arity):
                span, holder = flat.values[place], cast(i32, number)
                if span.kind != ARRAY:
                    span = Value(ARRAY, 1, place)
                elif span.size >= LONG:
                    is_known: bint = arrays.count(span.data)
                    if not is_known:
                        known: i32 = arrays.size()
                        arrays[span.data] = known
                    nodes.push_back(count + arrays[span.data])
                    holders.push_back(number)
                    span.size, holder = 0 if is_known else span.size, ~arrays[span.data]
                for at in range(span.data, span.data + span.size):
                    if flat.values[at].kind == VARIABLE:
                        nodes.push_back(self.find(flat.values[at].data))
                        holders.push_back(holder)
        self.starts.resize(count + arrays.size() + 1)
        for node in nodes:
            self.starts[node] += 1
        for index in range(1, cast(i64, self.starts.size())):
            self.starts[index] += self.starts[index - 1]
        self.holders.resize(nodes.size())
        for index in range(cast(i64, nodes.size())):  # each list fills from its end
            self.starts[nodes[index]] -= 1
            self.holders[self.starts[nodes[index]]] = holders[index]

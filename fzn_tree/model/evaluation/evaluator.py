"""Check a solution against the declared domains and every constraint of a model.

The model must be one that the constraint table accepts: types are not checked again here.
It must not change once a solution has been checked.
"""

from cython import (
    NULL,
    address,
    bint,
    cast,
    cclass,
    cfunc,
    final,
    p_const_char,
    pointer,
    size_t,
    struct,
    void,
)
from cython.cimports.fzn_tree.float_codes import LARGEST_CODE
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Frame,
    Set,
    Test,
    contains,
    is_subset,
    number,
    set_of,
)
from cython.cimports.fzn_tree.model.flat_model import (
    ABSENT,
    ARRAY,
    BOOL,
    FLOAT,
    SET,
    VARIABLE,
    Constraint,
    FlatModel,
    Value,
)
from cython.cimports.fzn_tree.numeric import LIMIT, i32, i64
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.solution import Solution

# An index of the constraints by variable costs about as much as this many full checks.
PASSES_BEFORE_INDEX = 10
FEWEST_INDEXED = 200  # constraints

GLOBALS = {
    "successors": "partition path_partition circuit subcircuit",
    "graphs": "subgraph dag connected reachable dreachable unrooted_tree tree dtree path dpath",
    "counting": "all_different all_different_except inverse global_cardinality"
    " global_cardinality_low_up count bin_packing",
    "sequences": "table regular mdd lex precede_chain",
    "scheduling": "cumulative disjunctive diffn",
    "functions": "element_2d",
}

# `arity` is that of the plain form. One more argument is its truth, or implies it if `is_half`.
Rule = struct(test=Test, arity=i32, variant=i32, is_reified=bint, is_half=bint, is_vacuous=bint)


def families_of(name: str) -> list[str]:
    """The modules that may hold a constraint's test. Only those that a model needs are loaded."""
    if name.startswith("fzntree_"):
        return [family for family, names in GLOBALS.items() if name[8:] in names.split()]
    if "float" in name:
        return ["floats"]
    return ["sets"] if "set_" in name and name != "set_in" else ["relations", "functions"]


@cfunc
def rule_for(name: str) -> Rule:
    plain = name.removesuffix("_imp").removesuffix("_reif")
    is_vacuous = name.startswith("fzn_on_restart_")
    rule = Rule(NULL, 0, 0, plain != name, name.endswith("_imp"), is_vacuous)
    for family in [] if is_vacuous else families_of(plain):
        tests = __import__(f"fzn_tree.model.evaluation.{family}", fromlist=["TESTS"]).TESTS
        if plain in tests:
            test, rule.arity, rule.variant = tests[plain]
            rule.test = cast(Test, cast(size_t, test))
            break
    return rule


@cfunc
def applies(rule: pointer[Rule], arity: i32) -> bint:
    """Some constraints are reified under their own name, so the arity decides the form."""
    return rule.test != NULL and rule.arity + rule.is_reified <= arity <= rule.arity + 1


@final
@cclass
class Evaluator:
    model: FlatModel
    rules: vector[Rule]  # by the number of a constraint's name
    frame: Frame
    sets: vector[Set]
    set_ends: vector[i64]
    passed: bytes  # the data of the last solution that passed
    passes: i64
    occurrences: object
    float_roles: bytes

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        if "float" in " ".join(model.names):
            from fzn_tree.model.evaluation.float_roles import roles_of

            self.float_roles = roles_of(model)
            self.frame.float_roles = self.float_roles

    @property
    def size(self) -> int:
        """About how many values a full check reads."""
        model = self.model
        reads_one_entry = bytes(["element" in name for name in model.names])
        total: i64 = model.variables.size()
        for constraint in model.constraints:
            total += constraint.arity
            for place in range(constraint.first, constraint.first + constraint.arity):
                if model.values[place].kind == ARRAY and not reads_one_entry[constraint.name]:
                    total += model.values[place].size
        return total

    def violation(self, solution: Solution) -> str | None:
        """None for a solution of the model; otherwise the first thing that it breaks, and where."""
        model = self.model
        data: bytes = solution.data
        count: i64 = model.variables.size()
        if len(data) != 8 * count:
            return f"the solution has {len(data) // 8} values for {count} variables"
        for name in model.names[self.rules.size() :]:
            self.rules.push_back(rule_for(name))
        self.frame.values = model.values.data()
        self.frame.variables = model.variables.data()
        self.frame.bounds = model.bounds.data()
        self.frame.solution = cast(pointer[i64], cast(p_const_char, data))
        self.load_sets(solution.sets)
        for variable in range(count):
            if not self.is_in_domain(variable):
                place = model.place(model.variable_offset(variable))
                return f"{place}: '{model.variable_name(variable)}' is outside its domain"
        broken = self.broken_constraint(self.suspects(data))
        if broken >= 0:
            return self.describe(model.constraints[broken])
        self.passed = data
        self.passes += 1
        return None

    @cfunc
    def suspects(self, data: bytes) -> bytes | None:
        """The constraints that may tell this solution from the last that passed; None for all."""
        if self.passes < PASSES_BEFORE_INDEX or self.model.constraints.size() < FEWEST_INDEXED:
            return None
        if self.occurrences is None:
            from fzn_tree.model.evaluation.occurrences import Occurrences

            self.occurrences = Occurrences(self.model)
        return self.occurrences.between(self.passed, data)

    @cfunc
    def broken_constraint(self, suspects: bytes | None) -> i64:
        """-1 if none is."""
        count: i64 = self.model.constraints.size()
        numbers: pointer[i32] = NULL
        if suspects is not None:
            numbers, count = cast(pointer[i32], cast(p_const_char, suspects)), len(suspects) // 4
        for index in range(count):
            constraint: i64 = index if numbers == NULL else numbers[index]
            if not self.holds(address(self.model.constraints[constraint])):
                return constraint
        return -1

    @cfunc
    def load_sets(self, sets: dict) -> void:
        self.frame.sets = NULL
        if not sets:
            return
        self.set_ends.clear()
        # Room for all the ends at once, because each Set points into them.
        self.set_ends.reserve(2 * sum([len(ranges.pairs) for ranges in sets.values()]))
        self.sets.assign(self.model.variables.size(), Set(NULL, 0))
        for variable, ranges in sets.items():
            if not 0 <= variable < self.sets.size():
                raise IndexError(f"the model has no variable {variable}")
            start = self.set_ends.data() + self.set_ends.size()
            self.sets[variable] = Set(start, len(ranges.pairs))
            for low, high in ranges.pairs:
                self.set_ends.push_back(low)
                self.set_ends.push_back(high)
        self.frame.sets = self.sets.data()

    @cfunc
    def is_in_domain(self, variable: i64) -> bint:
        a = address(self.frame)
        declared = address(self.model.variables[variable])
        value: i64 = a.solution[variable]
        if declared.type == BOOL:
            return 0 <= value <= 1
        is_free: bint = declared.domain.kind == ABSENT
        if declared.type == SET:
            chosen = set_of(a, Value(VARIABLE, 0, variable))
            return is_free or is_subset(chosen, set_of(a, declared.domain))
        largest: i64 = LARGEST_CODE if declared.type == FLOAT else LIMIT
        if not -largest <= value <= largest:
            return False
        return is_free or contains(set_of(a, declared.domain), value)

    @cfunc
    def holds(self, constraint: pointer[Constraint]) -> bint:
        a = address(self.frame)
        rule = address(self.rules[constraint.name])
        if not applies(rule, constraint.arity):
            return rule.is_vacuous
        a.given = a.values + constraint.first
        a.variant, a.defined = rule.variant, constraint.defines
        a.is_reified = constraint.arity != rule.arity
        if not a.is_reified:
            return rule.test(a)
        is_claimed: bint = number(a, rule.arity) != 0
        if rule.is_half and not is_claimed:
            return True
        return rule.test(a) == is_claimed

    @cfunc
    def describe(self, constraint: Constraint) -> str:
        is_known = applies(address(self.rules[constraint.name]), constraint.arity)
        verdict = "is violated" if is_known else "cannot be checked"
        name = self.model.names[constraint.name]
        return f"{self.model.place(constraint.offset)}: the constraint {name} {verdict}"

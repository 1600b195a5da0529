"""Which float variables are *discrete*: computed from constants, integers and finite choices.

The others are *continuous*, and an equation may have to be solved for them. docs/floats.md says
what the difference means.
"""

from __future__ import annotations

from collections import Counter

from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from fzn_tree.model.flat_model import FlatModel

    Rule = tuple[list[int], int, int]  # once these variables are discrete, that one has this role

# Each role but the first is discrete. WHOLE is the image of an integer; SUM is a linear result.
CONTINUOUS, DISCRETE, WHOLE, SUM = range(4)

FUNCTIONS = (
    "plus times div pow abs max min sqrt exp ln log10 log2"
    " sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
)
RESULT_LAST = {f"float_{name}" for name in FUNCTIONS.split()}
RESULT_FIRST = {"array_float_maximum", "array_float_minimum"}


def roles_of(model: FlatModel) -> bytes:
    """The role of each variable. It means nothing for one that is no float."""
    floats = model.variables_of_type("float")
    rules: list[Rule] = []
    for number in model.constraints_named(name for name in model.names if "float" in name):
        rules += rules_of(*model.constraint(number), model.defined_variable(number))
    sums = Counter(result for _, result, role in rules if role == SUM)
    rules = [rule for rule in rules if rule[2] != SUM or sums[rule[1]] == 1]
    rules += [([], v, DISCRETE) for v in floats if is_finite(model.variable_domain(v))]
    return follow(rules, model.variable_count())


def follow(rules: list[Rule], count: int) -> bytes:
    """A sum gives its result a value only where nothing else is ready to."""
    roles = bytearray(count)
    missing = [len(inputs) for inputs, _, _ in rules]
    readers: dict[int, list[int]] = {}
    functions: list[Rule] = []
    sums: list[Rule] = []
    for index, rule in enumerate(rules):
        for variable in rule[0]:
            readers.setdefault(variable, []).append(index)
        if not rule[0]:
            (sums if rule[2] == SUM else functions).append(rule)
    while functions or sums:
        _, result, role = (functions or sums).pop()
        if roles[result]:
            continue
        roles[result] = role
        for index in readers.get(result, ()):
            missing[index] -= 1
            if not missing[index]:
                (sums if rules[index][2] == SUM else functions).append(rules[index])
    return bytes(roles)


def is_finite(domain: object) -> bool:
    return isinstance(domain, Ranges) and all(low == high for low, high in domain.pairs)


def result_place(weights: Sequence[object], is_defined: list[bool]) -> int | None:
    """Which term of an equation is the result of the others, if one is."""
    for place, weight in enumerate(weights):
        if is_defined[place] and weight in (1, -1):
            return place
    return len(weights) - 1 if weights and weights[-1] == -1 else None


def are_opposite(weights: Sequence[object]) -> bool:
    numbers = [weight for weight in weights if isinstance(weight, int | float)]
    return len(weights) == len(numbers) == 2 and numbers[0] == -numbers[1] != 0


def variables_in(arguments: Sequence[object]) -> list[int]:
    items = [item for value in arguments for item in (value if type(value) is list else [value])]
    return [item.number for item in items if isinstance(item, Reference)]


def rules_of(name: str, arguments: Sequence[object], defined: int | None) -> Iterator[Rule]:
    """The arguments may be of any type: the constraint table has not seen them yet."""
    first, last = arguments[:1], arguments[-1:]
    shapes: list[tuple[Sequence[object], Sequence[object], int]] = []
    if name in RESULT_LAST:
        shapes = [(arguments[:-1], last, DISCRETE)]
    elif name in RESULT_FIRST:
        shapes = [(arguments[1:], first, DISCRETE)]
    elif name == "float_eq":
        shapes = [(first, last, DISCRETE), (last, first, DISCRETE)]
    elif name == "int2float":
        shapes = [([], last, WHOLE)]
    elif "float_element" in name:
        shapes = [(arguments[1:-1], last, DISCRETE)]
    elif name == "float_lin_eq" and len(arguments) == 3:
        weights, terms, total = arguments
        if type(weights) is list and type(terms) is list:
            if weights in ([1], [-1]):
                shapes = [([], terms, DISCRETE)]
            elif total == 0 and are_opposite(weights):
                shapes = [(terms[:1], terms[1:], DISCRETE), (terms[1:], terms[:1], DISCRETE)]
            elif len(weights) == len(terms):
                is_defined = [isinstance(t, Reference) and t.number == defined for t in terms]
                if (at := result_place(weights, is_defined)) is not None:
                    shapes = [(terms[:at] + terms[at + 1 :], [terms[at]], SUM)]
    for inputs, results, role in shapes:
        for result in variables_in(results):
            yield variables_in(inputs), result, role

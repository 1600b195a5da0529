"""A model with no graph, as a network of decisions alone: an *assignment*, for local search."""

from __future__ import annotations

from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.definitions import Definitions
from fzn_tree.model.values import Call, Reference
from fzn_tree.structure.dependents import MOST_CHOICE_VALUES, Dependents
from fzn_tree.structure.network import Network
from fzn_tree.structure.orders import set_orders_aside
from fzn_tree.structure.translation import Translation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.canonical.canonical_model import CanonicalModel

FEWEST_INPUTS = 5
MOST_UNKNOWNS = 3000  # variables that are neither inputs nor defined


def recognise_assignment(model: CanonicalModel) -> Network:
    """The network is empty unless it says all that the model does, but for its `orders`."""
    network = Network(model.flat.variable_count())
    for variable in decisions(model):
        network.inputs[variable] = terms.input_of(variable, list(model.domain(variable)))
    definitions = Definitions(model, network.inputs, set_orders_aside(model, network))
    translation = Translation(definitions, network.inputs)
    translation.constrain(definitions.others())
    translation.fill(network)
    unknowns = len(translation.known) - len(definitions.of) - len(network.inputs)
    if unknowns <= MOST_UNKNOWNS and not network.unread:
        Dependents(network, model).run(most_choices=inf)
        if network.is_objective_whole and not network.unread:
            return network
    return Network(network.variable_count)


def decisions(model: CanonicalModel) -> list[int]:
    """The model's arrays that its search starts with. Those that it goes on to often follow."""
    goal = model.operand(model.flat.objective)

    def array_of(variable: int) -> str:
        return (model.user_name(variable) or "").partition("[")[0]

    def is_choice(variable: int) -> bool:
        size = sum(high - low + 1 for low, high in model.domain(variable).pairs)
        is_small = model.is_integer(variable) and 1 < size <= MOST_CHOICE_VALUES
        is_own = variable not in model.definitions() or not model.is_introduced(variable)
        return is_small and is_own and Reference(variable) != goal

    groups = [
        list(filter(is_choice, map(model.representative, group)))
        for group in searched(model.flat.annotations)
    ]
    found: dict[int, None] = {}
    arrays: set[str] = set()
    for group in groups:
        if len(found) < FEWEST_INPUTS:
            arrays.update(map(array_of, group))
        found |= dict.fromkeys(v for v in group if array_of(v) in arrays)
    return list(found)


def searched(annotations: object) -> Iterator[list[int]]:
    """The variables of each search annotation in turn."""
    stack = [annotations]
    while stack:
        item = stack.pop()
        if isinstance(item, list):
            stack += item[::-1]
        elif isinstance(item, Call) and item.arguments and item.name == "seq_search":
            stack.append(item.arguments[0])
        elif isinstance(item, Call) and item.arguments and item.name.endswith("_search"):
            array = item.arguments[0] if isinstance(item.arguments[0], list) else []
            yield [value.number for value in array if type(value) is Reference]

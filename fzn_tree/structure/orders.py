"""Orders that only break symmetries. Moves ignore them, and a candidate is renamed to fit.

Nothing shows that such an order is no real constraint. If it is, the engine refuses the candidate.
"""

from __future__ import annotations

from fzn_tree.model.kinds.sequences import Lexicographic, ValuePrecedence
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.kinds.constraint import Constraint, Operand
    from fzn_tree.structure.network import Network

MOST_PASSES = 30  # of sorting


def set_orders_aside(model: CanonicalModel, network: Network) -> Sequence[Constraint]:
    """Those on inputs alone."""
    orders = model.constraints((Lexicographic, ValuePrecedence))
    found = [order for order in orders if network.inputs.keys() >= set(order.operands())]
    network.chains = [(c.chain, c.items) for c in found if isinstance(c, ValuePrecedence)]
    network.ordered_pairs = [(c.earlier, c.later) for c in found if isinstance(c, Lexicographic)]
    return found


def in_order(network: Network, given: dict[int, int]) -> dict[int, int]:
    """The same assignment under other names, by variable; or as it is, if a domain bars those."""
    values = dict(given)

    def read(array: list[Operand]) -> list[int]:
        return [values[item.number] if isinstance(item, Reference) else item for item in array]

    def write(array: list[Operand], numbers: list[int]) -> None:
        pairs = zip(array, numbers, strict=False)
        values.update((item.number, n) for item, n in pairs if type(item) is Reference)

    for _ in range(MOST_PASSES):
        before = dict(values)
        for chain, array in network.chains:
            taken, members = read(array), set(chain)
            names = dict(zip(dict.fromkeys(v for v in taken if v in members), chain, strict=False))
            write(array, [names.get(value, value) for value in taken])
        for earlier, later in network.ordered_pairs:
            low, high = read(later), read(earlier)
            if low < high:
                write(later, high)
                write(earlier, low)  # last, in case it is the same variables in another order
        if values == before:
            break
    changed = [number for number, value in values.items() if value != given[number]]
    return values if all(values[n] in network.inputs[n].values for n in changed) else given

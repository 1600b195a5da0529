"""Orders that only break symmetries. Moves ignore them, and a candidate is renamed to fit.

Nothing shows that such an order is no real constraint. If it is, the engine refuses the candidate.
"""

from __future__ import annotations

from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fzn_tree.structure.definitions import Definitions
    from fzn_tree.structure.network import Network

MOST_PASSES = 30  # of sorting


def set_orders_aside(definitions: Definitions, network: Network) -> None:
    """Those on inputs alone."""

    def behind(item: object) -> object:
        if type(item) is not Reference or item.number in network.inputs:
            return item
        return Reference(definitions.source_of(item.number))

    lists = {"fzntree_precede_chain": network.chains, "fzntree_lex": network.ordered_pairs}
    for statement in definitions.statements:
        if statement.name in lists:
            arrays: list[Any] = statement.arguments[:2]
            one, other = ([*map(behind, array)] for array in arrays)
            variables = {item.number for item in one + other if type(item) is Reference}
            if variables <= network.inputs.keys():
                lists[statement.name].append((one, other))
                statement.is_spent = True


def in_order(network: Network, given: dict[int, int]) -> dict[int, int]:
    """The same assignment under other names, by variable; or as it is, if a domain bars those."""
    values = dict(given)

    def read(array: list[Any]) -> list[int]:
        return [values[item.number] if type(item) is Reference else item for item in array]

    def write(array: list[Any], numbers: list[int]) -> None:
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

"""Other demands for a resource, which show more of the room that its tasks must leave unused."""

from __future__ import annotations

MOST_LIFTED, LARGEST_CAPACITY = 60, 10_000
MOST_AT_ONCE = 4  # in a resource that only counts its tasks


def fullest(demands: list[int], room: int) -> int:
    """The largest sum of some demands that fits."""
    sums, within = 1, (2 << room) - 1
    for demand in demands:
        sums |= (sums << demand) & within
        if sums >> room:
            break
    return sums.bit_length() - 1


def tightened(demands: list[int], capacity: int) -> tuple[list[int], int]:
    """The same sets of tasks fit, but each task takes the room that no other could use."""
    if capacity > LARGEST_CAPACITY or max(demands) > capacity:
        return demands, capacity
    capacity, demands = fullest(demands, capacity), demands.copy()
    for task in range(len(demands) if len(demands) <= MOST_LIFTED else 0):
        others = demands[:task] + demands[task + 1 :]
        demands[task] = capacity - fullest(others, capacity - demands[task])
    return demands, capacity


def crowd(demands: list[int], lengths: list[int], capacity: int) -> tuple[list[int], int] | None:
    """Tasks of which only so many run at once, if that takes them longer than the energy shows."""
    longest = sum(d * length for d, length in zip(demands, lengths, strict=True)) / capacity
    order = sorted(range(len(demands)), key=lambda task: -demands[task])
    found = None
    for at_once in range(1, MOST_AT_ONCE + 1):
        size = at_once
        while size < len(order):
            if sum(demands[task] for task in order[size - at_once : size + 1]) <= capacity:
                break
            size += 1
        time = sum(lengths[task] for task in order[:size]) / at_once
        if size > at_once + 1 and time > longest:
            found, longest = (order[:size], at_once), time
    return found

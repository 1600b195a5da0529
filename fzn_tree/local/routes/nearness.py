"""Which stops lie near each other, whatever price each has of its own.

A service cost, a prize or a saving adds one amount to every arc of a stop. Where lengths are
symmetric but for such amounts, a stop's is about what the cheapest detour through it costs.
"""

from cython import address, cast, cfunc, declare, double, exceptval, pointer
from cython.cimports.fzn_tree.local.routes.arc_table import ArcTable
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.algorithm import partial_sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

NEAREST = declare(i32, 80)
SCALE_RANK = declare(i32, 7)


@cfunc
@exceptval(check=False)
def both_ways(prices: ArcTable, one: i32, other: i32) -> double:
    return (prices.row(one)[other] + prices.row(other)[one]) / 2


@cfunc
def own_prices(prices: ArcTable, stops: pointer[vector[i32]]) -> vector[double]:
    """By node, half of that amount. Empty if some triangle costs more one way round."""
    count: i32 = stops.size()
    for index in range(count):
        a, b, c = stops[0][index], stops[0][(index + 1) % count], stops[0][(index + 2) % count]
        way = prices.row(a)[b] + prices.row(b)[c] + prices.row(c)[a]
        back = prices.row(a)[c] + prices.row(c)[b] + prices.row(b)[a]
        if max(way, back) >= prices.missing / 2 or fabs(way - back) > 1e-9 * fabs(way):
            return vector[double]()
    own = vector[double](prices.size, INFINITY)
    for index in range(count):
        a, b = stops[0][index], stops[0][(7 * index + count // 2) % count]
        for stop in stops[0]:
            if stop != a and stop != b and a != b:
                detour = both_ways(prices, a, stop) + both_ways(prices, b, stop)
                own[stop] = min(own[stop], (detour - both_ways(prices, a, b)) / 2)
    return own


def neighbours(prices: ArcTable, stops: vector[i32]) -> tuple[list[list[int]], float]:
    """By stop: itself, and then others by their distance. And a typical distance to a near one."""
    own, ranking = own_prices(prices, address(stops)), vector[pair[double, i32]]()
    near, spreads = [[] for _ in range(prices.size)], []
    for stop in stops:
        ranking.clear()
        for other in stops:
            price = min(prices.row(stop)[other], prices.row(other)[stop])
            if not own.empty():
                price = both_ways(prices, stop, other) - own[other]
            ranking.push_back(pair[double, i32](price if other != stop else -INFINITY, other))
        count: i32 = min(cast(i32, ranking.size()), NEAREST)
        partial_sort(ranking.begin(), ranking.begin() + count, ranking.end())
        near[stop] = [ranking[rank].second for rank in range(count)]
        rank = min(SCALE_RANK, count - 1)
        while rank > 1 and ranking[rank].first >= prices.missing / 4:
            rank -= 1
        spreads.append(ranking[rank].first - ranking[1].first)
    return near, sum(spreads) / len(spreads)

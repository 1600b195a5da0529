"""Good plans that differ from each other, and new starts that mix the routes of two of them."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from random import Random

    from fzn_tree.local.routes.problem import Routes, RoutingProblem

ALIKE = 0.1  # two plans are, if no more than this share of their links differ


class Member:
    def __init__(self, cost: float, routes: Routes) -> None:
        self.cost, self.routes = cost, routes
        links = (zip([-1, *own], [*own, -1], strict=True) for own in routes if own)
        self.links = {(min(link), max(link)) for own in links for link in own}

    def is_like(self, other: Member) -> bool:
        return len(self.links - other.links) <= ALIKE * len(self.links)


class Population:
    """`members` go from the cheapest to the dearest."""

    def __init__(self, problem: RoutingProblem, random: Random, size: int) -> None:
        self.problem, self.random, self.size = problem, random, size
        self.members: list[Member] = []

    def add(self, cost: float, routes: Routes) -> bool:
        """It must beat all that are like it, and takes their place. Returns whether it stays."""
        new = Member(cost, routes)
        if any(own.cost <= cost and own.is_like(new) for own in self.members):
            return False
        others = [own for own in self.members if not own.is_like(new)]
        self.members = sorted([*others, new], key=lambda own: own.cost)[: self.size]
        return new in self.members

    def nearest(self, routes: Routes, count: int) -> list[int]:
        """So many of the vans that go out, whose routes come nearest to a random stop."""
        prices, seed = self.problem.vans[0].prices, self.random.choice(self.problem.stops)
        distances = {
            van: min(0 if stop == seed else prices.get(seed, stop) for stop in stops)
            for van, stops in enumerate(routes)
            if stops
        }
        return sorted(distances, key=distances.__getitem__)[:count]

    def offspring(self, size: int) -> tuple[Routes, list[int]]:
        """A plan with a few neighbouring routes of another (Nagata and Kobayashi, 2010).

        It may lack stops, or break limits. Also returns about so many stops round the change.
        """
        random, vans = self.random, self.problem.vans
        one = self.members[min(random.choices(range(len(self.members)), k=2))].routes
        other = random.choice(self.members).routes
        near: list[int] = []
        focus: list[int] = []
        for van in self.nearest(other, len(other)):
            if len(focus) < size:
                near, focus = [*near, van], focus + other[van]
        given = near[: random.randint(1, max(len(near) * 2 // 3, 1))]
        moved = {stop for van in given for stop in other[van]}
        routes = [[stop for stop in stops if stop not in moved] for stops in one]
        left = {
            van: len(routes[van]) / len(stops) if stops else 0.5 for van, stops in enumerate(one)
        }
        for van in given:
            kin = [own for own in left if vans[own].kind == vans[van].kind]
            del left[taker := min(kin, key=left.__getitem__)]
            focus, routes[taker] = focus + routes[taker], other[van]
        return routes, focus + sorted(self.problem.optional.difference(*one)) or self.problem.stops

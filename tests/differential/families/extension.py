"""Models of tables, automata, counts and sets."""

import itertools

from tests.differential.builder import ones, planted
from tests.differential.models import members


def post_table(b, xs, density):
    """Random rows, and the planted one. Some lie outside the domains."""
    rows = itertools.product(*([*x.domain, x.domain[-1] + 1] for x in xs))
    kept = [row for row in rows if row == tuple(map(planted, xs)) or b.chance(density)]
    b.post("fzntree_table", xs, [cell for row in b.random.sample(kept, len(kept)) for cell in row])


def post_regular(b, words, symbols):
    """One random automaton, which accepts each planted word. The state 0 rejects."""
    states = range(1, b.random.randint(3, 7))
    moves = {pair: b.random.choice(states) for pair in itertools.product(states, symbols)}
    used, ends = set(), {state for state in states if b.chance(0.4)}
    for word in words:
        state = 1
        for x in word:
            used.add((state, x.planted))
            state = moves[state, x.planted]
        ends.add(state)
    table = [0 if pair not in used and b.chance(0.7) else to for pair, to in moves.items()]
    for word in words:
        b.post("fzntree_regular", word, len(states), len(symbols), table, 1, frozenset(ends))


def post_cardinality(b, xs, cover):
    """Limits near the planted counts. Returns the counts, if they are variables."""
    counts = [[x.planted for x in xs].count(value) for value in cover]
    lows = [max(count - b.random.randint(0, 1), 0) for count in counts]
    highs = [count + b.random.randint(0, 2) for count in counts]
    if b.chance(0.5):
        b.post("fzntree_global_cardinality_low_up", xs, cover, lows, highs)
        return []
    totals = list(map(b.integer, lows, highs, counts))
    b.post("fzntree_global_cardinality", xs, cover, totals)
    return totals


def tables(b):
    """Sparse tables, tables that lack only a few rows, and tables whose last column is a price."""
    xs = [
        b.integer(low, low + b.random.randint(2, 4)) for low in b.random.choices((-2, 0, 1), k=16)
    ]
    for _ in range(b.random.randint(8, 14)):
        post_table(
            b, b.random.sample(xs, b.random.randint(2, 4)), b.random.choice((0.5, 0.7, 0.95))
        )
    prices = []
    for _ in range(b.random.randint(10, 20)):
        x, y = b.random.sample(xs, 2)
        price = {pair: b.random.randint(0, 12) for pair in itertools.product(x.domain, y.domain)}
        prices.append(b.integer(0, 12, price[x.planted, y.planted]))
        cells = [cell for pair, amount in price.items() for cell in (*pair, amount)]
        b.post("fzntree_table", [x, y, prices[-1]], cells)
    b.minimise(ones(prices) + [(b.random.randint(-3, 3), x) for x in b.random.sample(xs, 5)])


def rosters(b):
    """A shift for each worker and day, with rules along the rows and demands down the columns."""
    shifts, days = range(1, b.random.randint(4, 5)), b.random.randint(5, 8)
    rows = [[b.integer(1, shifts[-1]) for _ in range(days)] for _ in range(b.random.randint(3, 5))]
    post_regular(b, rows, shifts)
    cost = []
    for column in zip(*rows, strict=True):
        cover = b.random.sample(shifts, b.random.randint(2, len(shifts)))
        cost += [(b.random.randint(-2, 4), n) for n in post_cardinality(b, list(column), cover)]
    if b.chance(0.4):  # the workers are then alike
        nights = [b.total(ones(b.equal(x, shifts[-1]) for x in row)) for row in rows]
        changes = [b.unequal(*pair) for row in rows for pair in itertools.pairwise(row)]
        cost += [(3, b.extreme(max, nights)), *ones(changes)]
    else:
        wishes = ([b.random.randint(0, 9) for _ in shifts] for _ in itertools.count())
        cost += ones(map(b.element, itertools.chain(*rows), wishes))
    b.minimise(cost)


def teams(b):
    """Sets of items that overlap little, cover much, and stay close to last year's."""
    size = b.random.randint(7, 10)
    sets = [b.subset(size) for _ in range(b.random.randint(4, 6))]
    cost = []
    for team in sets:
        b.near_planted([(b.random.randint(1, 6), b.member(i, team)) for i in team.universe], 3)
        b.near_planted([(-1, team)], 1)
        cost += [(b.random.randint(-4, 3), b.member(i, team)) for i in team.universe]
    for one, other in b.random.sample(list(itertools.permutations(sets, 2)), 8):
        derived = b.combine(b.random.choice(("intersect", "diff", "symdiff")), one, other)
        if b.chance(0.5):
            b.near_planted([(1, derived)], 1)
        else:
            cost.append((b.random.randint(1, 3), derived))
        if one.planted != other.planted and b.chance(0.3):
            b.post("set_ne", one, other)
    covered = b.combine("union", *b.random.sample(sets, 2))
    cost.append((-4, b.combine("union", covered, sets[0])))
    leader = b.integer(1, size)
    cost.append((-5, b.both(b.member(leader, sets[0]), b.member(leader, sets[-1]))))
    chosen = b.set_element(b.integer(1, len(sets) - 1), sets[1:])
    options = [members(b.random.getrandbits(size)) for _ in range(5)]
    cost.append((-6, b.is_subset(b.set_element(b.integer(1, 5), options, size), chosen)))
    b.minimise(cost)

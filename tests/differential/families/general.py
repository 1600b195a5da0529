"""Models without a graph."""

import itertools

from tests.differential.builder import bounds, ones, planted_sum


def distinct(b, count):
    values = b.random.sample(range(1, count + 2), count)
    xs = [b.integer(1, count + 1, value) for value in values]
    if b.chance(0.2):
        b.post("fzntree_all_different", xs)
    else:
        for pair in itertools.combinations(xs, 2):
            b.post("int_ne", *pair)
    return xs


def conditional_costs(b):
    """A cost that is a different sum under each option, and nothing if a puzzle is solved.

    The options are quick to meet and slow to prove optimal, so the search is under one of them
    when its strategies start. None of their sums may then be taken for a fact.
    """
    options = [b.boolean(False) for _ in range(b.random.randint(1, 2))]
    is_free = b.boolean(True)
    b.clause([*options, is_free])
    cost = b.integer(0, 1000, 0)
    for option in options:
        terms = [(b.random.randint(1, 2), x) for x in distinct(b, b.random.randint(7, 8))]
        b.linear("le", [*terms, (-1, cost)], 0, when=option)
    bits = [b.boolean() for _ in range(b.random.randint(16, 26))]
    for _ in range(3):
        terms = [(b.random.randint(1, 99), bit) for bit in bits]
        b.linear("eq", terms, planted_sum(terms), when=is_free)
    b.model.objective = cost
    b.model.search = f":: bool_search([v{options[0].index}], input_order, indomain_max, complete)"


def soft_constraints(b):
    """Pay for each clash of colours and each broken row; some groups are charged only if open."""
    colours = [b.integer(1, 3) for _ in range(b.random.randint(12, 20))]
    charges = [b.equal(*b.random.sample(colours, 2)) for _ in range(3 * len(colours))]
    for _ in range(6):
        terms = [(b.random.choice((-2, -1, 1, 2)), x) for x in b.random.sample(colours, 4)]
        charges.append(b.is_at_most(terms, b.random.randint(-2, 2)))
    cost = []
    for start in range(4):
        terms = [(b.random.randint(1, 9), charge) for charge in charges[start::4]]
        if b.chance(0.5):
            cost += terms
            continue
        is_open, paid = b.boolean(True), b.integer(0, 200, planted_sum(terms))
        b.linear("le", [*terms, (-1, paid)], 0, when=is_open)
        cost += [(1, paid), (-b.random.randint(3, 15), is_open)]
    b.minimise(cost)


def penalties(b):
    b.random.choice((conditional_costs, soft_constraints))(b)


def schedule(b):
    """Tasks with precedences, a machine and shared resources; the makespan or the lateness."""
    count = b.random.randint(9, 15)
    lasts = [b.random.randint(1, 8) for _ in range(count)]
    begins = [0, *itertools.accumulate(lasts[:-1])]
    starts = [b.integer(0, sum(lasts), begin) for begin in begins]
    durations = [b.integer(d, d + 2, d) if b.chance(0.15) else d for d in lasts]
    ends = [b.total(ones(task)) for task in zip(starts, durations, strict=True)]
    for _ in range(count // 2):
        first, second = sorted(b.random.sample(range(count), 2))
        b.linear("le", [(1, ends[first]), (-1, starts[second])], 0)
    for _ in range(b.random.randint(1, 2)):
        demands = [b.random.randint(0, 5) for _ in starts]
        capacity = max(demands) + b.random.randint(0, 3)  # the planted tasks run one by one
        b.post("fzntree_cumulative", starts, durations, demands, capacity)
    machine = b.random.sample(range(count), count // 2)
    if b.chance(0.5):
        b.post(
            "fzntree_disjunctive", *([xs[t] for t in machine] for xs in (starts, durations)), True
        )
    else:
        for pair in itertools.combinations(machine, 2):
            orders = itertools.permutations(pair)
            b.clause([b.is_at_most([(1, ends[s]), (-1, starts[t])], 0) for s, t in orders])
    if b.chance(0.5):
        b.minimise([(1, b.extreme(max, ends))])
    else:
        late = [b.total([(1, end), (-1, b.random.randint(5, 25))]) for end in ends]
        b.minimise([(b.random.randint(1, 4), b.extreme(max, [x, 0])) for x in late])


def interchangeable(b):
    """Jobs of a few sizes on equal machines, some kept apart: least load, and fewest clashes."""
    machines = range(1, b.random.randint(4, 5))
    jobs = [b.integer(1, machines[-1]) for _ in range(b.random.randint(10, 15))]
    sizes = [b.random.choice((3, 5, 7, 11)) for _ in jobs]
    loads = [
        b.total([(size, b.equal(job, machine)) for size, job in zip(sizes, jobs, strict=True)])
        for machine in machines
    ]
    clashes = []
    for _ in jobs:
        one, other = b.random.sample(jobs, 2)
        if one.planted != other.planted and b.chance(0.5):
            b.post("int_ne", one, other)
        else:
            clashes.append(b.equal(one, other))
    b.minimise([(1, b.extreme(max, loads)), *ones(clashes)])


def supplies(b):
    """Depots with a capacity and a fixed charge ship to customers; some links are charged too."""
    depots, customers = range(b.random.randint(4, 6)), range(b.random.randint(6, 9))
    links = itertools.product(depots, customers)
    flow = {link: b.integer(0, 9, 0 if b.chance(0.6) else None) for link in links}
    cost = [(b.random.randint(1, 9), x) for x in flow.values()]
    for customer in customers:
        received = [(-1, flow[depot, customer]) for depot in depots]
        b.linear(b.random.choice(("le", "eq")), received, planted_sum(received))
    for depot in depots:
        is_open, sent = b.boolean(True), ones(flow[depot, customer] for customer in customers)
        b.linear("le", [*sent, (-planted_sum(sent) - b.random.randint(0, 20), is_open)], 0)
        cost.append((b.random.randint(10, 60), is_open))
    for x in b.random.sample(list(flow.values()), len(flow) // 2):
        is_idle = b.boolean(not x.planted)
        b.linear("le", [(1, x)], 0, when=is_idle)
        cost.append((-b.random.randint(1, 15), is_idle))
    b.minimise(cost)


def expression(b, terms):
    """A function of earlier terms; an argument may be a small constant, or repeat another."""
    x = b.random.choice(terms)
    y = b.random.choice((x, b.random.randint(-4, 12), *b.random.sample(terms, 3)))
    divisor = b.random.choice([-3, 2, 7, *(t for t in terms[:6] if t.planted)])
    makers = (
        lambda: b.times(x, y),
        lambda: b.times(y, x),
        lambda: b.divide(x, divisor),
        lambda: b.remainder(x, divisor),
        lambda: b.absolute(b.total([(1, x), (-1, y)])),
        lambda: b.extreme(b.random.choice((min, max)), [x, y]),
        lambda: b.element(b.integer(1, 4), [y, *b.random.sample(terms, 3)]),
        lambda: b.total([(b.random.randint(-5, 5), t) for t in b.random.sample(terms, 3)]),
    )
    return b.random.choice(makers)()


def arithmetic(b):
    terms = [b.integer(b.random.randint(-15, 0), b.random.randint(3, 20)) for _ in range(9)]
    while len(terms) < 30:
        term = expression(b, terms)
        terms += [term] * (max(map(abs, bounds(term))) < 5000)

    def random_sum(count):
        return [(b.random.choice((-7, -2, -1, 1, 3, 4)), t) for t in b.random.sample(terms, count)]

    for _ in range(3):
        b.near_planted(random_sum(5), 10)
    equation = random_sum(6)
    b.linear("eq", equation, planted_sum(equation))
    b.minimise(random_sum(12))

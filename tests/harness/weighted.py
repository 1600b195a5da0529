"""Random graph models with a cost, and with side constraints on the same variables."""

from tests.harness.generator import Generator
from tests.harness.models import Var, evaluate

ON_SUCCESSORS = ("partition", "path_partition", "circuit")
ON_EDGES = {"unrooted_tree": 0, "tree": 1, "dtree": 1, "path": 2, "dpath": 2}


def weighted(name, seed):
    """The model and its solutions. The cost variables are functions of the rest, so are added."""
    g = Generator(f"{name} {seed}", size=20_000)
    low = g.random.choice((0, 0, -4))
    terms = successor_terms(g, name, low) if name in ON_SUCCESSORS else edge_terms(g, name, low)
    if g.chance(0.4):
        g.add(g.random.choice(["int_ne", "int_lin_le", "bool_clause", "bool_xor"]))
    model = g.model
    solutions = model.brute_force()
    weights, parts = [], []
    for weight, constraint, arguments, values, function in terms:
        part = model.new("int", values)
        model.add(constraint, *arguments, part)
        solutions = [(*s, function(*evaluate(arguments, s))) for s in solutions]
        weights.append(weight)
        parts.append(part)
    if parts and g.chance(0.4):
        limits = (
            g.numbers(len(parts), 0, 2),
            list(parts),
            g.random.randint(1, 4) * max(parts[0].values),
        )
        model.add("int_lin_le", *limits)
        solutions = [s for s in solutions if dot(*limits[:2], s) <= limits[2]]
    integers = [var for var in model.variables if var.kind == "int"]
    if integers and g.chance(0.3):
        weights.append(g.random.randint(-2, 3))
        parts.append(g.random.choice(integers))
    costs = sorted(dot(weights, parts, s) for s in solutions) or [0]
    ceiling = g.random.choice(costs) if g.chance(0.5) else costs[-1] + 3
    total = model.new("int", range(costs[0] - 5, ceiling + 1))
    model.add("int_lin_eq", [*weights, -1], [*parts, total], 0)
    solutions = [
        (*s, dot(weights, parts, s)) for s in solutions if dot(weights, parts, s) <= ceiling
    ]
    g.add_search()
    model.goal = (
        (g.random.choice(["minimize", "minimize", "maximize"]), total) if g.chance(0.7) else None
    )
    if g.chance(0.6):
        model.search = ""
    return model, solutions


def dot(weights, parts, solution):
    return sum(w * evaluate(part, solution) for w, part in zip(weights, parts, strict=True))


def successor_terms(g, name, low):
    size = g.random.randint(2, 6)
    succ = [
        g.model.new("int", [v for v in range(1, size + 1) if g.chance(0.75)] or [node])
        for node in range(1, size + 1)
    ]
    trees = [] if name == "circuit" else [g.integer(1, 2)]
    g.model.add(f"fzntree_{name}", succ, *trees, 1)
    if g.chance(0.5):
        cover = list(range(1, size + 1))
        g.model.add(
            "fzntree_global_cardinality_low_up", succ, cover, [0] * size, g.numbers(size, 1, 2)
        )
    return [
        (
            1,
            "array_int_element",
            [var, g.numbers(size, low, 9)],
            range(low, 10),
            lambda i, a: a[i - 1],
        )
        for var in succ
    ]


def edge_terms(g, name, low):
    size = g.random.randint(2, 6)
    count = g.random.randint(size - 1, 9)
    mandatory = g.random.choice((0, 0.4, 1))
    ends = [
        g.random.randint(1, size) if g.chance(0.7) else g.within(1, size)
        for _ in range(ON_EDGES[name])
    ]
    nodes = [True if g.chance(mandatory) else g.model.new("bool") for _ in range(size)]
    tails, heads = g.numbers(count, 1, size), g.numbers(count, 1, size)
    edges = [g.model.new("bool") for _ in range(count)]
    g.model.add(f"fzntree_{name}", tails, heads, nodes, edges, 1, *ends)
    priced = edges + [node for node in nodes if isinstance(node, Var) and g.chance(0.3)]
    return [(g.random.randint(low, 9), "bool2int", [var], (0, 1), int) for var in priced]

"""Small models with symmetries planted in them, and the same with one detail changed."""

import itertools
import random

from tests.harness.models import Model, Var


def mapped(value, moves):
    if isinstance(value, list):
        return [mapped(item, moves) for item in value]
    return moves.get(value, value) if isinstance(value, Var) else value


def orbits(dice, model):
    """Random constraints, with all their images under a random permutation."""
    spread = dice.choice((1, 1, 20))  # a wide range is compared by propagators
    xs = [model.new("int", (0, spread, 2 * spread)) for _ in range(dice.choice((4, 5)))]
    bs = [model.new("bool") for _ in range(3)]
    moves = dict(zip(xs + bs, dice.sample(xs, len(xs)) + dice.sample(bs, 3), strict=True))
    for _ in range(dice.randint(1, 3)):
        (x, y, z), (p, q) = dice.sample(xs, 3), dice.sample(bs, 2)
        weights = [dice.choice((-2, -1, 1, 2)) for _ in range(3)]
        name, *arguments = dice.choice(
            [
                ("int_lin_le", weights, [x, y, z], spread * dice.randint(0, 3)),
                ("int_lin_ne", weights, [x, y, z], spread * dice.randint(-1, 1)),
                ("int_lin_eq_reif", [1, -1, 1, -1], dice.sample(xs, 4), 0, p),
                ("int_ne_imp", x, y, p),
                ("int_le_reif", x, y, p),
                ("int_max", x, y, z),
                ("bool_clause", [p], [q]),
                ("bool_clause", [p, q], []),
                ("fzntree_cumulative", [x, y, z], [1, 1, 2], [1, 1, 1], 2),
            ]
        )
        while (name, arguments, "") not in model.constraints:
            model.add(name, *arguments)
            arguments = mapped(arguments, moves)
    cost = model.new("int", range(0, 10 * spread + 1, spread))
    model.add("int_lin_eq", [1] * len(xs) + [-1], [*xs, cost], 0)
    return cost


def colouring(dice, model):
    xs = [model.new("int", (1, 2, 3)) for _ in range(5)]
    pairs = dice.sample(list(itertools.combinations(xs, 2)), 7)
    for pair in pairs[:2]:
        model.add(*dice.choice([("int_ne", *pair), ("int_lin_ne", [1, -1], list(pair), 0)]))
    name, *arguments = dice.choice(
        [
            ("fzntree_all_different", xs[:3]),
            ("fzntree_all_different_except", xs[:4], frozenset([2])),
            ("fzntree_global_cardinality_low_up", xs, [1, 2, 3], [1, 1, 1], [2, 2, 3]),
            ("fzntree_count", xs, 3, 1),
            ("array_int_element", xs[0], [3, 2, 1], xs[1]),
            ("array_var_int_element", xs[0], xs[2:], xs[1]),
            ("set_in", xs[0], frozenset([1, 3])),
        ]
    )
    model.add(name, *arguments)
    clashes = [model.new("bool") for _ in pairs[3:]]
    for pair, clash in zip(pairs[3:], clashes, strict=True):
        model.add("int_eq_reif", *pair, clash)
    cost = model.new("int", range(9))
    model.add("bool_lin_eq", [dice.randint(1, 2) for _ in clashes], clashes, cost)
    return cost


def packing(dice, model):
    sizes = [dice.randint(1, 3) for _ in range(4)]
    bins = [model.new("int", (0, 1, 2)) for _ in sizes]
    loads = [model.new("int", range(1, 5)) for _ in range(3)]
    model.add("fzntree_bin_packing", loads, 0, bins, sizes)
    cost = model.new("int", range(2, 5))
    model.add("array_int_maximum", cost, loads)
    return cost


def matrix(dice, model):
    rows = [[model.new("int", (0, 1)) for _ in range(3)] for _ in range(3)]
    most, least = dice.randint(1, 2), dice.randint(0, 1)
    for row, column in zip(rows, zip(*rows, strict=True), strict=True):
        model.add("int_lin_le", [1, 1, 1], row, most)
        model.add("int_lin_le", [-1, -1, -1], list(column), -least)
    weights = [dice.randint(1, 2) for _ in range(3)] * 3
    cost = model.new("int", range(2, 9))
    model.add("int_lin_eq", [*weights, -1], [*itertools.chain(*rows), cost], 0)
    return cost


def spoil(dice, model):
    """Change one number, drop one constraint, or take a value from one variable."""
    place = dice.randrange(len(model.constraints))
    arguments = model.constraints[place][1]
    numbers = [at for at, value in enumerate(arguments) if type(value) is int]
    if numbers and dice.random() < 0.5:
        arguments[dice.choice(numbers)] += 1
    elif dice.random() < 0.5 and place < len(model.constraints) - 1:
        del model.constraints[place]
    else:
        x = dice.choice([x for x in model.variables if x.kind == "int"])
        model.add(dice.choice(("int_ne", "int_le")), x, dice.choice(x.values))


KINDS = {kind.__name__: kind for kind in (orbits, colouring, packing, matrix)}


def symmetric(kind, seed):
    """Every other one is spoilt."""
    dice, model = random.Random(f"{kind} {seed}"), Model()
    cost = KINDS[kind](dice, model)
    model.goal = dice.choice(("minimize", "maximize")), cost
    if seed % 2:
        spoil(dice, model)
    if dice.random() < 0.5:
        order = [x for x in model.variables if x.kind == "int"]
        names = ", ".join(map(str, dice.sample(order, len(order))))
        model.search = f":: int_search([{names}], input_order, indomain_max, complete)"
    return model

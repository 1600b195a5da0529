"""FlatZinc models that keep a solver in conflict for longer than any benchmark runs."""

import itertools
from random import Random


def pigeons(count: int = 14) -> str:
    names = [f"p{i}" for i in range(count)]
    lines = [f"var 1..{count - 1}: {name};" for name in names]
    lines += [f"constraint int_ne({a}, {b});" for a, b in itertools.combinations(names, 2)]
    search = f"int_search([{','.join(names)}], first_fail, indomain_min, complete)"
    return "\n".join([*lines, f"solve :: {search} satisfy;"])


def random_clauses(size: int = 400) -> str:
    """Three literals each, a little past the threshold of satisfiability."""
    random = Random(1)
    lines = [f"var bool: b{i};" for i in range(size)]
    for _ in range(round(4.4 * size)):
        names = [f"b{i}" for i in random.sample(range(size), 3)]
        positive = sum(random.random() < 0.5 for _ in names)
        sides = ",".join(names[:positive]), ",".join(names[positive:])
        lines.append("constraint bool_clause([{}], [{}]);".format(*sides))
    return "\n".join([*lines, "solve satisfy;"])


def job_shop(jobs: int = 20, machines: int = 15) -> str:
    random = Random(1)
    horizon = 100 * jobs * machines
    variables, constraints = [f"var 0..{horizon}: end;"], []
    queues: list[list[tuple[str, int]]] = [[] for _ in range(machines)]
    for job in range(jobs):
        starts = [f"s{job}_{step}" for step in range(machines)]
        route = random.sample(queues, machines)
        for start, after, queue in zip(starts, [*starts[1:], "end"], route, strict=True):
            duration = random.randint(1, 99)
            queue.append((start, duration))
            variables.append(f"var 0..{horizon}: {start};")
            constraints.append(f"int_lin_le([1,-1], [{start},{after}], {-duration})")
    for queue in queues:
        for (a, a_lasts), (b, b_lasts) in itertools.combinations(queue, 2):
            variables += [f"var bool: {a}{b};", f"var bool: {b}{a};"]
            constraints += [
                f"int_lin_le_reif([1,-1], [{a},{b}], {-a_lasts}, {a}{b})",
                f"int_lin_le_reif([1,-1], [{b},{a}], {-b_lasts}, {b}{a})",
                f"bool_clause([{a}{b},{b}{a}], [])",
            ]
    return "\n".join(
        [*variables, *(f"constraint {c};" for c in constraints), "solve minimize end;"]
    )


def market_split(rows: int = 5, size: int = 40) -> str:
    """Equations that each ask for half of a sum."""
    random = Random(1)
    names = [f"x{i}" for i in range(size)]
    lines = [f"var 0..1: {name};" for name in names]
    for _ in range(rows):
        weights = [random.randrange(100) for _ in names]
        lines.append(f"constraint int_lin_eq({weights}, [{','.join(names)}], {sum(weights) // 2});")
    return "\n".join([*lines, "solve satisfy;"])

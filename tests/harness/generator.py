"""Seeded random models. A constraint's arguments come from its signature, or from a row here."""

import random

from fzn_tree.model.kinds.signatures import signatures_of
from fzn_tree.search.branching import choices, variable_order
from tests.harness import definitions
from tests.harness.models import Model

EXTREMES = (2**31, 2**32 + 1, 3_037_000_499, 2**53, 2**62, 2**63 - 10)
NAMES = [
    *definitions.CONSTRAINTS,
    *(name + form for name in definitions.RELATIONS for form in ("", "_reif", "_imp")),
]
BUILTINS = [name for name in NAMES if not name.startswith("fzntree_")]


class Generator:
    """Reuses variables, and gives constants instead of new ones once brute force would be slow."""

    def __init__(self, seed, size=4000, extreme=False):
        self.random = random.Random(seed)
        self.model = Model()
        self.largest = size
        self.extreme = extreme

    def chance(self, probability):
        return self.random.random() < probability

    def number(self, low=-4, high=5):
        value = self.random.randint(low, high)
        if self.extreme and self.chance(0.2):
            value += self.random.choice(EXTREMES) * self.random.choice((1, -1))
        return value

    def term(self, kind, values, constant):
        known = [var for var in self.model.variables if var.kind == kind]
        is_full = (
            self.model.size() * (2 ** len(values) if kind == "set" else len(values)) > self.largest
        )
        if known and self.chance(0.7 if is_full else 0.4 if self.model.constraints else 0.08):
            return self.random.choice(known)
        return constant if is_full or self.chance(0.1) else self.model.new(kind, values)

    def integer(self, low=-4, high=5, whole=False):
        if not whole:
            low = self.random.randint(low, high)
            high = self.random.randint(low, high + 2)
        values = [v for v in range(low, high + 1) if self.chance(0.8)] or [low]
        if self.extreme and self.chance(0.3):
            shift = self.number(0, 0) if self.chance(0.5) else 0
            values = sorted({v + shift for v in values} | {self.number()})
            values = [v for v in values if abs(v) < 2**63 - 2] or [0]
        return self.term("int", values, self.random.choice(values))

    def within(self, low, high):
        return self.integer(low - self.chance(0.1), max(low, high) + self.chance(0.1), whole=True)

    def boolean(self):
        return self.term("bool", (False, True), self.chance(0.6))

    def elements(self, low=-2, high=4):
        return frozenset(v for v in range(low, high + 1) if self.chance(0.45))

    def word(self, word, length):
        if word.startswith("["):
            return [self.word(word[1:-1], length) for _ in range(length)]
        return {
            "int": self.number,
            "bool": lambda: self.chance(0.5),
            "set": self.elements,
            "vint": self.integer,
            "vbool": self.boolean,
            "lit": self.boolean,
            "vset": lambda: self.term("set", sorted(self.elements(0, 4)), self.elements(0, 4)),
        }[word]()

    def some(self, count, low, high):
        return [self.within(low, high) for _ in range(count)]

    def numbers(self, count, low, high):
        return [self.random.randint(low, high) for _ in range(count)]

    def graph(self, ends=0):
        nodes, first = self.random.randint(1, 5), self.random.randint(-1, 1)
        edges = self.random.randint(0, 7)
        last = first + nodes - 1
        places = self.some(ends, first, last)
        es = [self.boolean() for _ in range(edges)]
        ns = [True if self.chance(0.25) else self.boolean() for _ in range(nodes)]
        tails, heads = self.numbers(edges, first, last), self.numbers(edges, first, last)
        return [tails, heads, ns, es, first, *places]

    def successors(self, counted):
        nodes, first = self.random.randint(0, 5), self.random.randint(-1, 1)
        succ = self.some(nodes, first, first + nodes - 1)
        return [succ, self.integer(0, 3), first] if counted else [succ, first]

    def diagram(self, length):
        length += 1
        layers = [[1], *([2 * k + 2, 2 * k + 3] for k in range(length - 1)), [0]]
        levels = [k + 1 for k, layer in enumerate(layers[:-1]) for _ in layer]
        edges = [(t, h) for k in range(length) for t in layers[k] for h in layers[k + 1]]
        labels = [self.elements(0, 3) for _ in edges]
        return [
            self.some(length, 0, 3),
            levels,
            [t for t, _ in edges],
            labels,
            [h for _, h in edges],
        ]

    def arguments(self, name):
        n = self.random.randint(0, 4)
        some, numbers = self.some, self.numbers
        rows = {
            "partition": lambda: self.successors(True),
            "path_partition": lambda: self.successors(True),
            "circuit": lambda: self.successors(False),
            "subcircuit": lambda: self.successors(False),
            **dict.fromkeys(("subgraph", "dag", "connected", "unrooted_tree"), self.graph),
            **dict.fromkeys(("reachable", "dreachable", "tree", "dtree"), lambda: self.graph(1)),
            **dict.fromkeys(("path", "dpath"), lambda: self.graph(2)),
            "all_different": lambda: [[self.integer(0, 3) for _ in range(n + 1)]],
            "inverse": lambda: [some(n, 0, n - 1), 2, some(n + self.chance(0.1), 2, n + 1), 0],
            "global_cardinality": lambda: [some(n, 0, 2), numbers(2, 0, 2), some(2, 0, 3)],
            "global_cardinality_low_up": lambda: [some(n, 0, 2), *(numbers(2, k, k + 2) for k in (0, -1, 1))],
            "bin_packing": lambda: [some(2, 0, 6), 0, some(n, 0, 1), numbers(n, 0, 3)],
            "table": lambda: [some(n + 1, 0, 2), numbers((n + 1) * self.random.randint(0, 9), 0, 2)],
            "regular": lambda: [some(n, 1, 3), 3, 3, numbers(9, 0, 3), 1, self.elements(1, 3)],
            "mdd": lambda: self.diagram(n),
            "element_2d": lambda: [self.within(0, 1), frozenset({0, 1}), self.within(2, 3),
                                   frozenset({2, 3}), some(4, 0, 2), self.within(0, 2)],
            "lex": lambda: [some(n, 0, 2), some(n ^ self.chance(0.2), 0, 2), self.chance(0.5)],
            "precede_chain": lambda: [self.random.sample(range(4), 3), some(n, 0, 3)],
            "cumulative": lambda: [some(n, 0, self.random.choice((3, 9))), *self.sizes(n, 2), self.integer(1, 3)],
            "disjunctive": lambda: [some(n, 0, 5), *self.sizes(n, 1), self.chance(0.5)],
            "diffn": lambda: [some(n, 0, 2), some(n, 0, 2), *self.sizes(n, 2), self.chance(0.5)],
        }  # fmt: skip
        if row := rows.get(name.removeprefix("fzntree_")):
            return row()
        signature = " ".join(self.random.choice(signatures_of(name)).words)
        return [self.word(word, n) for word in signature.split()]

    def sizes(self, count, arrays):
        def size():
            return self.integer(0, 2) if self.chance(0.3) else self.random.choice((1, 1, 2, 3, 7))

        return [[size() for _ in range(count)] for _ in range(arrays)]

    def add(self, name):
        strength = self.random.choice(["", "", " :: domain", " :: bounds", " :: value_propagation"])
        self.model.add(name, *self.arguments(name), annotation=strength)

    def add_search(self):
        """A random search annotation, hidden variables, and sometimes an objective."""
        model, choice = self.model, self.random.choice
        parts = []
        for kind in self.random.sample(["int", "bool", "set"], self.random.randint(0, 3)):
            variables = [str(var) for var in model.variables if var.kind == kind]
            self.random.shuffle(variables)
            rules = f"{choice(list(variable_order.RULES))}, {choice(list(choices.RULES)[1:])}"
            parts.append(f"{kind}_search([{', '.join(variables)}], {rules}, complete)")
        model.search = f":: seq_search([{', '.join(parts)}])" if parts else ""
        if self.chance(0.3):
            model.search += choice([" :: restart_constant(1)", " :: restart_luby(2)"])
        if self.chance(0.3):
            model.hidden = {var for var in model.variables if self.chance(0.4)}
        integers = [var for var in model.variables if var.kind == "int"]
        if integers and self.chance(0.3):
            model.goal = (choice(["minimize", "maximize"]), choice(integers))


def single(name, seed, extreme=False):
    generator = Generator(f"{name} {seed}", extreme=extreme)
    generator.add(name)
    generator.add_search()
    return generator.model


def mixed(seed):
    generator = Generator(seed, extreme=seed % 4 == 0)
    for _ in range(generator.random.randint(1, 5)):
        before = list(generator.model.constraints)
        generator.add(generator.random.choice(NAMES if generator.chance(0.6) else BUILTINS))
        # Most random conjunctions have no solution, and would test little.
        if generator.chance(0.8) and not generator.model.brute_force():
            generator.model.constraints = before
    generator.add_search()
    return generator.model

"""Graph reduction keeps an optimum of the original model, or stands aside."""

import itertools
import random

import pytest

from tests.commands import fzn_tree, solutions, statistics
from tests.harness.models import pipeline_of


class Case:
    """A tree whose edges cost `cost`, with prizes for the nodes left out in `total`."""

    def __init__(self, seed, most_nodes=7, most_edges=10):
        self.dice = dice = random.Random(seed)
        self.size = size = dice.randint(1 + most_nodes // 3, most_nodes)
        ends = [(dice.randrange(v), v) for v in range(1, size) if dice.random() < 0.97]
        extra = dice.randint(0, most_edges - len(ends))
        self.ends = ends + [(dice.randrange(size), dice.randrange(size)) for _ in range(extra)]
        low, high = dice.choice([(1, 1), (0, 2), (1, 3), (1, 9), (5, 9), (10, 14), (-3, 9)])
        self.weights = [dice.randint(low, high) for _ in self.ends]
        share, least = dice.choice([0, 0, 0.3, 0.6, 1]), dice.choice([0, 0, 0, -3])
        self.prizes = [dice.randint(least, 3 * high) * (dice.random() < share) for _ in range(size)]
        required = dice.choice([0, 0, 0.1] if share else [0.3, 0.6])
        self.fixed = {f"n{v}": True for v in range(size) if dice.random() < required}
        self.names = [f"n{v}" for v in range(size)] + [f"e{e}" for e in range(len(self.ends))]
        if dice.random() < 0.2:
            self.fixed |= {dice.choice(self.names): dice.random() < 0.5 for _ in range(2)}
        self.sign = dice.choice([1, -1])
        self.root = dice.choice([None, None, "root", dice.randint(1, size)])

    def text(self, cost="int", total="int", extra="", search=""):
        def word(name):
            return str(self.fixed.get(name, name)).lower()

        nodes, edges = self.names[: self.size], self.names[self.size :]
        lines = [f"var bool: {n} :: output_var;" for n in self.names if n not in self.fixed]
        lines += [f"var bool: out{n};" for n in nodes]
        lines += [f"var 0..1: i{n};" for n in self.names]
        lines += [f"var {cost}: cost :: output_var;", f"var {total}: total :: output_var;"]
        lines += [f"var 1..{self.size}: root :: output_var;", "var 0..3: other;", extra]
        tails, heads = ([end[side] + 1 for end in self.ends] for side in (0, 1))
        graph = f"{tails}, {heads}, [{','.join(map(word, nodes))}], [{','.join(map(word, edges))}]"
        tree = f"tree({graph}, 1, {self.root})" if self.root else f"unrooted_tree({graph}, 1)"
        lines += [f"constraint fzntree_{tree};", "constraint int_le(2, other);"]
        for name in self.names:
            if name in nodes and name not in self.fixed:
                lines += [f"constraint bool_not({name}, out{name});"]
                lines += [f"constraint bool2int(out{name}, i{name});"]
            elif name not in self.fixed:
                lines += [f"constraint bool2int({name}, i{name});"]
        paid = [str(int(self.fixed[e])) if e in self.fixed else f"i{e}" for e in edges]
        lost = [str(1 - self.fixed[n]) if n in self.fixed else f"i{n}" for n in nodes]
        terms = ",".join([*paid, "cost"])
        lines += [f"constraint int_lin_eq({[*self.weights, -1]}, [{terms}], 0);"]
        terms = ",".join([*lost, "cost", "other", "total"])
        weights = [*self.prizes, 1, 1, -self.sign]
        lines += [f"constraint int_lin_eq({weights}, [{terms}], 0) :: defines_var(total);"]
        goal = "minimize" if self.sign > 0 else "maximize"
        return "\n".join([*lines, f"solve {search} {goal} total;"])

    def trees(self):
        """The selected names, `cost` and the best `total` of every tree."""
        choices = [({v}, ()) for v in range(self.size)]
        for count in range(1, self.size):
            for edges in itertools.combinations(range(len(self.ends)), count):
                nodes = set(self.ends[edges[0]])
                for _ in edges:
                    nodes.update(*[self.ends[e] for e in edges if nodes & set(self.ends[e])])
                if len(nodes) == count + 1 and all(self.ends[e][0] in nodes for e in edges):
                    choices.append((nodes, edges))
        for nodes, edges in choices:
            names = {f"n{v}" for v in nodes} | {f"e{e}" for e in edges}
            has_root = type(self.root) is not int or self.root - 1 in nodes
            if has_root and all((name in names) == value for name, value in self.fixed.items()):
                cost = sum(self.weights[e] for e in edges)
                lost = sum(prize for v, prize in enumerate(self.prizes) if v not in nodes)
                yield names, cost, self.sign * (cost + lost + 2)

    def best(self, allows=lambda *_: True):
        totals = [tree[2] for tree in self.trees() if allows(*tree)]
        return (min if self.sign > 0 else max)(totals, default=None)


def optimum(text, **settings):
    """And whether presolve acted. The pipeline checks each solution against the text."""
    run = pipeline_of(text, **{"presolve": True} | settings)
    list(run.solutions())
    assert run.status in ("complete", "unsatisfiable")
    return run.objective(), "presolvedNodes" in run.statistics()


def test_the_optimum_is_that_of_brute_force():
    reduced = 0
    for seed in range(600):
        case = Case(seed)
        found, was_reduced = optimum(case.text())
        assert found == case.best(), seed
        reduced += was_reduced
    assert reduced > 450


def test_the_cost_is_read_from_unmarked_equations_in_any_order():
    reduced = 0
    for seed in range(100):
        case = Case(seed)
        *lines, goal = case.text().replace(":: defines_var(total)", "").splitlines()
        constraints = [line for line in lines if line.startswith("constraint")]
        case.dice.shuffle(constraints)
        declarations = [line for line in lines if line.startswith("var")]
        found, was_reduced = optimum("\n".join([*declarations, *constraints, goal]))
        assert found == case.best(), seed
        reduced += was_reduced
    assert reduced > 75


@pytest.mark.long
def test_larger_graphs_have_the_same_optimum_without_presolve():
    for seed in range(150):
        text = Case(seed, 30, 70).text()
        assert optimum(text)[0] == optimum(text, presolve=False)[0], seed


def as_connected(case):
    """Some edges are tied to their ends, and most of those lose their cost."""
    case.root, dice, extra = None, case.dice, ""
    text = case.text().replace("fzntree_unrooted_tree", "fzntree_connected")
    for edge, ends in enumerate(case.ends):
        if f"e{edge}" not in case.fixed and dice.random() < 0.5:
            parts = [str(case.fixed.get(f"n{v}", f"n{v}")).lower() for v in ends]
            extra += f"constraint array_bool_and([{','.join(parts)}], e{edge});\n"
            if dice.random() < 0.97:
                text = text.replace(f"constraint bool2int(e{edge}, ie{edge});", "")
                text = text.replace(f"ie{edge},", "0,")
    return text.replace("solve ", f"{extra}solve ")


def test_a_connected_set_keeps_its_optimum_as_a_tree():
    reduced = 0
    for seed in range(400):
        text = as_connected(Case(seed))
        found, was_reduced = optimum(text)
        assert found == optimum(text, presolve=False)[0], seed
        reduced += was_reduced and "array_bool_and" in text
    assert reduced > 50


def test_dual_ascent_explains_prizes_and_an_open_root():
    for seed in range(120):
        case = Case(seed, 8, 12)
        found, _ = optimum(case.text(), presolve=False, check_explanations=True)
        assert found == case.best(), seed


@pytest.mark.sampled
@pytest.mark.parametrize("kind", ["clause", "floor", "cap", "hole", "good", "bad"])
def test_what_rules_out_a_tree_is_respected(kind):
    changed = 0
    for seed in range(120):
        case = Case(seed)
        free = [name for name in case.names if name not in case.fixed]
        if case.best() is None or not free:
            continue
        chosen, cost, total = min(case.trees(), key=lambda tree: case.sign * tree[2])
        name = case.dice.choice(free)
        flip = f"[], [{name}]" if name in chosen else f"[{name}], []"
        around = {v for v in range(-200, 200) if v != total}
        is_floor = (kind == "good") == (case.sign > 0)
        limit = total + case.sign * (1 if kind == "good" else seed % 2 - 1)
        settings, allows = {
            "clause": (
                {"extra": f"constraint bool_clause({flip});"},
                lambda names, *_: (name in names) != (name in chosen),  # noqa: B023
            ),
            "floor": ({"cost": f"{cost + 1}..999"}, lambda _, c, __: c > cost),  # noqa: B023
            "cap": ({"cost": f"-999..{cost - 1}"}, lambda _, c, __: c < cost),  # noqa: B023
        }.get(kind, ({"total": f"{limit}..999" if is_floor else f"-999..{limit}"}, None))
        expected = case.best(allows) if allows else total if seed % 2 else None
        if kind in ("hole", "good"):  # `other` makes up the difference
            settings, expected = (
                {"total": around} if kind == "hole" else settings,
                total + case.sign,
            )
        assert optimum(case.text(**settings))[0] == expected, seed
        changed += expected != total
    assert changed > 20


SQUARE = """var bool: a :: output_var; var bool: b :: output_var; var bool: c :: output_var;
var bool: v; var int: cost :: output_var; var set of 1..2: s :: output_var;
var 0.0..1.0: f :: output_var;
constraint fzntree_unrooted_tree([1, 2, 1], [2, 3, 3], [true, v, true], [a, b, c], 1);
constraint bool_lin_eq([1, 1, 5], [a, b, c], cost);
constraint set_card(s, 2);
constraint float_le(1.0, f);
solve %s minimize cost;"""
DEAR_FIRST = ":: bool_search([c, a, b], input_order, indomain_max, complete)"


@pytest.mark.parametrize(
    ("search", "flags", "is_reduced", "count"),
    [
        ("", ["-a"], True, 1),
        ("", ["-p", "2"], True, 1),
        ("", ["--no-presolve"], False, 1),
        (DEAR_FIRST, ["-a"], False, 3),
        (DEAR_FIRST, ["-i", "-f"], True, 1),
        (":: warm_start([a, b, c], [false, false, true])", ["-i", "-f"], False, 2),
    ],
)
def test_the_command_prints_the_original_variables(search, flags, is_reduced, count):
    done = fzn_tree("-s", *flags, text=SQUARE % search)
    found = solutions(done.stdout)
    assert found[-1] == "a = true;\nb = true;\nc = false;\ncost = 2;\ns = 1..2;\nf = 1.0;"
    assert len(found) == count
    assert "==========" in done.stdout
    assert ("presolvedEdges" in statistics(done.stdout)) == is_reduced


def test_the_drawing_is_of_the_original_graph(tmp_path):
    for name, flags in (("reduced", []), ("whole", ["--no-presolve"])):
        fzn_tree("--draw", tmp_path / f"{name}.dot", *flags, text=SQUARE % "")
    assert (tmp_path / "reduced.dot").read_text() == (tmp_path / "whole.dot").read_text()


@pytest.mark.parametrize(
    ("good", "bad", "line"),
    [("set_card(s, 2)", "set_card(f, 2)", 6), ("[2, 3, 3]", "[2, 3, 4]", 4), ("1, 5]", "5]", 5)],
)
def test_a_fault_is_reported_at_its_place(good, bad, line):
    done = fzn_tree(text=(SQUARE % "").replace(good, bad))
    assert done.returncode == 1
    assert f":{line}:" in done.stderr

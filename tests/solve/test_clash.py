"""A clash has no solution, and none of its constraints can go, by brute force."""

import itertools
import random

import pytest

from fzn_tree.flatzinc.phrases import Phrases
from fzn_tree.flatzinc.reader import read
from fzn_tree.flatzinc.why import Report
from fzn_tree.model.values import Ranges
from fzn_tree.solve.clash import inquiry, trials
from fzn_tree.solve.clash.domains import Domains
from fzn_tree.solve.clash.inquiry import Inquiry
from fzn_tree.solve.clash.soft_and_hard import SoftAndHardParts
from tests.commands import pigeons
from tests.harness.definitions import holds
from tests.harness.generator import BUILTINS, NAMES, Generator, single
from tests.harness.models import Model, Var, make_options, mentioned


def inquire(text, **settings):
    """The inquiry, and the names and minimality of each clash that it went through."""
    asked = Inquiry(read(text.encode(), "model.fzn"), make_options(**settings))
    report, steps = Report(asked), []
    for clash in asked.steps():
        assert report.lines(clash)  # every kind of constraint can be put in words
        steps.append(({source.name for source in clash.groups}, clash.is_minimal))
    return asked, steps


def named(name):
    return f' :: mzn_constraint_name("{name}")'


def clashing_model(seed):
    """Constraints of any kind, each satisfiable, are added under a few names until they clash."""
    generator = Generator(f"clash {seed}", size=300)
    model, dice = generator.model, generator.random
    while len(model.constraints) < 25 and model.brute_force():
        before = list(model.constraints)
        generator.add(dice.choice(NAMES if generator.chance(0.6) else BUILTINS))
        label = named(f"c{dice.randrange(8)}")
        new = [(name, args, label) for name, args, _ in model.constraints[len(before) :]]
        model.constraints = before + new * bool(Model(model.variables, new).brute_force())
    integers = [var for var in model.variables if var.kind == "int"]
    if integers and seed % 3 == 0:
        model.goal = ("minimize", dice.choice(integers))
    return model


def assert_minimal(steps, has_solution):
    for names in {frozenset(names) for names, _ in steps}:
        assert not has_solution(names)
    names, is_minimal = steps[-1]
    assert is_minimal
    assert [name for name in names if not has_solution(names - {name})] == []


def check_random_model(seed):
    model = clashing_model(seed)
    if model.brute_force():
        return 0

    def has_solution(names):
        labels = set(map(named, names))
        return Model(
            model.variables, [c for c in model.constraints if c[2] in labels]
        ).brute_force()

    asked, steps = inquire(model.text(), presolve=True)
    assert_minimal(steps, has_solution)
    pieces = [model.constraints[piece] for piece in asked.clash.pieces()]
    assert not Model(model.variables, pieces).brute_force()
    for place in range(len(pieces)):
        assert Model(model.variables, pieces[:place] + pieces[place + 1 :]).brute_force()
    return len(steps[-1][0])


def test_a_clash_of_any_constraints_is_minimal():
    sizes = [check_random_model(seed) for seed in range(40)]
    assert sum(size >= 2 for size in sizes) >= 20
    assert max(sizes) >= 3


FUNCTIONS = {
    "int_times": lambda a, b: a * b,
    "int_plus": lambda a, b: a + b,
    "int_max": max,
    "int_min": min,
}
RELATIONS = {"int_le": int.__le__, "int_ne": int.__ne__, "int_lt": int.__lt__}


class Flattened:
    """Named rules on shared expressions, written as MiniZinc would: some rules become domains."""

    def __init__(self, seed):
        dice = random.Random(seed)
        self.domains = [range(dice.randint(-2, 0), dice.randint(2, 4)) for _ in range(3)]
        self.functions, self.rules, self.lines = [], {}, []
        spans = [(domain[0], domain[-1]) for domain in self.domains]
        declarations = [f"var {low}..{high}: v{i};" for i, (low, high) in enumerate(spans)]
        for result in range(3, 9):
            name, (a, b) = dice.choice(list(FUNCTIONS)), dice.sample(range(result), 2)
            self.functions.append((FUNCTIONS[name], a, b))
            corners = [FUNCTIONS[name](x, y) for x in spans[a] for y in spans[b]]
            low, high = min(corners), max(corners)
            if low < high and dice.random() < 0.4:
                low = dice.randint(low + 1, (low + high + 1) // 2)
                self.rules[f"d{result}"] = lambda v, i=result, low=low: v[i] >= low
            spans.append((low, high))
            declarations.append(f"var {low}..{high}: v{result} :: var_is_introduced;")
            self.add(f"{name}(v{a}, v{b}, v{result}) :: defines_var(v{result})", f"d{result}")
        for number in range(5):
            name, (a, b) = dice.choice(list(RELATIONS)), dice.sample(range(9), 2)
            self.rules[f"r{number}"] = lambda v, test=RELATIONS[name], a=a, b=b: test(v[a], v[b])
            self.add(f"{name}(v{a}, v{b})", f"r{number}")
        dice.shuffle(self.lines)
        self.text = "\n".join([*declarations, *self.lines, "solve satisfy;"])

    def add(self, call, name):
        self.lines.append(f"constraint {call}{named(name)};")

    def has_solution(self, names, domains=None):
        """A name that is only that of a definition is no rule, and raises a KeyError."""
        rules = [self.rules[name] for name in names]
        for values in map(list, itertools.product(*domains or self.domains)):
            for function, a, b in self.functions:
                values.append(function(values[a], values[b]))
            if all(rule(values) for rule in rules):
                return True
        return False


def check_definitions(seed):
    model = Flattened(seed)
    if model.has_solution(model.rules):
        return set()
    asked, steps = inquire(model.text)
    names = steps[-1][0]
    assert_minimal(steps, model.has_solution)
    listed = {name for name, _, _ in asked.clash.domains}
    others = [d if f"v{i}" in listed else range(-7, 8) for i, d in enumerate(model.domains)]
    assert not model.has_solution(names, others)
    return names


def test_a_definition_is_never_blamed_but_a_limit_on_its_value_is():
    clashes = [check_definitions(seed) for seed in range(30)]
    assert sum(any(name[0] == "d" for name in names) for names in clashes) >= 3
    assert sum(len(names) >= 2 for names in clashes) >= 5


def test_a_clash_is_minimal_even_if_trials_pass_their_budget(monkeypatch):
    monkeypatch.setattr(inquiry, "LEAST_BUDGET", 4)
    answers, run = [], trials.Trials.run
    monkeypatch.setattr(trials.Trials, "run", lambda *a: answers.append(run(*a)) or answers[-1])
    assert sum(map(check_random_model, range(100, 110))) >= 10
    assert answers.count(trials.Answer.OVER_BUDGET) >= 20


@pytest.mark.parametrize("name", ["int_div", "int_mod", "int_times", "int_max", "int_plus"])
def test_an_image_holds_every_result_and_is_refused_where_one_is_missing(name):
    text = f"""var int: a; var int: b; var int: c :: var_is_introduced;
        constraint {name}(a, b, c) :: defines_var(c); solve satisfy;"""
    dice, parts = random.Random(name), SoftAndHardParts(read(text.encode(), "model.fzn"))
    for _ in range(40):
        spans = [tuple(sorted(dice.choices(range(-5, 6), k=2))) for _ in range(2)]
        image = parts.image(2, {variable: Ranges([span]) for variable, span in enumerate(spans)})
        results = [
            [c for c in range(-25, 26) if holds(name, [a, b, c])]
            for a, b in itertools.product(*(range(low, high + 1) for low, high in spans))
        ]
        assert (image is not None) == all(results)
        assert image is None or all(image[0] <= c <= image[1] for [c] in results)


def test_a_constant_that_stands_for_a_narrowed_element_widens_what_it_defines():
    text = """var 1..2: a; var 3..3: top :: var_is_introduced;
        array [1..2] of var int: xs :: output_array([1..2]) = [a, 3];
        constraint array_int_maximum(top, xs) :: defines_var(top);
        constraint int_le(top, a); solve satisfy;"""
    parts = SoftAndHardParts(read(text.encode(), "model.fzn"))
    [(stand_in, name)] = Domains(parts, parts.pieces()).names.items()
    assert (name, parts.image(1, {})) == ("xs[2]", (3, 3))
    assert parts.image(1, {stand_in: Ranges([(1, 9)])}) == (1, 9)


def check_definer(name, seed):
    """Whether a constraint, said to define a variable, is taken to rule nothing out."""
    model = single(name, seed)
    _, arguments, _ = model.constraints[-1]
    candidates = mentioned(arguments)
    if len(model.constraints) > 1 or not candidates:
        return False
    result = candidates[0 if "_m" in name and "array" in name else -1]
    if result.kind == "int" and seed % 2:
        wide = Var(result.index, "int", tuple(range(-9, 10)))
        model.variables[result.index] = wide
    model.constraints[-1] = (name, arguments, f" :: defines_var({result})")
    text = model.text().replace(f": {result} ", f": {result} :: var_is_introduced ")
    parts = SoftAndHardParts(read(text.encode(), "model.fzn"))
    phrases = Phrases(parts)
    assert all(phrases.piece(piece) for piece in parts.pieces())
    if parts.pieces():
        return False
    inputs = {s[: result.index] + s[result.index + 1 :] for s in model.brute_force()}
    assert len(inputs) == model.size() // len(model.variables[result.index].values), text
    return True


def test_what_is_taken_for_a_definition_has_a_value_for_all_inputs():
    assert sum(check_definer(name, seed) for name in BUILTINS for seed in (0, 1)) >= 40


def test_a_definition_that_overflows_is_blamed():
    text = f"""var {2**40}..{2**41}: x; var 1..2: y; var int: z :: var_is_introduced;
        constraint int_times(x, x, z) :: defines_var(z){named("square")};
        constraint int_le(y, x){named("other")}; solve satisfy;"""
    assert inquire(text)[1][-1] == ({"square"}, True)


@pytest.mark.parametrize("filler", ["int_ne(q{0}, q{1})", "fzntree_all_different([q{0}, q{1}])"])
def test_a_large_model_takes_few_trials(monkeypatch, filler):
    count = 2000
    *lines, goal = pigeons(4).splitlines()
    lines[:0] = [f"var 1..3: q{i};" for i in range(count + 1)]
    for i in range(count):
        lines.insert(len(lines) - i % 10, f"constraint {filler.format(i, i + 1)};")
    calls, run = [], trials.Trials.run
    monkeypatch.setattr(trials.Trials, "run", lambda *a: calls.append(1) or run(*a))
    asked, _ = inquire("\n".join([*lines, goal]))
    assert asked.clash.is_minimal
    assert len(asked.clash.groups) == 4 + 6
    assert len(calls) < count / 20

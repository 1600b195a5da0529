"""A symmetry maps solutions to solutions of the same cost, and breaking it keeps one of each."""

import itertools
import random

import networkx as nx
import pytest

from fzn_tree.compile.views.handles import Handle
from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.presolve.symmetry.automorphisms import Automorphisms, ColouredGraph
from fzn_tree.presolve.symmetry.detection import Detection
from fzn_tree.search.outcomes import SOLUTION
from tests.harness.generator import NAMES, single
from tests.harness.models import Model, compile_text, pipeline_of
from tests.presolve.symmetric import KINDS, mapped, symmetric

EAGER = {"presolve": True, "free_search": True, "eager": True}


def detect(model):
    flat = read(model.text().encode(), "model.fzn")
    detection = Detection(CanonicalModel(flat))
    list(detection.run())
    return detection


def image(detection, symmetry, solution):
    graph, values = detection.graph, []
    for x in map(graph.model.representative, range(len(solution))):
        value = solution[symmetry.variables.get(x, x)]
        if graph.is_label(x):
            sources = {
                new: old for (f, old), new in symmetry.values.items() if f == graph.family(x)
            }
            value = sources.get(value, value)
        values.append(value)
    return tuple(values)


def orbits_of(model, solutions):
    """Fails unless each symmetry that is found permutes the solutions and keeps their costs."""
    detection, links = detect(model), nx.empty_graph(solutions)
    for symmetry in detection.symmetries:
        images = [image(detection, symmetry, solution) for solution in solutions]
        assert set(images) == set(solutions), model.text()
        links.add_edges_from(zip(solutions, images, strict=True))
    orbits = list(nx.connected_components(links))
    if model.goal:
        assert all(len({s[model.goal[1].index] for s in orbit}) == 1 for orbit in orbits)
    return orbits


def outcome_of(pieces):
    while True:
        try:
            next(pieces)
        except StopIteration as ending:
            return ending.value


def allowed(problem, lit, solution):
    b, searcher = problem.builder, problem.plan.searcher
    searcher.restart()
    searcher.order([], problem.plan.fallback)
    lits = [side(Handle(x), int(v)) for x, v in enumerate(solution) for side in (b.ge, b.le)]
    searcher.assume([(each, 0) for each in (lit, *lits)], True)
    return searcher.run(2**60) == SOLUTION


@pytest.mark.parametrize("kind", KINDS)
def test_each_orbit_keeps_a_solution_under_the_switch_and_all_without_it(kind):
    fired = barred = 0
    for seed in range(12):
        model = symmetric(kind, seed)
        solutions = model.brute_force()
        orbits = orbits_of(model, solutions)
        problem = compile_text(model.text(), presolve=True)
        switch, count = outcome_of(problem.setup.presolve.break_symmetries())
        fired += count > 0
        for orbit in orbits[:: 1 + len(orbits) // 20] if count else ():
            kept = sum(allowed(problem, switch, solution) for solution in orbit)
            assert kept, model.text()
            assert all(allowed(problem, switch ^ 1, solution) for solution in orbit)
            barred += len(orbit) - kept
    assert fired >= 6
    assert barred >= 20


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_that_of_brute_force(kind):
    fired = 0
    for seed in range(12, 24):
        model = symmetric(kind, seed)
        pipeline = pipeline_of(model.text(), check_explanations=seed % 3 == 0, **EAGER)
        list(pipeline.solutions())
        best = min if model.goal[0] == "minimize" else max
        optimum = best((s[model.goal[1].index] for s in model.brute_force()), default=None)
        assert pipeline.is_finished
        assert pipeline.objective() == optimum, model.text()
        fired += "symmetries" in pipeline.statistics()
    assert fired >= 5


def test_no_constraint_is_taken_for_more_symmetric_than_it_is():
    """Its variables of one type get one domain, so only the constraint tells them apart."""
    fired = set()
    for name, seed in itertools.product([n for n in NAMES if "float" not in n], range(6)):
        model = with_equal_domains(single(name, seed))
        if model.size() <= 1500:
            solutions = model.brute_force()
            if len(orbits_of(model, solutions)) < len(solutions):
                fired.add(name)
    assert len(fired) >= 40


def with_equal_domains(old):
    model = Model()
    values = {"int": (0, 1, 2), "bool": (False, True), "set": (1, 2)}
    new = {x: model.new(x.kind, values[x.kind]) for x in old.variables}
    for name, arguments, _ in old.constraints:
        model.add(name, *mapped(arguments, new))
    return model


def pigeons(count, search="", extra=""):
    lines = [f"var 1..{count - 1}: x{i} :: output_var;" for i in range(count)]
    pairs = itertools.combinations(range(count), 2)
    lines += [f"constraint int_ne(x{i}, x{j});" for i, j in pairs]
    return "\n".join([*lines, extra, f"solve {search} satisfy;"])


def statistics_of(text, **settings):
    pipeline = pipeline_of(text, **settings)
    assert not list(pipeline.solutions())
    assert pipeline.status == "unsatisfiable"
    return pipeline.statistics() | pipeline.driver.engine.counters


def test_a_pigeonhole_is_refuted_once_its_symmetries_are_found():
    statistics = statistics_of(pigeons(16), presolve=True)
    assert statistics["symmetries"] == 15 + 14
    assert statistics["failures"] < 100_000


@pytest.mark.parametrize(
    ("search", "settings"),
    [
        ("", {"presolve": False}),
        ("", {"all_solutions": True}),
        (":: warm_start([x0], [2])", {}),
        (":: int_search([x0], input_order, indomain_max, complete)", {"free_search": False}),
    ],
)
def test_presolve_stays_out(search, settings):
    assert "symmetries" in statistics_of(pigeons(7), **EAGER)
    statistics = statistics_of(pigeons(7, search), **EAGER | settings)
    assert not {"symmetryDives", "probingDives"} & statistics.keys()


def test_an_easy_model_never_starts_presolve():
    assert not {"symmetryDives", "probingDives"} & statistics_of(pigeons(6), presolve=True).keys()


def coloured(graph):
    edges = [number for a, b in graph.edges for number in (a, b, 0)]
    return ColouredGraph([0] * len(graph), edges)


def group_size(generators, count):
    group = [tuple(range(count))]
    known = set(group)
    for member in group:
        products = {tuple(moves.get(v, v) for v in member) for moves in generators} - known
        known |= products
        group += products
    return len(group)


@pytest.mark.parametrize("seed", range(12))
def test_the_generators_give_the_whole_group_of_a_graph(seed):
    named = [nx.petersen_graph(), nx.frucht_graph(), nx.cubical_graph(), nx.balanced_tree(2, 3)]
    graph = named[seed] if seed < 4 else nx.random_regular_graph(seed % 2 + 2, 10, seed)
    order = random.Random(seed).sample(range(len(graph)), len(graph))
    search = Automorphisms(coloured(graph), order)
    while not search.is_done:
        search.advance(1000)
    expected = sum(1 for _ in nx.vf2pp_all_isomorphisms(graph, graph))
    assert group_size(search.found, len(graph)) == expected


def test_the_exact_check_refuses_what_is_no_automorphism():
    path = [0, 1, 5, 1, 2, 5]
    assert ColouredGraph([0, 0, 0], path).is_kept_by({0: 2, 2: 0})
    assert not ColouredGraph([0, 0, 0], path).is_kept_by({0: 1, 1: 0})
    assert not ColouredGraph([0, 0, 0], path).is_kept_by({0: 2})
    assert not ColouredGraph([0, 0, 1], path).is_kept_by({0: 2, 2: 0})
    assert not ColouredGraph([0, 0, 0], [0, 1, 5, 1, 2, 6]).is_kept_by({0: 2, 2: 0})
    assert not ColouredGraph([0, 0, 0], [*path, 0, 1, 5]).is_kept_by({0: 2, 2: 0})

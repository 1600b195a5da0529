"""Local search on the seeded random networks of the differential test."""

import itertools
import math
from collections import Counter

import networkx as nx
import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.local.builder import EvaluatorBuilder
from fzn_tree.local.rounds import Rounds
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.options import Options
from fzn_tree.solve.pipeline import COMPLETE, UNSATISFIABLE, Pipeline
from fzn_tree.structure import network as kinds
from fzn_tree.structure.recognition import recognise
from tests.differential.families import generate
from tests.harness import fuzz
from tests.harness.models import check
from tests.harness.weighted import weighted

FAMILIES = ("forest", "paths", "circuit", "subcircuit", "edge_tree", "connected_set", "districts")
CASES = pytest.mark.parametrize(("family", "seed"), list(itertools.product(FAMILIES, range(8))))
STATES = 150


def flat(model):
    return read(model.flatzinc(model.variables).encode(), "model.fzn")


def states(network, seed):
    """Stops after a few moves each time, through several rounds."""
    rounds = Rounds(network, seed)
    for _ in range(STATES):
        rounds.run(400)
        if rounds.is_stuck:
            return
        yield rounds


def is_on(flag, values):
    return flag if isinstance(flag, bool) else values[flag[0]] == flag[1]


def successors_keep_their_kind(graph, values):
    succ = [
        heads[0] if variable is None else values[variable] - graph.first
        for variable, heads in zip(graph.successors, graph.heads, strict=True)
    ]
    arcs = nx.DiGraph((tail, head) for tail, head in enumerate(succ) if tail != head)
    cycles = [len(cycle) for cycle in nx.simple_cycles(arcs)]
    if graph.kind == kinds.FOREST:
        return not cycles
    if graph.kind == kinds.PATHS:
        return not cycles and all(degree <= 1 for _, degree in arcs.in_degree)
    size = graph.size if graph.kind == kinds.CIRCUIT else len(arcs)
    return cycles == [size] * (size > 0) and arcs.number_of_edges() == size


def subgraph_keeps_its_kind(graph, nodes, values):
    chosen = nx.MultiDiGraph()
    chosen.add_nodes_from(node for node, flag in enumerate(nodes) if is_on(flag, values))
    for tail, head, flag in graph.edges:
        if flag is True and tail in chosen and head in chosen:
            chosen.add_edge(tail, head)
        elif flag is not True and is_on(flag, values):
            if tail not in chosen or head not in chosen:
                return False
            chosen.add_edge(tail, head)
    if not nx.is_weakly_connected(chosen):
        return False
    if graph.kind in (kinds.CONNECTED, kinds.REGIONS):
        return True
    if graph.kind == kinds.PATH and max(degree for _, degree in chosen.degree) > 2:
        return False
    return nx.is_arborescence(chosen) if graph.is_directed else nx.is_tree(chosen)


@CASES
def test_every_move_keeps_the_kind_of_the_graph(family, seed):
    network = recognise(CanonicalModel(flat(generate(family, seed))))
    [graph] = network.graphs
    seen = set()
    for rounds in states(network, seed):
        if rounds.builder.open_gaps():
            continue
        values = rounds.present()
        seen.add(tuple(values.values()))
        if graph.successors:
            assert successors_keep_their_kind(graph, values)
        for nodes in [] if graph.successors else graph.regions or [graph.nodes]:
            assert subgraph_keeps_its_kind(graph, nodes, values)
    assert seen


@CASES
def test_the_incremental_evaluation_equals_a_full_one(family, seed):
    network = recognise(CanonicalModel(flat(generate(family, seed))))
    fresh = EvaluatorBuilder(network)
    compared = 0
    for rounds in states(network, seed):
        if rounds.builder.open_gaps():
            continue
        fresh.evaluator.load(rounds.evaluator.present_slots())
        for name in ("cost", "broken", "hint", "guide"):
            assert rounds.evaluator.now[name] == pytest.approx(fresh.evaluator.now[name], abs=1e-6)
        for term, cell in fresh.cells.items():
            assert rounds.evaluator.value(rounds.builder.cells[term]) == pytest.approx(
                fresh.evaluator.value(cell)
            )
        compared += 1
    assert compared


@CASES
def test_a_solution_of_the_model_is_priced_no_higher_than_it_costs(family, seed):
    """Labels take their best values, so the evaluator may know a cheaper completion."""
    model = generate(family, seed)
    rounds = Rounds(recognise(CanonicalModel(flat(model))), seed)
    assert rounds.consider(model.planted) <= model.cost(model.planted)


def test_a_test_on_arcs_is_not_worked_out_as_a_label():
    """Both read only inputs. `either` is 1, and not 2, where both of its arcs are chosen."""
    text = """
        var 1..3: a; var 1..3: b; var 0..9: x; var 0..9: y; var 0..9: p; var 0..9: q;
        var bool: one; var bool: two; var bool: either; var 0..1: cost;
        constraint fzntree_partition([1, a, b], 1, 1);
        constraint array_var_int_element(a, [0, x, y], p) :: defines_var(p);
        constraint array_var_int_element(b, [0, x, y], q) :: defines_var(q);
        constraint int_lt(p, x);
        constraint int_lt(q, y);
        constraint int_eq_reif(a, 1, one);
        constraint int_eq_reif(b, 1, two);
        constraint array_bool_or([one, two], either);
        constraint bool2int(either, cost);
        solve minimize cost;
    """
    network = recognise(CanonicalModel(read(text.encode(), "model.fzn")))
    assert network.resources
    assert Rounds(network, 0).consider([1, 1]) == 1


def optimum(model, **settings):
    options = Options()
    options.free_search = options.eager = True
    vars(options).update(settings)
    pipeline = Pipeline(flat(model), options)
    for _ in pipeline.events():
        pass
    assert pipeline.status in (COMPLETE, UNSATISFIABLE)
    return pipeline.objective(), pipeline


def test_constraints_that_nothing_recognises_leave_the_optimum_right():
    counts = Counter()
    for family, seed in itertools.product(("forest", "subcircuit", "paths"), range(3)):
        model = generate(family, seed)
        some = model.decisions[:6]
        name = "fzntree_lex"
        order = sorted([some[:3], some[3:]], key=lambda row: [x.planted for x in row])
        model.constraints.append((name, [*order, False], None))
        found, pipeline = optimum(model)
        assert name in pipeline.problem.setup.recognition.network().unread
        assert found == optimum(model, local_search=False)[0]
        counts.update(pipeline.statistics())
    assert counts["localSolutions"] > 0
    assert counts["localRefusals"] > 0


@pytest.mark.sampled
@pytest.mark.parametrize("name", fuzz.WEIGHTED)
def test_completing_candidates_matches_brute_force_on_each_graph_constraint(name):
    """With explanations checked the atoms are assumed one by one, and otherwise all at once."""
    tally = Counter()
    for seed in range(40):
        model, solutions = weighted(name, seed)
        for checked in (False, True):
            settings = {"eager": True, "free_search": True, "check_explanations": checked}
            check(model, solutions, tally=tally, **settings)
    assert tally["localSolutions"] > 0


def test_a_seed_is_repeatable_and_another_seed_differs():
    def trace(seed):
        network = recognise(CanonicalModel(flat(generate("circuit", 1))))
        return [rounds.present() for rounds in states(network, seed)]

    assert trace(1) == trace(1) != trace(2)


def test_enumeration_uses_no_local_search():
    model = generate("subcircuit", 0)
    model.objective = None
    options = Options()
    options.free_search = options.eager = True
    options.solution_limit = 50
    pipeline = Pipeline(flat(model), options)
    found = [solution.data for solution in pipeline.solutions()]
    assert len(set(found)) == len(found) == 50
    assert "localDives" not in pipeline.statistics()


def test_a_satisfaction_model_is_served():
    model = generate("circuit", 2)
    model.objective = None
    rounds = Rounds(recognise(CanonicalModel(flat(model))), 0)
    for _ in range(200):
        rounds.run(20_000)
    assert rounds.best < math.inf

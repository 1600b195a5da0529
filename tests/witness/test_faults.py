"""Each kind of step is corrupted in turn, and the check must stop the run and name that step."""

import importlib.util
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from fzn_tree.compile.linearisation import assembly, graph_rows
from fzn_tree.errors import WitnessError
from fzn_tree.presolve import dominance, parts
from fzn_tree.presolve.steiner import rewriting
from fzn_tree.presolve.symmetry.breaking import SymmetryBreaking
from fzn_tree.presolve.symmetry.detection import Detection, Symmetry
from fzn_tree.propagators.maximum import Maximum
from fzn_tree.search.driver import Driver
from fzn_tree.search.observer import Observer
from fzn_tree.search.strategies.reformulation import Reformulation
from fzn_tree.solve.witness import images
from fzn_tree.structure import found
from fzn_tree.structure.by_hand.restatement import Restatement
from tests.commands import ROOT, pigeons, run
from tests.differential.families import generate
from tests.harness.strategies import decisions_of
from tests.relaxation.networks import network
from tests.witness.runs import parts_model, printed, search

EAGER = {"eager": True, "free_search": True, "local_search": False}
SUM = """var 0..9: x :: output_var; var 0..9: y :: output_var; var 0..99: cost;
constraint int_lin_le([-1, -1], [x, y], -7); constraint int_lin_eq([2, 3, -1], [x, y, cost], 0);
solve :: int_search([x, y], input_order, indomain_max, complete) minimize cost;"""
BEST_SUM = "x = 7; y = 0;"


def stops(witnessed, text, witness, step, **settings):
    with pytest.raises(WitnessError, match=f"^internal error: {step}.* excludes the witness: "):
        witnessed(text, witness, **settings)


def flat_network(minizinc, name, seed):
    """With its optimum, which a sound run lets pass."""
    text = minizinc.flatten(network(name, seed), "--output-mode", "dzn")
    return text, printed(text)


# Cuts and rows.


def test_a_capacity_cut_for_vans_that_are_too_small(minizinc, witnessed, monkeypatch):
    text, witness = flat_network(minizinc, "vans", 1)
    witnessed(text, witness, **EAGER, builds_early=True)
    sound = assembly.CapacityCuts
    monkeypatch.setattr(
        assembly, "CapacityCuts", lambda at, loads, limit: sound(at, loads, limit // 2)
    )
    stops(witnessed, text, witness, "a cut of CapacityCuts", **EAGER, builds_early=True)


def test_a_row_that_counts_one_tree_too_many(minizinc, witnessed, monkeypatch):
    def count_trees(lp, record):
        loops = [lp.b.eq(x, node) for node, x in enumerate(record.successors, record.first)]
        lp.add(lp.literals(loops), 3, 3)

    text, witness = flat_network(minizinc, "signal", 0)
    monkeypatch.setattr(graph_rows, "count_trees", count_trees)
    stops(witnessed, text, witness, "a row of the linear relaxation", **EAGER, builds_early=True)


# Recognition.

SUBTOURS = """include "all_different.mzn"; array[1..5] of var 1..5: next; array[1..5] of var 1..5: u;
constraint all_different(next) /\\ next[1] != 1;
constraint forall(i in 1..5, j in 2..5 where i != j)(next[i] = j -> u[j] > u[i]);
solve minimize sum(i in 1..5)([2 * abs(i - j) + (i * j) mod 3 | j in 1..5][next[i]]);"""


def test_a_recogniser_that_takes_a_subcircuit_for_a_circuit(minizinc, witnessed, monkeypatch):
    text = minizinc.flatten(SUBTOURS, "--output-mode", "dzn")
    witness = printed(text, recognises_by_hand=False)
    assert witnessed(text, witness).problem.restatement
    sound = Restatement.post

    def post(self, name, *arguments, **named):
        sound(self, name.replace("subcircuit", "circuit"), *arguments, **named)

    monkeypatch.setattr(Restatement, "post", post)
    assert printed(text).splitlines()[-3:] != witness.splitlines()[-3:]
    with pytest.raises(WitnessError, match=r"recognition \(.*next.*constraint fzntree_circuit"):
        witnessed(text, witness)


def test_a_recogniser_that_limits_the_depth_too_much(minizinc, witnessed, monkeypatch):
    model = network("hops", 2).replace("1..6", "1..7").replace("2..6", "2..7")
    text = minizinc.flatten(model.replace("0..2: hops", "0..3: hops"), "--output-mode", "dzn")
    witness, sound = printed(text), found.depth_limits
    witnessed(text, witness, **EAGER)
    monkeypatch.setattr(found, "depth_limits", lambda *both: [min(d, 2) for d in sound(*both)])
    stops(witnessed, text, witness, r"a clause of \w+ in layers.py", **EAGER)


# Explanations.


@pytest.fixture(scope="module")
def shorten_reasons(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forgetful")
    shutil.copy(Path(__file__).with_name("forgetful.pyx"), folder)
    environment = os.environ | {"CFLAGS": "-O0 -g0", "CXXFLAGS": "-O0 -g0", "PYTHONPATH": str(ROOT)}
    command = sys.executable, "-m", "Cython.Build.Cythonize", "-i", "forgetful.pyx"
    done = run(*command, cwd=folder, env=environment, timeout=600)
    assert done.returncode == 0, done.stderr
    spec = importlib.util.spec_from_file_location("forgetful", next(folder.glob("*.so")))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.shorten_reasons


class Forgetful:
    """Shortens the reasons of one propagator, before the check reads them or else just after."""

    def __init__(self, engine, shorten_reasons, name, is_seen):
        self.engine, self.shorten_reasons = engine, shorten_reasons
        self.name, self.is_seen = name, is_seen
        self.check, engine.observer = engine.observer or Observer(), self

    def __getattr__(self, name):
        return getattr(self.check, name)

    def observe(self, propagator, start, consistent):
        if not self.is_seen:
            self.check.observe(propagator, start, consistent)
        if consistent and type(propagator).__name__ == self.name:
            self.shorten_reasons(self.engine, start)
        if self.is_seen:
            self.check.observe(propagator, start, consistent)


@pytest.mark.parametrize(
    ("family", "propagator", "is_seen"),
    [
        ("penalties", "Linear", True),
        ("circuit", "NoSubtour", True),
        ("forest", "IncrementalTreeProps", True),
        ("penalties", "Linear", False),
        ("circuit", "NoSubtour", False),
    ],
)
def test_a_reason_that_lacks_an_atom(witnessed, shorten_reasons, family, propagator, is_seen):
    """Most short reasons happen to spare the witness, so this may take a few models."""
    messages = (
        first_error(witnessed, shorten_reasons, family, seed, propagator, is_seen)
        for seed in range(12)
    )
    step = f"an inference of {propagator}" if is_seen else "a learnt clause"
    pattern = re.compile(rf"internal error: {step}, in \w+ search, excludes the witness")
    assert any(map(pattern.match, filter(None, messages)))


def first_error(witnessed, shorten_reasons, family, seed, *which):
    model = generate(family, seed)
    text = model.flatzinc(model.decisions)
    if not (witness := printed(text, work=3_000_000, eager=True, free_search=True)):
        return None
    pipeline = witnessed.start(text, witness, **EAGER, cost_bounds=False)
    Forgetful(pipeline.driver.engine, shorten_reasons, *which)
    try:
        search(pipeline, 3_000_000)
    except WitnessError as error:
        return str(error)
    return None


# Root facts and bounds.


def test_a_bound_from_penalties_that_are_misread(witnessed):
    pipeline = witnessed.start(SUM, BEST_SUM)
    reformulation = Reformulation(pipeline.driver, *decisions_of(pipeline.problem).penalties())
    reformulation.raise_bound()
    reformulation.constant += 15
    with pytest.raises(WitnessError, match=r"fact of raise_bound in reformulation.py.*cost >= 15"):
        reformulation.raise_bound()


def test_a_message_speaks_of_the_models_variables(witnessed):
    pipeline = witnessed.start(SUM, BEST_SUM)
    b = pipeline.problem.builder
    with pytest.raises(WitnessError, match=r"a clause of test_a_mes.*: x <= 6 \\/ y = 2$"):
        b.clause([b.le(0, 6), b.eq(1, 2)])


def test_a_root_fact_of_a_propagator_that_the_model_does_not_imply(witnessed):
    pipeline = witnessed.start(SUM, BEST_SUM)
    b = pipeline.problem.builder
    pipeline.driver.searcher.require(~b.var(0), 3)
    b.engine.post(Maximum(b.var(1), [b.var(0)]))
    with pytest.raises(WitnessError, match=r"a root fact of Maximum.*: y >= 3$"):
        search(pipeline)


def test_a_step_may_exclude_a_witness_that_is_no_better_than_the_incumbent(witnessed):
    pipeline = witnessed(SUM, "x = 7; y = 2;")
    assert (pipeline.status, pipeline.objective()) == ("complete", 14)
    assert pipeline.statistics()["witnessMatched"] == 1


def test_a_bound_from_elsewhere(witnessed):
    pipeline = witnessed.start(SUM, BEST_SUM)
    pipeline.driver.shared_bound = pipeline.problem.objective.cost_at(15)
    with pytest.raises(
        WitnessError, match="the bound 15 excludes the witness: its objective is 14"
    ):
        search(pipeline)


@pytest.mark.parametrize(
    ("goal", "solutions", "step"),
    [
        ("minimize cost", 0, "the end of the search"),
        ("satisfy", 0, "the end of the search"),
        ("minimize cost", 1, "the proof that 45 is optimal"),
        ("satisfy", 5, "the enumeration"),
    ],
)
def test_a_search_that_ends_too_soon(witnessed, monkeypatch, goal, solutions, step):
    pipeline = witnessed.start(SUM.replace("minimize cost", goal), BEST_SUM, all_solutions=True)
    events = filter(None, pipeline.driver.events())
    monkeypatch.setattr(Driver, "events", lambda _: (next(events) for _ in range(solutions)))
    with pytest.raises(WitnessError, match=step):
        search(pipeline)
    assert pipeline.status != "complete"


def test_an_enumeration_that_takes_two_small_floats_for_one(witnessed, monkeypatch):
    text = "var {1e-9, 2e-9}: f :: output_var; solve satisfy;"
    first, second = printed(text, all_solutions=True).split("----------\n")[:2]
    monkeypatch.setattr(Driver, "advance", lambda _: False)
    witnessed(text, first, all_solutions=True)
    stops(witnessed, text, second, "the enumeration", all_solutions=True)


# Reductions that may drop solutions.


def test_a_variable_that_is_not_dominated(witnessed, monkeypatch):
    monkeypatch.setattr(dominance, "dominant_values", lambda model: {0: model.bounds(0)[0]})
    pipeline = witnessed.start(SUM, BEST_SUM, **EAGER, presolve=True)
    with pytest.raises(WitnessError, match=r"the fixing of dominated variables.*int_lin_le"):
        pipeline.problem.setup.presolve.fix_dominated()


def test_a_symmetry_that_is_none(witnessed, monkeypatch):
    sound = Detection.run

    def run(self):
        yield from sound(self)
        self.symmetries.append(Symmetry({0: 1, 1: 0}, {}))

    monkeypatch.setattr(Detection, "run", run)
    pipeline = witnessed.start(SUM, BEST_SUM, **EAGER, presolve=True)
    with pytest.raises(WitnessError, match=r"a symmetry excludes.*int_lin_eq"):
        list(pipeline.problem.setup.presolve.break_symmetries())


def test_symmetry_breaking_that_allows_no_tie(witnessed, monkeypatch):
    def order_integers(self, x, y, tied):
        self.writer.clause([], [tied, self.test(x, 4)])
        self.writer.clause([self.test(y, 5)], [tied])

    monkeypatch.setattr(SymmetryBreaking, "order_integers", order_integers)
    text = SUM.replace("[2, 3, -1]", "[2, 2, -1]")
    pipeline = witnessed.start(text, "x = 4; y = 3;", **EAGER, presolve=True)
    with pytest.raises(WitnessError, match="excludes the witness"):
        list(pipeline.problem.setup.presolve.break_symmetries())


def test_parts_that_are_not_interchangeable(witnessed, monkeypatch):
    rules = "constraint bool_eq(n1_3, true); constraint bool_eq(n2_3, true);"
    text = parts_model(1, "booleans").replace("solve", f"{rules} solve")
    witness = printed(text)
    witnessed(text, witness, presolve=True)
    monkeypatch.setattr(parts.Parts, "are_interchangeable", lambda _: True)
    stops(witnessed, text, witness, "the order of interchangeable parts", presolve=True)


TRIANGLE = """var bool: a :: output_var; var bool: b :: output_var; var bool: c :: output_var;
var 0..1: i; var 0..1: j; var 0..1: k; var 0..99: cost;
constraint bool2int(a, i); constraint bool2int(b, j); constraint bool2int(c, k);
constraint fzntree_unrooted_tree([1, 2, 3], [2, 3, 1], [true, true, true], [a, b, c], 1);
constraint int_lin_eq([1, 2, 9, -1], [i, j, k, cost], 0) :: defines_var(cost); solve minimize cost;"""


def test_a_reduction_that_deletes_the_cheapest_edge(witnessed, monkeypatch):
    witness, sound = "a = true; b = true; c = false;", rewriting.reduce
    assert witnessed(TRIANGLE, witness, presolve=True).problem.reduced

    def reduce(graph):
        graph.forbid(3)
        return sound(graph)

    monkeypatch.setattr(rewriting, "reduce", reduce)
    stops(witnessed, TRIANGLE, witness, "the reduction of a tree's graph", presolve=True)


def test_without_an_image_the_optimum_is_still_checked(witnessed, monkeypatch):
    def give_up(*_):
        raise images.OutOfWork

    sound = rewriting.reduce
    monkeypatch.setattr(images, "reduced_image", give_up)
    monkeypatch.setattr(rewriting, "reduce", lambda graph: graph.forbid(3) or sound(graph))
    stops(witnessed, TRIANGLE, "c = false;", "the bound 11", presolve=True)


# The command line.

CORRUPTED = """import sys
from fzn_tree.cli import main
from fzn_tree.search.diver import Diver
restart = Diver.restart
def corrupted(self, *arguments, **settings):
    restart(self, *arguments, **settings)
    if self.options.witness:
        self.searcher.require(~self.objective, 2)
Diver.restart = corrupted
sys.exit(main())"""


@pytest.mark.parametrize("workers", [1, 2])
def test_the_run_ends_with_an_error_and_claims_nothing(tmp_path, workers):
    text, path = pigeons(4, "minimize spare"), tmp_path / "witness.txt"
    path.write_text("spare = 1;")
    done = run(sys.executable, "-c", CORRUPTED, "-p", workers, "--witness", path, "-", text=text)
    assert (done.returncode, "=====" in done.stdout) == (1, False)
    assert done.stderr.startswith("fzn-tree: internal error: a root fact of corrupted")
    assert done.stderr.endswith("excludes the witness: spare >= 2\n")

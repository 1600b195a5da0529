"""Local search runs from a model alone, in a process that never loads the engine."""

import json
import sys

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.local.rounds import Rounds
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.structure.recognition import recognise
from tests.commands import run
from tests.differential.families import generate
from tests.harness.models import pipeline_of
from tests.local.test_jump import knapsacks_with_demands

ENGINE = ("compile", "engine", "propagators", "relaxation", "search", "solve")
ANNEAL = """
import json, sys
from fzn_tree.flatzinc.reader import read
from fzn_tree.local.rounds import Rounds
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.structure.recognition import recognise

network = recognise(CanonicalModel(read(sys.stdin.buffer.read(), "model.fzn")))
rounds, plans = Rounds(network, 0), []
while rounds.work < 300_000:
    rounds.run(1)
    if rounds.has_news():
        plans.append((rounds.best, list(rounds.offer().items())))
print(json.dumps([plans, list(sys.modules)]))
"""
JUMP = """
import json, sys
from fzn_tree.flatzinc.reader import read
from fzn_tree.local.jump.search import JumpSearch
from fzn_tree.model.canonical.canonical_model import CanonicalModel

search, points = JumpSearch(CanonicalModel(read(sys.stdin.buffer.read(), "model.fzn")), 0), []
while search.walk.work < 1_000_000:
    if search.walk.run(1000):
        points.append(search.point())
        search.walk.forget_nearest()
print(json.dumps([points, list(sys.modules)]))
"""


def alone(script, text):
    done = run(sys.executable, "-c", script, text=text)
    assert done.returncode == 0, done.stderr
    found, modules = json.loads(done.stdout)
    assert "fzn_tree.local" in modules
    assert [
        name for name in modules if name.startswith("fzn_tree.") and name.split(".")[1] in ENGINE
    ] == []
    return found


def completed_cost(text, pairs):
    """The best objective that the solver finds once these variables are fixed."""
    names = read(text.encode(), "model.fzn").variable_name
    fixings = "".join(f"constraint int_eq({names(n)}, {value});" for n, value in pairs)
    pipeline = pipeline_of(text.replace("solve ", f"{fixings} solve "), free_search=True)
    assert list(pipeline.solutions())
    return pipeline.objective()


@pytest.mark.parametrize("family", ["circuit", "paths"])
def test_annealing_improves_a_plan(family):
    model = generate(family, 1)
    text = model.flatzinc(model.variables)
    plans = alone(ANNEAL, text)
    costs = [cost for cost, _ in plans]
    assert len(costs) > 1
    assert costs == sorted(set(costs), reverse=True)
    assert abs(completed_cost(text, plans[-1][1])) == abs(costs[-1])


def test_feasibility_jump_improves_a_point():
    text = knapsacks_with_demands("maximize profit")
    first, *_, last = alone(JUMP, text)
    assert completed_cost(text, first) < completed_cost(text, last)


def test_a_plan_is_offered_once_unless_it_is_withdrawn():
    model = generate("circuit", 1)
    flat = read(model.flatzinc(model.variables).encode(), "model.fzn")
    rounds = Rounds(recognise(CanonicalModel(flat)), 0)
    while not rounds.has_news():
        rounds.run(1000)
    rounds.offer()
    assert not rounds.has_news()
    rounds.withdraw(model.planted)
    assert rounds.best == rounds.offered == rounds.consider(model.planted)

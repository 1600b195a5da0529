import functools
import itertools

import pytest

from tests.differential.families import FAMILIES, generate
from tests.differential.oracle import Oracle, oracle_python
from tests.differential.trial import Trial
from tests.differential.twins import TWINS
from tests.harness.strategies import strategy_names

SEEDS = range(4)
SECONDS = 0.4
LIMITED = [(5, "forest"), (6, "forest")]  # these get cuts by depth, and capacity cuts
CASES = [*LIMITED, *itertools.product(SEEDS, FAMILIES)]
# Each family has a twin with large integers, and one with floats of either kind.
TWIN_OF = dict.fromkeys([*LIMITED, *itertools.product([0], FAMILIES)], "large")
TWIN_OF |= {(1, name): ("discrete", "continuous")[k % 2] for k, name in enumerate(FAMILIES)}
EVENTS = [f"{name}Dives" for name in strategy_names()]
EVENTS += ["clauseReductions", "sharedClauses", "importedClauses", "closedRuns", "completeLists"]
EVENTS += ["symmetries", "probedFacts", "splits", "closedSubproblems", "lpCapacityCuts"]
EVENTS += ["witnessInferences", "witnessClauses", "witnessFacts", "witnessRows"]


@pytest.fixture(scope="module")
def trial():
    """Runs a trial, or gives the one that this process has run already."""
    oracle = Oracle(python) if (python := oracle_python()) else None
    yield functools.cache(functools.partial(Trial.of, oracle=oracle))
    if oracle:
        oracle.close()


def assert_no_fault(trial, folder):
    assert not trial.faults, trial.keep(folder)


@pytest.mark.sampled
@pytest.mark.parametrize(("seed", "family"), CASES)
def test_no_claim_excludes_a_checked_solution(trial, family, seed, tmp_path):
    plain = trial(family, seed, SECONDS)
    assert_no_fault(plain, tmp_path)
    if kind := TWIN_OF.get((seed, family)):
        assert_no_fault(plain.twin(kind), tmp_path)


@pytest.mark.parametrize("kind", TWINS)
def test_a_twin_is_in_other_units_and_has_the_image_of_a_solution(kind):
    numbers = []
    for family in FAMILIES:
        model = generate(family, 4)
        twin = TWINS[kind](model, family)
        image = twin.image(model.planted)
        assert (twin.model.violation(image) is None) == (model.violation(model.planted) is None)
        numbers += [abs(value) for value in image if value]
    assert max(numbers) > 2**60 if kind == "large" else min(numbers) < 1e-12


def assert_trials_reach(events, trial, folder, cases=CASES):
    """A machine too slow to get there within the time limit is given longer ones."""
    for seconds, (seed, family) in itertools.product((SECONDS, 3, 20), cases):
        done = trial(family, seed, seconds)
        assert_no_fault(done, folder)
        events = [event for event in events if not done.counts[event]]
        if not events:
            return
    pytest.fail(f"no trial counted {', '.join(events)}")


def test_every_strategy_runs_and_clauses_are_deleted_and_shared(trial, tmp_path):
    assert_trials_reach(EVENTS, trial, tmp_path)


def test_plans_are_recombined(trial, tmp_path):
    assert_trials_reach(["recombinations"], trial, tmp_path, [(s, "fleet") for s in range(8)])


@pytest.mark.skipif(not oracle_python(), reason="needs ortools")
def test_the_oracle_takes_part(trial, tmp_path):
    assert_trials_reach(["closedOracleRuns"], trial, tmp_path)

import functools
import itertools

import pytest

from fzn_tree.search.strategies.table import STRATEGIES
from tests.differential.families import FAMILIES
from tests.differential.oracle import Oracle, oracle_python
from tests.differential.trial import Trial

SEEDS = range(5)
SECONDS = 0.4
CASES = list(itertools.product(SEEDS, FAMILIES))
EVENTS = [f"{row.name}Dives" for row in STRATEGIES]
EVENTS += ["clauseReductions", "sharedClauses", "importedClauses", "closedRuns", "completeLists"]
EVENTS += ["symmetries", "probedFacts", "splits", "closedSubproblems"]


@pytest.fixture(scope="module")
def trial():
    """Runs a trial, or gives the one that this process has run already."""
    oracle = Oracle(python) if (python := oracle_python()) else None
    yield functools.cache(functools.partial(Trial, oracle=oracle))
    if oracle:
        oracle.close()


def assert_no_fault(trial, folder):
    assert not trial.faults, trial.keep(folder)


@pytest.mark.sampled
@pytest.mark.parametrize(("seed", "family"), CASES)
def test_no_claim_excludes_a_checked_solution(trial, family, seed, tmp_path):
    assert_no_fault(trial(family, seed, SECONDS), tmp_path)


def assert_trials_reach(events, trial, folder):
    """A machine too slow to get there within the time limit is given longer ones."""
    for seconds, (seed, family) in itertools.product((SECONDS, 3, 20), CASES):
        done = trial(family, seed, seconds)
        assert_no_fault(done, folder)
        events = [event for event in events if not done.counts[event]]
        if not events:
            return
    pytest.fail(f"no trial counted {', '.join(events)}")


def test_every_strategy_runs_and_clauses_are_deleted_and_shared(trial, tmp_path):
    assert_trials_reach(EVENTS, trial, tmp_path)


@pytest.mark.skipif(not oracle_python(), reason="needs ortools")
def test_the_oracle_takes_part(trial, tmp_path):
    assert_trials_reach(["closedOracleRuns"], trial, tmp_path)

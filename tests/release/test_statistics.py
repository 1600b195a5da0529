"""Each statistic's name is still printed, by a run that gives it something to count."""

import pytest

from tests.commands import fzn_tree, pigeons, statistics
from tests.relaxation.networks import NETWORKS, with_data

ALWAYS = """solutions checkedSolutions variables intVariables boolVariables floatVariables
    setVariables propagators propagations nodes failures restarts peakDepth nogoods backjumps
    initTime solveTime peakMem objective objectiveBound gapPercent"""
BEST = "var 1..3: x :: output_var; solve {} maximize x;"
SEARCH = ":: int_search([x], input_order, indomain_min, complete)"
RESTARTING = f"var 1..5: status; constraint fzn_on_restart_status(status); {BEST.format(SEARCH)}"
CONTINUOUS = """var 0.0..9.0: x; var 0.0..9.0: y; var 0.0..99.0: z :: output_var;
    constraint float_lin_le([6.0, 4.0], [x, y], 24.0); constraint float_lin_le([1.0, 2.0], [x, y], 6.0);
    constraint float_lin_eq([5.0, 4.0, -1.0], [x, y, z], 0.0); solve maximize z;"""
# flags, FlatZinc, names
PLAIN = [
    ("", BEST.format(""), ALWAYS),
    ("", BEST.format(SEARCH), "directedDives directedSolutions"),
    ("-f", BEST.format(SEARCH), "annotatedDives annotatedSolutions"),
    ("--restart constant", RESTARTING, "onRestartDives onRestartSolutions"),
    ("--check-explanations", pigeons(4), "inferenceChecks abandonedChecks"),
    ("-f", CONTINUOUS, "lpPoints"),
    ("-f --no-presolve", pigeons(7), "clauseReductions"),
    (
        "-f -p 2",
        pigeons(8),
        "sharedClauses importedClauses splits closedSubproblems openSubproblems rerunSubproblems",
    ),
]
MODELS = NETWORKS | {
    "by_hand": """include "all_different.mzn"; array[N] of var N: next; array[N] of var N: at;
        constraint all_different(next) /\\ at[1] = 1;
        constraint forall(i in N)(next[i] != 1 -> at[next[i]] = at[i] + 1);
        solve minimize sum(i in N)(d[i, next[i]]);""",
    "ordered_tour": """include "circuit.mzn"; include "lex_less.mzn"; array[N] of var N: next;
        constraint circuit(next) /\\ lex_less(next[1..2], next[3..4]) /\\ lex_less(next[5..6], next[2..3]);
        solve minimize sum(i in N)(d[i, next[i]]);""",
    "ordered_places": """include "all_different.mzn"; include "lex_less.mzn"; array[N] of var N: at;
        constraint all_different(at) /\\ lex_less(at[1..2], at[3..4]);
        solve :: int_search(at, input_order, indomain_min)
          minimize sum(e in E)(w[tail[e]] * d[at[tail[e]], at[head[e]]]);""",
    "districts": """include "connected.mzn"; array[N] of var 1..3: part; var 0..99: most;
        constraint forall(p in 1..3)(sum(i in N)(w[i] * (part[i] = p)) <= most /\\ connected(tail, head,
          [part[i] = p | i in N], [part[tail[e]] = p /\\ part[head[e]] = p | e in E]));
        solve minimize most;""",
    "machines": """array[N] of var 1..3: machine; var 0..999: most; var 0..5: spare;
        constraint forall(p in 1..3)(sum(i in N)(d[1, i] * (machine[i] = p)) <= most + spare);
        solve minimize most;""",
}
LP = "lpSolves lpIterations lpRows lpColumns lpRefutations"
# model, size, names; each name must come with some seed
SEEDED = [
    ("vans", 11, f"{LP} lpConnectivityCuts lpCapacityCuts relaxedDives guidedDives"),
    ("vans", 11, "localDives localSolutions activityDives partsDives"),
    ("orienteering", 14, "lpBlossomCuts neighbourhoodsDives coresDives cores"),
    ("budget", 25, "lpNodeSeparatorCuts lpPackingCuts lpRoundingCuts relaxedSolutions"),
    ("knapsacks", 22, "weightedDives jumpDives annealingDives"),
    ("knapsacks", 22, "symmetryDives probingDives probedFacts probedEquivalences"),
    ("prizes", 20, "presolvedNodes presolvedEdges"),
    ("prizes", 20, "activitySolutions"),
    ("ordered_tour", 9, "localRefusals"),
    ("ordered_places", 7, "annealingRefusals"),
    ("by_hand", 6, "graphsByHand"),
    ("districts", 8, "interchangeableParts"),
    ("machines", 9, "symmetries dominatedVariables"),
]


@pytest.fixture(autouse=True)
def every_strategy_starts_early(monkeypatch):
    monkeypatch.setenv("FZN_TREE_STRESS", "1")


def names_printed(flags, text):
    return set(statistics(fzn_tree("-s", *flags.split(), text=text).stdout))


@pytest.mark.parametrize(
    ("flags", "text", "names"), PLAIN, ids=[row[2].split()[0] for row in PLAIN]
)
def test_a_run_prints(flags, text, names):
    assert set(names.split()) - names_printed(flags, text) == set()


@pytest.mark.parametrize(("model", "size", "names"), SEEDED)
def test_some_run_prints(minizinc, model, size, names):
    missing = set(names.split())
    for seed in range(1, 20):
        if missing:
            missing -= names_printed("-f", minizinc.flatten(with_data(MODELS[model], size, seed)))
    assert not missing

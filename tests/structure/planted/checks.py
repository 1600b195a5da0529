"""Nothing that recognition adds or proves may exclude a solution."""

from collections import Counter

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.solve.pipeline import COMPLETE, Pipeline
from fzn_tree.structure.by_hand.forms import restate
from fzn_tree.structure.by_hand.prefilter import FLOWS, LABELS, VISITS
from fzn_tree.structure.components import components
from fzn_tree.structure.found import found_on
from fzn_tree.structure.recognition import recognise
from tests.harness.models import make_options


def extension(model, planted):
    """A solution with these values, by name, found with no recognition; None if there is none."""
    fixed = model.copy()
    fixed.set_goal("satisfy")
    for variable in range(model.variable_count()):
        value = planted.get(model.variable_name(variable))
        if isinstance(value, bool):
            fixed.add_constraint("bool_eq", [Reference(variable), value])
        elif value is not None:
            fixed.set_domain(variable, Ranges([(value, value)]))
    options = make_options(recognises_by_hand=False)
    return next(Pipeline(fixed, options).solutions(), None)


def depths_of(heads):
    def depth(node):
        return 0 if heads[node] == node else 1 + depth(heads[node])

    return [depth(node) for node in range(len(heads))]


def check_proofs(network, forests, values, seen):
    """Of the limits and totals that rows and cuts of the linear relaxation rest on."""
    for graph in [graph for graph in network.graphs if graph.successors]:
        pairs = zip(graph.successors, graph.heads, strict=True)
        heads = [own[0] if x is None else values[x] - graph.first for x, own in pairs]
        found, forest = found_on(network, graph), forests.get(tuple(graph.successors))
        for limits in filter(None, [found.depths, forest and forest.depths]):
            assert all(map(int.__le__, depths_of(heads), limits)), f"depths {limits} for {heads}"
            seen["depths"] += 1
        for capacity in found.capacities:
            demands = {v: size for v, size in enumerate(capacity.demands) if size is not None}
            links = [[v, heads[v]] for v in demands if heads[v] in demands and heads[v] != v]
            pieces = Counter()
            for node, piece in components(links).items():
                pieces[piece] += demands[node]
            assert max(pieces.values(), default=0) <= capacity.limit, f"{demands} for {heads}"
            seen["capacities"] += 1
        for total in found.totals:
            steps = sum(total.steps.get(arc, 0) for arc in enumerate(heads))
            assert steps + sum(w * values[v] for v, w in total.weights.items()) <= 0
            seen["totals"] += 1


def check(text, planted):
    """Returns a count of what was checked."""
    model, seen = read(text.encode(), "model.fzn"), Counter()
    solution = extension(model, planted)
    if solution is None:  # a tie of floats may fall either way
        return seen
    seen["planted"] += 1
    cost, outline, forests = solution.values[model.objective.number], CanonicalModel(model), {}
    has_global = any(name.endswith(("circuit", "partition")) for name in model.names)
    if not has_global and (restatement := restate(model, [LABELS, FLOWS, VISITS])):
        solution = extension(restatement.model, planted)
        assert solution is not None, f"{restatement.reports} excludes the planted solution"
        outline, forests = restatement.outline(), restatement.forests
        seen["restated"] += 1
    check_proofs(recognise(outline), forests, solution.values, seen)
    pipeline = Pipeline(model, make_options(eager=True, builds_early=True, free_search=True))
    list(pipeline.solutions())
    if pipeline.status != COMPLETE:
        assert "no proof" in pipeline.caveat()
        return seen
    assert pipeline.objective() <= cost
    seen["proven"] += 1
    return seen

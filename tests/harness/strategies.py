"""Change the portfolio. On a small model the other strategies would leave one nothing to do."""

from fzn_tree.solve.decisions import Decisions
from fzn_tree.solve.portfolio import Portfolio
from tests.harness.models import pipeline_of

ENTRIES = Portfolio.entries


def rewrite_portfolio(monkeypatch, rewrite):
    """`rewrite` gets the portfolio and its entries by name, and returns a list of entries."""

    def entries(portfolio):
        return rewrite(portfolio, {entry.name: entry for entry in ENTRIES(portfolio)})

    monkeypatch.setattr(Portfolio, "entries", entries)


def lead_with(monkeypatch, name):
    """Plain search steps in only where that strategy is absent or falls short."""
    rewrite_portfolio(monkeypatch, lambda _, own: [own[n] for n in (name, "activity") if n in own])


def favour(monkeypatch, name):
    """Start it at the first solution, with nearly all of the effort."""

    def rewrite(_, entries):
        if name in entries:
            entries[name].shares = (1000, 1000)
        return entries.values()

    monkeypatch.setattr("fzn_tree.solve.portfolio.WARM_UP_CONFLICTS", 0)
    rewrite_portfolio(monkeypatch, rewrite)


def entries_of(driver):
    return {entry.name: entry for entry in driver.strategies(driver)}


def decisions_of(problem):
    return Decisions(problem.setup)


def strategy_names():
    """Those of a model with a graph, and of one without."""
    text = "var 1..3: x; var 1..3: y; var 1..3: z; {} solve minimize x;"
    graphs = ("constraint fzntree_circuit([x, y, z], 1);", "")
    drivers = [pipeline_of(text.format(graph), presolve=True).driver for graph in graphs]
    return list(dict.fromkeys(e.credit for driver in drivers for e in entries_of(driver).values()))

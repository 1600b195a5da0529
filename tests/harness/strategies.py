"""Put one strategy first. On a small model the others would leave it nothing to do."""

from fzn_tree.search.strategies import table


def lead_with(monkeypatch, name):
    """Plain search steps in only where that strategy is absent or falls short."""
    rows = {row.name: row for row in table.STRATEGIES}
    monkeypatch.setattr(table, "STRATEGIES", [rows[name], rows["activity"]])

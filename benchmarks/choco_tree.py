"""The peer process: a random partition by Choco's `tree`. Usage: choco_tree.py GRAPH.json"""

import json
import sys
from pathlib import Path

from pychoco import Model


def main(path: str) -> None:
    graph = json.loads(Path(path).read_text())
    model = Model()
    succ = [
        model.intvar(0, len(graph) - 1, bounded_domain=False)
        if heads is None
        else model.intvar(heads)
        for heads in graph
    ]
    model.tree(succ, model.intvar(1, len(graph)), 0).post()
    solver = model.get_solver()
    solver.set_random_search(*succ, seed=1)
    if solver.solve():
        print([variable.get_value() for variable in succ])


if __name__ == "__main__":
    main(sys.argv[1])

"""The Steiner and forest suites on OR-Tools CP-SAT, with models written for it, on one thread.

Both are arborescence models. Steiner trees get a flow for each terminal where that is small enough,
which makes the linear relaxation as tight as the directed cuts, and one shared flow otherwise.
Forests get one shared flow, and no pair of opposite arcs.
"""

import argparse
import math
import re
import time
from collections import defaultdict
from pathlib import Path

from ortools.sat.python import cp_model

from benchmarks.suites import read_suite

MOST_FLOW_VARIABLES = 30_000
Arcs = dict[tuple[int, int], cp_model.IntVar]


def read_data(path: Path) -> dict[str, list[float]]:
    items = re.findall(r"(\w+)\s*=([^;]*);", re.sub("%.*", "", path.read_text()))
    return {
        name: [float(x) for x in re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", text)]
        for name, text in items
    }


def send_flow(
    model: cp_model.CpModel, arcs: Arcs, root: int, demands: dict[int, int], capacity: int
) -> None:
    """Each node takes its demand from the root, along chosen arcs."""
    balance = defaultdict(list)
    for (tail, head), chosen in arcs.items():
        flow = model.new_int_var(0, capacity, "")
        model.add(flow <= capacity * chosen)
        balance[head].append(flow)
        balance[tail].append(-flow)
    for node, flows in balance.items():
        if node != root:
            model.add(sum(flows) == demands.get(node, 0))


def one_direction(model: cp_model.CpModel, arcs: Arcs) -> None:
    for (tail, head), chosen in arcs.items():
        if tail < head and (head, tail) in arcs:
            model.add_at_most_one(chosen, arcs[head, tail])


def steiner(model: cp_model.CpModel, data: dict[str, list[float]]) -> None:
    root, *terminals = map(int, data["terminals"])
    cost: dict[tuple[int, int], int] = {}
    for u, v, weight in zip(
        *(map(int, data[key]) for key in ("tail", "head", "weight")), strict=True
    ):
        for arc in ((u, v), (v, u)):
            if arc[1] != root:
                cost[arc] = min(weight, cost.get(arc, weight))
    arcs = {arc: model.new_bool_var("") for arc in cost}
    one_direction(model, arcs)
    for node in {head for _, head in arcs}:
        entering = sum(x for (_, head), x in arcs.items() if head == node)
        leaving = [x for (tail, _), x in arcs.items() if tail == node]
        model.add(entering == 1 if node in terminals else entering <= sum(leaving))
        model.add(entering <= 1)
        for x in leaving:
            model.add(x <= entering)
    if len(arcs) * len(terminals) <= MOST_FLOW_VARIABLES:
        for terminal in terminals:
            send_flow(model, arcs, root, {terminal: 1}, 1)
    else:
        send_flow(model, arcs, root, dict.fromkeys(terminals, 1), len(terminals))
    model.minimize(sum(cost[arc] * x for arc, x in arcs.items()))


def forest(model: cp_model.CpModel, data: dict[str, list[float]], bounded_fan_in: bool) -> None:
    """Arcs run from parent to child; node 0 is the parent of the hubs."""
    points = dict(enumerate(zip(data["x"], data["y"], strict=True), 1))
    cost = {
        (i, j): int(math.dist(p, q) + 0.5)
        for i, p in points.items()
        for j, q in points.items()
        if i != j
    }
    hubs = [site for site in points if site % 5 == 1]
    arcs = {arc: model.new_bool_var("") for arc in [*cost, *((0, hub) for hub in hubs)]}
    one_direction(model, arcs)
    model.add_linear_constraint(sum(arcs[0, hub] for hub in hubs), 1, 3)
    for site in points:
        model.add_exactly_one(arcs[i, site] for i in (0, *points) if (i, site) in arcs)
        if bounded_fan_in:
            children = sum(arcs[site, j] for j in points if j != site)
            model.add(children + arcs.get((0, site), 0) <= 2 - site % 2)
    send_flow(model, arcs, 0, dict.fromkeys(points, 1), len(points))
    model.minimize(sum(weight * arcs[arc] for arc, weight in cost.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    args = parser.parse_args()
    instances = read_suite(args.suite)
    proven = near = 0
    for instance in instances:
        start = time.perf_counter()
        model, data = cp_model.CpModel(), read_data(instance.files[1])
        if "terminals" in data:
            steiner(model, data)
        else:
            forest(model, data, instance.files[0].stem == "bounded_fan_in")
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        if "terminals" not in data:  # presolve would take much of the time on complete graphs
            solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
            solver.parameters.max_presolve_iterations = 1
        solver.parameters.max_time_in_seconds = args.seconds
        status = solver.solve(model)
        best = (
            solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
        )
        if status == cp_model.OPTIMAL and instance.optimum not in (None, round(best)):
            raise SystemExit(f"{instance.name}: the model is wrong; it proved {best}")
        proven += status == cp_model.OPTIMAL
        near += best <= 1.01 * (instance.value or 0)
        print(
            f"{instance.name:28} {solver.status_name(status):9} {best:12.0f} "
            f"{time.perf_counter() - start:5.1f}s",
            flush=True,
        )
    print(f"CP-SAT: proved {proven} of {len(instances)}, {near} within 1% of the optimum")


if __name__ == "__main__":
    main()

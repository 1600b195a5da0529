"""What is recognised in models as MiniZinc flattens them, and how `-v` says it."""

import pytest

from benchmarks.variants import write_suite
from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.structure.recognition import recognise
from fzn_tree.structure.report import describe
from tests.commands import ROOT

VARIANTS = {
    "budget": ["a connected set on kept"],
    "even_parts": ["a partition into regions on within (20 nodes, 5 regions)"],
    "forbidden_pairs": ["a tree on used", "prices on used"],
    "groups": ["a tree on used, kept"],
    "hop_limit": ["a forest on parent", "hops is stepped"],
    "longest_route": ["a circuit on next (23 nodes, 4 depots)", "is stepped"],
    "pickups": ["place is stepped"],
    "ring_star": ["a subcircuit on next"],
    "scenic_path": ["a path on used, seen"],
    "several_depots": ["a set of paths on next", "depot is inherited", "load is stepped"],
    "time_windows": ["arrival is stepped"],
    "waiting_times": ["a circuit on before", "arrival is stepped"],
}
WORKED = {
    "wind_farm": ["a forest on feeds", "load is gathered"],
    "vehicle_routes": ["a set of paths on next", "on_board is stepped"],
    "power_grid": ["a forest on fed_from", "source is inherited"],
    "wildlife_corridor": ["a tree on crossing, bought", "prices on bought"],
}
TOUR = """include "circuit.mzn";
array[1..6] of var 1..6: next;
constraint circuit(next);
"""
LOADS = [
    "forall(i in 1..6)(next[i] != 1 -> load[next[i]] = load[i] + i)",
    "forall(i in 1..6, j in 2..6 where i != j)(next[i] = j -> load[j] >= load[i] + i)",
    "forall(i in 1..6, j in 2..6 where i != j)(load[i] + i - load[j] <= 99 * (1 - (next[i] = j)))",
    "forall(i in 1..6)(load[next[i]] = if next[i] = 1 then 0 else load[i] + i endif)",
    "forall(i in 1..6, j in 2..6 where i != j)(next[i] != j \\/ load[i] + i <= load[j])",
]


def report(minizinc, model, *data):
    flat = read(minizinc.flatten(model, *data).encode(), "model.fzn")
    canonical = CanonicalModel(flat)
    return "\n".join(describe(recognise(canonical), canonical))


def assert_says(text, phrases):
    assert [phrase for phrase in phrases if phrase not in text] == [], text
    assert "not recognised" not in text


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_recognised_whole(minizinc, tmp_path, name):
    folder = write_suite(tmp_path / "suite", 20, 1).parent
    assert_says(report(minizinc, folder / f"{name}.mzn", folder / "sites.json"), VARIANTS[name])


@pytest.mark.parametrize("name", WORKED)
def test_a_worked_model_is_recognised_whole(minizinc, name):
    files = ROOT / f"models/{name}.mzn", ROOT / f"models/{name}.dzn"
    assert_says(report(minizinc, *files), WORKED[name])


@pytest.mark.parametrize("wording", LOADS)
def test_a_resource_is_found_however_it_is_spelt(minizinc, wording):
    model = f"{TOUR}array[1..6] of var 0..30: load; constraint load[1] = 0 /\\ {wording};"
    assert_says(report(minizinc, model), ["a circuit on next", "load is stepped"])


def test_what_is_left_to_the_engine_is_named(minizinc):
    model = f'{TOUR}include "cumulative.mzn"; constraint cumulative(next, next, [1,2,1,2,1,2], 8);'
    assert "not recognised, and left to the engine: 1 cumulative" in report(minizinc, model)

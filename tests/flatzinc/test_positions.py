"""Pictures at the positions that a model gives, for --draw and for the IDE."""

import json
import re
import shutil

import pytest

from fzn_tree.drawing.colours import ROOT_FILL
from fzn_tree.minizinc.configuration import include_folder
from tests.commands import GECODE, ROOT, fzn_tree, run
from tests.drawing.reading import Seen

PLACES = {"1": (0, 0), "2": (3, 1), "3": (5, 4), "4": (-2, 2), "5": (-4, -1)}
AT = "constraint fzntree_positions([0, 3, 5, -2, -4], [0.0, 1.0, 4.0, 2.0, -1.0], 1);\n"
LINE = "[1, 2, 3, 4], [2, 3, 4, 5]"
DISTRICTS = f"""constraint fzntree_connected({LINE}, [true, true, false, false, false], [true, false, false, false], 1);
constraint fzntree_connected({LINE}, [false, false, true, true, true], [false, false, true, true], 1);"""


def draw(tmp_path, text, name="p.svg"):
    done = fzn_tree("--draw", tmp_path / name, text=text + "solve satisfy;")
    assert (done.returncode, done.stderr) == (0, "")
    return (tmp_path / name).read_text()


@pytest.mark.parametrize(
    ("constraints", "classes", "roots"),
    [
        ("constraint fzntree_partition([1, 1, 2, 1, 4], 1, 1);", ["23", "45"], "1"),
        ("constraint fzntree_path_partition([2, 3, 3, 5, 5], 2, 1);", ["12", "4"], "35"),
        ("constraint fzntree_path_partition([3, 3, 5, 5], 2, 2);", ["123", "145"], "1"),
        ("constraint fzntree_subcircuit([2, 4, 3, 1, 5], 1);", ["124"], ""),
        (DISTRICTS, ["1", "34"], ""),
    ],
    ids=["forest", "paths", "paths from a depot", "subcircuit", "districts"],
)
def test_a_map_needs_no_graphviz_and_colours_each_part(
    tmp_path, monkeypatch, constraints, classes, roots
):
    monkeypatch.setenv("PATH", "")
    seen = Seen(draw(tmp_path, AT + constraints))
    assert seen.is_a_map_of(PLACES)
    assert seen.colour_classes() == classes
    assert "".join(node for node, fill in seen.fills.items() if fill == ROOT_FILL) == roots


def test_a_circuit_through_copies_of_a_depot_has_a_colour_for_each_route(tmp_path):
    text = """constraint fzntree_positions([1, 2, -1, 0, 0, 0], [1, 0, 1, 0, 0, 0], 1);
        constraint fzntree_circuit([2, 5, 6, 1, 3, 4], 1);"""
    assert Seen(draw(tmp_path, text)).colour_classes() == ["126", "36"]


def test_districts_share_one_graph_without_positions_too(tmp_path):
    source = draw(tmp_path, DISTRICTS, "p.dot")
    fills = re.findall(r'label="\d" (?:fillcolor="(.*?)")?', source)
    assert [fills.count(fill) for fill in fills] == [2, 2, 3, 3, 3]


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_keeps_the_positions_of_a_dot_file(tmp_path):
    plain = run("dot", "-Tplain", text=draw(tmp_path, AT + DISTRICTS, "p.dot")).stdout
    rows = re.findall(r"node \S+ (\S+) (\S+) \S+ \S+ (\d)", plain)
    seen = Seen("<svg/>")
    seen.places = {name: (float(x), -float(y)) for x, y, name in rows}
    assert seen.is_a_map_of(PLACES)


@pytest.mark.parametrize(
    ("positions", "cause"),
    [
        ("[0, 1], [0, 1], 1", "draw_at gives no position for node 3"),
        (
            "[0, 1, 2], [0, 1, 2], 1); constraint fzntree_positions([5], [5], 2",
            "two positions for node 2",
        ),
        ("[0, 1, 2], [0, 1], 1", "<stdin>:2:"),
        ("[0, 1, x], [0, 1, 2], 1", "takes two arrays of finite numbers"),
        ("1", "takes two arrays of finite numbers"),
    ],
)
def test_bad_positions_are_refused_before_search(tmp_path, positions, cause):
    text = f"var 1..3: x; constraint fzntree_circuit([2, 3, x], 1);\nconstraint fzntree_positions({positions}); solve satisfy;"
    done = fzn_tree("--draw", tmp_path / "p.svg", text=text)
    assert (done.returncode, done.stdout) == (1, "")
    assert cause in done.stderr


def test_the_wind_farm_looks_like_its_map_and_other_solvers_see_no_positions(minizinc, tmp_path):
    model, data = ROOT / "models/wind_farm.mzn", ROOT / "models/wind_farm.dzn"
    minizinc(model, data, "--draw", tmp_path / "p.svg")
    x, y = map(json.loads, re.findall(r"[xy] = (.*);", data.read_text()))
    places = {str(site): place for site, place in enumerate(zip(x, y, strict=True), 1)}
    assert Seen((tmp_path / "p.svg").read_text()).is_a_map_of(places)
    other = run("minizinc", *GECODE, "-c", "--no-output-ozn", "--output-fzn-to-stdout", model, data)
    assert (other.returncode, "fzntree" in other.stdout) == (0, False)


# Stands in for the browser and the IDE, and prints the elements that the page makes.
BROWSER = """
const element = name => ({name, children: [], setAttribute(key, value) { this[key] = value; },
  appendChild(child) { this.children.push(child); }, replaceChildren() { this.children = []; }});
const page = element("svg");
const document = {getElementById: () => page, createElementNS: (_, name) => element(name)};
const MiniZincIDE = {on() {}, getUserData: async () => %s, getNumSolutions: async () => 1,
  getSolution: async () => ({data: %s})};
setTimeout(() => console.log(JSON.stringify(page.children)));
"""


def test_vis_forest_takes_positions_to_the_ide_and_to_draw(minizinc, tmp_path):
    model = """include "tree_partition.mzn"; include "vis_forest.mzn"; enum N = {A, B, C};
        array[N] of var N: succ; constraint tree(succ, 1) /\\ succ[A] = B /\\ succ[C] = B;
        constraint vis_forest(succ, ["<b>", "\\"", "c"], [0, 4, 8], [0.0, 2.0, 0.0]);"""
    output = minizinc(model, "--json-stream", "--draw", tmp_path / "p.svg")
    assert Seen((tmp_path / "p.svg").read_text()).is_a_map_of(
        {"1": (0, 0), "2": (4, 2), "3": (8, 0)}
    )
    trace, solution = map(json.loads, output.splitlines()[:2])
    heads = solution["output"][trace["section"]]
    heads = heads[0] if trace["section"] == "vis_json" else heads  # 2.6 lists all the pages' data
    assert heads == [2, 2, 2]
    page = (include_folder() / trace["message"]["url"]).read_text()
    if not shutil.which("node"):
        pytest.skip("needs Node.js to run the page")
    script = BROWSER % (json.dumps(trace["message"]["userData"]), heads)
    made = json.loads(
        run("node", text=script + re.search(r"(?s)<script>(.*)</script>", page)[1]).stdout
    )
    lines = [e for e in made if e["name"] == "line"]
    assert [(e["x1"], e["y1"], e["x2"], e["y2"]) for e in lines] == [
        (0, 250, 500, 0),
        (1000, 250, 500, 0),
    ]
    assert lines[0]["stroke"] != lines[1]["stroke"]
    assert [e["textContent"] for e in made if e["name"] == "text"] == ["<b>", '"', "c"]

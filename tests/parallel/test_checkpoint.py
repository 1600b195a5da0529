import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest

from fzn_tree import version
from fzn_tree.parallel import checkpoint
from tests.commands import ROOT, SOLVER, from_shared, fzn_tree, pigeons, run, solutions, statistics
from tests.harness.generator import mixed
from tests.model.test_labelling import shuffled
from tests.presolve.test_steiner import Case

SMALL = "var 1..9: x :: output_var; var set of 1..3: s :: output_var; constraint set_card(s, x);"
BEST = "x = 3;\ns = 1..3;\n----------\n==========\n"
COMPLETE = "==========\n"
ORDERS = pigeons(4).replace("var 0..0: spare", "var 1..1: spare")  # 24 solutions
STORED = ROOT / "tests/parallel/checkpoints"


def fields(path):
    return json.loads(path.read_text().splitlines()[1])


def rewrite(path, **changes):
    """As another release might have written it."""
    body = json.dumps(fields(path) | changes) + "\n"
    header = json.loads(path.read_text().splitlines()[0])
    header["sha256"] = hashlib.sha256(body.encode()).hexdigest()
    path.write_text(json.dumps(header) + "\n" + body)


def run_until(folder, text, is_far_enough, *flags):
    """Stop a run by a signal once its checkpoint is far enough, and return its output."""
    path, model, output = folder / "saved", folder / "model.fzn", folder / "output"
    model.write_text(text)
    command = [*SOLVER, "--checkpoint", path, *flags, model]
    with output.open("w") as file, subprocess.Popen(command, stdout=file) as process:
        while process.poll() is None and not (path.exists() and is_far_enough(fields(path))):
            time.sleep(0.01)
        process.terminate()
    assert process.returncode == 0
    return output.read_text()


def test_a_finished_search_is_answered_from_its_file(tmp_path):
    path, text = tmp_path / "saved", f"{SMALL} solve maximize x;"
    assert fzn_tree("--checkpoint", path, text=text).stdout == BEST
    assert (fields(path)["subproblems"], sorted(os.listdir(tmp_path))) == ([], ["home", "saved"])
    again = fzn_tree("--checkpoint", path, "-s", text=f"% the same model\n{text}").stdout
    assert again.startswith(BEST)
    assert statistics(again)["checkpointSolutions"] == "1"


def test_a_stopped_proof_goes_on_from_its_solution_and_subproblems(tmp_path, monkeypatch):
    monkeypatch.setenv("FZN_TREE_STRESS", "1")
    text = pigeons(9, "minimize spare")
    first = run_until(tmp_path, text, lambda saved: len(saved["subproblems"]) > 2, "-p", "2")
    saved = fields(tmp_path / "saved")
    assert "==========" not in first
    assert all(saved["subproblems"])
    monkeypatch.delenv("FZN_TREE_STRESS")
    second = fzn_tree("--checkpoint", tmp_path / "saved", "-i", "-s", text=text).stdout
    assert (solutions(second), "==========" in second) == (solutions(first), True)
    assert int(statistics(second)["closedSubproblems"]) > 0


@pytest.mark.long
def test_an_enumeration_that_is_stopped_twice_prints_each_solution_once(tmp_path):
    text = pigeons(9).replace("var 0..0: spare", "var 1..1: spare")
    found = []

    def has_moved(saved):
        return saved["listed"] > len(found)

    for workers in "21":
        output = run_until(tmp_path, text, has_moved, "-a", "-p", workers)
        found += solutions(output)
        assert fields(tmp_path / "saved")["listed"] == len(found) < 362880
    output = fzn_tree("--checkpoint", tmp_path / "saved", "-a", "-p", 2, text=text).stdout
    found += output.split("\n----------\n")[:-1]
    assert (len(found), len(set(found)), output[-11:]) == (362880, 362880, "==========\n")
    assert fzn_tree("--checkpoint", tmp_path / "saved", "-a", text=text).stdout == "==========\n"


def resume_stored(name, folder, *flags):
    (folder / "saved").write_bytes((STORED / f"{name}.checkpoint").read_bytes())
    output = fzn_tree("--checkpoint", folder / "saved", *flags, STORED / f"{name}.fzn").stdout
    assert output.endswith("==========\n")
    return solutions(output)


def test_a_proof_in_format_1_opens_whole(tmp_path):
    saved = checkpoint.read(str(STORED / "optimum.checkpoint"))
    assert [[condition for condition, _ in part.path] for part in saved.subproblems] == [
        [(0, "<=", 6), (1, "has", 3), (0, "none", ((0, 1), (0, 3)))],
        [(0, ">=", 7), (0, "!=", 8), (1, "lacks", 1)],
    ]
    found = resume_stored("optimum", tmp_path, "-i")
    assert (found[0], found[-1]) == ("x = 2;\ns = 1..2;", "x = 9;\ns = 2..3;")


def test_an_enumeration_in_format_1_opens_whole(tmp_path):
    """It stood at x = 1, with 2 not in s, and had yet to try x = 3."""
    found = resume_stored("enumeration", tmp_path, "-a")
    assert sorted(found) == ["x = 1;\ns = {1};", "x = 1;\ns = {3};", "x = 3;\ns = 1..3;"]
    assert fields(tmp_path / "saved")["listed"] == 7


@pytest.mark.long
@pytest.mark.parametrize("folder", from_shared("released", lambda folder: [folder]))
def test_the_released_ruler_goes_on_from_its_solution_to_the_optimum(folder, tmp_path):
    (tmp_path / "saved").write_bytes((folder / "ruler.checkpoint").read_bytes())
    output = fzn_tree("--checkpoint", tmp_path / "saved", "-i", folder / "ruler.fzn").stdout
    lengths = re.findall(r"(\d+)\]\);", output)
    assert (lengths[0], lengths[-1], output.endswith(COMPLETE)) == ("59", "55", True)


def test_an_enumeration_in_format_2_opens_whole(tmp_path):
    """Its first two solutions were printed, and it holds some that were found beyond those."""
    every = solutions(fzn_tree("-a", STORED / "format_2.fzn").stdout)
    assert fields(STORED / "format_2.checkpoint")["unprinted"]
    found = resume_stored("format_2", tmp_path, "-a")
    assert (len(found), len(set(found) & set(every))) == (len(every) - 2, len(every) - 2)


def lines_sorted(found):
    return sorted(sorted(solution.splitlines()) for solution in found)


def page_through(path, texts, *flags):
    """The solutions of each run, until one ends the search."""
    pages = []
    for text in texts:
        done = fzn_tree("--checkpoint", path, *flags, text=text)
        assert (done.returncode, done.stderr) == (0, "")
        pages.append(solutions(done.stdout))
        if done.stdout.endswith(COMPLETE):
            return pages
    raise AssertionError(f"the search did not end: {pages}")


@pytest.mark.parametrize("stress", ["0", "1"])
@pytest.mark.parametrize(("limit", "workers"), [(5, 1), (7, 3), (12, 2)])
def test_runs_with_a_limit_print_each_solution_once(limit, workers, stress, tmp_path, monkeypatch):
    every = solutions(fzn_tree("-a", text=ORDERS).stdout)
    monkeypatch.setenv("FZN_TREE_STRESS", stress)
    texts = [shuffled(ORDERS, seed) for seed in range(9)]
    pages = page_through(tmp_path / "saved", texts, "-n", limit, "-p", workers)
    assert list(map(len, pages)) == [limit] * (24 // limit) + [24 % limit]
    assert lines_sorted(s for page in pages for s in page) == lines_sorted(every)


def test_runs_for_one_solution_each_go_on_too(tmp_path):
    pages = page_through(
        tmp_path / "saved", ["var 1..3: x :: output_var; solve satisfy;"] * 4, "-n", 1
    )
    assert sorted(pages) == [[], ["x = 1;"], ["x = 2;"], ["x = 3;"]]


@pytest.mark.sampled
@pytest.mark.parametrize("seed", range(42))
def test_random_models_are_listed_once_over_runs_orders_and_builds(seed, tmp_path, monkeypatch):
    monkeypatch.setenv("FZN_TREE_STRESS", "1")
    path = tmp_path / "saved"
    for attempt in range(100 * seed, 100 * seed + 100):
        model = mixed(attempt)
        model.goal = None
        if 4 <= len(every := solutions(fzn_tree("-a", text=model.text()).stdout)) <= 3000:
            break
    found = []
    for turn, limit in enumerate([len(every) // 2, 1, 0]):
        text = shuffled(model.text(), turn)
        done = fzn_tree("--checkpoint", path, "-n", limit, "-p", 1 + turn % 2, text=text)
        assert "listed again" not in done.stderr
        found += solutions(done.stdout)
        if turn == seed % 3:
            rewrite(path, build="another")
    assert (lines_sorted(found), done.stdout.endswith(COMPLETE)) == (lines_sorted(every), True)


def test_a_limit_counts_only_the_improvements_on_the_saved_solution(tmp_path):
    search = "int_search([x], input_order, indomain_min, complete)"
    text = f"var 1..3: x :: output_var; solve :: {search} maximize x;"
    pages = page_through(tmp_path / "saved", [text] * 4, "-n", 1)
    assert pages == [["x = 1;"], ["x = 2;"], ["x = 3;"], ["x = 3;"]]


def test_a_proof_goes_on_in_the_model_with_its_variables_in_another_order(tmp_path):
    path = tmp_path / "saved"
    x, s, y = "var 1..9: x :: output_var;", "var set of 1..3: s :: output_var;", "var 1..9: y;"
    rest = "constraint set_card(s, y); constraint int_lin_eq([1, 1], [x, y], 9); solve maximize x;"
    fzn_tree("--checkpoint", path, text=x + s + y + rest)
    solution = {"values": [6, 0, 3], "sets": [[1, [[1, 3]]]]}
    steps = [[[2, ">=", 2], False], [[1, "lacks", 1], False], [[0, "none", [[0, 5]]], False]]
    rewrite(path, solution=solution, subproblems=[steps])
    done = fzn_tree("--checkpoint", path, "-n", 1, "-v", text=s + y + x + rest)
    assert ("open subproblems: 1" in done.stderr, "warning" in done.stderr) == (True, False)
    rewrite(path, subproblems=[])
    assert fields(path)["solution"]["values"][1:] in ([2, 7], [1, 8])
    output = fzn_tree("--checkpoint", path, text=y + x + s + rest).stdout
    assert (lines_sorted(solutions(output)), output[-11:]) == (
        lines_sorted(solutions(done.stdout)),
        COMPLETE,
    )


def test_the_source_alone_makes_the_build(tmp_path):
    copy = tmp_path / "fzn_tree"
    shutil.copytree(
        ROOT / "fzn_tree", copy, ignore=shutil.ignore_patterns("*.so", "*.pyi", "__pycache__")
    )
    script = "import runpy, sys; print(runpy.run_path(sys.argv[1])['build']())"
    builds = [run(sys.executable, "-c", script, copy / "version.py").stdout.strip()]
    for name in ("engine/store.pxd", "search/driver.py"):
        with (copy / name).open("a") as file:
            file.write("# mended\n")
        builds.append(run(sys.executable, "-c", script, copy / "version.py").stdout.strip())
    assert (builds[0], len(set(builds))) == (version.build(), 3)


@pytest.mark.parametrize(
    ("solution", "first", "warning"),
    [
        ({"values": [1, 0], "sets": [[1, [[2, 2]]]]}, ["x = 1;\ns = {2};"], "another build"),
        ({"values": [9, 0], "sets": [[1, []]]}, [], "its solution is false, and is dropped"),
        (None, [], "another build"),
    ],
    ids=["optimum", "solution", "refutation"],
)
def test_the_false_result_of_another_build_does_not_live_on(solution, first, warning, tmp_path):
    path, text = tmp_path / "saved", f"{SMALL} solve maximize x;"
    fzn_tree("--checkpoint", path, text=text)
    rewrite(path, build="another", solution=solution)
    done = fzn_tree("--checkpoint", path, "-i", text=text)
    assert solutions(done.stdout)[: len(first)] == first
    assert (done.stdout.endswith(BEST), warning in done.stderr) == (True, True)
    again = fzn_tree("--checkpoint", path, "-i", text=text)
    assert (again.stdout, again.stderr) == (BEST, "")


def test_the_finished_enumeration_of_another_build_is_counted_and_not_repeated(tmp_path):
    path = tmp_path / "saved"
    fzn_tree("--checkpoint", path, "-a", text=ORDERS)
    rewrite(path, build="another")
    output = fzn_tree("--checkpoint", path, "-a", "-s", "-p", 2, text=ORDERS).stdout
    assert (output.startswith(COMPLETE), int(statistics(output)["nodes"]) > 0) == (True, True)
    assert (fields(path)["build"], fields(path)["inherited"]) == (version.build(), None)


@pytest.mark.parametrize("limit", [0, 5])
def test_solutions_that_another_build_lost_are_listed(limit, tmp_path):
    """It printed 3 of the 12 with p0 at 3 or 4, and closed that part."""
    path = tmp_path / "saved"
    fzn_tree("--checkpoint", path, "-a", text=ORDERS)
    steps = [[[1, "<=", 2], False], [[2, "=", 3], True], [[0, "any", [[3, 1], [3, 2]]], True]]
    rewrite(path, build="another", subproblems=[steps], listed=3)
    runs = [
        fzn_tree("--checkpoint", path, "-n", limit, text=ORDERS) for _ in range(5 if limit else 1)
    ]
    found = [solution for done in runs for solution in solutions(done.stdout)]
    assert (len(found), len(set(found)), runs[-1].stdout.endswith(COMPLETE)) == (24, 24, True)
    assert "printed 15 solutions, but the model has 24" in "".join(done.stderr for done in runs)


@pytest.mark.parametrize(
    ("goal", "flags"), [("satisfy", ["-a"]), ("satisfy", []), ("minimize x", [])]
)
def test_a_refutation_is_made_again_by_another_build(goal, flags, tmp_path):
    path, text = tmp_path / "saved", f"{SMALL} constraint int_lt(3, x); solve {goal};"
    fzn_tree("--checkpoint", path, *flags, text=text)
    rewrite(path, build="another", listed=2 * len(flags))
    assert fzn_tree("--checkpoint", path, *flags, text=text).stdout == "=====UNSATISFIABLE=====\n"


@pytest.mark.parametrize(
    ("saved", "now", "is_kept"),
    [(0.01, 0.01, True), (0.01, 0.1, True), (0.1, 0.01, False), (0, 0.1, False)],
)
def test_a_float_proof_is_kept_only_if_it_is_as_fine(saved, now, is_kept, tmp_path):
    path, text = tmp_path / "saved", "var 0.0..1.0: x :: output_var; solve maximize x;"
    fzn_tree("--checkpoint", path, text=text)
    rewrite(path, precision=saved)
    done = fzn_tree("--checkpoint", path, "--float-precision", now, text=text)
    assert (done.stdout.endswith(COMPLETE), done.stderr == "") == (True, is_kept)


def test_a_solution_survives_a_presolve_that_has_changed(tmp_path):
    text, path = Case(1, 30, 70).text(), tmp_path / "saved"
    first = fzn_tree("--checkpoint", path, "-f", text=text).stdout
    assert fields(path)["reduced_solution"] not in (None, fields(path)["solution"])
    same = fzn_tree("--checkpoint", path, "-f", text=text)
    assert (solutions(same.stdout), same.stderr) == (solutions(first), "")
    rewrite(path, reduced="of another release", reduced_solution=None)
    done = fzn_tree("--checkpoint", path, "-f", "-i", text=text)
    assert "its solution stays, but not its proof" in done.stderr
    assert (solutions(done.stdout), done.stdout[-11:]) == (solutions(first), "==========\n")


DAMAGE = {
    "it is damaged: its checksum": lambda path: path.write_bytes(path.read_bytes()[:-9]),
    "it is not a checkpoint": lambda path: path.write_text("the user's notes\n"),
    "it has format 3": lambda p: p.write_text(p.read_text().replace('mat": 2', 'mat": 3')),
    "its labels are not": lambda path: rewrite(path, labels=[1, 1]),
    "has 1 values for 2": lambda path: rewrite(path, solution={"values": [3], "sets": []}),
    "no stage is called": lambda path: rewrite(path, stage="resting"),
    "it is for another model": lambda path: rewrite(path, model="0"),
    "from a search for several": lambda path: rewrite(path, is_enumeration=True),
    "its solution is false": lambda p: rewrite(p, solution={"values": [9, 0], "sets": [[1, []]]}),
    "does not suit variable 7": lambda p: rewrite(p, subproblems=[[[[7, "=", 1], False]]]),
    "no relation is called": lambda p: rewrite(p, subproblems=[[[[0, "~", 1], False]]]),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_an_unusable_file_is_refused_and_left_as_it_is(cause, tmp_path):
    path, text = tmp_path / "saved", f"{SMALL} solve maximize x;"
    fzn_tree("--checkpoint", path, text=text)
    DAMAGE[cause](path)
    before = path.read_bytes()
    done = fzn_tree("--checkpoint", path, text=text)
    assert (done.returncode, done.stdout, path.read_bytes()) == (1, "", before)
    assert done.stderr.startswith(f"fzn-tree: {path}: cannot resume")
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("absent/saved", [], "cannot write it: No such file"),
        ("home", [], "not a regular file"),
        ("saved", ["--no-learning"], "--checkpoint cannot be used with --no-learning"),
    ],
)
def test_a_checkpoint_that_cannot_be_kept_is_an_error_at_once(name, flags, cause, tmp_path):
    done = fzn_tree("--checkpoint", tmp_path / name, *flags, text=f"{SMALL} solve maximize x;")
    assert (done.returncode, done.stdout, cause in done.stderr) == (1, "", True)


def test_through_minizinc(minizinc, tmp_path):
    model = "var 1..5: x; var 1..5: y; constraint x * y = 12; solve maximize x;"
    for _ in range(2):
        assert "x = 4;" in minizinc(model, "--checkpoint", tmp_path / "a b.json")
    assert fields(tmp_path / "a b.json")["subproblems"] == []


def test_each_compilation_of_a_model_resumes_the_same_file(minizinc, tmp_path):
    flags = ["--checkpoint", tmp_path / "saved", "--output-mode", "dzn", "--output-objective", "-s"]
    outputs = [minizinc(STORED / "clause_order.mzn", *flags) for _ in range(4)]
    assert all("_objective = 10;" in output and COMPLETE in output for output in outputs)
    assert [statistics(output).get("checkpointSolutions") for output in outputs] == [None, *"111"]

import hashlib
import json
import os
import subprocess
import time

import pytest

from fzn_tree.parallel import checkpoint
from tests.commands import ROOT, SOLVER, fzn_tree, pigeons, solutions, statistics
from tests.presolve.test_steiner import Case

SMALL = "var 1..9: x :: output_var; var set of 1..3: s :: output_var; constraint set_card(s, x);"
BEST = "x = 3;\ns = 1..3;\n----------\n==========\n"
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
    "it has format 2": lambda p: p.write_text(p.read_text().replace('mat": 1', 'mat": 2')),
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

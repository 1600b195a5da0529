import json
import os
from random import Random

import pytest

from benchmarks import entrants, large
from benchmarks.entrants import read_answer
from benchmarks.faults import faults
from benchmarks.gaps import gap_at
from benchmarks.partitions import checked
from benchmarks.processes import Run
from benchmarks.report import report, tally
from benchmarks.results import load, save
from benchmarks.scoring import OBJECTIVE_DIFFERS, REJECTED, Answer, gap, points
from benchmarks.suites import Instance, read_suite

NO_VALUE, OPTIMUM, BEST_KNOWN = (
    Instance("a", []),
    Instance("a", [], 100),
    Instance("a", [], 100, True),
)


def proven(objective, **more):
    return Answer("OPTIMAL", 1, objective, **more)


def found(objective, **more):
    return Answer("FEASIBLE", 1, objective, **more)


@pytest.mark.parametrize(
    ("instance", "answers", "fault"),
    [
        (NO_VALUE, [found(5, verdict=OBJECTIVE_DIFFERS)], "objective differs"),
        (NO_VALUE, [found(5, verdict=REJECTED), proven(6)], "REJECTED"),
        (NO_VALUE, [Answer("ERROR", 1)], "crashed"),
        (NO_VALUE, [proven(5), proven(6)], "1 (OPTIMAL 6) is contradicted by 0 (OPTIMAL 5)"),
        (NO_VALUE, [proven(10**9), proven(10**9 + 1)], "is contradicted by 0"),
        (NO_VALUE, [proven(5, maximize=True), found(6, maximize=True)], "0 (OPTIMAL 5) is"),
        (NO_VALUE, [Answer("UNSAT", 1), Answer("SOLVED", 1)], "0 (UNSAT) is contradicted"),
        (OPTIMUM, [found(99)], "the published optimum (OPTIMAL 100) is contradicted"),
        (OPTIMUM, [found(101, maximize=True)], "the published optimum (OPTIMAL 100) is"),
        (OPTIMUM, [proven(101)], "contradicted by the published optimum"),
        (BEST_KNOWN, [Answer("UNSAT", 1)], "contradicted by the best known"),
        (BEST_KNOWN, [proven(99)], None),
        (BEST_KNOWN, [proven(101)], None),
        (OPTIMUM, [proven(100), found(101), Answer("UNKNOWN", 1)], None),
        (NO_VALUE, [proven(0.5), proven(0.5000001)], None),
    ],
)
def test_faults_are_flagged(instance, answers, fault):
    flagged = faults(instance, {str(number): answer for number, answer in enumerate(answers)})
    assert len(flagged) == (fault is not None)
    assert all(fault in line for line in flagged)


def test_the_better_answer_takes_the_point_and_equal_ones_split_it():
    assert points(proven(5), found(5)) == points(found(5), found(6)) == 1
    assert points(proven(5, verdict=OBJECTIVE_DIFFERS), found(9)) == 0
    assert points(Answer("OPTIMAL", 1, 5), Answer("OPTIMAL", 3, 5)) == 0.75


def test_a_gap_is_positive_when_the_answer_is_worse():
    assert gap(found(110), 100) == gap(found(90, maximize=True), 100) == 0.1
    assert gap(found(-90), -100) == 0.1
    assert gap(found(90), 100) == -0.1


def test_a_tally_counts_a_beaten_value_as_near_and_a_false_solution_as_none():
    answers = [proven(100, first_solution=2), found(90), found(102), found(100, verdict=REJECTED)]
    counted = tally([(BEST_KNOWN, answer) for answer in [*answers, Answer("UNKNOWN", 1)]])
    assert (counted.proven, counted.near, counted.unsolved) == (1, 2, 2)
    assert (counted.gaps, counted.first_solutions) == ([0, -0.1, 0.02], [2])


def test_a_suite_marks_best_known_values(tmp_path):
    path = tmp_path / "suite.tsv"
    path.write_text("tour-a-1\tm\td\t~7\nwind\tm\t-\t8\n")
    read = [(i.family, i.value, i.optimum, len(i.files)) for i in read_suite(path)]
    assert read == [("tour", 7, None, 2), ("wind", 8, 8, 1)]
    path.write_text("tour\tm\td\tseven\n")
    with pytest.raises(SystemExit, match=r"suite\.tsv:1: expected"):
        read_suite(path)


def test_the_first_solution_is_timed_from_the_end_of_flattening():
    messages = [
        {"type": "statistics", "statistics": {"method": "maximize", "flatTime": 1.5}},
        {"type": "solution", "output": {"dzn": "_objective = 1;\n"}, "time": 2000},
        {"type": "solution", "output": {"dzn": "_objective = 2;\n"}, "time": 3000},
    ]
    answer = read_answer("\n".join(map(json.dumps, messages)), 4)
    assert (answer.status, answer.gain, answer.first_solution) == ("FEASIBLE", 2, 0.5)
    assert [gap_at(answer, 4, seconds) for seconds in (0.4, 0.5, 2)] == [1, 0.75, 0.5]


def test_an_answer_that_comes_too_late_does_not_count(tmp_path, monkeypatch):
    solution = {"type": "solution", "output": {"dzn": "_objective = 9;\n"}, "time": 1}
    better = solution | {"output": {"dzn": "_objective = 7;\n"}}
    late = [json.dumps(better), json.dumps({"type": "status", "status": "OPTIMAL_SOLUTION"})]
    program = tmp_path / "minizinc"
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    answers = []
    for wait, seconds in ((0, 60), (3, 0.5)):
        lines = [f"printf '%s\\n' '{line}'" for line in (json.dumps(solution), *late)]
        program.write_text("\n".join(["#!/bin/sh", lines[0], f"sleep {wait}", *lines[1:]]))
        program.chmod(0o755)
        answer = entrants.solve(NO_VALUE, [], seconds)
        answers.append((answer.status, answer.objective, len(answer.course)))
    assert answers == [("OPTIMAL", 7, 2), ("FEASIBLE", 9, 1)]


def test_saved_races_merge_and_are_scored_together(tmp_path, capsys):
    paths = [tmp_path / "old.json", tmp_path / "new.json"]
    save({"a": {"ours": found(9), "peer": found(6)}}, paths[0])
    save({"a": {"ours": proven(7)}}, paths[1])
    assert load(paths) == {"a": {"ours": proven(7), "peer": found(6)}}
    assert report([NO_VALUE], load(paths[:1])) == 0
    assert report([NO_VALUE], load(paths)) == 1
    assert "FAULT a: ours (OPTIMAL 7) is contradicted by peer" in capsys.readouterr().out


@pytest.mark.parametrize("output", ["=====UNSATISFIABLE=====", "=====UNKNOWN=====", "[1, 0]", ""])
def test_only_a_partition_is_timed(output):
    graph, quick = [[0, 1], [0]], Run(1, 0, 0, "[0, 0]", "", False)
    assert checked(graph, [quick]) is quick
    with pytest.raises(SystemExit, match="not a partition"):
        checked(graph, [quick, Run(2, 0, 0, output, "", False)])


@pytest.mark.parametrize("generate", [large.capacitated_tree, large.tour])
def test_large_instances_have_as_many_arcs_as_asked(generate):
    near = generate(50, 4, Random(1))["near"]
    assert [len(set(heads) - {node}) for node, heads in enumerate(near, 1)] == [4] * 50

"""`--why` as a user meets it."""

import json
import re
import signal
import subprocess

import pytest

from tests.commands import ROOT, SOLVER, fzn_tree, pigeons

UNSATISFIABLE = "=====UNSATISFIABLE====="
CYCLE = """var 1..9: x; var 1..9: y; var 1..9: z;
constraint int_lt(x, y) :: mzn_constraint_name("{name}");
constraint int_ne(x, z) :: mzn_constraint_name("idle");
constraint int_lin_le([1, -1], [y, x], 0);
solve {goal};"""
SHIFTS = """include "all_different.mzn";
array[1..5] of var 1..9: start;
constraint :: "apart" all_different(start);
constraint :: "in \\"order\\"\\n----------" forall(i in 1..4)(start[i] + 2 <= start[i + 1]);
constraint start[2] * start[4] <= 12;
constraint :: "late" start[2] >= 3;
solve minimize sum(start);
"""


def report(output):
    """The lines before the status, which must all be plain comments."""
    *lines, status = output.splitlines()
    assert status == UNSATISFIABLE
    assert all(line.startswith("% ") and line.isprintable() for line in lines)
    return [line[2:] for line in lines]


@pytest.mark.parametrize("flags", [[], ["-p", "2"], ["-a", "--no-learning"]])
def test_constraints_are_given_by_name_or_else_in_words(flags):
    done = fzn_tree("--why", *flags, text=CYCLE.format(name="before", goal="maximize z"))
    assert done.returncode == 0
    assert report(done.stdout)[:4] == [
        "These 2 constraints clash, and each is needed for that:",
        '  "before"',
        "    x < y",
        "  y <= x",
    ]


def test_a_model_with_a_solution_prints_what_it_would_without():
    text = "var 1..3: x :: output_var; solve maximize x;"
    done = fzn_tree("--why", text=text)
    assert (done.stdout, done.stderr) == ("x = 3;\n----------\n==========\n", "")


def test_a_name_cannot_leave_its_comment():
    name = "é\r==========\x0b\x1b[0m\u2028%%%mzn-stat: a=1\\n----------"
    lines = report(fzn_tree("--why", text=CYCLE.format(name=name, goal="satisfy")).stdout)
    assert lines[1] == r'  "é\r==========\x0b\x1b[0m\u2028%%%mzn-stat: a=1\n----------"'


def test_json_and_floats():
    name = {"id": "mzn_constraint_name", "args": [{"string": "côté\n"}]}
    document = {
        "variables": {v: {"type": "float", "domain": [[0.0, 4.0]]} for v in "ab"},
        "constraints": [
            {"id": "float_le", "args": ["a", "b"]},
            {"id": "float_lin_le", "args": [[-1.0, -2.0], ["a", "b"], -10.0], "ann": [name]},
            {"id": "float_lin_le", "args": [[1.0, 1.0], ["a", "b"], 5.0]},
        ],
        "solve": {"method": "satisfy"},
    }
    lines = report(fzn_tree("--why", text=json.dumps(document)).stdout)
    assert lines[1:4] == [r'  "côté\n"', "    a + 2.0*b >= 10.0", "  a + b <= 5.0"]


def test_an_empty_domain_needs_no_constraint():
    done = fzn_tree(
        "--why", text="var 1..0: x; var bool: b; constraint bool_eq(b, b); solve satisfy;"
    )
    assert report(done.stdout)[::2] == [
        "The model has no solution even without its constraints.",
        "  x in {}",
    ]


def hard_to_shrink():
    """Whether `easy` is needed depends on whether 30 pigeons fit 29 holes."""
    *lines, goal = pigeons(30).splitlines()
    label = ' :: mzn_constraint_name("{}");'
    lines = [line[:-1] + label.format("hard") if "constraint" in line else line for line in lines]
    lines += [f"constraint int_eq(p0, p1){label.format('easy')}"]
    lines += [f"var 1..2: q; constraint int_le(q, 1){label.format('idle')}"]
    return "\n".join([*lines, goal])


def check_unfinished(output):
    lines = report(output)
    assert lines[0].startswith("These 2 constraints clash.")
    assert "may not be minimal" in lines[0]
    assert [line for line in lines if line.startswith('  "')] == ['  "hard"', '  "easy"']


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGALRM])
def test_a_signal_or_the_time_limit_prints_the_smallest_set_so_far(number):
    """The time limit arrives as SIGALRM."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*SOLVER, "--why", "-v", "-t", "60000", "-"], text=True, **pipes) as run:
        run.stdin.write(hard_to_shrink())
        run.stdin.close()
        assert any("a clash of 2 constraints" in line for line in run.stderr)
        run.send_signal(number)
        check_unfinished(run.stdout.read())
    assert run.returncode == 0


def test_minizinc_shows_lines_loop_values_and_narrowed_domains(minizinc):
    lines = report(minizinc(SHIFTS, "--why", "--keep-paths"))
    assert lines[:7] == [
        "These 2 constraints clash, and each is needed for that:",
        r'  "in \"order\"\n----------" at model.mzn:4',
        "    i = 2: start[2] <= start[3] - 2",
        "    i = 3: start[3] <= start[4] - 2",
        "  model.mzn:5",
        "    (start[2] * start[4]) <= 12",
        lines[6],
    ]
    assert lines[7:] == ["  start[2] in 3..9"]


def test_the_json_stream_carries_the_report_as_comments(minizinc):
    *comments, status = map(json.loads, minizinc(SHIFTS, "--why", "--json-stream").splitlines())
    assert status == {"type": "status", "status": "UNSATISFIABLE"}
    assert {message["type"] for message in comments} == {"comment"}
    assert comments[1]["comment"].rstrip("\n") == r'%   "in \"order\"\n----------"'


def test_the_manual_shows_the_report_of_its_model(minizinc):
    page = (ROOT / "docs/why.md").read_text()
    model, shown = re.findall(r"(?s)```(?:minizinc|text)\n(.*?)```", page)
    assert minizinc(model, "--why") == shown


def test_an_edge_that_the_graph_needs_is_named(minizinc):
    model = """include "globals.mzn";
    array[1..5] of var bool: ns; array[1..5] of var bool: es;
    constraint dpath(5, 5, [1, 2, 3, 4, 2], [2, 3, 4, 5, 4], 1, 5, ns, es);
    constraint es[1] xor es[4];"""
    lines = report(minizinc(model, "--why"))
    assert [line.strip() for line in lines if "cut" in line] == [
        "cut: without the edge from 1 to 2, node 1 cannot reach node 5",
        "cut: without the edge from 4 to 5, node 1 cannot reach node 5",
    ]

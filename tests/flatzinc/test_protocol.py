import os
import resource
import select
import signal
import subprocess

import pytest

from tests.commands import SOLVER, fzn_tree, pigeons, solutions, statistics

THREE = "var 1..3: x :: output_var;\n"
RISING = THREE + "solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
HARD = pigeons(30, "minimize spare")


def lines(*values, end=""):
    return "".join(f"x = {value};\n----------\n" for value in values) + end


@pytest.mark.parametrize(
    ("flags", "text", "expected"),
    [
        ([], THREE + "solve satisfy;", lines(1)),
        (["-a"], THREE + "solve satisfy;", lines(1, 2, 3, end="==========\n")),
        (["-n", "0"], THREE + "solve satisfy;", lines(1, 2, 3, end="==========\n")),
        (["-n", "2"], THREE + "solve satisfy;", lines(1, 2)),
        (["-a", "-n", "2"], THREE + "solve satisfy;", lines(1, 2)),
        (["-n", "9"], THREE + "solve satisfy;", lines(1, 2, 3, end="==========\n")),
        (["-i"], THREE + "solve satisfy;", lines(1)),
        ([], RISING, lines(3, end="==========\n")),
        (["-i"], RISING, lines(1, 2, 3, end="==========\n")),
        (["-a"], RISING, lines(1, 2, 3, end="==========\n")),
        ([], THREE + "solve minimize 5;", lines(1, end="==========\n")),
        ([], THREE + "constraint int_lt(x, 1); solve satisfy;", "=====UNSATISFIABLE=====\n"),
        (["-t", "300"], pigeons(30), "=====UNKNOWN=====\n"),
        ([], "var int: x; solve maximize x;", "=====UNBOUNDED=====\n"),
        ([], "var float: x; var float: y; constraint float_le(x, y); solve minimize y;", "=====UNBOUNDED=====\n"),
    ],
    ids=str,
)  # fmt: skip
def test_solutions_and_status_lines(flags, text, expected):
    done = fzn_tree(*flags, text=text)
    assert (done.returncode, done.stdout, done.stderr) == (0, expected, "")


LONG_RISING = (
    f"array [1..6000] of var int: pad :: output_array([1..6000]) = {[7] * 6000};\n"
    + RISING.replace("1..3", "1..9")
)


def values_of_x(output):
    return [int(line[4:-1]) for line in output.splitlines() if line.startswith("x = ")]


@pytest.mark.parametrize("flags", [["-i"], ["-a"], ["-i", "-n", "9"]], ids=str)
def test_no_long_solution_is_passed_over(flags):
    assert values_of_x(fzn_tree(*flags, text=LONG_RISING).stdout) == list(range(1, 10))


def test_minizinc_prints_every_long_solution(minizinc):
    model = """var 1..9: x; array [1..6000] of var 1000..1001: pad;
        solve :: int_search([x], input_order, indomain_min) maximize x;"""
    output = minizinc(model, "-a")
    assert (values_of_x(output), output[-11:]) == (list(range(1, 10)), "==========\n")


@pytest.mark.parametrize("is_stopped", [False, True])
def test_search_goes_on_while_the_reader_is_behind_and_the_best_comes_last(is_stopped):
    with start("-i", "-v") as process:
        process.stdin.write(LONG_RISING.replace("1..9", "1..30"))
        process.stdin.close()
        assert any("objective 30," in line for line in process.stderr)
        if is_stopped:
            process.send_signal(signal.SIGALRM)
        output = process.stdout.read()
    *earlier, best = values_of_x(output)
    assert (earlier, best) == (list(range(1, len(earlier) + 1 if is_stopped else 30)), 30)
    assert is_stopped or output.endswith("----------\n==========\n")


def test_a_reader_that_goes_while_solutions_wait_ends_the_run():
    with start("-i", "-v") as process:
        process.stdin.write(LONG_RISING)
        process.stdin.close()
        assert any("objective 9," in line for line in process.stderr)
        process.stdout.close()
        assert process.wait(timeout=60) == 0


def test_a_waiting_solution_is_printed_once_the_reader_has_caught_up(tmp_path):
    path = tmp_path / "model.fzn"
    padding = LONG_RISING.splitlines()[0]
    path.write_text(f"{padding}\n{pigeons_after_two_solutions()}")
    with subprocess.Popen([*SOLVER, "-i", path], stdout=subprocess.PIPE, text=True) as process:
        seen = (line for line in process.stdout if line.startswith("x = "))
        assert [next(seen), next(seen)] == ["x = 1;\n", "x = 2;\n"]
        assert process.poll() is None
        process.kill()


def pigeons_after_two_solutions():
    """Only x = 3 needs 30 pigeons in 29 holes."""
    birds = range(30)
    items = [THREE, "var bool: on;", *(f"var 1..29: p{i};" for i in birds)]
    items.append("constraint int_eq_reif(x, 3, on);")
    items += [f"constraint int_ne_imp(p{i}, p{j}, on);" for i in birds for j in range(i)]
    return "\n".join(items) + "\n" + RISING.removeprefix(THREE)


def test_every_type_and_shape_is_printed():
    text = """var bool: b :: output_var = true; var float: f :: output_var = 0.1;
        var set of 1..5: s :: output_var = {1, 4}; var set of 1..5: r :: output_var = 2..4;
        array [1..2] of var int: a :: output_array([0..0, 5..6]) = [-9223372036854775808, 7];
        array [1..0] of var int: e :: output_array([1..0]) = []; solve satisfy;"""
    assert solutions(fzn_tree(text=text).stdout)[0].splitlines() == [
        "b = true;",
        "f = 0.1;",
        "s = {1,4};",
        "r = 2..4;",
        "a = array2d(0..0, 5..6, [-9223372036854775808, 7]);",
        "e = array1d(1..0, []);",
    ]


def test_statistics_give_the_objective_and_its_bound():
    text = THREE + "var int: y; constraint int_lin_eq([3, 1], [x, y], 10); solve maximize y;"
    output = fzn_tree("-s", text=text).stdout
    assert (statistics(output)["objective"], statistics(output)["objectiveBound"]) == ("7", "7")
    assert output.endswith("%%%mzn-stat-end\n")


def start(*flags):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([*SOLVER, *flags, "-"], text=True, **pipes)


@pytest.mark.parametrize("workers", ["1", "2"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])
def test_a_signal_prints_the_best_solution_and_the_statistics(number, workers):
    with start("-s", "-v", "-p", workers) as process:
        process.stdin.write(HARD)
        process.stdin.close()
        assert any("objective 1," in line for line in process.stderr)
        process.send_signal(number)
        output = process.stdout.read()
    assert process.returncode == 0
    assert [solution.splitlines()[0] for solution in solutions(output)] == ["spare = 1;"]
    assert "=====" not in output
    assert (statistics(output)["objective"], statistics(output)["objectiveBound"]) == ("1", "0")
    assert statistics(output)["gapPercent"] == "100.0"


def test_the_time_limit_covers_reading():
    with start("-t", "200") as process:
        assert process.stdout.read() == "=====UNKNOWN=====\n"


@pytest.mark.parametrize("flags", [[], ["-s"], ["-p", "2"], ["--checkpoint", "saved"]], ids=str)
def test_a_negative_time_limit_leaves_no_time(flags, tmp_path):
    done = fzn_tree("-t", "-250", *flags, text=pigeons(30), cwd=tmp_path)
    assert (done.returncode, done.stdout.splitlines()[0], done.stderr) == (
        0,
        "=====UNKNOWN=====",
        "",
    )
    assert done.stdout.endswith("%%%mzn-stat-end\n") == ("-s" in flags)


def test_a_negative_time_limit_through_minizinc(minizinc):
    model = (
        "array [1..40] of var 1..39: p; constraint forall(i, j in 1..40 where i < j)(p[i] != p[j]);"
    )
    assert minizinc(model, "--fzn-flags", "-t -250") == "=====UNKNOWN=====\n"


@pytest.fixture
def many_open_files():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= limits[1] < 2048:
        pytest.skip("needs 2,048 open files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (2048, limits[1]))
    descriptors = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    for descriptor in descriptors:
        os.set_inheritable(descriptor, True)
    yield
    for descriptor in descriptors:
        os.close(descriptor)
    resource.setrlimit(resource.RLIMIT_NOFILE, limits)


def test_workers_run_in_a_process_with_many_open_files(many_open_files):
    done = fzn_tree("-a", "-p", 2, text=THREE + "solve satisfy;", close_fds=False)
    assert (sorted(values_of_x(done.stdout)), done.stderr) == ([1, 2, 3], "")


def test_the_time_limit_covers_one_long_propagation():
    """Half of the variables fill an interval, and one pass reads them for each of the others."""
    count = 200_000
    text = "".join(f"var 1..{10**9 if i % 2 else count // 2}: x{i};" for i in range(count))
    names = ",".join(f"x{i}" for i in range(count))
    text += f"constraint fzntree_all_different([{names}]); solve satisfy;"
    assert fzn_tree("-t", "1500", text=text, timeout=20).stdout == "=====UNKNOWN=====\n"


def test_each_solution_is_flushed_as_it_is_found():
    with start("-i") as process:
        process.stdin.write(HARD)
        process.stdin.close()
        assert select.select([process.stdout], [], [], 60)[0]
        assert process.poll() is None
        process.kill()


def test_a_closed_pipe_ends_quietly():
    with start("-a") as process:
        process.stdin.write("var 1..1000000000: x :: output_var; solve satisfy;")
        process.stdin.close()
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


def test_running_out_of_memory_is_a_message():
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))

    done = fzn_tree(text="array [1..50000000] of var 1..9: x; solve satisfy;", preexec_fn=limit)
    assert (done.returncode, done.stderr) == (1, "fzn-tree: out of memory\n")


def test_a_seed_makes_a_run_repeatable():
    search = ":: int_search([p0, p1, p2, p3], random_order, indomain_random, complete)"
    text = pigeons(8, f"{search} minimize spare")
    runs = [fzn_tree("-i", "-f", "-s", "-r", seed, text=text).stdout for seed in (1, 1, 2)]
    traces = [(solutions(output), statistics(output)["failures"]) for output in runs]
    assert traces[0] == traces[1] != traces[2]


def test_an_unknown_search_annotation_gets_one_warning():
    done = fzn_tree(text=THREE + "solve :: seq_search([magic(x), magic(x)]) satisfy;")
    assert done.stderr == "fzn-tree: warning: ignoring the unknown search annotation magic\n"
    assert done.stdout == lines(1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--nonsense"], "unknown option --nonsense"),
        (["-t"], "-t needs a value"),
        (["-n", "-3", "m.fzn"], "-n takes a whole number"),
        (["--tree-filter", "fast", "m.fzn"], "one of incremental, dominators, original"),
        (["--float-precision=nan", "m.fzn"], "a positive number"),
        (["absent.fzn"], "absent.fzn: No such file"),
        (["--fallback"], "goes with --register"),
    ],
)
def test_a_bad_command_line_is_named(flags, cause):
    done = fzn_tree(*flags)
    assert done.returncode == 1
    assert cause in done.stderr

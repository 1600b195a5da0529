"""The search outlives a HiGHS that cannot load, and shares a process with the caller's solvers."""

import os
import resource
import sys
from importlib.metadata import version

import pytest

from tests.commands import ROOT, fzn_tree, run, statistics

WARNING = "so the search goes on without the linear relaxation"
# By the kind of relaxation: a model, and its optimum.
MODELS = {
    "integers": (
        """var 0..9: x; var 0..9: y; var 0..99: z :: output_var;
        constraint int_lin_le([6, 4], [x, y], 24); constraint int_lin_le([1, 2], [x, y], 6);
        constraint int_lin_eq([5, 4, -1], [x, y, z], 0); solve maximize z;""",
        20,
    ),
    "doubles": (
        """var 0.0..9.0: x; var 0.0..9.0: y; var 0.0..99.0: z :: output_var;
        constraint float_lin_le([6.0, 4.0], [x, y], 24.0); constraint float_lin_le([1.0, 2.0], [x, y], 6.0);
        constraint float_lin_eq([5.0, 4.0, -1.0], [x, y, z], 0.0); solve maximize z;""",
        21,
    ),
}
# Stand-ins for a package's `__init__.py`.
BROKEN = {
    "missing": "raise ModuleNotFoundError('No module named highspy')",
    "unlinked": "raise ImportError('advice\\n\\nundefined symbol: run')",
    "empty": "",
    "short of memory": "raise MemoryError",
}
FATAL = {
    "exits": "import os; os._exit(1)",
    "interrupts": "import os, signal, time; os.kill(os.getpid(), signal.SIGINT); time.sleep(60)",
    "crashes": "import os; os.abort()",
    "hangs": "import signal, time; signal.alarm(min(signal.alarm(0), 1)); time.sleep(600)",
}
needs_caps = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's caps on memory")


def solve(kind, *flags, megabytes=None, limit=resource.RLIMIT_AS):
    """Checks the answer, and returns the warnings."""
    text, best = MODELS[kind]

    def cap():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if megabytes:
            resource.setrlimit(limit, (megabytes * 2**20,) * 2)

    eager = os.environ | {"FZN_TREE_STRESS": "1"}
    flags = ["-f", "-s", "--check-explanations", *flags]  # that builds the relaxation at once
    done = fzn_tree(*flags, text=text, preexec_fn=cap, env=eager)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("==========") == 1
    assert float(statistics(done.stdout)["objective"]) == pytest.approx(best, abs=1e-4)
    assert all(WARNING in line for line in done.stderr.splitlines()), done.stderr
    return done.stderr


@pytest.fixture
def replace(tmp_path, monkeypatch):
    def write(package, source):
        (tmp_path / f"{package}.py").write_text(source)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    return write


@needs_caps
@pytest.mark.parametrize("kind", MODELS)
def test_no_cap_on_memory_loses_the_answer(kind):
    warned = [bool(solve(kind, megabytes=cap)) for cap in (60, 80, 100, 120, 140, 200, 400)]
    assert warned == sorted(warned, reverse=True)
    assert warned[0] and not warned[-1]
    assert "too little memory" in solve(kind, "-p", 2, megabytes=80)
    assert "too little memory" in solve(kind, megabytes=40, limit=resource.RLIMIT_DATA)


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_highspy_draws_one_warning(replace, kind, fault):
    replace("highspy", BROKEN[fault])
    assert solve(kind).count(WARNING) == 1


@needs_caps
@pytest.mark.parametrize("fault", FATAL)
def test_under_a_cap_numpy_cannot_end_the_search(replace, fault):
    replace("numpy", FATAL[fault])
    assert solve("integers", megabytes=300).count(WARNING) == 1


# `ours` is a search through the public interface that uses the simplex.
PRELUDE = """
import random, fzn_tree
from fzn_tree.api import solving

def ours(uses_simplex=True):
    runs = []
    class Pipeline(PIPELINE):
        def __init__(self, model, options, say):
            options.eager, options.local_search, options.presolve = True, False, False
            super().__init__(model, options, say)
            runs.append(self)
    solving.Pipeline = Pipeline
    cube = {v: {v ^ bit: 100 + (v | bit) * bit % 11 for bit in (1, 2, 4, 8, 16)} for v in range(32)}
    tree = fzn_tree.steiner_tree(cube, [v for v in cube if v.bit_count() % 2 == 0])
    assert tree.optimal and tree.cost == 2050, tree
    assert any(run.statistics().get("lpIterations") for run in runs) == uses_simplex

def theirs(threads, callback=None):
    import highspy
    highs, dice = highspy.Highs(), random.Random(1)
    highs.silent()
    highs.setOptionValue("threads", threads)
    items = [highs.addBinary() for _ in range(25)]
    for _ in range(3):
        highs.addConstr(sum(dice.randint(10, 99) * item for item in items) <= 600)
    if callback:
        highs.cbMipImprovingSolution.subscribe(callback)
    highs.maximize(sum(dice.randint(10, 99) * item for item in items))
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

def cp_sat():
    from ortools.sat.python import cp_model
    model = cp_model.CpModel()
    model.maximize(model.new_int_var(0, 3, "x"))
    assert cp_model.CpSolver().solve(model) == cp_model.OPTIMAL

PIPELINE = solving.Pipeline
"""


def run_script(script):
    done = run(sys.executable, "-W", "error::RuntimeWarning", "-c", PRELUDE + script, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "script",
    [
        "ours(); theirs(2); ours(); theirs(2)",
        "theirs(3); ours(); theirs(3); ours()",
        "theirs(1); ours(); theirs(1)",
    ],
)
def test_the_caller_s_highs_runs_on_any_number_of_threads(script):
    run_script(script)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_callback_of_the_caller_s_highs_may_search(threads):
    assert "called" in run_script(f"theirs({threads}, lambda event: print('called', ours()))")


@pytest.mark.parametrize("script", ["cp_sat(); ours(); cp_sat()", "ours(); cp_sat(); ours()"])
def test_or_tools_loads_before_or_after(script):
    pytest.importorskip("ortools")
    assert not version("highspy").startswith("1.15."), "the requirements exclude it"
    run_script(script)


def test_in_python_a_missing_highspy_is_a_warning():
    script = """import sys, warnings
sys.modules["highspy"] = None
with warnings.catch_warnings(record=True, action="always") as caught:
    ours(uses_simplex=False)
print(caught[0].category.__name__, caught[0].message)"""
    assert run_script(script).startswith("RuntimeWarning HiGHS cannot be loaded (ModuleNotFound")


def test_near_a_cap_the_simplex_stops_and_the_search_goes_on():
    script = """from fzn_tree.relaxation.linear import simplex
simplex.has_room = lambda size: False
ours(uses_simplex=False)"""
    run_script(script)

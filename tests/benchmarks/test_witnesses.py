import sys

from tests.commands import ROOT, run
from tests.relaxation.networks import network


def test_a_suite_is_checked_and_a_false_witness_fails_it(needs_minizinc, tmp_path):
    (tmp_path / "tour.mzn").write_text(network("tour", 0))
    (tmp_path / "none.mzn").write_text("var 1..2: x; constraint x > 2; solve minimize x;")
    suite = tmp_path / "suite.tsv"
    suite.write_text("tour\ttour.mzn\t-\t-\nnone\tnone.mzn\t-\t-\n")
    command = sys.executable, "-m", "benchmarks.witnesses", suite, "--folder", tmp_path
    done = run(*command, "--seconds", 60, cwd=ROOT)
    tour, none = done.stdout.splitlines()[2:]
    assert (done.returncode, done.stderr) == (0, "")
    assert tour.endswith("| passed, with a proof |")
    assert none.endswith("| no witness |")
    (tmp_path / "tour.witness").write_text("next = [2, 1, _, _, _, _, _, _];\n----------\n")
    done = run(*command, "--only", "tour", cwd=ROOT)
    assert (done.returncode, "FAILED" in done.stdout, "none" in done.stdout) == (1, True, False)

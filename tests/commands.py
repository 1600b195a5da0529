"""Run the solver and MiniZinc as a user does."""

import itertools
import re
import subprocess
from pathlib import Path

import pytest

from fzn_tree.minizinc.configuration import executable, include_folder

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
SOLVER = executable()
GECODE = ["--solver", "gecode", "-G", "std", "-I", str(include_folder())]


def from_shared(name, find):
    """Test parameters from a folder of ../shared, or one skipped parameter if it is absent."""
    if (SHARED / name).is_dir():
        return find(SHARED / name)
    return [pytest.param(None, marks=pytest.mark.skip(f"needs ../shared/{name}"), id=name)]


def run(*command, text=None, timeout=120, **options):
    data = text.encode() if isinstance(text, str) else text or b""
    command = [str(word) for word in command]
    done = subprocess.run(command, input=data, capture_output=True, timeout=timeout, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode(errors="replace")
    return done


def fzn_tree(*arguments, text=None, **options):
    return run(*SOLVER, *arguments, *["-"] * (text is not None), text=text, **options)


def solutions(output):
    return [re.sub(r"(?m)^%.*\n", "", part).strip() for part in output.split("----------\n")[:-1]]


def statistics(output):
    return dict(re.findall(r"%%%mzn-stat: (\w+)=(\S+)", output))


def pigeons(count, goal="satisfy"):
    """Hard to refute. With a goal, `spare` holes may be added: easy to solve, hard to prove.

    The declared domains differ, so that no symmetry is found to make it easy.
    """
    lines = [f"var 0..{0 if goal == 'satisfy' else 3}: spare :: output_var;"]
    lines += [f"var 1..{count + 2 + i}: p{i} :: output_var;" for i in range(count)]
    lines += [f"constraint int_lin_le([1, -1], [p{i}, spare], {count - 1});" for i in range(count)]
    lines += [f"constraint int_ne(p{i}, p{j});" for i, j in itertools.combinations(range(count), 2)]
    return "\n".join([*lines, f"solve {goal};"])


class MiniZinc:
    def __init__(self, folder):
        self.folder = folder

    def __call__(self, model, *flags, gecode=False):
        """`model` is a file, or the text of one. Returns the output of a run that succeeded."""
        if isinstance(model, str):
            text, model = model, self.folder / "model.mzn"
            model.write_text(text)
        done = run("minizinc", *(GECODE if gecode else ["--solver", "fzn-tree"]), *flags, model)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def flatten(self, model, *flags):
        return self(model, "-c", "--no-output-ozn", "--output-fzn-to-stdout", *flags)

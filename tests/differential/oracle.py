"""Ask CP-SAT, in a process of its own. FZN_TREE_ORACLE may name another Python that has ortools."""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

from tests.differential.models import Variable
from tests.differential.solver import Outcome


def oracle_python():
    """None if there is no Python with ortools."""
    has_ortools = importlib.util.find_spec("ortools") is not None
    return os.environ.get("FZN_TREE_ORACLE") or (sys.executable if has_ortools else None)


def encode(argument):
    if isinstance(argument, list):
        return [encode(item) for item in argument]
    if isinstance(argument, frozenset):
        return sorted(argument)
    return {"variable": argument.index} if isinstance(argument, Variable) else argument


def intervals(domain):
    return [[domain[0], domain[-1]]] if isinstance(domain, range) else [[v, v] for v in domain]


class Oracle:
    def __init__(self, python):
        command = [python, "-P", Path(__file__).with_name("cpsat.py")]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen(command, text=True, **pipes)

    def close(self):
        self.process.communicate()

    def solve(self, model, seconds, known=()):
        """The best solution, or without an objective any solution, that is not among `known`."""
        decisions = model.decisions
        question = {
            "domains": [intervals(variable.domain) for variable in model.variables],
            "constraints": [(name, encode(arguments)) for name, arguments, _ in model.constraints],
            "objective": encode(model.objective),
            "sign": model.sign,
            "decisions": encode(decisions),
            "known": [[solution[x.index] for x in decisions] for solution in known],
            "seconds": seconds,
        }
        print(json.dumps(question), file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        assert line, "the oracle's process has ended"
        answer = json.loads(line)
        found = [tuple(answer["solution"])] if answer["solution"] else []
        return Outcome("CP-SAT", found, answer["is_closed"])

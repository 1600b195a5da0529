"""Runs with a witness, for which the same model is first solved without one."""

import re
from collections import Counter
from itertools import takewhile
from math import inf

from fzn_tree.flatzinc.output import Printer
from tests.harness.models import pipeline_of, show
from tests.presolve.test_parts import districts

COUNTS = ("witnessInferences", "witnessClauses", "witnessFacts", "witnessRows")


def search(pipeline, work=inf):
    """The solutions that so much work finds. An eager run pauses after every dive."""
    events = takewhile(lambda _: pipeline.driver.work <= work, pipeline.events())
    return [solution for solution in events if solution is not None]


def printed(text, work=inf, **settings):
    """What the solver prints for a model."""
    pipeline = pipeline_of(text, **settings)
    return b"".join(map(Printer(pipeline.model).show, search(pipeline, work))).decode()


def parts_model(seed, form):
    """Districts whose output tells the parts apart."""
    return re.sub(r"(var bool: n\w+);", r"\1 :: output_var;", districts(seed, form))


def assignments(model, solution):
    """A solution of brute force, with a value for every variable."""
    return "".join(f"{var} = {show(solution[var.index])};\n" for var in model.variables)


def best_of(model, solutions):
    if model.goal is None:
        return solutions[len(solutions) // 2]
    choose = min if model.goal[0] == "minimize" else max
    return choose(solutions, key=lambda solution: solution[model.goal[1].index])


class Witnessed:
    """`totals` adds up the statistics of the runs."""

    def __init__(self, folder):
        self.path = folder / "witness.txt"
        self.totals = Counter()

    def start(self, text, witness, **settings):
        self.path.write_text(witness)
        return pipeline_of(text, witness=str(self.path), **settings)

    def __call__(self, text, witness, work=inf, **settings):
        try:
            pipeline = self.start(text, witness, **settings)
            search(pipeline, work)
        except Exception as error:
            error.add_note(f"with {settings} and the witness\n{witness}\non\n{text}")
            raise
        self.totals.update(pipeline.statistics())
        return pipeline

    def checks(self):
        return sum(self.totals[name] for name in COUNTS)

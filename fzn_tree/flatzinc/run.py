"""One run of the solver on a FlatZinc file, from reading it to the last line of output."""

from __future__ import annotations

import sys
from time import monotonic

from fzn_tree.errors import ExplanationError
from fzn_tree.flatzinc import output, protocol
from fzn_tree.flatzinc.reader import read_file
from fzn_tree.search.driver import Driver
from fzn_tree.solve.problem import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from fzn_tree.options import Options

PROGRESS_SECONDS = 1.0


def solve_file(options: Options) -> None:
    """Ends the process, unless the input is at fault."""
    protocol.start(options.time_limit / 1000, options.statistics)
    try:
        Run(Problem(read_file(options.path or "-"), options, say), options).search()
    except MemoryError:
        say("out of memory")
        protocol.finish(b"", 1)
    except (ExplanationError, ChildProcessError) as error:
        say(str(error))
        protocol.finish(b"", 1)


def say(message: str) -> None:
    sys.stderr.write(f"fzn-tree: {message}\n")  # in one piece, or MiniZinc may split it
    sys.stderr.flush()


class Run:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        self.options = options
        self.printer = output.Printer(problem)
        self.driver = Driver(problem.plan, options)
        self.solutions = 0
        self.started = self.last_report = monotonic()
        self.is_optimising = problem.model.method != "satisfy"
        self.picture = None
        if options.draw:
            from fzn_tree.flatzinc.drawing import Picture

            self.picture = Picture(problem, options.draw)

    def search(self) -> None:
        options = self.options
        protocol.begin_search(self.driver.engine)
        self.publish_statistics()
        prints_each = options.all_solutions or options.intermediate or options.solution_limit
        limit = options.solution_limit or (0 if options.all_solutions or self.is_optimising else 1)
        for text in self.solution_texts():
            if text is not None:
                if self.problem.has_ray:
                    protocol.finish(output.UNBOUNDED.encode())
                self.solutions += 1
                if self.is_optimising:
                    self.publish_statistics()
                if self.is_optimising and not prints_each:
                    protocol.hold_solution(text)
                else:
                    protocol.print_solution(text)
                if self.solutions == limit:
                    self.finish("")
            else:
                self.publish_statistics()
            if options.verbose and (text or monotonic() - self.last_report >= PROGRESS_SECONDS):
                self.report_progress()
        self.finish(output.COMPLETE if self.solutions else output.UNSATISFIABLE)

    def solution_texts(self) -> Iterator[bytes | None]:
        """Each solution as text, and None at each pause."""
        options = self.options
        is_enumerating = not self.is_optimising and (
            options.all_solutions or options.solution_limit > 1
        )
        if (
            options.workers > 1
            and options.learning
            and not (is_enumerating or self.problem.plan.on_restart)
        ):
            from fzn_tree.parallel.portfolio import Portfolio

            portfolio = Portfolio(self.driver, self.describe, protocol.become_worker, say)
            events = portfolio.events()
        else:
            events = (self.describe() if found else None for found in self.driver.events())
        for event in events:
            if event and self.picture:
                self.picture.update(event[1])
            yield event[0] if event else None

    def describe(self) -> tuple[bytes, Any]:
        return self.printer.solution().encode(), self.picture and self.picture.snapshot()

    def objective_statistics(self) -> dict[str, Any]:
        driver, problem = self.driver, self.problem
        if not self.is_optimising:
            return {}
        found = {} if driver.best is None else {"objective": problem.objective_value(driver.best)}
        return found | {"objectiveBound": problem.objective_value(driver.bound())}

    def publish_statistics(self) -> None:
        if self.options.statistics:
            text = output.show_statistics(self.objective_statistics() | self.problem.statistics)
            protocol.set_statistics(text.encode())

    def report_progress(self) -> None:
        self.last_report = monotonic()
        counters = self.driver.engine.counters
        figures = {name: counters[name] for name in ("nodes", "failures", "restarts")}
        figures |= {"solutions": self.solutions} | self.objective_statistics()
        listing = ", ".join(f"{name} {value}" for name, value in figures.items())
        say(f"{self.last_report - self.started:.2f} s: {listing}")

    def finish(self, status: str) -> None:
        self.driver.exhausted = bool(status)
        self.publish_statistics()
        if status == output.UNSATISFIABLE:
            for cause in self.problem.diagnose():
                say(cause)
        caveat = self.problem.range_caveat(self.driver.best) if status else ""
        if caveat:
            say(f"warning: {caveat}")
            status = f"% {caveat}\n{status}"
        protocol.finish(status.encode())

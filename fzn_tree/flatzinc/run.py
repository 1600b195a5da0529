"""One run of the solver on a FlatZinc file, from reading it to the last line of output."""

from __future__ import annotations

from fzn_tree.errors import ExplanationError, SolutionError, WorkerError, say
from fzn_tree.flatzinc import output, protocol
from fzn_tree.flatzinc.reader import read_file
from fzn_tree.solve import pipeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.flatzinc.backlog import Backlog
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.solution import Solution
    from fzn_tree.options import Options
    from fzn_tree.parallel.checkpointer import Checkpointer
    from fzn_tree.search.driver import Driver
    from fzn_tree.solve.opening import Opening

LONG_SOLUTION = 16_000  # bytes
STATUS_LINES = {
    pipeline.UNKNOWN: output.UNKNOWN,
    pipeline.COMPLETE: output.COMPLETE,
    pipeline.UNSATISFIABLE: output.UNSATISFIABLE,
    pipeline.UNBOUNDED: output.UNBOUNDED,
}


def solve_file(options: Options) -> None:
    """Ends the process, unless the input is at fault."""
    protocol.start(options.time_limit / 1000, options.statistics)
    try:
        Run(read_file(options.path or "-"), options).solve()
    except MemoryError:
        say("out of memory")
        protocol.finish(b"", 1)
    except (ExplanationError, SolutionError, WorkerError) as error:
        say(str(error))
        protocol.finish(b"", 1)


class Run:
    """It is also the pipeline's team."""

    def __init__(self, model: FlatModel, options: Options) -> None:
        self.options = options
        self.checkpointer: Checkpointer | None = None
        if options.cluster:
            from fzn_tree.parallel.cluster import require_dask

            require_dask()
        if options.checkpoint:
            from fzn_tree.parallel import checkpointer

            self.checkpointer = checkpointer.Checkpointer(
                model, options, say, self, protocol.defer_stop
            )
            self.pipeline = self.checkpointer.pipeline
        else:
            self.pipeline = pipeline.Pipeline(model, options, say, self)
        if options.cluster and (bar := self.pipeline.bar_to_workers()):
            say(f"warning: the cluster is not used, since {bar} needs one process")
        self.printer = output.Printer(model)
        self.is_optimising = model.method != "satisfy"
        prints_each = options.all_solutions or options.intermediate or options.solution_limit
        holds = self.is_optimising and not prints_each
        self.emit = protocol.hold_solution if holds else protocol.print_solution
        wants_all = options.all_solutions or options.solution_limit
        self.may_queue = self.is_optimising and not (holds or wants_all)
        self.backlog: Backlog | None = None
        self.progress = None
        if options.verbose:
            from fzn_tree.flatzinc.progress import ProgressLog

            self.progress = ProgressLog(self.pipeline, say)
        self.picture = None
        if options.draw:
            from fzn_tree.flatzinc.drawing import Picture

            self.picture = Picture(model, options.draw)

    def open(self, opening: Opening) -> Iterator[bool]:
        from fzn_tree.parallel.forking import Forked

        events = Forked(say, protocol.become_worker).open(opening)
        return self.checkpointer.follow(events) if self.checkpointer else events

    def search(self, driver: Driver) -> Iterator[bool]:
        if self.options.cluster:
            from fzn_tree.parallel.cluster import Cluster

            return Cluster.at(self.options.cluster, self.pipeline, say).search(
                driver, self.checkpointer
            )
        from fzn_tree.parallel.forking import Forked

        return Forked(say, protocol.become_worker).search(driver, self.checkpointer)

    def solve(self) -> None:
        has_engine = not self.pipeline.opening
        protocol.begin_search(self.pipeline.driver.engine if has_engine else None)
        self.publish_statistics()
        for solution in self.pipeline.events():
            if not (has_engine or self.pipeline.opening):
                protocol.begin_search(self.pipeline.driver.engine)
                has_engine = True
            if solution is None or self.is_optimising:
                self.publish_statistics()
            if solution is not None:
                self.show(solution)
            elif self.backlog:
                self.backlog.update()
            if self.progress:
                self.progress.update()
        self.finish()

    def show(self, solution: Solution) -> None:
        text = self.printer.show(solution)
        if self.picture:
            self.picture.update(solution)
        if self.may_queue and len(text) >= LONG_SOLUTION and not self.backlog:
            from fzn_tree.flatzinc.backlog import Backlog

            self.backlog = Backlog()
            self.emit = self.backlog.add
        is_repeat = (
            self.checkpointer and self.checkpointer.solution and self.pipeline.incumbent.count == 1
        )
        if is_repeat and self.options.solution_limit:  # it is printed only if none is better
            protocol.hold_solution(text)
        else:
            self.emit(text)

    def publish_statistics(self) -> None:
        if self.options.statistics:
            protocol.set_statistics(output.show_statistics(self.pipeline.statistics()).encode())

    def finish(self) -> None:
        self.publish_statistics()
        if self.progress:
            self.progress.finish()
        if self.pipeline.status == pipeline.UNSATISFIABLE:
            for cause in self.pipeline.diagnose():
                say(cause)
        line = STATUS_LINES.get(self.pipeline.status, "")
        if caveat := self.pipeline.caveat():
            say(f"warning: {caveat}")
            line = f"% {caveat}\n{line}"
        if self.options.why and self.pipeline.status == pipeline.UNSATISFIABLE:
            protocol.hold_verdict(f"% --why was stopped before it found a clash.\n{line}".encode())
            from fzn_tree.flatzinc.why import explain

            explain(self.pipeline, line, say)
            line = ""
        if self.backlog:
            self.backlog.drain(line.encode())
            line = ""
        protocol.finish(line.encode())

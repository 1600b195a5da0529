"""The lines of `-v` on how the search is going, and the summary at its end."""

from collections.abc import Callable

from fzn_tree.flatzinc import protocol
from fzn_tree.solve import pipeline

BOUND_SECONDS = 1.0  # a better bound waits this long after the last line
QUIET_SECONDS = 5.0  # the longest silence
ENDLESS = 2**62  # a bound beyond this comes from the range of the numbers, and not from the model


class ProgressLog:
    def __init__(
        self,
        search: pipeline.Pipeline,
        say: Callable[[str], None],
        clock: Callable[[], float] = protocol.elapsed,
        hold: Callable[[bytes], None] = protocol.set_summary,
    ) -> None:
        """`hold` keeps the summary up to date, for a signal or the time limit to print."""
        self.search = search
        self.say = say
        self.clock = clock
        self.hold = hold
        self.is_optimising = search.model.objective is not None
        self.count = 0  # of solutions
        self.first_time = self.last_time = 0.0  # of a solution
        self.line_time = clock()
        self.shown_bound = self.bound()
        self.summarise("stopped")

    def update(self) -> None:
        """Call at each event of the search."""
        now, incumbent = self.clock(), self.search.incumbent
        silence = now - self.line_time
        is_new = incumbent.count > self.count
        if is_new:
            self.first_time = self.first_time if self.count else now
            self.count, self.last_time = incumbent.count, now
        self.summarise("stopped")
        if is_new and (self.is_optimising or self.count == 1):
            self.report(now, self.standing() or "a solution", f"found by {incumbent.finder} search")
        elif silence >= BOUND_SECONDS and self.bound() != self.shown_bound:
            self.report(now, self.standing(), "a better bound")
        elif silence >= QUIET_SECONDS:
            standing = self.standing() or counted(self.count, "solution")
            self.report(now, standing, f"searching after {self.effort()}")

    def finish(self) -> None:
        outcomes = {
            pipeline.COMPLETE: "optimal" if self.is_optimising else "all solutions found",
            pipeline.UNSATISFIABLE: "unsatisfiable",
            pipeline.UNBOUNDED: "unbounded",
        }
        if not (self.is_optimising or self.search.options.wants_several()):
            outcomes[pipeline.SATISFIED] = "satisfied"
        self.summarise(outcomes.get(self.search.status, "stopped"))

    def report(self, now: float, standing: str, news: str) -> None:
        self.line_time, self.shown_bound = now, self.bound()
        self.say(f"{now:7.2f} s  {standing}, {news}")

    def bound(self) -> float | None:
        bound = self.search.bound()
        return None if bound is None or abs(bound) >= ENDLESS else bound

    def standing(self) -> str:
        """The objective, the bound and the gap, if there is an objective."""
        if not self.is_optimising:
            return ""
        best, bound = self.search.objective(), self.bound()
        parts = ["no solution" if best is None else f"objective {number(best)}"]
        parts.append("no bound" if bound is None else f"bound {number(bound)}")
        if best is not None and bound is not None and (best or best == bound):
            parts.append(f"gap {percentage(abs(best - bound) / (abs(best) or 1))}")
        return ", ".join(parts)

    def effort(self) -> str:
        if opening := self.search.opening:
            return f"{counted(opening.planner.search.rounds, 'round')} of local search"
        counters = self.search.driver.engine.counters
        return (
            f"{counted(counters['nodes'], 'node')} and {counted(counters['failures'], 'failure')}"
        )

    def summarise(self, outcome: str) -> None:
        standing = self.standing() if outcome not in ("unsatisfiable", "unbounded") else ""
        lines = [f"{outcome}: {standing}" if standing else outcome]
        if self.count:
            finds = sorted(self.search.incumbent.finds.items(), key=lambda find: -find[1])
            finders = ", ".join(f"{finder} {count:,}" for finder, count in finds)
            times = f"at {self.first_time:.2f} s"
            if self.count > 1:
                times = f"the first {times} and the last at {self.last_time:.2f} s"
            lines.append(f"{counted(self.count, 'solution')} ({finders}), {times}")
        lines.append(self.effort())
        self.hold((f"\nfzn-tree: {'':11}".join(lines) + "\n").encode())


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def number(value: float) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def percentage(share: float) -> str:
    """Only a closed gap reads as 0."""
    if share == 0:
        return "0%"
    if share < 1e-4:
        return "under 0.01%"
    return f"{share:.2%}" if share < 10 else "over 1000%"

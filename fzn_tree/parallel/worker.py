"""One worker: it searches in its own way, proves its subproblem, and trades what it finds."""

from __future__ import annotations

from time import monotonic

from fzn_tree.errors import ExplanationError, SolutionError
from fzn_tree.parallel.listing import Packer
from fzn_tree.parallel.messages import (
    Assign,
    Bound,
    Exhausted,
    Failed,
    Found,
    Joined,
    Learnt,
    Lineup,
    Pooled,
    Split,
    Standing,
    Statistics,
    Worthwhile,
)
from fzn_tree.search.exchange import Exchange
from fzn_tree.search.subproblems import ListedSubproblems, Subproblems

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.subproblem import Subproblem
    from fzn_tree.model.values import Ranges
    from fzn_tree.parallel.messages import Message
    from fzn_tree.parallel.transport import Link
    from fzn_tree.search.driver import Driver

STATISTICS_SECONDS = 0.1
LONGEST_WAIT = 1.0  # seconds
MOST_POOLED = 20  # messages that wait for the strategy that reads them
STALL = 1.5  # times the work up to the last solution


class Dismissal(Exception):
    """The coordinator has gone."""


class Worker:
    """The driver must not have searched yet."""

    def __init__(self, driver: Driver, number: int, link: Link) -> None:
        self.driver = driver
        self.searcher = driver.searcher
        self.link = link
        self.clauses = Exchange(driver.engine)
        self.known_worthwhile: set[str] = set()
        self.packer = Packer()  # with `sets`, the solutions that were listed since the last report
        self.sets: list[dict[int, Ranges] | None] = []
        self.inbox: list[Message] = []
        self.known_bound = driver.shared_bound  # the best that the coordinator has
        self.known_part_bound = driver.shared_bound
        self.is_asked_to_split = False
        self.next_statistics = self.next_standing = 0.0
        self.subproblems = (ListedSubproblems if driver.is_enumerating else Subproblems)(
            driver.plan
        )
        driver.become_worker(number)
        driver.at_restart, driver.subproblems = self.take_in, self.subproblems
        if not driver.is_enumerating:  # clauses are taken in at the root, which it seldom sees
            self.searcher.exchange = self.clauses
        # The coordinator checks each solution before it reads anything that was derived from it.
        driver.incumbent.violation = lambda _: None

    def run(self) -> None:
        try:
            self.link.send(Joined())
            self.search()
        except (ExplanationError, SolutionError) as error:
            self.link.send(Failed(str(error)))
        except Dismissal:
            return

    def search(self) -> None:
        driver, incumbent = self.driver, self.driver.incumbent
        for found in driver.events():
            if not found:
                self.subproblems.look()
                self.exchange()
            elif driver.is_enumerating:
                assert incumbent.solution is not None
                self.packer.add(incumbent.solution.data)
                self.sets.append(incumbent.solution.sets or None)
                if incumbent.count == driver.options.solution_limit:  # report before more are found
                    driver.engine.pause_time = self.next_standing = 0.0
            elif driver.plan.objective is None:
                self.report_statistics()
                self.send_solution()
                return
            else:
                self.send_solution()
        self.report_statistics()
        self.link.send(Exhausted())

    def send_solution(self) -> None:
        incumbent = self.driver.incumbent
        assert incumbent.solution is not None
        phases = self.searcher.phases.export(self.clauses.variables, self.clauses.booleans)
        self.link.send(Found(incumbent.solution, incumbent.finder, phases))

    def exchange(self) -> None:
        """At a pause, anywhere in the search."""
        self.listen()
        given = self.subproblems.split() if self.is_asked_to_split else None
        if given:
            self.is_asked_to_split = False
        is_listing = self.driver.is_enumerating
        if (given and not is_listing) or (self.is_asked_to_split and self.subproblems.needs_dive()):
            self.driver.is_restart_due = True
        self.report_standing(given)
        self.report_news()

    def listen(self) -> None:
        for message in self.link.receive():
            if isinstance(message, Split):
                self.is_asked_to_split = True
                continue
            if isinstance(message, Assign):
                self.is_asked_to_split = False  # that was about the one before
            self.inbox.append(message)
            self.driver.is_restart_due |= isinstance(message, Found | Assign)
        if not self.link.is_open:
            raise Dismissal

    def report_standing(self, given: Subproblem | None = None) -> None:
        subproblems, held = self.subproblems, self.subproblems.held
        has_moved = self.driver.is_enumerating or (held and held.bound > self.known_part_bound)
        is_due = held and has_moved and monotonic() >= self.next_standing
        if not (given or subproblems.has_closed or is_due):
            return
        if subproblems.has_closed:
            self.report_statistics()
        start = monotonic()
        kept = subproblems.remainder()
        self.next_standing = start + 20 * (monotonic() - start)  # a long path is slow to spell
        self.link.send(Standing(kept, given, self.packer.take(), self.sets, self.driver.strategy))
        self.sets, subproblems.has_closed = [], False
        self.known_part_bound = kept.bound if kept else self.known_bound

    def report_news(self) -> None:
        driver = self.driver
        if self.clauses.count:
            driver.count("sharedClauses", self.clauses.count)
            self.link.send(Learnt(self.clauses.take()))
        while driver.pool_out:
            self.link.send(Pooled(driver.pool_out.pop()))
        if news := driver.worthwhile - self.known_worthwhile:
            self.known_worthwhile |= news
            self.link.send(Worthwhile(news))
        if driver.plan.objective is not None:
            bound = self.searcher.root_lower(driver.objective)
            if bound > self.known_bound:
                self.known_bound = bound
                self.link.send(Bound(bound))
        if monotonic() >= self.next_statistics or driver.options.eager:
            self.report_statistics()

    def report_statistics(self) -> None:
        self.next_statistics = monotonic() + STATISTICS_SECONDS
        self.link.send(Statistics(self.driver.engine.counters, self.driver.statistics()))

    def take_in(self) -> None:
        """At a restart, act on what the others have sent. An enumeration waits for a subproblem."""
        driver, subproblems = self.driver, self.subproblems
        if not driver.is_enumerating:
            self.clauses.note_facts()
        while True:
            if subproblems.has_closed:
                self.report_standing()
            inbox, self.inbox = self.inbox, []
            for message in inbox:
                self.act_on(message)
            if subproblems.held or not driver.is_enumerating:
                break
            if not subproblems.has_closed:
                self.link.wait(LONGEST_WAIT)
                self.listen()
        driver.is_restart_due = False
        subproblems.is_stalled = STALL * driver.freshness() < 1

    def act_on(self, message: Message) -> None:
        driver = self.driver
        if isinstance(message, Assign):
            self.subproblems.take(message.subproblem)
        elif isinstance(message, Learnt):
            driver.count("importedClauses", self.clauses.add(message.clauses))
        elif isinstance(message, Pooled):
            driver.pool_in = [*driver.pool_in[-MOST_POOLED:], message.plans]
        elif isinstance(message, Lineup):
            driver.is_paired = message.is_paired
        elif isinstance(message, Worthwhile):
            driver.worthwhile |= message.names
            self.known_worthwhile |= message.names
        elif isinstance(message, Bound):
            self.known_bound = max(self.known_bound, message.cost)
            self.searcher.require(~driver.objective, message.cost)
        elif isinstance(message, Found) and driver.incumbent.offer(message.solution, "shared"):
            self.searcher.phases.adopt(*message.phases)

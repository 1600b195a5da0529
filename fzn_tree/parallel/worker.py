"""One worker: it searches the whole model in its own way, and trades what it finds."""

from __future__ import annotations

from fzn_tree.errors import ExplanationError, SolutionError
from fzn_tree.parallel.messages import Bound, Exhausted, Failed, Found, Learnt, Progress

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.parallel.messages import Clause, Message
    from fzn_tree.parallel.transport import Link
    from fzn_tree.search.driver import Driver


class Worker:
    """The driver must not have searched yet."""

    def __init__(self, driver: Driver, number: int, link: Link) -> None:
        self.driver = driver
        self.searcher = driver.searcher
        self.link = link
        self.variables, self.booleans = self.searcher.sizes()
        self.learnt: list[Clause] = []
        self.inbox: list[Message] = []
        self.known_bound = driver.shared_bound  # the best that the coordinator has
        driver.become_worker(number)
        driver.at_restart = self.take_in
        self.searcher.on_learnt = self.note_clause
        # The coordinator checks each solution before it reads anything that was derived from it.
        driver.incumbent.violation = lambda _: None

    def run(self) -> None:
        try:
            self.search()
        except (ExplanationError, SolutionError) as error:
            self.link.send(Failed(str(error)))

    def search(self) -> None:
        is_satisfying = self.driver.plan.objective is None
        for found in self.driver.events():
            if found and is_satisfying:
                self.report()
                self.send_solution()
                return
            if found:
                self.send_solution()
                continue
            self.report()
            self.inbox += self.link.receive()
            if not self.link.is_open:
                return
        self.report()
        self.link.send(Exhausted())

    def send_solution(self) -> None:
        incumbent = self.driver.incumbent
        assert incumbent.solution is not None
        phases = self.searcher.phases.export(self.variables, self.booleans)
        self.link.send(Found(incumbent.solution, incumbent.finder, phases))

    def note_clause(self, atoms: Clause) -> None:
        """Variables and literals made since the start mean nothing to the others."""
        if all(
            key >> 1 < self.booleans if key >= 0 else ~key >> 1 < self.variables for key, _ in atoms
        ):
            self.learnt.append(atoms)

    def report(self) -> None:
        driver = self.driver
        if self.learnt:
            driver.count("sharedClauses", len(self.learnt))
            self.link.send(Learnt(self.learnt))
            self.learnt = []
        if driver.plan.objective is not None:
            bound = self.searcher.root_lower(driver.objective)
            if bound > self.known_bound:
                self.known_bound = bound
                self.link.send(Bound(bound))
        self.link.send(Progress(driver.engine.counters, driver.statistics()))

    def take_in(self) -> None:
        """At the root, act on what the others have sent."""
        driver = self.driver
        for message in self.inbox:
            if isinstance(message, Learnt):
                driver.count("importedClauses", len(message.clauses))
                for clause in message.clauses:
                    self.searcher.add_learnt(clause)
            elif isinstance(message, Bound):
                self.known_bound = max(self.known_bound, message.cost)
                self.searcher.require(~driver.objective, message.cost)
            elif isinstance(message, Found) and driver.incumbent.offer(message.solution, "shared"):
                self.searcher.phases.adopt(*message.phases)
        self.inbox.clear()

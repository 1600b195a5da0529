"""Workers and the coordinator in one process, so that the order of messages is the test's."""

import os
import re
import socket
from array import array
from random import Random

import pytest

from fzn_tree.errors import WorkerError
from fzn_tree.parallel.channel import Channel
from fzn_tree.parallel.coordinator import Coordinator
from fzn_tree.parallel.forking import Forked
from fzn_tree.parallel.listing import Packer, Unpacker
from fzn_tree.parallel.messages import (
    Bound,
    Exhausted,
    Failed,
    Found,
    Joined,
    Learnt,
    Lineup,
    Lost,
    Statistics,
    Worthwhile,
)
from fzn_tree.parallel.transport import Link, Transport
from fzn_tree.parallel.worker import Worker
from tests.commands import pigeons
from tests.harness.models import pipeline_of
from tests.search.test_exchange import clauses_in
from tests.search.test_free_search import penalty_model


class Recording(Link):
    """Hands the worker a few of the given messages each time it asks."""

    def __init__(self, given):
        self.given, self.sent = list(given), []

    def send(self, message):
        self.sent.append(message)

    def receive(self):
        arrived, self.given = self.given[:3], self.given[3:]
        return arrived


class Script(Transport):
    def __init__(self, messages):
        self.messages, self.sent, self.alive = list(messages), [], [0, 1]

    def workers(self):
        return self.alive

    def send(self, worker, message):
        self.sent.append((worker, message))

    def receive(self, seconds):
        worker, message = self.messages.pop(0)
        if isinstance(message, Lost):
            self.alive.remove(worker)
        return [(worker, message)]

    def close(self):
        self.alive = []


def work(text, number, given=()):
    driver, link = pipeline_of(text, eager=True, linear_relaxation=False).driver, Recording(given)
    Worker(driver, number, link).run()
    return driver, link.sent


def of_kind(messages, *kinds):
    return [message for message in messages if isinstance(message, kinds)]


def test_news_from_a_worker_that_made_its_own_variables_keeps_the_optimum():
    imported = made = 0
    for seed in range(20):
        text, optimum = penalty_model(seed)
        variables, booleans = pipeline_of(text).driver.searcher.sizes()
        sender, sent = work(text, 1)
        made += sender.searcher.sizes()[0] - variables
        for message in of_kind(sent, Learnt):
            for key in {key for clause in clauses_in(message.clauses) for key, _ in clause}:
                assert key < 2 * booleans if key >= 0 else ~key < 2 * variables
        # All that was derived before the optimum was found must leave it for the other to find.
        early = sent[: sent.index(of_kind(sent, Found)[-1])]
        driver, _ = work(text, 0, of_kind(early, Found, Learnt, Bound))
        assert (driver.exhausted, driver.best) == (True, optimum)
        imported += driver.tally.get("importedClauses", 0)
    assert imported > 0
    assert made > 0


def test_a_worker_takes_a_better_solution_and_offers_no_worse_one():
    text = pigeons(7, "minimize spare")
    best = of_kind(work(text, 0)[1], Found)[-1]
    driver, link = pipeline_of(text, eager=True, linear_relaxation=False).driver, Recording([])
    worker = Worker(driver, 1, link)
    worker.inbox.append(best)
    worker.run()
    assert (driver.best, of_kind(link.sent, Found)) == (1, [])
    assert isinstance(link.sent[-1], Exhausted)


def test_the_coordinator_passes_on_only_what_is_new_and_adds_up_statistics():
    text, optimum = penalty_model(0)
    worse, *_, best = of_kind(work(text, 0)[1], Found)
    pipeline = pipeline_of(text)
    counters = pipeline.driver.engine.counters | {"nodes": 2, "peak_depth": 3}
    progress, bound = Statistics(counters, {"coresDives": 4}), Bound(1)
    script = Script([(0, best), (1, worse), (1, bound), (0, Bound(0)), (0, progress),
                     (0, progress), (1, progress), (1, Lost()), (0, Exhausted())])  # fmt: skip
    said = []
    assert sum(Coordinator(pipeline.driver, script, said.append).events()) == 1
    assert script.sent == [(1, best), (0, bound)]
    assert pipeline.objective() == pipeline.bound() == optimum
    assert pipeline.driver.engine.counters == counters | {"nodes": 4}
    assert pipeline.statistics()["coresDives"] == 8
    assert (said, script.alive) == (["warning: a worker died; 1 left"], [])


def lineups(text, messages, **settings):
    """What each worker was last told of the team."""
    script = Script([])
    coordinator = Coordinator(pipeline_of(text, **settings).driver, script, lambda _: None)
    for worker, message in messages:
        coordinator.note(worker, message)
    return {worker: sent for worker, sent in script.sent if isinstance(sent, Lineup)}, script.sent


def test_workers_are_paired_only_while_an_even_and_an_odd_one_search_freely():
    text = "var 1..3: x; solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
    joining = [(worker, Joined()) for worker in range(3)]
    assert not lineups(text, joining[:1], free_search=True)[0][0].is_paired
    assert lineups(text, joining[:2], free_search=True)[0][0].is_paired
    assert not lineups(text, [*joining[:2], (1, Lost())], free_search=True)[0][0].is_paired
    assert not lineups(text, joining[:2])[0][1].is_paired
    assert lineups(text, joining)[0][1].is_paired


def test_a_strategy_that_has_paid_is_announced_to_late_workers_too():
    _, sent = lineups(pigeons(3), [(1, Worthwhile({"relaxed"})), (2, Joined())])
    told = {worker: message.names for worker, message in sent if isinstance(message, Worthwhile)}
    assert told == {0: {"relaxed"}, 2: {"relaxed"}}


def strategies_of(number, news):
    symmetric = re.sub(r"var 1\.\.\d+", "var 1..9", pigeons(7, "minimize spare"))
    driver = pipeline_of(symmetric, eager=True, presolve=True).driver
    link = Recording([])
    worker = Worker(driver, number, link)
    for message in news:
        worker.act_on(message)
    worker.run()
    assert (driver.exhausted, driver.best) == (True, 1)
    paid = {name for message in of_kind(link.sent, Worthwhile) for name in message.names}
    return {name.removesuffix("Dives") for name in driver.tally if name.endswith("Dives")}, paid


def test_paired_workers_divide_the_strategies_until_one_has_paid():
    paired = Lineup(True)
    alone, _ = strategies_of(1, [])
    (even, paid), (odd, _) = strategies_of(0, [paired]), strategies_of(1, [paired])
    assert {"symmetry", "probing", "relaxed"} <= alone
    assert {"symmetry", "probing"} <= even - odd
    assert "relaxed" in odd - even
    assert paid == {"symmetry"}
    assert "symmetry" in strategies_of(1, [paired, Worthwhile(paid)])[0]


@pytest.mark.parametrize(
    ("messages", "cause"),
    [
        ([(0, Lost()), (1, Lost())], "every worker died"),
        ([(1, Failed("bad reason"))], "bad reason"),
    ],
)
def test_workers_that_die_or_fail_give_no_proof(messages, cause):
    driver = pipeline_of(pigeons(3)).driver
    with pytest.raises(WorkerError, match=cause):
        list(Coordinator(driver, Script(messages), print).events())
    assert not driver.exhausted


def test_a_worker_that_has_finished_before_it_is_heard_gives_its_optimum():
    text, optimum = penalty_model(0)
    driver, forked, warnings = pipeline_of(text, linear_relaxation=False).driver, Forked(print), []
    forked.start(0, lambda number, link: Worker(driver, number, link).run())
    os.waitid(os.P_PID, forked.processes[0], os.WEXITED | os.WNOWAIT)
    list(Coordinator(driver, forked, warnings.append).events())
    assert (driver.exhausted, driver.best, warnings) == (True, optimum, [])


def test_a_channel_delivers_only_whole_messages_in_order():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        ours.setblocking(False)
        sender, receiver = Channel(ours), Channel(theirs)
        sender.send(Failed("x" * 5_000_000))
        sender.send(Bound(7))
        assert receiver.receive() == []
        arrived = []
        while sender.outgoing:
            sender.flush()
            arrived += receiver.receive()
    assert (len(arrived[0].cause), arrived[1].cost) == (5_000_000, 7)


@pytest.mark.parametrize("size", [0, 1, 40])
def test_packed_solutions_come_back_as_they_were(size):
    random, packer = Random(size), Packer()
    for count in (1, 30):
        values = (0, 0, 0, 1, -(2**63), 2**63 - 1)
        batch = [array("q", random.choices(values, k=size)).tobytes() for _ in range(count)]
        for data in batch:
            packer.add(data)
        unpacker = Unpacker(packer.take())
        assert [unpacker.next() for _ in batch] == batch
        with pytest.raises(IndexError):
            unpacker.next()

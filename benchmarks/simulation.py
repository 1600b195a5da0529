"""A SIMULATION of large clusters: measure subproblems on one worker, and replay their times.

The measured search is split whenever a subproblem has run for one slice. In the replay a worker
goes on with the part that it kept, and a part that was given away starts after a delay. The replay
is kind in one way: each part keeps the time that it had with all earlier clauses and solutions.
"""

import argparse
import heapq
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from time import monotonic

from benchmarks.memory import flatten
from benchmarks.suites import read_suite
from fzn_tree.flatzinc.reader import read_file
from fzn_tree.model.subproblem import Subproblem
from fzn_tree.options import Options
from fzn_tree.parallel.coordinator import Coordinator
from fzn_tree.parallel.forking import Forked
from fzn_tree.parallel.messages import Exhausted, Message, Standing
from fzn_tree.parallel.tasks import PERIOD, PERIOD_A_TASK
from fzn_tree.parallel.work_queue import roamers
from fzn_tree.parallel.worker import Worker
from fzn_tree.search.driver import Driver
from fzn_tree.solve.pipeline import Pipeline

SIZES = (8, 32, 256)


@dataclass
class Piece:
    """A subproblem's run up to its end, or up to a split into the part kept and the part given."""

    seconds: float = 0
    parts: list["Piece"] = field(default_factory=list)


class Recorder(Coordinator):
    def __init__(self, driver: Driver, transport: Forked, slice_seconds: float) -> None:
        super().__init__(driver, transport, print)
        self.slice_seconds = slice_seconds
        self.root = self.running = Piece()
        self.given: list[tuple[Subproblem, Piece]] = []
        self.last = self.clock()

    def direct(self) -> None:
        super().direct()
        now = self.clock()
        if self.driver.is_enumerating or self.is_time_to_split(now):
            for worker, message in self.queue.ask_to_split(1, now - self.slice_seconds):
                self.transport.send(worker, message)

    def note(self, worker: int, message: Message) -> bool:
        now = self.clock()
        self.running.seconds, self.last = self.running.seconds + now - self.last, now
        if isinstance(message, Standing) and message.given:
            kept, given = self.running.parts = [Piece(), Piece()]
            self.given.append((message.given, given))
            self.running = kept
        elif isinstance(message, Exhausted) or (isinstance(message, Standing) and not message.kept):
            self.running = self.given.pop()[1] if self.given else Piece()  # as the work queue does
        return super().note(worker, message)


def pieces(root: Piece) -> list[Piece]:
    found = [root]
    for piece in found:
        found += piece.parts
    return found


def replay(root: Piece, workers: int, delay: float) -> float:
    """The time at which the last piece ends."""
    order, now, idle = count(), 0.0, workers - 1
    running, waiting = [(root.seconds, next(order), root)], list[Piece]()
    while running:
        now, _, piece = heapq.heappop(running)
        if piece.parts:
            heapq.heappush(running, (now + piece.parts[0].seconds, next(order), piece.parts[0]))
            waiting.append(piece.parts[1])
        else:
            idle += 1
        while idle and waiting:
            idle, piece = idle - 1, waiting.pop()
            heapq.heappush(running, (now + delay + piece.seconds, next(order), piece))
    return now


def record(flat: Path, slice_seconds: float, seconds: float) -> tuple[Piece, bool]:
    """The first piece includes the loading, which every worker repeats."""
    start, model, options = monotonic(), read_file(str(flat)), Options()
    is_enumeration = model.method == "satisfy"
    options.all_solutions, options.free_search = is_enumeration, not is_enumeration
    driver, forked = Pipeline(model, options).driver, Forked(print)
    forked.start(0, lambda number, link: Worker(driver, number, link).run())
    recorder = Recorder(driver, forked, slice_seconds)
    recorder.root.seconds = monotonic() - start
    events: Iterator[bool] = recorder.events()
    if any(not found and monotonic() > start + seconds for found in events):
        forked.close()
        raise SystemExit(f"{flat.name} was not finished in {seconds:g} s")
    return recorder.root, is_enumeration


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", type=Path)
    parser.add_argument("--only", default="", help="a regular expression on instance names")
    parser.add_argument("--slice", type=float, default=0.1, help="seconds before a split")
    parser.add_argument("--seconds", type=float, default=400)
    args = parser.parse_args()
    sizes = " | ".join(f"{size} workers" for size in SIZES)
    print(f"| Instance | Pieces | Their total | First piece | Longest chain | {sizes} |")
    print("|---" + "|--:" * (4 + len(SIZES)) + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for instance in [i for suite in args.suites for i in read_suite(suite)]:
            if not re.search(args.only, instance.name):
                continue
            flat = flatten(instance, "fzn-tree", Path(scratch))
            root, is_enumeration = record(flat, args.slice, args.seconds)
            everything = pieces(root)
            times = [sum(piece.seconds for piece in everything), root.seconds]
            times.append(replay(root, len(everything), 0))
            for size in SIZES:
                provers = size - (0 if is_enumeration else roamers(size))
                times.append(replay(root, provers, 2 * (PERIOD + PERIOD_A_TASK * size)))
            cells = " | ".join(f"{time:.1f} s" for time in times)
            print(f"| {instance.name} | {len(everything)} | {cells} |", flush=True)


if __name__ == "__main__":
    main()

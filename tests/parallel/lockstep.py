"""The coordinator and one worker after another in one process, with seeded splits and losses."""

from random import Random

from fzn_tree.parallel.channel import frame, unframe
from fzn_tree.parallel.coordinator import Coordinator
from fzn_tree.parallel.messages import Lost
from fzn_tree.parallel.transport import Link, Transport
from fzn_tree.parallel.worker import Worker
from tests.harness.models import pipeline_of


def copied(message):
    return unframe(bytearray(frame(message)))[0]


class Post(Transport):
    def __init__(self):
        self.alive, self.mail = [], []

    def workers(self):
        return self.alive

    def send(self, worker, message):
        self.mail.append(copied(message))

    def receive(self, seconds):
        raise NotImplementedError

    def close(self):
        self.alive = []


class Lockstep(Link):
    """The worker's calls drive the coordinator. `tally` counts splits, closures and reruns."""

    def __init__(self, text, seed, tally, /, **settings):
        self.text, self.random = text, Random(seed)
        self.settings = settings | {"eager": True}
        self.tally = tally
        self.pipeline, self.post = pipeline_of(text, **self.settings), Post()
        self.coordinator = Coordinator(self.pipeline.driver, self.post, lambda _: None)
        self.queue = self.coordinator.queue
        self.number, self.patience, self.solutions, self.bounds = 0, 0, [], []

    def run(self):
        """The solutions, in the order in which they would be printed."""
        while self.queue.open():
            self.is_open, self.post.alive, self.post.mail = True, [self.number], []
            self.patience = self.random.randrange(3, 10 * 2**self.number)
            Worker(pipeline_of(self.text, **self.settings).driver, self.number, self).run()
            if self.queue.open():
                self.coordinator.note(self.number, Lost())
            self.number += 1
        self.tally.update(self.queue.statistics())
        return self.solutions

    def keep(self):
        self.solutions.append(self.pipeline.problem.restore(self.pipeline.incumbent.solution))

    def send(self, message):
        if self.queue.open() and self.coordinator.note(self.number, copied(message)):
            self.keep()
        for _ in self.coordinator.commit():
            self.keep()

    def receive(self):
        self.coordinator.direct()
        self.bounds.append(self.pipeline.bound())
        if self.random.random() < 0.7:
            for worker, message in self.queue.ask_to_split(1, float("inf")):
                self.post.send(worker, message)
        self.patience -= 1
        self.is_open = self.patience > 0 and bool(self.queue.open())
        count = self.random.choice((0, 1, len(self.post.mail), len(self.post.mail)))
        arrived, self.post.mail = self.post.mail[:count], self.post.mail[count:]
        return arrived

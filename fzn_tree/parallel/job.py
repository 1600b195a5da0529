"""What a worker on another machine is sent, and its life in a process of its own."""

from __future__ import annotations

import gc
import platform
import socket
import sys

from fzn_tree import version
from fzn_tree.model import serial
from fzn_tree.options import Options
from fzn_tree.parallel.channel import Channel
from fzn_tree.parallel.messages import Failed, Message
from fzn_tree.parallel.worker import Worker
from fzn_tree.solve.pipeline import Pipeline


class Job(Message):
    """A worker's first message. It compiles the model as the coordinator did."""

    __slots__ = ("model", "options", "sizes", "start")

    def __init__(self, pipeline: Pipeline) -> None:
        self.model = serial.to_bytes(pipeline.model)
        self.options = vars(pipeline.options) | {"verbose": False}
        self.sizes = pipeline.driver.searcher.sizes()
        self.start = pipeline.driver.start


def identity() -> str:
    """Workers trade literals by number, so they must be the very same program."""
    system = f"Python {sys.version_info[0]}.{sys.version_info[1]}, {platform.machine()}"
    return f"fzn-tree {version.__version__} (build {version.build()}, {system})"


def serve(descriptor: int, number: int) -> None:
    gc.disable()  # nothing that the solver makes is garbage in a cycle
    link = Channel(socket.socket(fileno=descriptor))
    messages: list[Message] = []
    while link.is_open and not messages:
        link.wait(1)
        messages = link.receive()
    if not messages:
        return
    job, *early = messages
    assert isinstance(job, Job)
    options = Options()
    vars(options).update(job.options)
    driver = Pipeline(serial.from_bytes(job.model), options).driver
    if driver.searcher.sizes() != job.sizes:
        link.send(Failed("internal error: a worker compiled the model in another way"))
        return
    driver.start = job.start
    worker = Worker(driver, number, link)
    worker.inbox += early
    worker.run()

"""The two ends of whatever carries the messages.

A transport delivers each worker's messages in order and with none left out, up to the moment it is
lost. Proofs rest on that: a solution arrives before anything that was derived from it. Messages
*to* a worker keep their order too, but clauses only save it effort, and may be dropped.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from fzn_tree.parallel.messages import Message


class Link(ABC):
    """A worker's end."""

    is_open = True  # until the coordinator has gone

    @abstractmethod
    def send(self, message: Message) -> None: ...

    @abstractmethod
    def receive(self) -> list[Message]:
        """What has arrived. Does not wait."""

    def wait(self, seconds: float) -> None:  # noqa: B027
        """Until something has arrived, or for at most that long."""


class Transport(ABC):
    """The coordinator's end. Workers are known by their numbers."""

    is_remote = False  # if so, messages are slow, and workers may come at any time

    @abstractmethod
    def workers(self) -> list[int]:
        """Those that have joined, and whose `Lost` has not been received."""

    @abstractmethod
    def send(self, worker: int, message: Message) -> None:
        """Does not wait. The worker may be gone, since `Lost` can come in one batch with more."""

    @abstractmethod
    def receive(self, seconds: float) -> list[tuple[int, Message]]:
        """What has arrived, and from whom. Waits at most that long for something."""

    @abstractmethod
    def close(self) -> None:
        """End every worker."""

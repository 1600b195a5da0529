"""Processes for the search before the engine. Each has its own seed, and all share a pool."""

from __future__ import annotations

from fzn_tree.parallel.messages import Pooled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.parallel.channel import Channel
    from fzn_tree.parallel.transport import Transport
    from fzn_tree.solve.opening import Opening


def events(opening: Opening, forked: Transport) -> Iterator[bool]:
    """As `Opening.events`. This process searches too, and completes and checks all plans."""
    planner = opening.planner
    try:
        for has_found in opening.events():
            news = forked.receive(0)
            for _, message in news:
                if isinstance(message, Pooled):
                    planner.search.take_in(message.plans)
            if planner.is_round_over:
                news.append((-1, Pooled(planner.search.share())))
            for source, message in news:
                for worker in forked.workers() if isinstance(message, Pooled) else ():
                    if worker != source:
                        forked.send(worker, message)
            yield has_found
    finally:
        forked.close()


def help_out(opening: Opening, number: int, link: Channel) -> None:
    planner = opening.planner
    planner.search.reseed(opening.options.seed + number)
    while link.is_open:
        list(planner.advance())
        if planner.is_round_over:
            link.send(Pooled(planner.search.share()))
            for message in link.receive():
                if isinstance(message, Pooled):
                    planner.search.take_in(message.plans)

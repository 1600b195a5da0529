"""What one engine passes to another that compiled the same model."""

from array import array

import pytest

from fzn_tree.search.exchange import Exchange
from tests.commands import pigeons
from tests.harness.models import pipeline_of

CHAIN = """var {1, 3, 5, 7}: x; var 0..9: y; var bool: b;
constraint int_le(x, y); constraint int_le_reif(5, y, b); solve satisfy;"""


def clauses_in(batch):
    words, clauses = list(array("q", batch)), []
    while words:
        end = 1 + 2 * words[0]
        clauses.append(list(zip(words[1:end:2], words[2:end:2], strict=True)))
        words = words[end:]
    return clauses


def joined(text):
    pipeline = pipeline_of(text, linear_relaxation=False, local_search=False)
    exchange = pipeline.driver.searcher.exchange = Exchange(pipeline.driver.engine)
    return pipeline, exchange


def test_root_facts_travel_once_and_do_not_come_back():
    (one, sender), (other, receiver) = joined(CHAIN), joined(CHAIN)
    builder = one.problem.builder
    builder.require(builder.ge(0, 3))
    builder.require(builder.eq(0, 5) ^ 1)
    assert one.propagate()
    sender.note_facts()
    assert receiver.add(sender.take()) >= 3
    assert other.propagate()
    assert (other.domain(0), other.driver.searcher.lower(other.problem.builder.var(1))) == (
        [3, 7],
        3,
    )
    sender.note_facts()
    receiver.note_facts()
    assert sender.take() == receiver.take() == b""


def test_the_short_clauses_of_a_refutation_shorten_another():
    (one, sender), (other, receiver) = joined(pigeons(6)), joined(pigeons(6))
    assert not list(one.solutions())
    count, batch = sender.count, sender.take()
    assert {len(clause) for clause in clauses_in(batch)} == {2, 3}
    assert receiver.add(batch) == count == len(clauses_in(batch))
    assert not list(other.solutions())
    assert other.driver.conflicts < one.driver.conflicts


@pytest.mark.parametrize("words", [[2, 2, 0], [1, 10**6, 0], [1, -(10**6), 0]])
def test_a_damaged_batch_is_refused(words):
    with pytest.raises(IndexError):
        joined(CHAIN)[1].add(array("q", words).tobytes())

"""How a run of the searcher ends."""

SOLUTION = 0
EXHAUSTED = 1
OUT_OF_CONFLICTS = 2
PAUSE = 3  # the caller gets a turn; the next run goes on from the same place
CORE = 4  # a hard assumption is false
CLOSED = 5  # nothing is left of the subproblem

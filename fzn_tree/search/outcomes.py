"""How a run of the searcher ends."""

SOLUTION = 0
EXHAUSTED = 1
OUT_OF_CONFLICTS = 2
OUT_OF_TIME = 3
CORE = 4  # a hard assumption is false

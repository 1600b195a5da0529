"""The errors that reach users."""

import sys


def say(message: str) -> None:
    sys.stderr.write(f"fzn-tree: {message}\n")  # in one piece, or MiniZinc may split it
    sys.stderr.flush()


class InputError(ValueError):
    """The input cannot be solved as given. The message names the cause and the place."""


class ConstraintError(ValueError):
    """A constraint's arguments are unusable. Whoever knows the place adds it."""


class ExplanationError(AssertionError):
    """A propagator gave a reason that does not justify its inference."""


class WitnessError(ExplanationError):
    """A step excluded a known solution that was better than the incumbent."""


class SolutionError(AssertionError):
    """The search offered a solution that breaks a constraint of the model."""


class SimplexUnavailableError(RuntimeError):
    """HiGHS cannot be loaded, so the search must do without a linear relaxation."""


class WorkerError(RuntimeError):
    """The workers could not finish the search."""


class ClusterError(WorkerError):
    """The cluster cannot be reached, or has no worker that can search."""

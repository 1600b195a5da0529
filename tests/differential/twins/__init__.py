"""A twin is a model in other units. Each solution of the model has an image that solves the twin."""

from tests.differential.twins.floats import ContinuousTwin, DiscreteTwin
from tests.differential.twins.large import LargeTwin

TWINS = {"large": LargeTwin, "discrete": DiscreteTwin, "continuous": ContinuousTwin}

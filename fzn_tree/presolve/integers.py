"""Use a Boolean in a constraint that takes integers."""

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import Ranges, Reference


def as_integer(model: FlatModel, variable: Reference) -> Reference:
    if model.variable_type(variable.number) == "int":
        return variable
    integer = model.add_variable("int", Ranges([(0, 1)]), is_introduced=True)
    model.add_constraint("bool2int", [variable, integer], defines=integer)
    return integer

"""Find a compiled model's symmetries and break them, when the search asks for that."""

from __future__ import annotations

from fzn_tree.compile.symmetry_breaking import SymmetryBreaking
from fzn_tree.presolve.steering import mentions
from fzn_tree.presolve.symmetry.detection import Detection

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from fzn_tree.compile.context import Context
    from fzn_tree.model.flat_model import FlatModel


def compared_variables(model: FlatModel) -> list[int]:
    """Those that the model searches on come first, then those that nothing defines."""
    searched = [variable for _, variable in mentions(model.annotations)]
    free = [v for v in range(model.variable_count()) if not model.is_defined(v)]
    discrete = ("int", "bool")
    return [v for v in dict.fromkeys(searched + free) if model.variable_type(v) in discrete]


def break_symmetries(
    context: Context, on_breaking: Callable[[SymmetryBreaking], None] | None = None
) -> Generator[int, None, tuple[int, int]]:
    """Yields its work piece by piece, and must be resumed at the root.

    Returns the literal under which symmetries are broken, and their number.
    """
    model = context.b.model
    detection = Detection(model, compared_variables(model))
    yield from detection.run()
    if not detection.symmetries:
        return 0, 0
    breaking = SymmetryBreaking(context, detection)
    breaking.post()
    work = breaking.work
    if on_breaking:
        on_breaking(breaking)
    yield work
    return breaking.switch, breaking.count

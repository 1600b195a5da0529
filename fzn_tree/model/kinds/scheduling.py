"""Tasks on resources, and rectangles that may not overlap."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import Constraint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.kinds.constraint import Operand, Shape


class Cumulative(Constraint):
    starts: list[Operand]
    durations: list[Operand]
    demands: list[Operand]
    capacity: Operand

    signatures = """
        fzntree_cumulative([vint] [vint] [vint] vint) scheduling.cumulative
    """
    is_opaque = True

    def shape(self, s: Shape) -> None:
        s.columns([self.starts, self.durations, self.demands])
        s.in_place([self.capacity])


class Disjunctive(Constraint):
    starts: list[Operand]
    durations: list[Operand]
    is_strict: bool

    signatures = """
        fzntree_disjunctive([vint] [vint] bool) scheduling.disjunctive
    """
    is_opaque = True

    def shape(self, s: Shape) -> None:
        s.columns([self.starts, self.durations])
        s.in_place([self.is_strict])


class NoOverlap(Constraint):
    xs: list[Operand]
    ys: list[Operand]
    widths: list[Operand]
    heights: list[Operand]
    is_strict: bool

    signatures = """
        fzntree_diffn([vint] [vint] [vint] [vint] bool) scheduling.diffn
    """
    is_opaque = True

    def shape(self, s: Shape) -> None:
        s.columns([self.xs, self.ys, self.widths, self.heights])
        s.in_place([self.is_strict])

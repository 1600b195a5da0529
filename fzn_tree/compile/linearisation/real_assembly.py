"""From a compiled model with continuous variables to its relaxation in doubles."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import fabs, inf

from fzn_tree.compile.linearisation import reductions
from fzn_tree.compile.linearisation.float_rows import ROUNDING, UNDERFLOW, FloatRow, FloatRows, Form
from fzn_tree.compile.linearisation.lp_builder import ONE, LpBuilder
from fzn_tree.compile.linearisation.model_rows import ModelRows
from fzn_tree.compile.linearisation.value_links import link_values
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import TRUE, Variable, is_negative, positive
from fzn_tree.model.values import Reference
from fzn_tree.propagators.floats.system import real
from fzn_tree.relaxation.real.programme import RealProgramme
from fzn_tree.relaxation.real.vertex import Vertex

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.compile.linearisation.float_rows import Number
    from fzn_tree.compile.linearisation.lp_builder import RangeRow

LARGEST_WEIGHT = 1e14  # the simplex refuses larger ones
LARGEST_LIMIT = 1e18


class RealAssembly:
    """After `run`, `programme` and `vertex` make the relaxation."""

    def __init__(self, context: Context, objective: Variable | None, is_float: bool) -> None:
        assert context.floats is not None
        self.model, self.record = context.b.model, context.floats
        self.objective, self.is_float = objective, is_float
        self.lp = LpBuilder(context)
        self.floats = FloatRows(self.lp, self.record, cache(real))
        self.programme = RealProgramme(context.b.engine.store)
        self.vertex = Vertex()
        self.columns: dict[int, int] = {}  # by key

    def run(self) -> bool:
        """Returns whether any float has a column, the objective's aside."""
        lp, floats = self.lp, self.floats
        ModelRows(lp).run()
        floats.run(self.objective)
        if not floats.handles or lp.b.engine.infeasible:
            return False
        if self.objective is not None:
            self.link_objective(self.objective)
        used = {key for row in floats.rows for key in row.form.weights} - floats.handles.keys()
        reductions.drop_unused_definitions(lp, used)
        reductions.merge_cliques(lp)
        link_values(lp, used - {ONE})
        reductions.drop_oversized(lp)
        for row in floats.rows:
            self.add_float_row(row)
        for whole_row in lp.rows:
            self.add_integer_row(whole_row)
        if not self.vertex.rows:
            return False
        if self.objective is None:
            self.programme.load(-1, 1)
        else:
            sign = -1 if is_negative(self.objective) else 1
            self.programme.load(self.column(~positive(self.objective)), sign)
        return True

    def link_objective(self, objective: Variable) -> None:
        """It has a column even if it has a form."""
        var, floats = Variable(positive(objective)), self.floats
        if self.is_float:
            goal = self.model.objective
            floats.handles[~var] = Handle(goal.number if isinstance(goal, Reference) else -1)
            form = floats.of_variable(var)
        else:
            total = self.lp.engine_variable(var)
            form = None if ~var in total else Form(total)
        if form is not None:
            floats.rows.append(FloatRow(Form({~var: -1}).add(form, 1, 1), True))

    def column(self, key: int) -> int:
        if key not in self.columns:
            low, high = self.floats.bounds(key)
            handle = self.floats.handles.get(key)
            is_free = False
            if handle is not None and handle >= 0 and self.record.is_continuous(handle):
                is_free = True
                domain = self.model.variable_domain(handle)
                if low < high and not is_negative(self.lp.b.var(handle)):
                    pairs = domain.pairs if domain is not None and domain.pairs else [(-inf, inf)]
                    low, high = pairs[0][0], pairs[-1][1]
            is_float = handle is not None
            unit = self.floats.unit(key)
            self.columns[key] = self.programme.add_column(key, is_float, is_free, low, high, unit)
            self.vertex.units.append(unit)
        return self.columns[key]

    def in_units(self, form: Form) -> tuple[dict[int, Number], dict[int, float]]:
        """Its weights and doubts, scaled exactly, since the simplex has absolute tolerances."""
        unit = self.floats.unit_of(form)
        weights, doubts = dict(form.weights), dict(form.doubts)
        for key in weights:
            if (factor := self.floats.unit(key) / unit) != 1:
                weights[key] = Fraction(weights[key]) * Fraction(factor)
                doubts[key] = doubts[key] * factor + UNDERFLOW
        return weights, doubts

    def add_float_row(self, row: FloatRow) -> None:
        weights, doubts = self.in_units(row.form)
        limit = -weights.pop(ONE, 0)
        largest = max(map(fabs, weights.values()), default=0)
        if not (0 < largest < LARGEST_WEIGHT and fabs(limit) < LARGEST_LIMIT):
            return
        entries = [
            (self.column(key), float(weight), doubts[key] + fabs(weight) * ROUNDING)
            for key, weight in weights.items()
        ]
        low = float(limit) if row.is_equation else -inf
        limits = low, float(limit), doubts.get(ONE, 0.0) + fabs(limit) * ROUNDING
        self.programme.add_row(entries, limits, row.is_strict, row.condition)
        self.vertex.add_row([(self.column(key), w) for key, w in weights.items()], [limit])

    def add_integer_row(self, row: RangeRow) -> None:
        entries = [(self.column(key), float(weight), 0.0) for key, weight in row.terms.items()]
        ends = [end for end in (row.low, row.high) if abs(end) != inf]
        doubt = max((abs(end - int(float(end))) for end in ends), default=0)
        self.programme.add_row(entries, (float(row.low), float(row.high), doubt), False, TRUE)
        self.vertex.add_row([entry[:2] for entry in entries], list(ends))

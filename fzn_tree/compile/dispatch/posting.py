"""Post a flat model's constraints: aliases, then definitions of literals, then the rest."""

from cython import cast, cclass, cfunc, final, p_char, void
from cython.cimports.fzn_tree.compile.views.builder import Builder
from cython.cimports.fzn_tree.engine.store import FALSE, TRUE, negation
from cython.cimports.fzn_tree.model.flat_model import Constraint, FlatModel
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.libcpp.vector import vector

from fzn_tree.compile.context import Context
from fzn_tree.compile.dispatch.arguments import Arguments
from fzn_tree.errors import ConstraintError
from fzn_tree.model.flat_model import STRENGTHS
from fzn_tree.model.kinds import signatures


@final
@cclass
class Posting:
    context: object
    b: Builder
    model: FlatModel
    arguments: object
    done: vector[i8]

    def __init__(self, context: Context) -> None:
        self.context = context
        self.b = context.b
        self.model = self.b.model
        self.arguments = Arguments(self.b)
        self.done.resize(self.model.constraints.size())

    def post(self, table: str = "") -> None:
        """Offer each remaining constraint to its poster in a table, or else to that of its kind."""
        is_last = not table
        posters = [self.load(table, name) for name in self.model.names]
        for number in range(cast(i64, self.model.constraints.size())):
            if self.done[number]:
                continue
            constraint = self.model.constraints[number]
            by_arity: dict = posters[constraint.name]
            row = by_arity.get(constraint.arity) if by_arity else None
            try:
                if row is not None:
                    self.post_one(number, row, is_last)
                elif is_last:
                    self.reject(constraint, by_arity)
            except ConstraintError as error:
                raise self.located(constraint, str(error)) from None
            except OverflowError:
                raise self.located(constraint, "its indices or values pass 64 bits") from None

    def absorbed(self) -> bytes:
        """For each constraint, whether a presolve pass has dealt with it."""
        return cast(p_char, self.done.data())[: self.done.size()] if self.done.size() else b""

    @cfunc
    def located(self, constraint: Constraint, cause: str) -> object:
        return self.model.error(constraint.offset, f"{self.model.names[constraint.name]}: {cause}")

    @cfunc
    def load(self, table: str, name: str) -> dict:
        by_arity = {}
        found = signatures.signatures_in(table, name) if table else signatures.signatures_of(name)
        for signature in found:
            module, function = signature.poster.split(".")
            posters = __import__(f"fzn_tree.compile.posters.{module}", fromlist=[function])
            codes = signature.codes
            by_arity[len(codes)] = (codes, getattr(posters, function), signature.form, name)
        return by_arity

    @cfunc
    def post_one(self, number: i64, row: tuple, is_last: i8) -> void:
        arguments: list = self.arguments.decode(number, row[0], 2**30 if is_last else 2)
        if arguments is None:
            return
        form: i32 = row[2]
        if form == signatures.ENFORCED:
            arguments += (TRUE, FALSE)
        elif form != signatures.PLAIN:
            arguments.append(negation(arguments[-1]) if form == signatures.REIFIED else FALSE)
        self.context.name = row[3]
        self.context.defined = self.model.constraints[number].defines
        self.context.strength = STRENGTHS[self.model.constraints[number].strength]
        self.done[number] = bool(row[1](self.context, *arguments))

    @cfunc
    def reject(self, constraint: Constraint, by_arity: dict) -> void:
        if by_arity:
            counts = " or ".join(map(str, sorted(by_arity)))
            raise ConstraintError(f"takes {counts} arguments, not {constraint.arity}")
        raise ConstraintError("unknown constraint; was the model compiled for another solver?")

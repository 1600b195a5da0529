"""Post a flat model's constraints: aliases, then definitions of literals, then the rest."""

from cython import cast, cclass, cfunc, declare, final, p_char, void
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

ANY_LENGTH = declare(i32, 2**30)


@final
@cclass
class Posting:
    """Of the builder's model; or of an `extended` copy of it, only what that adds."""

    context: object
    model: FlatModel
    arguments: object
    done: vector[i8]
    longest: i32  # of the arrays that the posters of a table are offered
    added = declare(list, visibility="readonly")  # the handles of the copy's new Booleans

    def __init__(self, context: Context, extended: FlatModel | None = None) -> None:
        b: Builder = context.b
        self.context, self.model = context, extended or b.model
        self.longest = ANY_LENGTH if extended else 2
        new = range(b.model.variable_count(), self.model.variable_count())
        assert self.model.types_of(new) <= {"bool"}
        self.added = [b.new_boolean() for _ in new]
        self.arguments = Arguments(b, self.model, self.added)
        self.done.resize(b.model.constraint_count() if extended else 0, True)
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
            codes, poster = signature.codes, getattr(posters, function)
            by_arity[len(codes)] = (codes, poster, signature.form, name, signature.is_negated)
        return by_arity

    @cfunc
    def post_one(self, number: i64, row: tuple, is_last: i8) -> void:
        longest = ANY_LENGTH if is_last else self.longest
        arguments: list = self.arguments.decode(number, row[0], longest)
        if arguments is None:
            return
        form: i32 = row[2]
        if form == signatures.ENFORCED:
            arguments += (TRUE, FALSE)
        elif form != signatures.PLAIN:
            arguments.append(negation(arguments[-1]) if form == signatures.REIFIED else FALSE)
        if row[4]:  # the poster's relation holds where this one fails
            arguments[-2], arguments[-1] = arguments[-1], arguments[-2]
        self.context.name, self.context.number = row[3], number
        self.context.defined = self.model.constraints[number].defines
        self.context.strength = STRENGTHS[self.model.constraints[number].strength]
        self.done[number] = bool(row[1](self.context, *arguments))

    @cfunc
    def reject(self, constraint: Constraint, by_arity: dict) -> void:
        if by_arity:
            counts = " or ".join(map(str, sorted(by_arity)))
            raise ConstraintError(f"takes {counts} arguments, not {constraint.arity}")
        raise ConstraintError("unknown constraint; was the model compiled for another solver?")

"""Bounds at the root for the floats that have none, since a certificate's doubt grows with them.

Each open side is optimised among the better solutions. Its certificate bounds it by a constant plus
a tiny share of the other bounds, so going round them all again and again shrinks even 1e308.
"""

from cython import bint, cast, cclass, cfunc, declare, double, final, struct, void
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.relaxation.linear.simplex import OPTIMAL
from cython.cimports.fzn_tree.relaxation.real.certificate import RealCertificate
from cython.cimports.fzn_tree.relaxation.real.programme import INTEGER, RealProgramme
from cython.cimports.libcpp.vector import vector

FAR = declare(double, 1e7)  # a bound beyond this is worth improving
MOST_WORK = declare(i64, 4_000_000)  # on the solves, and again on the rounds
MOST_ROUNDS = declare(i32, 40)

Side = struct(column=i32, sign=double)  # sign * column has no lower bound


@final
@cclass
class Enclosure:
    programme: RealProgramme
    certificate: RealCertificate
    sides: vector[Side]
    multipliers: vector[vector[double]]  # by side

    def __init__(self, programme: RealProgramme, certificate: RealCertificate) -> None:
        self.programme, self.certificate = programme, certificate

    def run(self) -> bool:
        """False on a conflict. The simplex must then solve again."""
        p = self.programme
        self.solve_sides()
        limit = p.work + MOST_WORK
        for _ in range(MOST_ROUNDS):
            is_open: bint = False
            for index in range(self.sides.size()):
                side = self.sides[index]
                is_open |= self.is_open(side.column, side.sign)
                is_useful = self.certificate.combine(
                    self.multipliers[index], side.column, side.sign
                )
                if is_useful and not self.certificate.bound_target():
                    return False
            if not is_open or p.work > limit:
                break
        return True

    @cfunc
    def is_open(self, column: i32, sign: double) -> bint:
        p = self.programme
        return sign * p.number_at(column, p.lower(column) if sign > 0 else p.upper(column)) < -FAR

    @cfunc
    def solve_sides(self) -> void:
        p = self.programme
        highs = p.simplex.highs
        limit = p.work + MOST_WORK
        highs.changeColCost(p.objective, 0.0)
        p.hold_objective()
        sign: double
        for column in range(cast(i32, p.columns.size())):
            for sign in (1.0, -1.0):
                is_float: bint = p.columns[column].kind != INTEGER and column != p.objective
                if is_float and self.is_open(column, sign) and p.work < limit:
                    highs.changeColCost(column, sign)
                    if p.solve() == OPTIMAL:
                        self.sides.push_back(Side(column, sign))
                        self.multipliers.push_back(p.simplex.duals)
                    highs.changeColCost(column, 0.0)
        highs.changeColCost(p.objective, p.sign)
        p.release_bounds()

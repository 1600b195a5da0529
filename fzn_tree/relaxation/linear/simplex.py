"""HiGHS's dual simplex, as a numeric library. Nothing that it returns is trusted.

It runs on one thread and stops by iterations, not time, so it is repeatable and safe to fork.

HiGHS keeps a scheduler for each calling thread, and refuses a solve that asks for another number of
threads than that has. So we use the caller's, if there is one. Our own lasts for one call, which
costs a microsecond.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, cfunc, double, p_char, p_double, p_int, pointer, void
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

from fzn_tree.relaxation.linear.highs import caller_has_scheduler, has_room, new_highs, room_to_grow

ENTRIES_AS_A_ROW = 40  # in the memory that they come to take
PERTURBATION = "dual_simplex_cost_perturbation_multiplier"
SETTINGS = {
    "output_flag": False,
    "threads": 1,
    "parallel": "off",
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 1,  # dual
    "simplex_scale_strategy": 0,  # the rows arrive scaled
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which costs nothing to set up again
    PERTURBATION: 0.0,  # it triples the iterations on the degenerate programmes of graphs
}


@cfunc
def copy_doubles(array: object, into: pointer[vector[double]]) -> void:
    data: bytes = array.astype("float64", copy=False).tobytes()
    first = cast(p_double, cast(p_char, data))
    into.assign(first, first + len(data) // 8)


class Batch:
    """New rows, new columns, or new bounds for the columns in `indices`."""

    def clear(self) -> void:
        self.costs.clear()
        self.lows.clear()
        self.highs.clear()
        self.starts.clear()
        self.indices.clear()
        self.weights.clear()


class Simplex:
    def __init__(self) -> None:
        self.highs = new_highs()
        import highspy
        import numpy

        self.frombuffer = numpy.frombuffer
        for name, value in SETTINGS.items():
            self.highs.setOptionValue(name, value)
        if caller_has_scheduler(self.highs):
            self.borrow_scheduler()
        status = highspy.HighsModelStatus
        self.outcomes = {
            status.kOptimal: OPTIMAL,
            status.kInfeasible: INFEASIBLE,
            status.kIterationLimit: UNFINISHED,
            status.kObjectiveBound: CUT_OFF,
        }
        self.refusal = highspy.HighsStatus.kError
        self.not_started = status.kNotset
        self.cutoff = INFINITY

    def borrow_scheduler(self) -> void:
        self.borrows_scheduler = True
        self.highs.setOptionValue("threads", 0)

    def release_scheduler(self) -> void:
        if not self.borrows_scheduler:
            self.highs.resetGlobalScheduler(True)

    def doubles(self, numbers: pointer[vector[double]]) -> object:
        return self.frombuffer(cast(p_char, numbers.data())[: 8 * numbers.size()], "float64")

    def integers(self, numbers: pointer[vector[i32]]) -> object:
        return self.frombuffer(cast(p_char, numbers.data())[: 4 * numbers.size()], "int32")

    def add_rows(self, batch: Batch) -> void:
        if not batch.lows.empty():
            self.row_count += batch.lows.size()
            self.highs.addRows(
                batch.lows.size(),
                self.doubles(address(batch.lows)),
                self.doubles(address(batch.highs)),
                batch.indices.size(),
                self.integers(address(batch.starts)),
                self.integers(address(batch.indices)),
                self.doubles(address(batch.weights)),
            )

    def add_columns(self, batch: Batch) -> void:
        if not batch.lows.empty():
            self.column_count += batch.lows.size()
            self.highs.addCols(
                batch.lows.size(),
                self.doubles(address(batch.costs)),
                self.doubles(address(batch.lows)),
                self.doubles(address(batch.highs)),
                batch.indices.size(),
                self.integers(address(batch.starts)),
                self.integers(address(batch.indices)),
                self.doubles(address(batch.weights)),
            )

    def set_bounds(self, batch: Batch) -> void:
        if not batch.indices.empty():
            self.highs.changeColsBounds(
                batch.indices.size(),
                self.integers(address(batch.indices)),
                self.doubles(address(batch.lows)),
                self.doubles(address(batch.highs)),
            )

    def delete_rows(self, places: pointer[vector[i32]]) -> void:
        """In ascending order. The basis survives if they are all basic."""
        if not places.empty():
            self.row_count -= places.size()
            self.highs.deleteRows(places.size(), self.integers(places))

    def delete_columns(self, places: pointer[vector[i32]]) -> void:
        """In ascending order. The basis survives if none is basic."""
        if not places.empty():
            self.column_count -= places.size()
            self.highs.deleteCols(places.size(), self.integers(places))

    def run(self, iteration_limit: i64, cutoff: double) -> i32:
        """Sets `objective` alone."""
        highs = self.highs
        if iteration_limit != self.iteration_limit:
            self.iteration_limit = iteration_limit
            highs.setOptionValue("simplex_iteration_limit", iteration_limit)
        if cutoff != self.cutoff:
            self.cutoff = cutoff
            highs.setOptionValue("objective_bound", cutoff)
        if highs.run() == self.refusal and highs.getModelStatus() == self.not_started:
            self.borrow_scheduler()  # one of several threads, which highspy did not tell of
            highs.run()
        self.release_scheduler()
        self.last_iterations = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        self.iterations += self.last_iterations
        self.solves += 1
        self.objective = highs.getObjectiveValue()
        return self.outcomes.get(highs.getModelStatus(), FAILED)

    def has_memory(self) -> bint:
        """Near a cap every solve fails, so the relaxation stops growing and the search goes on."""
        if self.solves >= self.next_memory_check:
            size = self.row_count + self.column_count + self.highs.getNumNz() // ENTRIES_AS_A_ROW
            if not has_room(room_to_grow(size) // 2):
                return False
            self.next_memory_check = self.solves + min(self.solves // 16, 64) + 1
        return True

    def solve(self, iteration_limit: i64, cutoff: double) -> i32:
        if not self.has_memory():
            return FAILED
        outcome = self.run(iteration_limit, cutoff)
        if outcome == INFEASIBLE:
            _, has_ray, ray = self.highs.getDualRay()  # it may solve again
            self.release_scheduler()
            if not has_ray:
                return FAILED
            copy_doubles(ray, address(self.duals))
        elif outcome != FAILED:
            solution = self.highs.getSolution()
            self.values = solution.col_value
            self.duals = solution.row_dual
            if cast(i32, self.values.size()) != self.column_count:
                return FAILED
        return outcome if cast(i32, self.duals.size()) == self.row_count else FAILED

    def read_basis(self, basics: pointer[vector[i32]]) -> bint:
        """By position in the basis: a column, or ~row. Only just after a solve."""
        _, array = self.highs.getBasicVariables()
        data: bytes = array.astype("int32", copy=False).tobytes()
        first = cast(p_int, cast(p_char, data))
        basics.assign(first, first + len(data) // 4)
        return cast(i32, basics.size()) == self.row_count

    def read_inverse_row(self, position: i32, multipliers: pointer[vector[double]]) -> bint:
        """By row: what adds up to that row of the tableau."""
        copy_doubles(self.highs.getBasisInverseRow(position)[1], multipliers)
        return cast(i32, multipliers.size()) == self.row_count

    def save_basis(self) -> void:
        self.saved_basis = self.highs.getBasis()

    def restore_basis(self) -> void:
        self.highs.setBasis(self.saved_basis)

    def forget_basis(self) -> void:
        self.highs.clearSolver()

    def perturb_costs(self) -> void:
        """From now on, as a guard against cycling."""
        self.highs.setOptionValue(PERTURBATION, 1.0)

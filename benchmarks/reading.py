"""Start-up against a bare interpreter, and reading a 50 MB file against fzn-gecode."""

import sys
import tempfile
from pathlib import Path
from random import Random

from benchmarks.processes import fastest
from benchmarks.solvers import FZN_TREE, executable

MEGABYTES = 50
TRIVIAL_MODEL = "var 1..3: x :: output_var;\nconstraint int_lt(1, x);\nsolve satisfy;\n"


def write_large_model(path: Path) -> None:
    """A mix of the commonest constraints, as MiniZinc writes them. All zeros is a solution."""
    random = Random(1)
    count = 100_000

    def some(kind: str, number: int) -> str:
        return ",".join(f"X_INTRODUCED_{kind}{i}_" for i in random.sample(range(count), number))

    with path.open("w") as file:
        file.write("var 1..2: last;\n")
        for i in range(count):
            file.write(f"var 0..100: X_INTRODUCED_1{i}_ ::var_is_introduced;\n")
            file.write(f"var bool: X_INTRODUCED_2{i}_ ::var_is_introduced :: is_defined_var;\n")
        while file.tell() < MEGABYTES * 1e6:
            weights = [random.randint(1, 9) * random.choice((1, -1)) for _ in range(4)]
            file.write(
                f"constraint int_lin_le({weights},[{some('1', 4)}],{random.randint(0, 200)});\n"
                f"constraint bool_clause([{some('2', 2)}],[{some('2', 2)}]);\n"
                f"constraint int_le({some('1', 2)});\n"
                f"constraint int_lin_le_reif([1,-1],[{some('1', 2)}],-1,{some('2', 1)});\n"
            )
        # The last constraint cannot hold, so both solvers read and post everything, then stop.
        file.write("constraint int_le(3,last);\nsolve satisfy;\n")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "model.fzn")
        path.write_text(TRIVIAL_MODEL)
        bare, ours = fastest([sys.executable, "-c", "pass"], 30), fastest([FZN_TREE, path], 30)
        print(
            f"trivial model: {1e3 * ours.seconds:.0f} ms, "
            f"{ours.seconds / bare.seconds:.1f}x a bare Python"
        )
        write_large_model(path)
        peer, ours = (
            fastest([program, path], weigh=True) for program in (executable("gecode"), FZN_TREE)
        )
        if "UNSATISFIABLE" not in peer.stdout or peer.stdout != ours.stdout:
            raise SystemExit("the solvers disagree")
        print(
            f"{MEGABYTES} MB: {ours.seconds:.2f} s and {ours.megabytes:.0f} MB; "
            f"{ours.seconds / peer.seconds:.2f}x the time and "
            f"{ours.megabytes / peer.megabytes:.2f}x "
            "the memory of fzn-gecode"
        )


if __name__ == "__main__":
    main()

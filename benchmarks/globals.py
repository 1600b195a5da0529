"""Each native global against MiniZinc's standard decomposition of it, both on our engine."""

import json
import shutil
import tempfile
from pathlib import Path

from benchmarks.entrants import solve
from benchmarks.suites import Instance
from fzn_tree.minizinc.configuration import library_folder, private_configuration

SECONDS = 10
# the problem's name in models/globals.mzn: the library files that make its global native
FILES = {
    "all_different": "fzn_all_different_int.mzn",
    "inverse": "fzn_inverse.mzn",
    "global_cardinality": "fzn_[gc][lo][ou]*.mzn",
    "count": "fzn_count_eq.mzn",
    "table": "fzn_table_int.mzn",
    "regular": "fzn_regular.mzn",
    "mdd": "fzn_mdd.mzn",
    "element_2d": "redefinitions-2.5.2.mzn",
    "maximum": "redefinitions-2.0.mzn",
    "cumulative": "fzn_cumulative.mzn",
    "disjunctive": "fzn_disjunctive*.mzn",
    "diffn": "fzn_diffn.mzn",
    "bin_packing": "fzn_bin_packing_load.mzn",
    "lex": "fzn_lex_*.mzn",
    "value_precede_chain": "fzn_*_precede_*.mzn",
}


def main() -> None:
    instance = Instance("globals", [Path(__file__).with_name("models") / "globals.mzn"])
    for name, pattern in FILES.items():
        answers = []
        for left_out in ("", pattern):
            with tempfile.TemporaryDirectory() as scratch:
                library, config = Path(scratch, "library"), Path(scratch, "trial.msc")
                shutil.copytree(library_folder(), library, ignore=shutil.ignore_patterns(left_out))
                config.write_text(json.dumps(private_configuration() | {"mznlib": str(library)}))
                options = ["--solver", str(config), "-f", "-D", f'name="{name}"']
                answers.append(solve(instance, options, SECONDS))
        native, decomposed = answers
        print(
            f"{name:20} native {native.status} {native.objective} in {native.seconds:.2f} s; "
            f"decomposed {decomposed.status} {decomposed.objective} in {decomposed.seconds:.2f} s: "
            f"{decomposed.seconds / native.seconds:.1f}x",
            flush=True,
        )


if __name__ == "__main__":
    main()

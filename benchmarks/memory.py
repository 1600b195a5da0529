"""Peak memory of the solver process alone, beside Chuffed's; or its course over one long run."""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from benchmarks.processes import measure
from benchmarks.solvers import FZN_TREE, executable, solver_options
from benchmarks.suites import Instance, read_suite


def flatten(instance: Instance, solver: str, scratch: Path) -> Path:
    flat = scratch / f"{solver}.fzn"
    command = [
        "minizinc",
        *solver_options(solver, scratch),
        "-c",
        "--no-output-ozn",
        "--fzn",
        str(flat),
    ]
    subprocess.run([*command, *map(str, instance.files)], check=True, capture_output=True)
    return flat


def compare(instances: list[Instance], seconds: float, scratch: Path) -> None:
    ratios = []
    for instance in instances:
        ours, peer = (
            measure(
                [program, "-f", "-t", f"{1000 * seconds:.0f}", flatten(instance, solver, scratch)],
                3 * seconds,
                weigh=True,
            ).megabytes
            for solver, program in (("fzn-tree", FZN_TREE), ("chuffed", executable("chuffed")))
        )
        if not ours or not peer:
            print(f"{instance.name:36} left out: a solver overran its time limit", flush=True)
            continue
        ratios.append(ours / peer)
        print(f"{instance.name:36} {ours:6.0f} MB, Chuffed {peer:6.0f} MB", flush=True)
    print(f"geometric mean: {geometric_mean(ratios):.2f}x the memory of Chuffed")


def follow(instance: Instance, minutes: int, scratch: Path) -> None:
    """Linux only: it reads /proc."""
    command = [str(FZN_TREE), "-f", str(flatten(instance, "fzn-tree", scratch))]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        for minute in range(1, minutes + 1):
            time.sleep(60)
            if process.poll() is not None:
                raise SystemExit(f"{instance.name} ended early; choose a harder instance")
            peak = Path(f"/proc/{process.pid}/status").read_text().split("VmHWM:")[1].split()[0]
            print(f"minute {minute}: peak {int(peak) / 1024:.0f} MB", flush=True)
        process.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument(
        "--follow", metavar="NAME", help="watch this instance for ten minutes instead"
    )
    args = parser.parse_args()
    instances = read_suite(args.suite)
    with tempfile.TemporaryDirectory() as scratch:
        if args.follow is None:
            compare(instances, args.seconds, Path(scratch))
        elif chosen := [instance for instance in instances if instance.name == args.follow]:
            follow(chosen[0], 10, Path(scratch))
        else:
            parser.error(f"the suite has no instance {args.follow}")


if __name__ == "__main__":
    main()

"""Plot the mean gap against time from a race's saved answers, a line for each entrant.

The gap is to the published value. It counts as 100% until there is a solution, and never as more.
"""

import argparse
from pathlib import Path
from statistics import mean

from benchmarks.results import load
from benchmarks.scoring import Answer, shortfall
from benchmarks.suites import read_suite

FIRST_SECOND, STEPS = 0.05, 120


def gap_at(answer: Answer, value: float, seconds: float) -> float:
    found = [objective for clock, objective in answer.course if clock <= seconds]
    if not found or answer.is_false:
        return 1
    return min(max(shortfall(found[-1], value, answer.maximize), 0), 1)


def draw(times: list[float], curves: dict[str, list[float]], path: Path) -> None:
    import matplotlib.pyplot as plot

    plot.rcParams["svg.fonttype"] = "none"
    page, panel = plot.subplots(figsize=(7, 3.6), layout="constrained")
    for name, gaps in curves.items():
        panel.plot(times, [100 * gap for gap in gaps], label=name, drawstyle="steps-post")
    panel.set_xscale("log")
    panel.set_yscale("symlog", linthresh=0.1)
    panel.set(xlabel="seconds from the solver's start", ylabel="mean gap", ylim=(0, 110))
    panel.xaxis.set_major_formatter("{x:g}")
    panel.yaxis.set_major_formatter("{x:g}%")
    panel.grid(alpha=0.3)
    panel.legend(loc="lower left")
    page.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("saved", type=Path, help="a file written by the race's --json")
    parser.add_argument("picture", type=Path, help="an .svg or .png file")
    args = parser.parse_args()
    results = load([args.saved])
    rows = [
        (instance.value, results[instance.name])
        for instance in read_suite(args.suite)
        if instance.value is not None and instance.name in results
    ]
    if not rows:
        parser.error("no saved answer is to an instance with a published value")
    last = max(FIRST_SECOND, *(answer.seconds for _, row in rows for answer in row.values()))
    times = [FIRST_SECOND * (last / FIRST_SECOND) ** (step / STEPS) for step in range(STEPS + 1)]
    curves = {
        name: [mean(gap_at(row[name], value, time) for value, row in rows) for time in times]
        for name in rows[0][1]
    }
    draw(times, curves, args.picture)


if __name__ == "__main__":
    main()

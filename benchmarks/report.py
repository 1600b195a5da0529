"""Print a race's answers: by instance, by family and in pairs, with the faults among them."""

import math
from collections import Counter
from dataclasses import dataclass
from statistics import mean, median

from benchmarks.faults import faults
from benchmarks.results import Results
from benchmarks.scoring import Answer, gap, share
from benchmarks.suites import Instance

NEAR = 0.01
Entry = tuple[Instance, Answer]


@dataclass
class Tally:
    """One entrant on some instances. Gaps and times are of those that it solved."""

    instances: int
    proven: int
    near: int  # within 1% of the published value, or a satisfaction problem solved
    unsolved: int
    gaps: list[float]
    first_solutions: list[float]


def tally(entries: list[Entry]) -> Tally:
    answers = [answer for _, answer in entries]
    solved = [answer for answer in answers if answer.has_solution]
    gaps = [x for instance, answer in entries if (x := gap(answer, instance.value)) is not None]
    return Tally(
        instances=len(entries),
        proven=sum(answer.closed for answer in answers),
        near=sum(x <= NEAR for x in gaps) + sum(answer.status == "SOLVED" for answer in solved),
        unsolved=sum(not (answer.has_solution or answer.closed) for answer in answers),
        gaps=gaps,
        first_solutions=[a.first_solution for a in solved if a.first_solution is not None],
    )


def family_row(name: str, entries: list[Entry]) -> str:
    found = tally(entries)
    cells = [str(n) for n in (found.instances, found.proven, found.near, found.unsolved)]
    gaps, times = found.gaps, found.first_solutions
    cells += [f"{max(gaps):.2%}", f"{mean(gaps):.2%}"] if gaps else ["-", "-"]
    cells += [f"{median(times):.2f} s", f"{max(times):.2f} s"] if times else ["-", "-"]
    return f"| {name:14} | " + " | ".join(f"{cell:>7}" for cell in cells) + " |"


def print_families(entrant: str, entries: list[Entry]) -> None:
    print(f"\n{entrant}\n")
    print(
        "| Family | Instances | Proven | Within 1% | No solution | Worst gap | Mean gap "
        "| First solution, median | Slowest |\n" + "|---" * 9 + "|"
    )
    for family in dict.fromkeys(instance.family for instance, _ in entries):
        print(family_row(family, [entry for entry in entries if entry[0].family == family]))
    print(family_row("all", entries))
    verdicts = Counter(answer.verdict for _, answer in entries if answer.solution)
    print("\nverdicts:", ", ".join(f"{n} {verdict}" for verdict, n in verdicts.items()) or "none")


def instance_row(instance: Instance, answers: dict[str, Answer]) -> str:
    cells = [f"{instance.name[:28]:28}"]
    for answer in answers.values():
        objective = "-" if answer.objective is None else f"{answer.objective:.12g}"
        off, first = gap(answer, instance.value), answer.first_solution
        cells.append(
            f"{answer.status:8} {objective:>10} {'-' if off is None else f'{off:.2%}':>8} "
            f"first {'-' if first is None else f'{first:.2f}s':>6} end {answer.seconds:5.2f}s "
            f"{answer.verdict}"
        )
    return " | ".join(cells)


def mean_rate_ratio(pairs: list[tuple[Answer, Answer]], statistic: str) -> str:
    """The geometric mean of our count per second over theirs, where both searched for a while."""
    logs = []
    for pair in pairs:
        counts = [answer.statistics.get(statistic, 0) for answer in pair]
        times = [answer.statistics.get("solveTime", 0) for answer in pair]
        if min(counts) > 0 and min(times) >= 0.5:
            logs.append(math.log(counts[0] / times[0]) - math.log(counts[1] / times[1]))
    return f"{math.exp(mean(logs)):.2f}x ({len(logs)} instances)" if logs else "-"


def report(instances: list[Instance], results: Results) -> int:
    """The first entrant is scored against the others. Returns 1 if any answer is at fault."""
    rows = [(instance, results[instance.name]) for instance in instances]
    first, *others = entrants = list(dict.fromkeys(name for _, row in rows for name in row))
    for entrant in entrants:
        print_families(entrant, [(i, row[entrant]) for i, row in rows if entrant in row])
    for other in others:
        pairs = [(row[first], row[other]) for _, row in rows if first in row and other in row]
        print(f"\nshare of {first} against {other}: {share(pairs):.3f} ({len(pairs)} instances)")
        print(f"  conflicts per second: {mean_rate_ratio(pairs, 'failures')}")
        print(f"  propagations per second: {mean_rate_ratio(pairs, 'propagations')}")
    found = [fault for instance, row in rows for fault in faults(instance, row)]
    for fault in found:
        print("FAULT", fault)
    return 1 if found else 0

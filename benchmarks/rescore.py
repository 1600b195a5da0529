"""Merge the saved answers of races, verify the solutions that have no verdict, and score them.

Where two files hold one entrant's answer to one instance, the later file wins.
"""

import argparse
import re
import sys
from pathlib import Path

from benchmarks.race import add_shared_arguments
from benchmarks.report import instance_row, report
from benchmarks.results import load, save, verify_all
from benchmarks.suites import read_suite


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("saved", type=Path, nargs="+", help="files written by --json")
    add_shared_arguments(parser)
    args = parser.parse_args()
    results = load(args.saved)
    suite = read_suite(args.suite)
    instances = [i for i in suite if i.name in results and re.search(args.only, i.name)]
    if not instances:
        parser.error("no saved answer is to an instance of this suite")
    if args.checker:
        verify_all(instances, results, args.checker, args.jobs)
    save(results, args.json)
    heading: list[str] = []
    for instance in instances:
        if heading != list(results[instance.name]):
            heading = list(results[instance.name])
            print(f"{'instance':28}", *heading, sep=" | ")
        print(instance_row(instance, results[instance.name]))
    return report(instances, results)


if __name__ == "__main__":
    sys.exit(main())

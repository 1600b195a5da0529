"""Mutate valid files against the reader: `python -m tests.harness.mutate SECONDS`.

A mutant must be read and compiled, or refused with an InputError. Run it on a sanitizer build.
"""

import json
import random
import re
import sys
from collections import Counter
from time import monotonic

from fzn_tree.errors import InputError
from fzn_tree.flatzinc.output import Printer
from fzn_tree.flatzinc.reader import read
from fzn_tree.options import Options
from fzn_tree.solve.pipeline import Pipeline
from tests.harness.generator import NAMES, single

SAMPLE = """predicate own(array [int] of var int: xs, set of int: s, var 1..3: y);
int: n = 0x1F; bool: yes = true; float: pi = 3.14e0; set of int: odd = {1, 3, 5};
array [1..3] of int: w = [1, -2, 0o7];
var 1..3: x :: output_var; var {2, 4}: y :: output_var = 4; var int: z :: var_is_introduced;
var bool: b; var 0.0..1.5: f :: output_var; var set of 1..3: s :: output_var;
array [1..3] of var int: xs :: output_array([1..3]) = [x, y, z];
constraint int_lin_eq(w, xs, 14) :: domain :: mzn_path("a \\"b\\""); % a comment
constraint set_in_reif(xs[1], odd, b); constraint float_lin_le([pi], [f], 2.0); constraint set_card(s, x);
solve :: seq_search([int_search(xs, first_fail, indomain_min, complete),
  float_search([f], 0.1, input_order, indomain_split, complete)]) :: restart_luby(10)
  :: warm_start([x], [2]) :: relax_and_reconstruct(xs, 50) maximize x;
"""
JSON_SAMPLE = json.dumps({
    "variables": {"x": {"type": "int", "domain": [[1, 3]]}, "f": {"type": "float", "rhs": 0.5}},
    "arrays": {"xs": {"a": ["x", 2]}},
    "constraints": [{"id": "set_in", "args": ["x", {"set": [[2, 3]]}], "ann": ["domain"]}],
    "output": ["xs", "f"],
    "solve": {"method": "minimize", "objective": "x", "ann": [{"id": "f", "args": [{"string": "s"}]}]},
})  # fmt: skip
PIECES = [b"0", b"-1", b"7", b"[]", b"{}", b"1..0", b"9223372036854775807", b"-9223372036854775808"]
PIECES += [
    b"1e999",
    b"infinity",
    b"true",
    b"0.5",
    b"null",
    b"\0",
    b"\xff",
    b'"',
    b"'",
    b"%",
    b"(",
    b"[",
]


def mutant(seed):
    rng = random.Random(seed)
    text = rng.choice([SAMPLE, JSON_SAMPLE, None, None]) or single(rng.choice(NAMES), seed).text()
    parts = re.findall(rb"-?\w+|\W", text.encode())
    for _ in range(rng.choice((1, 1, 2, 4))):
        numbers = [i for i, part in enumerate(parts) if part.lstrip(b"-").isdigit()]
        place = rng.choice(numbers) if numbers and rng.random() < 0.5 else rng.randrange(len(parts))
        new = rng.choice(
            [rng.choice(PIECES), rng.choice(PIECES[:8]), rng.choice(parts), b"", rng.randbytes(1)]
        )
        parts[place : place + rng.choice((0, 1, 1, 1, 3))] = [new]
    data = b"".join(parts)
    if rng.random() < 0.03:
        data = data.decode(errors="replace").encode("utf-16")
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.05 else data


def mutate(seed):
    data = mutant(seed)
    try:
        pipeline = Pipeline(read(data, "mutant.fzn"), Options())
        printer = Printer(pipeline.model)
        if solution := next(pipeline.events(), None):
            printer.show(solution)
    except InputError:
        return "refused"
    except Exception as error:
        error.add_note(f"seed {seed}: {data!r}")
        raise
    return "read"


def main(seconds, seed=0):
    tally, end = Counter(), monotonic() + seconds
    while monotonic() < end:
        try:
            tally[mutate(seed)] += 1
        except Exception as error:
            tally["fault"] += 1
            print(repr(error), *error.__notes__, flush=True)
        seed += 1
    print(dict(tally))
    return tally["fault"] > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

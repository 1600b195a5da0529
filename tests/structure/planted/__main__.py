"""python -m tests.structure.planted FIRST COUNT: check so many seeds of each form."""

import sys
from collections import Counter

from tests.structure.planted.checks import check
from tests.structure.planted.forms import FORMS, planted_model

first, count = map(int, sys.argv[1:])
for form in FORMS:
    seen = Counter()
    for seed in range(first, first + count):
        try:
            seen += check(*planted_model(form, seed))
        except Exception as error:
            error.add_note(f"form {form}, seed {seed}")
            raise
    print(form, dict(seen), flush=True)

"""Near misses that nobody thought of: one random edit to a compiled wording."""

import re

SWAPS = [
    *[("_le", "_lt"), ("_lt", "_le"), ("_eq", "_le"), ("_eq", "_ne"), ("_ne", "_eq")],
    *[("_and", "_or"), ("_or", "_and"), ("_reif", "_imp")],
]
NAME = r"X_INTRODUCED_\d+_"


def edited(line, kinds, random):
    """The constraint, declaration or array with one change; it may be malformed."""
    head, mark, annotations = line.partition("::" if line.startswith("constraint") else "\n")
    way = random.randrange(5)
    if way == 0:
        return "" if line.startswith("constraint") else line
    if way == 1:
        return line.replace(*random.choice(SWAPS), 1)
    if way == 2:
        return re.sub(r"(bool_clause\()(\[.*?\]),(\[.*?\])", r"\1\3,\2", line)
    pattern = NAME if way == 3 else r"(?<![\w.])-?\d+(?![\w.])|(?<=\.\.)\d+(?=:)"
    if not (found := list(re.finditer(pattern, head))):
        return line
    old = random.choice(found)
    if way == 3:
        new = random.choice([n for n in kinds if kinds[n] == kinds.get(old[0])] or [old[0]])
    else:
        new = random.choice((int(old[0]) + 1, int(old[0]) - 1, -int(old[0]), 0))
    return f"{head[: old.start()]}{new}{head[old.end() :]}{mark}{annotations}"


def mutant(text, random):
    lines = text.splitlines()
    declared = re.findall(rf"(?m)^var (\S+): ({NAME})", text)
    kinds = {name: (domain == "bool", domain.count(".") > 2) for domain, name in declared}
    while True:
        at = random.randrange(len(lines) - 1)
        if (line := edited(lines[at], kinds, random)) != lines[at]:
            return "\n".join([*lines[:at], line, *lines[at + 1 :]])

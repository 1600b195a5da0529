"""Read values for a model's variables: the solver's own output, or assignments as in .dzn."""

from __future__ import annotations

import re
from pathlib import Path

from fzn_tree.errors import InputError
from fzn_tree.model.float_values import encode
from fzn_tree.model.values import RANGE, Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.values import Scalar

    Values = dict[int, int | Ranges]  # by variable: as in a `Solution`

SEPARATOR = re.compile(r"(?m)^----------\s*$")
IGNORED = re.compile(r"(?m)%.*|^=====.*")
STATEMENT = re.compile(r"[^;\s][^;]*")
ASSIGNMENT = re.compile(r"(?s)(\w+|'[^']*')\s*=(.*)")
ARRAY = re.compile(r"(?s)(?:array\dd\s*\([^\[]*)?\[(.*)\]\s*\)?")
ELEMENT = re.compile(r"\{[^}]*\}|[^,|\s](?:[^,|]*[^,|\s])?")
TRUTHS = {"false": False, "true": True}
OPEN = "_"  # in place of a value that is left to the solver


def read_values(path: str, model: FlatModel) -> Values:
    """Of the last solution in the file. It may name any variable or array of the FlatZinc."""
    try:
        text = Path(path).read_text("utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    names = Names(model)
    values: Values = {}
    for line, statement in statements(path, text):
        try:
            assign(statement, names, values)
        except ValueError as error:
            raise InputError(f"{path}:{line}: {error}") from None
    return values


def statements(path: str, text: str) -> Iterator[tuple[int, str]]:
    """Those of the last whole solution, each with its line."""
    text = IGNORED.sub("", text)
    ends = list(SEPARATOR.finditer(text))
    if not (ends or text.strip()):
        raise InputError(f"{path}: the file holds no solution")
    start = ends[-2].end() if len(ends) > 1 else 0
    line, counted = 1, 0
    for match in STATEMENT.finditer(text, start, ends[-1].start() if ends else len(text)):
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        yield line, match[0]


class Names:
    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.known = {name: value for name, value, _ in model.holders()[::-1] + model.outputs}
        if model.objective is not None:
            self.known["_objective"] = model.objective
        self.has_variables = False  # most files name only outputs

    def terms(self, name: str) -> list[Scalar]:
        if name not in self.known and not self.has_variables:
            numbers = range(self.model.variable_count())
            self.known = {self.model.variable_name(v): Reference(v) for v in numbers} | self.known
            self.has_variables = True
        if name not in self.known:
            raise ValueError(f"the model has no variable '{name}'")
        found = self.known[name]
        return [found] if isinstance(found, int | float | Ranges | Reference) else list(found)


def assign(statement: str, names: Names, values: Values) -> None:
    match = ASSIGNMENT.fullmatch(statement)
    if not match:
        raise ValueError(f"expected `name = value;`, not {statement.strip()[:40]!r}")
    name, text = match[1], match[2].strip()
    array = ARRAY.fullmatch(text)
    terms, words = names.terms(name), ELEMENT.findall(array[1]) if array else [text]
    if len(words) != len(terms):
        raise ValueError(f"'{name}' takes {len(terms)} values, not {len(words)}")
    for term, word in zip(terms, words, strict=True):
        if word == OPEN:
            continue
        kind = type_of(term, names.model)
        try:
            value = parse(word, kind)
        except (KeyError, OverflowError, ValueError):
            raise ValueError(f"'{name}' takes a value of type {kind}, not {word[:40]!r}") from None
        if not admits(term, value, names.model):
            raise ValueError(f"{word} is outside the domain of '{name}'")
        if isinstance(term, Reference):
            coded = encode(value) if isinstance(value, float) else value
            if values.setdefault(term.number, coded) != coded:
                raise ValueError(f"{word} in '{name}' contradicts an earlier value")


def type_of(term: Scalar, model: FlatModel) -> str:
    if isinstance(term, Reference):
        return model.variable_type(term.number)
    return "set of int" if isinstance(term, Ranges) else type(term).__name__


def parse(word: str, kind: str) -> int | float | Ranges:
    if kind == "bool":
        return TRUTHS[word]
    if kind != "set of int":
        return int(word) if kind == "int" else float(word)
    if word[:1] + word[-1:] == "{}":
        return Ranges.of(map(int, ELEMENT.findall(word[1:-1])))
    low, high = map(int, word.split(".."))
    return Ranges([(low, high)] if low <= high else [])


def admits(term: Scalar, value: int | float | Ranges, model: FlatModel) -> bool:
    if not isinstance(term, Reference):
        return term == value
    domain = model.variable_domain(term.number)
    if isinstance(value, Ranges):
        return domain is None or all(element in domain for element in value)
    is_in_range = abs(value) <= RANGE if isinstance(value, int) else abs(value) < float("inf")
    return is_in_range and (domain is None or any(a <= value <= b for a, b in domain.pairs))

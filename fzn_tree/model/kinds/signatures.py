"""Find the kind, the signature and the poster of a FlatZinc name.

The words of a signature are the keys of WORDS, and `[word]` is an array of those.
"""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import Constraint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# The files of this folder, commonest first. They are imported only until the name is found.
BUILTINS = ("linear", "logic", "elements", "arithmetic", "floats", "sets", "restarts")
GLOBALS = ("graphs", "counting", "sequences", "scheduling", "elements")
GLOBAL = "fzntree_"  # starts the name of each global
# These are reified under their own name, by one more argument.
SELF_REIFIED = ("bool_xor", "bool_and", "bool_or", "array_bool_and", "array_bool_or")
PLAIN, ENFORCED, REIFIED, HALF_REIFIED = range(4)

# A parameter's code is a FlatZinc type plus flags, as in parameters.pxd.
IS_VARIABLE, AS_LITERAL, IS_ARRAY = 8, 16, 32
# word: its code, and its name in messages
WORDS = {
    "int": (0, "int"),
    "bool": (1, "bool"),
    "float": (2, "float"),
    "set": (3, "set of int"),
    "fset": (4, "set of float"),
    "vint": (0 | IS_VARIABLE, "var int"),
    "vbool": (1 | IS_VARIABLE, "var bool"),
    "lit": (1 | IS_VARIABLE | AS_LITERAL, "var bool"),
    "vfloat": (2 | IS_VARIABLE, "var float"),
    "vset": (3 | IS_VARIABLE, "var set of int"),
}


class Signature:
    """One way to call a name. `base` is the name without `_reif` or `_imp`."""

    def __init__(self, kind: type[Constraint], base: str, line: str, form: int = PLAIN) -> None:
        words, poster = line.split(") ")
        self.poster, self.is_negated = poster.removeprefix("not "), poster.startswith("not ")
        self.kind, self.base, self.form = kind, base, form
        self.relation = base.rpartition("_")[2]  # such as "le", if it is a comparison
        self.words = words.split() + ["lit"] * (form in (REIFIED, HALF_REIFIED))
        self.codes = bytes(WORDS[w.strip("[]")][0] | IS_ARRAY * (w[0] == "[") for w in self.words)


def line_of(table: str, name: str) -> str:
    """What follows `name(` on its line, if it has one."""
    start = table.find(f" {name}(")
    return "" if start < 0 else table[start + len(name) + 2 : table.index("\n", start)]


def kinds_in(families: tuple[str, ...] = BUILTINS + GLOBALS[:-1]) -> Iterator[type[Constraint]]:
    for family in families:
        module = __import__(f"{__package__}.{family}", fromlist=["*"])
        for value in vars(module).values():
            if isinstance(value, type) and value.__module__ == module.__name__:
                yield value


def signatures_of(name: str) -> list[Signature]:
    """They differ in their numbers of arguments. An unknown name has none."""
    base, _, suffix = name.rpartition("_")
    for kind in kinds_in(GLOBALS if name.startswith(GLOBAL) else BUILTINS):
        if line := line_of(kind.signatures, name):
            return [Signature(kind, name, line)]
        if line := line_of(kind.relations, name):
            forms = (ENFORCED, REIFIED) if name in SELF_REIFIED else (ENFORCED,)
            return [Signature(kind, name, line, form) for form in forms]
        if suffix in ("reif", "imp") and (line := line_of(kind.relations, base)):
            return [Signature(kind, base, line, REIFIED if suffix == "reif" else HALF_REIFIED)]
    return []


def signatures_in(table: str, name: str) -> list[Signature]:
    """In a table of some other posters."""
    return [Signature(Constraint, name, line) for line in [line_of(table, name)] if line]


def kind_of(name: str) -> type[Constraint]:
    """The base class for an unknown name."""
    return next((signature.kind for signature in signatures_of(name)), Constraint)


def calls_a_graph(names: list[str]) -> bool:
    return any(kind_of(name).is_graph for name in names if name.startswith(GLOBAL))


def calls_a_sum(names: list[str]) -> bool:
    return any("_lin_" in name for name in names)


def names_of(kind: type[Constraint]) -> list[str]:
    lines = (kind.signatures + kind.relations).splitlines()
    return [line.partition("(")[0].strip() for line in lines if line.strip()]


def base_names() -> list[str]:
    return list(dict.fromkeys(name for kind in kinds_in() for name in names_of(kind)))

"""How MiniZinc writes what a FlatZinc name stands for. A new global needs no entry."""

from __future__ import annotations

from enum import Enum

from fzn_tree.model.kinds.signatures import ENFORCED, GLOBAL, PLAIN, Signature


class Style(Enum):
    """Each with the arguments in FlatZinc's order, less the Boolean of a reification."""

    SUM = "a * x + b * y <= c"
    RELATION = "x <= y"
    CLAUSE = "p \\/ not q"
    CONNECTIVE = "p[1] /\\ p[2]"
    NEGATION = "not p is q"
    CAST = "x is y"
    OPERATOR = "x * y is z"
    FUNCTION = "abs(x) is y"
    EXTREME = "m is max(xs)"
    ELEMENT = "at i, xs[i] is y"
    MATRIX = "at i and j, xs[i, j] is y"
    GLOBAL = "tree on xs"
    CALL = "float_sqrt(x, y)"


# By the last word of a name.
SIGNS = {"eq": "=", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">", "in": "in"}
SIGNS |= {"and": "/\\", "or": "\\/", "xor": "xor", "not": "xor"}
OPERATORS = {"plus": "+", "times": "*"}
OPERATORS |= {word: word for word in ("div", "mod", "union", "intersect", "diff", "symdiff")}
FUNCTIONS = ("abs", "min", "max", "card")
# By the whole name.
SPECIAL = {
    "bool2int": (Style.CAST, ""),
    "int2float": (Style.CAST, ""),
    "bool_le": (Style.RELATION, "->"),
    "bool_clause": (Style.CLAUSE, SIGNS["or"]),
    "array_bool_or": (Style.CONNECTIVE, SIGNS["or"]),
    "array_bool_and": (Style.CONNECTIVE, SIGNS["and"]),
    "array_bool_xor": (Style.CALL, "xorall"),
    "int_pow_fixed": (Style.CALL, "pow"),
    "float_div": (Style.OPERATOR, "/"),
    "float_in": (Style.CALL, "in"),
    "fzntree_element_2d": (Style.MATRIX, ""),
    "fzntree_partition": (Style.GLOBAL, "tree"),
    "fzntree_unrooted_tree": (Style.GLOBAL, "tree"),
}


def notation_of(signature: Signature) -> tuple[Style, str]:
    """Its style, and its operator or the name of its function."""
    name, word = signature.base, signature.relation
    if name in SPECIAL:
        return SPECIAL[name]
    if name.startswith(GLOBAL):
        return Style.GLOBAL, name.removeprefix(GLOBAL)
    if word in ("not", "xor") and signature.form == ENFORCED:
        return Style.NEGATION, ""
    if word in SIGNS and signature.form != PLAIN:
        return Style.SUM if "_lin_" in name else Style.RELATION, SIGNS[word]
    if "_element" in name:
        return Style.ELEMENT, ""
    if word in ("maximum", "minimum"):
        return Style.EXTREME, word[:3]
    if word in OPERATORS:
        return Style.OPERATOR, OPERATORS[word]
    return Style.FUNCTION if word in FUNCTIONS else Style.CALL, word

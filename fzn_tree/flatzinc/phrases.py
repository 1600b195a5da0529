"""A piece of a flat model in words close to MiniZinc's, with its definitions written out."""

from math import inf

from fzn_tree.model.values import Ranges, Reference
from fzn_tree.solve.clash.domains import variable_name
from fzn_tree.solve.clash.images import Arguments, is_truth
from fzn_tree.solve.clash.soft_and_hard import SoftAndHardParts

DEEPEST = 5  # definitions within definitions
MOST_ITEMS = 8  # of a list or a sum
MOST_DEFINITIONS = 40  # in one phrase
SIGNS = {"eq": "=", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">", "in": "in"}
MIRRORED = {"<=": ">=", "<": ">", "=": "=", "!=": "!="}
OPERATORS = {"plus": "+", "times": "*", "and": "/\\", "or": "\\/"} | {
    word: word for word in ("div", "mod", "xor", "union", "intersect", "diff", "symdiff")
}
GLOBALS = {"partition": "tree", "unrooted_tree": "tree"}


def values(domain: Ranges) -> str:
    if len(domain.pairs) == 1 and domain.pairs[0][0] != domain.pairs[0][1]:
        return "{}..{}".format(*domain.pairs[0])
    runs = [
        f"{a}" if a == b else f"{a}, {b}" if isinstance(a, int) and b == a + 1 else f"{a}..{b}"
        for a, b in domain.pairs
    ]
    return "{" + shortened(runs, ", ").replace("inf", "infinity") + "}"


def within(subject: str, kind: str, domain: Ranges) -> str:
    """That a value of some type lies in a domain, whose ends may be infinite."""
    pairs = domain.pairs
    if kind == "bool":
        return f"{subject} = {'true' if 1 in domain else 'false'}"
    if kind == "set of int":
        return f"{subject} subset {values(domain)}"
    if len(pairs) == 1 and pairs[0][0] == pairs[0][1]:
        return f"{subject} = {pairs[0][0]}"
    if len(pairs) == 1 and inf in (-pairs[0][0], pairs[0][1]):
        return (
            f"{subject} >= {pairs[0][0]}" if pairs[0][1] == inf else f"{subject} <= {pairs[0][1]}"
        )
    return f"{subject} in {values(domain)}"


def shortened(items: list[str], separator: str) -> str:
    if len(items) > MOST_ITEMS:
        items = [*items[: MOST_ITEMS - 2], "...", items[-1]]
    return separator.join(items)


class Phrases:
    def __init__(self, parts: SoftAndHardParts) -> None:
        self.parts = parts
        self.constraint = parts.model.constraint  # as read, whatever the inquiry has changed
        self.arrays: dict[tuple[object, ...], str] = {}
        for name, value, _ in parts.model.holders():
            if isinstance(value, list) and any(isinstance(item, Reference) for item in value):
                self.arrays.setdefault(tuple(value), name)
        self.written = 0  # definitions, in the current phrase

    def piece(self, piece: int) -> str:
        parts = self.parts
        self.written = 0
        if piece < 0:
            return within(self.term(Reference(~piece), 0, False), "int", parts.limits[~piece])
        for variable in parts.variables_of(piece):
            if parts.definers.get(variable) == piece and (
                value := self.function(*self.constraint(piece), Reference(variable), 0)
            ):
                domain = parts.model.variable_domain(variable)
                return within(value, parts.types[variable], domain) if domain else f"{value} exists"
        return self.statement(*self.constraint(piece), 0)

    def term(self, item: object, depth: int, is_operand: bool = True) -> str:
        if isinstance(item, list):
            name = self.arrays.get(tuple(item))
            return name or f"[{self.joined(item, ', ', depth, False)}]"
        if isinstance(item, Ranges):
            return values(item)
        if not isinstance(item, Reference):
            return str(item).lower()
        definer = self.parts.definers.get(item.number)
        if definer is None:
            return variable_name(self.parts, item.number)
        self.written += 1
        if depth >= DEEPEST or self.written > MOST_DEFINITIONS:
            return "..."
        name, arguments = self.constraint(definer)
        if name in ("bool2int", "int2float") and arguments[1] == item:
            return self.term(arguments[0], depth, is_operand)
        text = self.function(name, arguments, item, depth + 1)
        if not text:
            return variable_name(self.parts, item.number)
        return f"({text})" if is_operand and has_operator(text) else text

    def table(self, array: list[object], depth: int) -> str:
        is_data = len(array) > MOST_ITEMS and not has_variable(array)
        return "[...]" if is_data else self.term(array, depth)

    def joined(self, items: list[object], separator: str, depth: int, are_operands: bool) -> str:
        shown = set(range(MOST_ITEMS)) | {len(items) - 1}
        terms = [
            self.term(x, depth, are_operands) if i in shown else "" for i, x in enumerate(items)
        ]
        return shortened(terms, separator)

    def function(self, name: str, arguments: Arguments, result: Reference, depth: int) -> str:
        """The value of the result, or nothing if the constraint does not give it so."""
        if name in ("int_lin_eq", "float_lin_eq") and arguments[1].count(result) == 1:
            weights, terms, constant = arguments
            sign = weights[terms.index(result)]
            others = [(-sign * w, x) for w, x in zip(weights, terms, strict=True) if x != result]
            return self.sum([*others, (sign * constant, 1)], depth) if abs(sign) == 1 else ""
        if name.endswith(("_maximum", "_minimum")) and arguments[0] == result:
            return f"{name[-7:-4]}({self.term(arguments[1], depth, False)})"
        return self.value(name, arguments, depth) if arguments[-1] == result else ""

    def value(self, name: str, arguments: Arguments, depth: int) -> str:
        """Of the last argument."""
        inputs, kind = arguments[:-1], name.partition("_")[2] or name
        if name in ("bool_not", "bool_xor") and len(inputs) == 1:
            return f"not {self.term(inputs[0], depth)}"
        if len(inputs) == 1 and name in ("bool_eq", "int_eq", "float_eq", "bool2int", "int2float"):
            return self.term(inputs[0], depth, False)
        if name.endswith(("_reif", "_imp")):
            return self.statement(name.rpartition("_")[0], inputs, depth)
        if name.startswith("array_") and "_element" in name:
            return f"{self.table(inputs[1], depth)}[{self.term(inputs[0], depth, False)}]"
        if name == "fzntree_element_2d":
            indices = self.joined([inputs[0], inputs[2]], ", ", depth, False)
            return f"{self.table(inputs[4], depth)}[{indices}]"
        if kind in OPERATORS and len(inputs) == 2:
            sign = "/" if name == "float_div" else OPERATORS[kind]
            return self.joined(inputs, f" {sign} ", depth, True)
        if name in ("array_bool_and", "array_bool_or"):
            return self.statement(name, inputs, depth)
        return f"{kind.removesuffix('_fixed')}({self.joined(inputs, ', ', depth, False)})"

    def statement(self, name: str, arguments: Arguments, depth: int) -> str:
        family, _, kind = name.partition("_")
        if "_lin_" in name and name.rpartition("_")[2] in SIGNS:
            return self.comparison(SIGNS[name.rpartition("_")[2]], arguments, depth)
        if kind in SIGNS and len(arguments) == 2:
            sign = "->" if name == "bool_le" else SIGNS[kind]
            if sign in MIRRORED and isinstance(arguments[0], int | float) and family != "set":
                arguments, sign = arguments[::-1], MIRRORED[sign]
            return self.joined(arguments, f" {sign} ", depth, True)
        if name == "bool_clause":
            positive, negative = (side[: MOST_ITEMS + 1] for side in arguments)
            literals = [self.term(item, depth) for item in positive]
            literals += [f"not {self.term(item, depth)}" for item in negative]
            return shortened(literals, " \\/ ") or "false"
        if name in ("array_bool_and", "array_bool_or") and len(arguments) == 1:
            return (
                self.joined(arguments[0], f" {OPERATORS[kind[5:]]} ", depth, True) or f"{name}([])"
            )
        if is_truth(name, arguments):
            value = self.value(name, arguments, depth)
            if isinstance(arguments[-1], bool):
                return value if arguments[-1] else f"not ({value})"
            sign = "->" if name.endswith("_imp") else "<->"
            return f"{self.term(arguments[-1], depth)} {sign} ({value})"
        if "_element" in name or kind in (*OPERATORS, "abs", "min", "max", "card"):
            return f"{self.term(arguments[-1], depth)} = {self.value(name, arguments, depth)}"
        if family == "fzntree":  # its constants are mostly data, which the modeller need not see
            name = GLOBALS.get(kind, kind)
            if variables := [item for item in arguments if has_variable(item)]:
                return f"{name} on {self.joined(variables, ', ', depth, False)}"
        return f"{name}({self.joined(arguments, ', ', depth, False)})"

    def comparison(self, sign: str, arguments: Arguments, depth: int) -> str:
        """With the negative terms on the right, where they become positive."""
        weights, terms, limit = arguments
        pairs = list(zip(weights, terms, strict=True))
        left, right = [p for p in pairs if p[0] > 0], [(-w, x) for w, x in pairs if w < 0]
        if isinstance(limit, Reference):
            right.append((1, limit))
        elif left:
            right.append((limit, 1))
        else:
            left, right, sign = right, [(-limit, 1)], MIRRORED[sign]
        return f"{self.sum(left, depth)} {sign} {self.sum(right, depth)}"

    def sum(self, pairs: list[tuple[float, object]], depth: int) -> str:
        pairs = [(weight, item) for weight, item in pairs if weight]
        words = []
        for place, (weight, item) in enumerate(pairs):
            text = self.term(item, depth) if place < MOST_ITEMS or place == len(pairs) - 1 else ""
            if item == 1:
                text = str(abs(weight))
            elif abs(weight) != 1:
                text = f"{abs(weight)}*{text}"
            words.append(f"{'-' if weight < 0 else '+'} {text}")
        text = shortened(words, " ").replace(" ... ", " + ... ", len(words) > MOST_ITEMS)
        return ("-" if text.startswith("-") else "") + text[2:] or "0"


def has_variable(argument: object) -> bool:
    items = argument if isinstance(argument, list) else [argument]
    return any(isinstance(item, Reference) for item in items)


def has_operator(text: str) -> bool:
    """Outside any brackets."""
    depth = 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == " " and depth == 0:
            return True
    return False

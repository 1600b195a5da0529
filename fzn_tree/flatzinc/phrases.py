"""A piece of a flat model in words close to MiniZinc's, with its definitions written out."""

from collections.abc import Sequence
from math import inf

from fzn_tree.model.kinds.constraint import variables_in
from fzn_tree.model.kinds.notation import Style, notation_of
from fzn_tree.model.kinds.signatures import HALF_REIFIED, REIFIED
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.solve.clash.domains import variable_name
from fzn_tree.solve.clash.soft_and_hard import SoftAndHardParts

DEEPEST = 5  # definitions within definitions
MOST_ITEMS = 8  # of a list or a sum
MOST_DEFINITIONS = 40  # in one phrase
MIRRORED = {"<=": ">=", "<": ">", "=": "=", "!=": "!="}
EQUATIONS = (Style.OPERATOR, Style.FUNCTION, Style.ELEMENT, Style.MATRIX)  # written as z = f(x)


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


class Written:
    """A constraint as it was read, whatever the inquiry has changed since."""

    def __init__(self, parts: SoftAndHardParts, number: int) -> None:
        signature, self.arguments = (
            parts.canonical.signature(number),
            parts.model.constraint(number)[1],
        )
        self.name = signature.base
        self.style, self.symbol = notation_of(signature)
        self.arrow = {REIFIED: "<->", HALF_REIFIED: "->"}.get(signature.form, "")
        self.truth = self.arguments.pop() if self.arrow else None
        if self.style is Style.NEGATION:
            self.arrow, self.truth = "<->", self.arguments.pop()

    def terms(self) -> list[tuple[float, object]]:
        """Of a sum."""
        weights, items = map(listed, self.arguments[:2])
        return [(w, x) for w, x in zip(weights, items, strict=True) if isinstance(w, int | float)]


class Phrases:
    def __init__(self, parts: SoftAndHardParts) -> None:
        self.parts = parts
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
        call = Written(parts, piece)
        for variable in parts.variables_of(piece):
            if parts.definers.get(variable) == piece and (
                value := self.function(call, Reference(variable), 0)
            ):
                domain = parts.model.variable_domain(variable)
                return within(value, parts.types[variable], domain) if domain else f"{value} exists"
        return self.statement(call)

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
        call = Written(self.parts, definer)
        if call.style is Style.CAST and call.arguments[1] == item:
            return self.term(call.arguments[0], depth, is_operand)
        text = self.function(call, item, depth + 1)
        if not text:
            return variable_name(self.parts, item.number)
        return f"({text})" if is_operand and has_operator(text) else text

    def table(self, array: object, depth: int) -> str:
        is_data = len(listed(array)) > MOST_ITEMS and not variables_in([array])
        return "[...]" if is_data else self.term(array, depth)

    def joined(
        self, items: Sequence[object], separator: str, depth: int, are_operands: bool
    ) -> str:
        shown = set(range(MOST_ITEMS)) | {len(items) - 1}
        terms = [
            self.term(x, depth, are_operands) if i in shown else "" for i, x in enumerate(items)
        ]
        return shortened(terms, separator)

    def function(self, call: Written, result: Reference, depth: int) -> str:
        """The value of the result, or nothing if the constraint does not give it so."""
        if call.arrow:
            return self.relation(call, depth) if call.truth == result else ""
        if call.style is Style.SUM:
            return self.solved(call, result, depth) if call.symbol == "=" else ""
        place = 0 if call.style is Style.EXTREME else -1
        return self.value(call, depth) if call.arguments[place] == result else ""

    def solved(self, call: Written, result: Reference, depth: int) -> str:
        terms, limit = call.terms(), call.arguments[2]
        terms.append((-limit, 1) if isinstance(limit, int | float) else (-1, limit))
        signs = [weight for weight, item in terms if item == result]
        if signs not in ([1], [-1]):
            return ""
        return self.sum([(-signs[0] * w, item) for w, item in terms if item != result], depth)

    def value(self, call: Written, depth: int) -> str:
        """Of a function, or of the last side of a relation that settles it."""
        style, symbol = call.style, call.symbol
        inputs = call.arguments[1:] if style is Style.EXTREME else call.arguments[:-1]
        if style is Style.CAST or symbol == "=":
            return self.term(inputs[0], depth, False)
        if style is Style.RELATION:
            return ""
        if style is Style.ELEMENT:
            return f"{self.table(inputs[1], depth)}[{self.term(inputs[0], depth, False)}]"
        if style is Style.MATRIX:
            indices = self.joined([inputs[0], inputs[2]], ", ", depth, False)
            return f"{self.table(inputs[4], depth)}[{indices}]"
        if style is Style.OPERATOR:
            return self.joined(inputs, f" {symbol} ", depth, True)
        return f"{symbol}({self.joined(inputs, ', ', depth, False)})"

    def statement(self, call: Written) -> str:
        relation = self.relation(call, 0)
        if isinstance(call.truth, Reference):
            return f"{self.term(call.truth, 0)} {call.arrow} ({relation})"
        return f"not ({relation})" if call.truth is False else relation

    def relation(self, call: Written, depth: int) -> str:
        """That it is met, whatever enforces it."""
        style, symbol, arguments = call.style, call.symbol, call.arguments
        if style is Style.SUM:
            return self.comparison(call, depth)
        if style is Style.NEGATION:
            return f"not {self.term(arguments[0], depth)}"
        if style is Style.RELATION:
            if symbol in MIRRORED and isinstance(arguments[0], int | float):
                arguments, symbol = arguments[::-1], MIRRORED[symbol]
            return self.joined(arguments, f" {symbol} ", depth, True)
        if style is Style.CLAUSE:
            positive, negative = (listed(side)[: MOST_ITEMS + 1] for side in arguments)
            literals = [self.term(item, depth) for item in positive]
            literals += [f"not {self.term(item, depth)}" for item in negative]
            return shortened(literals, f" {symbol} ") or "false"
        if style is Style.CONNECTIVE and arguments[0]:
            return self.joined(listed(arguments[0]), f" {symbol} ", depth, True)
        if style in EQUATIONS:
            return f"{self.term(arguments[-1], depth)} = {self.value(call, depth)}"
        # A global's constants are mostly data, which the modeller need not see.
        if style is Style.GLOBAL and (variables := [x for x in arguments if variables_in([x])]):
            return f"{symbol} on {self.joined(variables, ', ', depth, False)}"
        name = symbol if style is Style.GLOBAL else call.name
        return f"{name}({self.joined(arguments, ', ', depth, False)})"

    def comparison(self, call: Written, depth: int) -> str:
        """With the negative terms on the right, where they become positive."""
        pairs, sign, limit = call.terms(), call.symbol, call.arguments[2]
        left, right = [p for p in pairs if p[0] > 0], [(-w, x) for w, x in pairs if w < 0]
        if not isinstance(limit, int | float):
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


def listed(argument: object) -> list[object]:
    return argument if isinstance(argument, list) else [argument]


def has_operator(text: str) -> bool:
    """Outside any brackets."""
    depth = 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == " " and depth == 0:
            return True
    return False

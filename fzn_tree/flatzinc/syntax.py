"""Word a syntax error, by parsing the rejected item with the lark grammar."""

from functools import cache
from pathlib import Path

from lark import Lark, UnexpectedInput

# Lark reads under a megabyte a second, so a longer item keeps the scanner's own wording.
LONGEST_ITEM = 50_000
TERMINALS = {"NAME": "a name", "NUMBER": "a number", "STRING": "a string"}


@cache
def parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=["model", "any_item"])


def expected_after(prefix: bytes) -> str | None:
    """What the grammar allows after the start of an item, if lark can say."""
    if not prefix or len(prefix) > LONGEST_ITEM:
        return None
    state = parser().parse_interactive(prefix.decode(errors="replace"), start="any_item")
    try:
        state.exhaust_lexer()
    except UnexpectedInput:
        return None
    names = state.accepts() - {"$END"}
    words = sorted(TERMINALS.get(n) or f"'{parser().get_terminal(n).pattern.value}'" for n in names)
    return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) or None


def describe_rejection(text: bytes, item_start: int, offset: int, expected: str) -> str:
    if offset == item_start == len(text):
        return "the file ends with no solve item; it may be empty or truncated"
    if expected.startswith(("'", "a value", "a name", "a type")):
        expected = expected_after(text[item_start:offset]) or expected
    if offset >= len(text):
        return f"the file ends where {expected} should follow; it may be truncated"
    word = text[offset : offset + 20].split(None, 1)[:1]
    is_blank = text[offset : offset + 1].isspace()
    found = "a blank" if is_blank else repr(word[0].decode(errors="replace"))
    return f"syntax error: expected {expected}, found {found}"

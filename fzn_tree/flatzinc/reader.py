"""Read a FlatZinc file, text or JSON, in whatever encoding it came."""

import sys

from fzn_tree.errors import InputError
from fzn_tree.flatzinc.lexer import RejectedError
from fzn_tree.flatzinc.scanner import Scanner
from fzn_tree.model.flat_model import FlatModel

NO_BREAK_SPACE = "\xa0".encode()


def read_file(path: str) -> FlatModel:
    """Read the file at `path`; "-" is standard input."""
    try:
        if path == "-":
            return read(sys.stdin.buffer.read(), "<stdin>")
        with open(path, "rb") as file:
            return read(file.read(), path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def read(data: bytes, path: str) -> FlatModel:
    text = normalise(data, path)
    places: list[str] = []
    if text[:1000].lstrip()[:1] == b"{" and text[:2000].lstrip()[1:].lstrip()[:1] in b'"}':
        from fzn_tree.flatzinc.json_form import translate

        text, places = translate(text, path)
    model = FlatModel(path, text)
    model.places = places
    scanner = Scanner(model)
    try:
        scanner.scan()
    except RejectedError as rejection:
        from fzn_tree.flatzinc.syntax import describe_rejection

        offset, expected = rejection.args
        cause = describe_rejection(text, scanner.item_start, offset, expected)
        raise with_hint(model.error(offset, cause), path, text) from None
    except InputError as error:
        raise with_hint(error, path, text) from None
    if "fzntree_positions" in model.names:
        from fzn_tree.flatzinc.positions import set_aside

        set_aside(model)
    return model


def normalise(data: bytes, path: str) -> bytes:
    """The text with ASCII as single bytes, no byte-order mark, and lines that end in a newline.

    Other bytes occur only in comments, strings and names, so their code page does not matter.
    """
    if 0 in data[:4] or not data[:4].isascii():
        data = as_utf_8(data, path)
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    # Text pasted from a page has no-break spaces, which would otherwise become parts of names.
    data = data.replace(NO_BREAK_SPACE, b" ")
    return data.removeprefix(b"\xef\xbb\xbf").removesuffix(b"\x1a")


def as_utf_8(data: bytes, path: str) -> bytes:
    """Like JSON, FlatZinc starts with an ASCII character, whose bytes tell the encoding."""
    from json import detect_encoding

    encoding = detect_encoding(data)
    try:
        return data if encoding.startswith("utf-8") else data.decode(encoding).encode()
    except UnicodeError as error:
        raise InputError(f"{path}: the file starts as {encoding} but {error}") from None


def with_hint(error: InputError, path: str, text: bytes) -> InputError:
    if path.endswith((".mzn", ".dzn")) or b'include "' in text[:5000]:
        hint = "this looks like MiniZinc, not FlatZinc: run `minizinc --solver fzn-tree` on it"
    elif text[:1000].lstrip().startswith(b"```"):
        hint = "the file is wrapped in a Markdown fence: remove the lines of backticks"
    elif text[:1000].lstrip().startswith(b"//"):
        hint = "a FlatZinc comment starts with %, and FlatZinc JSON has none"
    elif b"\x1b[" in text:
        hint = "the file holds a terminal's colour codes: write it again without colour"
    else:
        return error
    return InputError(f"{error}\n{hint}")

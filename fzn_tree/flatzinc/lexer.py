"""The tokens of FlatZinc. The text ends in a zero byte, which no token passes."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import bint, cast, p_const_char
from cython.cimports.fzn_tree.float_codes import LARGEST_CODE, code_of
from cython.cimports.fzn_tree.model.flat_model import FLOAT, INT, STRING, FlatModel, Value
from cython.cimports.fzn_tree.numeric import i32, i64, i128


class RejectedError(Exception):
    """The text breaks the grammar; the arguments are the offset and what was expected there."""


class Lexer:
    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.text = model.text
        self.end = len(model.text)
        self.skip_blanks()

    def skip_blanks(self) -> i32:
        while True:
            byte = self.peek()
            if byte == ord("%"):
                while self.at < self.end and self.peek() != ord("\n") and self.peek() != ord("\r"):
                    self.at += 1
            elif byte == ord(" ") or ord("\t") <= byte <= ord("\r"):
                self.at += 1
            else:
                return 0

    def accept(self, token: p_const_char) -> bint:
        """Step over a keyword or a punctuation mark, if it comes next."""
        length: i32 = 0
        while token[length]:
            if self.text[self.at + length] != token[length]:
                return False
            length += 1
        following: i32 = self.text[self.at + length]
        if is_letter(token[0]) and (is_letter(following) or is_digit(following)):
            return False
        self.at += length
        self.skip_blanks()
        return True

    def expect(self, token: p_const_char) -> i32:
        if not self.accept(token):
            self.reject(f"'{cast(bytes, token).decode()}'")
        return 0

    def reject(self, expected: str) -> i32:
        raise RejectedError(self.at, expected)

    def name(self) -> Value:
        start = self.at
        if not starts_name(self.peek()):
            self.reject("a name")
        if self.peek() == ord("'"):
            self.at += 1
            while self.peek() != ord("'"):
                if self.peek() == 0 or self.peek() == ord("\n"):
                    self.reject("a closing quote")
                self.at += 1
            self.at += 1
        else:
            while is_letter(self.peek()) or is_digit(self.peek()):
                self.at += 1
        name = Value(STRING, self.at - start, start)
        self.skip_blanks()
        return name

    def string(self) -> Value:
        self.at += 1
        start = self.at
        while self.peek() != ord('"'):
            self.at += self.peek() == ord("\\")
            if self.peek() == 0 or self.peek() == ord("\n"):
                self.reject("a closing quote")
            self.at += 1
        contents = Value(STRING, self.at - start, start)
        self.expect(b'"')
        return contents

    def number(self) -> Value:
        start = self.at
        negative: bint = self.peek() == ord("-")
        self.at += negative
        if not is_digit(self.peek()):
            if self.accept(b"infinity"):
                return Value(FLOAT, 0, -LARGEST_CODE - 1 if negative else LARGEST_CODE + 1)
            self.reject("a number")
        base: i32 = 10
        if self.peek() == ord("0") and self.text[self.at + 1] in b"xo":
            base = 16 if self.text[self.at + 1] == ord("x") else 8
            self.at += 2
        first_digit = self.at
        limit: i128 = (cast(i128, 1) << 63) - 1 + negative
        magnitude: i128 = 0
        while True:
            byte = self.peek()
            digit: i32 = byte - ord("0") if is_digit(byte) else (byte | 32) - ord("a") + 10
            if digit >= base or not (is_digit(byte) or is_letter(byte)) or byte == ord("_"):
                break
            if magnitude <= limit:
                magnitude = magnitude * base + digit
            self.at += 1
        if self.at == first_digit:
            self.reject("a digit")
        if base == 10 and (
            byte | 32 == ord("e") or (byte == ord(".") and is_digit(self.text[self.at + 1]))
        ):
            return self.float_number(start)
        if magnitude > limit:
            raise self.model.error(start, "this integer does not fit in 64 bits")
        self.skip_blanks()
        return Value(INT, 0, -magnitude if negative else magnitude)

    def float_number(self, start: i64) -> Value:
        self.at += self.peek() == ord(".")
        while is_digit(self.peek()):
            self.at += 1
        if self.peek() | 32 == ord("e"):
            self.at += 1
            self.at += self.peek() == ord("+") or self.peek() == ord("-")
            if not is_digit(self.peek()):
                self.reject("the digits of an exponent")
            while is_digit(self.peek()):
                self.at += 1
        code = code_of(float(self.model.text[start : self.at]))
        if code > LARGEST_CODE or code < -LARGEST_CODE:
            raise self.model.error(start, "this number is too large for a 64-bit float")
        self.skip_blanks()
        return Value(FLOAT, 0, code)

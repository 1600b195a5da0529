"""A hash table from names, which stay in the source text, to values."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import NULL, address, bint, declare, pointer, uint, void
from cython.cimports.fzn_tree.graph.memory import reserve_large
from cython.cimports.fzn_tree.model.flat_model import Value
from cython.cimports.fzn_tree.numeric import u64
from cython.cimports.libc.string import memcmp, memcpy
from cython.cimports.libcpp.vector import vector


class Symbols:
    def __init__(self, text: bytes) -> None:
        self.text = text
        self.buckets.resize(64)

    def bucket(self, name: Value) -> pointer[Bucket]:
        """The bucket that holds the name, or the empty one that would."""
        state: u64 = 0
        for at in range(name.data, name.data + name.size):
            state = (state + self.text[at]) * 0x1E3779B9 + (state >> 29)
        code: uint = state ^ (state >> 32)
        index: u64 = code
        while True:
            bucket = address(self.buckets[index & (self.buckets.size() - 1)])
            if bucket.symbol == 0:
                bucket.hash = code
                return bucket
            if bucket.hash == code and self.has_name(
                address(self.symbols[bucket.symbol - 1]), name
            ):
                return bucket
            index += 1

    def has_name(self, symbol: pointer[Symbol], name: Value) -> bint:
        if symbol.name.size != name.size:
            return False
        if name.size <= KEPT_LETTERS:
            return not memcmp(symbol.letters, self.text + name.data, name.size)
        return not memcmp(self.text + symbol.name.data, self.text + name.data, name.size)

    def find(self, name: Value) -> pointer[Symbol]:
        """An array often lists names in the order of their declarations, so the next is tried."""
        if self.following < self.symbols.size():
            guess = address(self.symbols[self.following])
            if self.has_name(guess, name):
                self.following += 1
                return guess
        bucket = self.bucket(name)
        if bucket.symbol == 0:
            return NULL
        self.following = bucket.symbol
        return address(self.symbols[bucket.symbol - 1])

    def add(self, name: Value, value: Value) -> void:
        bucket = self.bucket(name)
        symbol = declare(Symbol)
        symbol.name, symbol.value = name, value
        memcpy(symbol.letters, self.text + name.data, min(name.size, KEPT_LETTERS))
        self.symbols.push_back(symbol)
        bucket.symbol = self.symbols.size()
        if 2 * self.symbols.size() > self.buckets.size():
            self.grow()

    def grow(self) -> void:
        larger = vector[Bucket]()
        reserve_large(larger, 2 * self.buckets.size())
        larger.resize(2 * self.buckets.size())
        mask: u64 = larger.size() - 1
        for bucket in self.buckets:
            if bucket.symbol:
                index: u64 = bucket.hash & mask
                while larger[index].symbol:
                    index = (index + 1) & mask
                larger[index] = bucket
        self.buckets.swap(larger)

"""The solutions of an enumeration, packed for a message: each as its changes from the one before.

Neighbours in a depth-first search differ in few values, however large the model.
"""

from cython import cast, cclass, final, p_char
from cython.cimports.fzn_tree.numeric import i64
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.vector import vector

# The words are the number of values in a solution, and then for each solution the number of its
# changes, with a place and a value for each.


@final
@cclass
class Packer:
    last: vector[i64]
    words: vector[i64]

    def add(self, data: bytes) -> None:
        size: i64 = len(data) // 8
        if self.words.empty():
            self.words.push_back(size)
            self.last.assign(size, 0)
        if size != self.words[0]:
            raise ValueError("the solutions of a batch differ in size")
        values, last = cast("i64*", cast(p_char, data)), self.last.data()
        head: i64 = self.words.size()
        self.words.push_back(0)
        for place in range(size):
            if values[place] != last[place]:
                last[place] = values[place]
                self.words.push_back(place)
                self.words.push_back(values[place])
                self.words[head] += 1

    def take(self) -> bytes:
        """The batch so far. The next one starts afresh."""
        if self.words.empty():
            return b""
        packed: bytes = cast(p_char, self.words.data())[: 8 * self.words.size()]
        self.words.clear()
        return packed


@final
@cclass
class Unpacker:
    last: vector[i64]
    words: vector[i64]
    at: i64

    def __init__(self, packed: bytes) -> None:
        """`packed` holds at least one solution."""
        self.words.resize(len(packed) // 8 + 1)
        memcpy(self.words.data(), cast(p_char, packed), len(packed))
        self.words.pop_back()
        self.last.reserve(1)
        self.last.resize(self.words.at(0))
        self.at = 1

    def next(self) -> bytes:
        for _ in range(self.words.at(self.at)):
            place = self.words.at(self.at + 1)
            if not 0 <= place < self.words[0]:
                raise IndexError("a batch of solutions is damaged")
            self.last[place] = self.words.at(self.at + 2)
            self.at += 2
        self.at += 1
        return cast(p_char, self.last.data())[: 8 * self.last.size()]

"""A flat model as bytes, which are the same on every machine and hold no code.

    "FZNM", version, meaning, source, CRC-32 of all before it (4 bytes, little-endian)

The *meaning* holds the variables, constraints, outputs and solve item. The *source* holds what only
messages need: the text, names, places and labels. Integers are zigzag LEB128. A value is its kind
and then its contents; an array or a set that was written before is REPEATED and its number.
"""

from hashlib import sha256
from zlib import crc32

from cython import bint, cast, cclass, cfunc, declare, final, uchar, void
from cython.cimports.fzn_tree.float_codes import LARGEST_CODE, code_of
from cython.cimports.fzn_tree.model.flat_model import (
    ABSENT,
    ARRAY,
    BOOL,
    CALL,
    DOMAIN_STRENGTH,
    FLOAT,
    FLOAT_SET,
    INT,
    LABEL_COUNT,
    NOWHERE,
    SET,
    STRING,
    VARIABLE,
    Constraint,
    FlatModel,
    NamedArray,
    Value,
    Variable,
)
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

from fzn_tree.errors import InputError
from fzn_tree.model.flat_model import MAX_ARITY, METHODS
from fzn_tree.model.values import Call, Ranges, Reference

MAGIC = b"FZNM"
VERSION = 1
CHECKSUM_SIZE = 4
REPEATED = declare(i32, ABSENT + 1)
MAX_NESTING = declare(i32, 500)


def to_bytes(model: FlatModel) -> bytes:
    writer = Writer(model)
    writer.meaning()
    writer.source()
    data: bytes = writer.out
    return data + crc32(data).to_bytes(CHECKSUM_SIZE, "little")


def fingerprint(model: FlatModel) -> str:
    """By this a checkpoint of format 1 knows its model, so the meaning's bytes must not change."""
    writer = Writer(model)
    writer.meaning()
    return sha256(writer.out).hexdigest()


def from_bytes(data: bytes) -> FlatModel:
    if not data.startswith(MAGIC):
        raise InputError("these bytes are not a serialised model")
    reader = Reader(data)
    version = reader.integer()
    if version != VERSION:
        raise InputError(f"the model has format {version}; this fzn-tree reads format {VERSION}")
    if crc32(data[:-CHECKSUM_SIZE]) != int.from_bytes(data[-CHECKSUM_SIZE:], "little"):
        raise InputError("the serialised model is truncated or damaged: its checksum is wrong")
    try:
        reader.meaning()
        reader.source()
        reader.insist(reader.at == reader.end)
    except (TypeError, ValueError, IndexError, OverflowError) as error:
        raise InputError(f"the serialised model is damaged at byte {reader.at}: {error}") from None
    return reader.model


@final
@cclass
class Writer:
    model: FlatModel
    out: string
    written: unordered_map[u64, i64]  # by an array's or a set's start: its number

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.out = MAGIC
        self.integer(VERSION)

    @cfunc
    def integer(self, number: i64) -> void:
        rest: u64 = (cast(u64, number) << 1) ^ cast(u64, number >> 63)
        while rest >= 128:
            self.out.push_back(rest & 127 | 128)
            rest >>= 7
        self.out.push_back(rest)

    @cfunc
    def block(self, data: bytes) -> void:
        self.integer(len(data))
        self.out.append(cast(string, data))

    @cfunc
    def word(self, text: str) -> void:
        self.block(text.encode("utf-8", "surrogatepass"))

    @cfunc
    def value(self, value: Value) -> void:
        is_shareable: bint = value.kind in (ARRAY, SET, FLOAT_SET) and value.size > 0
        if is_shareable:
            key: u64 = 2 * value.data + (value.kind == ARRAY)
            number: i64 = self.written.size()
            if self.written.count(key):
                self.integer(REPEATED)
                self.integer(self.written[key])
                return
            self.written[key] = number
        self.integer(value.kind)
        if value.kind == ARRAY:
            self.integer(value.size)
            for index in range(value.data, value.data + value.size):
                self.value(self.model.values[index])
        elif value.kind in (SET, FLOAT_SET):
            self.integer(value.size)
            for index in range(value.data, value.data + 2 * value.size):
                self.integer(self.model.bounds[index])
        elif value.kind != ABSENT:
            self.integer(value.data)

    @cfunc
    def span(self, value: Value) -> void:
        """A string of the text, or none."""
        self.integer(value.data if value.kind == STRING else NOWHERE)
        self.integer(value.size)

    @cfunc
    def item(self, item: object) -> void:
        """One of the parts of a model that are Python objects."""
        if item is None:
            self.integer(ABSENT)
        elif isinstance(item, Reference):
            self.value(Value(VARIABLE, 0, item.number))
        elif isinstance(item, int):
            self.value(Value(BOOL if isinstance(item, bool) else INT, 0, item))
        elif isinstance(item, float):
            self.value(Value(FLOAT, 0, code_of(item)))
        elif isinstance(item, str):
            self.integer(STRING)
            self.word(item)
        elif isinstance(item, Ranges):
            self.integer(SET)
            self.item(item.pairs)
        elif isinstance(item, Call):
            self.integer(CALL)
            self.word(item.name)
            self.item(item.arguments)
        else:
            self.integer(ARRAY)
            self.integer(len(item))
            for element in item:
                self.item(element)

    @cfunc
    def meaning(self) -> void:
        model = self.model
        self.integer(model.variables.size())
        for variable in model.variables:
            self.integer(variable.type)
            self.integer(variable.is_introduced + 2 * variable.is_defined)
            self.value(variable.domain)
        self.integer(model.constraints.size())
        numbers = vector[i32](len(model.names), NOWHERE)  # a name is spelt at its first use
        spelt: i32 = 0
        for constraint in model.constraints:
            self.integer(numbers[constraint.name])
            if numbers[constraint.name] == NOWHERE:
                numbers[constraint.name] = spelt
                spelt += 1
                self.word(model.names[constraint.name])
            self.integer(constraint.strength)
            self.integer(constraint.defines)
            self.integer(constraint.arity)
            for index in range(constraint.first, constraint.first + constraint.arity):
                self.value(model.values[index])
        self.item([model.outputs, model.annotations, METHODS.index(model.method), model.objective])

    @cfunc
    def source(self) -> void:
        model = self.model
        self.block(model.text)
        self.item([model.path, model.places, sorted(model.given_names.items())])
        previous: i64 = 0
        for variable in model.variables:
            self.integer(variable.offset - previous)
            previous = variable.offset
        for constraint in model.constraints:
            self.integer(constraint.offset - previous)
            previous = constraint.offset
            self.integer(constraint.labels != NOWHERE)
            for kind in range(0 if constraint.labels == NOWHERE else LABEL_COUNT):
                self.span(model.labels[constraint.labels + kind])
        self.integer(model.arrays.size())
        for array in model.arrays:
            self.span(array.name)
            self.value(array.elements)


@final
@cclass
class Reader:
    """Checks each index and length, so that compiled code may trust the model as it would any."""

    model: FlatModel
    data: bytes
    at: i64
    end: i64
    shared: vector[Value]

    def __init__(self, data: bytes) -> None:
        self.model = FlatModel()
        self.data = data
        self.at = len(MAGIC)
        self.end = len(data) - CHECKSUM_SIZE

    @cfunc
    def insist(self, holds: bint) -> void:
        if not holds:
            raise InputError("the serialised model ends early, or holds a value out of place")

    @cfunc
    def integer(self) -> i64:
        bits: u64 = 0
        shift: i32 = 0
        byte: uchar = 128
        while byte >= 128:
            self.insist(self.at < self.end and shift < 64)
            byte = self.data[self.at]
            self.at += 1
            bits |= cast(u64, byte & 127) << shift
            shift += 7
        return cast(i64, bits >> 1) ^ -cast(i64, bits & 1)

    @cfunc
    def within(self, low: i64, high: i64) -> i64:
        number = self.integer()
        self.insist(low <= number <= high)
        return number

    @cfunc
    def count(self) -> i32:
        """Of things that take a byte or more each."""
        return self.within(0, min(self.end - self.at - 1, 2**31 - 1))

    @cfunc
    def block(self) -> bytes:
        size = self.within(0, self.end - self.at - 1)
        self.at += size
        return self.data[self.at - size : self.at]

    @cfunc
    def word(self) -> str:
        return self.block().decode("utf-8", "surrogatepass")

    @cfunc
    def number(self, kind: i32) -> Value:
        if kind == VARIABLE:
            return Value(kind, 0, self.within(0, cast(i64, self.model.variables.size()) - 1))
        if kind == FLOAT:
            return Value(kind, 0, self.within(-LARGEST_CODE - 1, LARGEST_CODE + 1))
        self.insist(kind in (INT, BOOL))
        return Value(kind, 0, self.within(0, 1) if kind == BOOL else self.integer())

    @cfunc
    def value(self, may_be_array: bint) -> Value:
        return self.contents(self.within(INT, REPEATED), may_be_array)

    @cfunc
    def contents(self, kind: i32, may_be_array: bint) -> Value:
        model = self.model
        if kind == REPEATED:
            value = self.shared[self.within(0, cast(i64, self.shared.size()) - 1)]
            self.insist(may_be_array or value.kind != ARRAY)
            return value
        if kind not in (ARRAY, SET, FLOAT_SET):
            return self.number(kind)
        self.insist(may_be_array or kind != ARRAY)
        value = Value(kind, self.count(), model.bounds.size())
        if kind == ARRAY:
            value.data = model.values.size()
        if value.size:
            self.shared.push_back(value)
        for index in range(value.size):
            if kind == ARRAY:
                model.values.push_back(self.value(False))
            else:
                self.read_range(INT if kind == SET else FLOAT, index == 0)
        return value

    @cfunc
    def read_range(self, kind: i32, is_first: bint) -> void:
        low: i64 = self.number(kind).data
        high: i64 = self.number(kind).data
        self.insist(low <= high and (is_first or low > self.model.bounds.back()))
        self.model.bounds.push_back(low)
        self.model.bounds.push_back(high)

    @cfunc
    def span(self) -> Value:
        start = self.within(NOWHERE, len(self.model.text))
        size = self.within(0, len(self.model.text) - start)
        return Value(ABSENT, 0, 0) if start == NOWHERE else Value(STRING, size, start)

    @cfunc
    def item(self, depth: i32) -> object:
        kind: i32 = self.within(INT, ABSENT)
        self.insist(depth <= MAX_NESTING)
        if kind == ABSENT:
            return None
        if kind == STRING:
            return self.word()
        if kind == SET:
            return Ranges([(low, high) for low, high in self.item(depth + 1)])
        if kind == CALL:
            name = self.word()
            return Call(name, list(self.item(depth + 1)))
        if kind == ARRAY:
            return [self.item(depth + 1) for _ in range(self.count())]
        return self.model.unpack(self.number(kind))

    @cfunc
    def variable(self) -> Variable:
        code: i32 = self.within(INT, SET)
        flags: i32 = self.within(0, 3)
        kind: i32 = self.within(SET, REPEATED)
        domain = Value(ABSENT, 0, 0)
        if kind != ABSENT:
            domain = self.contents(kind, False)
            self.insist(code != BOOL and domain.kind == (FLOAT_SET if code == FLOAT else SET))
        return Variable(domain, NOWHERE, code, flags & 1, flags >> 1)

    @cfunc
    def constraint(self) -> Constraint:
        model = self.model
        name: i32 = self.within(NOWHERE, len(model.names) - 1)
        if name == NOWHERE:
            name = model.name_number(self.word())
        strength: i32 = self.within(0, DOMAIN_STRENGTH)
        defines: i32 = self.within(NOWHERE, cast(i64, model.variables.size()) - 1)
        arguments = vector[Value]()
        for _ in range(self.within(0, MAX_ARITY)):
            arguments.push_back(self.value(True))
        first: i64 = model.values.size()
        model.values.insert(model.values.end(), arguments.begin(), arguments.end())
        return Constraint(first, NOWHERE, name, arguments.size(), strength, defines, NOWHERE)

    @cfunc
    def meaning(self) -> void:
        model = self.model
        for _ in range(self.count()):
            model.variables.push_back(self.variable())
        for _ in range(self.count()):
            model.constraints.push_back(self.constraint())
        outputs, annotations, method, objective = self.item(0)
        for name, value, shape in outputs:
            model.add_output(name, value, shape)
        self.insist(set(map(type, annotations)) <= {Call})
        model.annotations = annotations
        model.set_goal(METHODS[method], objective)

    @cfunc
    def offset_after(self, previous: i64) -> i64:
        return previous + self.within(NOWHERE - previous, len(self.model.text) - previous)

    @cfunc
    def source(self) -> void:
        model = self.model
        model.text = self.block()
        model.path, model.places, names = self.item(0)
        model.given_names = dict(names)
        self.insist(set(map(type, [model.path, *model.given_names.values()])) == {str})
        offset: i64 = 0
        for index in range(model.variables.size()):
            offset = model.variables[index].offset = self.offset_after(offset)
        for index in range(model.constraints.size()):
            offset = model.constraints[index].offset = self.offset_after(offset)
            if self.within(0, 1):
                model.constraints[index].labels = model.labels.size()
                for _ in range(LABEL_COUNT):
                    model.labels.push_back(self.span())
        for _ in range(self.count()):
            name = self.span()
            model.arrays.push_back(NamedArray(name, self.value(True)))
            self.insist(name.kind == STRING)

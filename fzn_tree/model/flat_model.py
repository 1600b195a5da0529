"""A FlatZinc model in flat arrays, with names resolved."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, pointer
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector

from fzn_tree.errors import InputError
from fzn_tree.model.values import Call, Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fzn_tree.model.values import Argument, Scalar, Shape

TYPE_NAMES = ("int", "bool", "float", "set of int", "set of float")
STRENGTHS = ("", "value", "bounds", "domain")
METHODS = ("satisfy", "minimize", "maximize")
LABELS = ("mzn_constraint_name", "mzn_expression_name", "mzn_path")
MADE_UP = "X_INTRODUCED_"
MAX_ARITY = 1000
LONGEST_NAME = declare(i32, 200)
NAME_ENDS = bytes.maketrans(b":;=%\t\n\v\f\r", b" " * 9)


class FlatModel:
    """Variables and constraints are numbered from 0, in the order in which they were added.

    `outputs` holds (name, value, index ranges or None).

    `places` names each line of a text that was translated from another format.
    """

    def __init__(self, path: str = "", text: bytes = b"") -> None:
        self.path = path
        self.text = text
        self.places: list[str] = []
        self.given_names = {}
        self.name_numbers = {}
        self.names: list[str] = []
        self.outputs: list[tuple[str, Argument, Shape | None]] = []
        self.annotations: list[Call] = []
        self.method = "satisfy"
        self.objective: Reference | float | None = None

    def output_values(self) -> list[tuple[str, list[Scalar], Shape | None]]:
        """`outputs`, with a single value as a list of one."""
        return [(name, v if shape else [v], shape) for name, v, shape in self.outputs]

    def place(self, offset: i64) -> str:
        if offset == NOWHERE:
            return self.path
        line = self.text.count(b"\n", 0, offset)
        if self.places:
            return f"{self.path}: {self.places[min(line, len(self.places) - 1)]}"
        column = offset - self.text.rfind(b"\n", 0, offset)
        return f"{self.path}:{line + 1}:{column}"

    def error(self, offset: i64, cause: str) -> InputError:
        return InputError(f"{self.place(offset)}: {cause}")

    def type_of(self, value: Value) -> i32:
        return self.variables[value.data].type if value.kind == VARIABLE else value.kind

    def describe(self, value: Value) -> str:
        if value.kind == ARRAY:
            return "an array"
        if value.kind > ARRAY:
            return "a string" if value.kind == STRING else "an annotation"
        return ("var " if value.kind == VARIABLE else "") + TYPE_NAMES[self.type_of(value)]

    def unpack(self, value: Value) -> object:
        start = value.data
        if value.kind == INT:
            return value.data
        if value.kind == BOOL:
            return value.data != 0
        if value.kind == FLOAT:
            return float_of(value.data)
        if value.kind == VARIABLE:
            return Reference(value.data)
        if value.kind == ARRAY:
            return [self.unpack(self.values[start + i]) for i in range(value.size)]
        if value.kind == STRING:
            return self.text[start : start + value.size].decode(errors="replace")
        if value.kind == CALL:
            arguments = self.unpack(Value(ARRAY, value.size, start + 1))
            return Call(self.unpack(self.values[start]), arguments)
        if value.kind == ABSENT:
            return None
        ends = [self.bounds[start + i] for i in range(2 * value.size)]
        if value.kind == FLOAT_SET:
            ends = [float_of(end) for end in ends]
        return Ranges(list(zip(ends[::2], ends[1::2], strict=True)))

    def variable(self, index: i64) -> pointer[Variable]:
        if not 0 <= index < cast(i64, self.variables.size()):
            raise IndexError(f"the model has no variable {index}")
        return address(self.variables[index])

    def numbered(self, number: i64) -> pointer[Constraint]:
        if not 0 <= number < cast(i64, self.constraints.size()):
            raise IndexError(f"the model has no constraint {number}")
        return address(self.constraints[number])

    # Variables.

    def variable_count(self) -> int:
        return self.variables.size()

    def variable_type(self, index: i32) -> str:
        return TYPE_NAMES[self.variable(index).type]

    def variable_domain(self, index: i32) -> Ranges | None:
        return self.unpack(self.variable(index).domain)

    def variable_offset(self, index: i32) -> int:
        return self.variable(index).offset

    def variable_name(self, index: i32) -> str:
        start = self.variable(index).offset
        if start == NOWHERE:
            return self.given_names.get(index) or f"{MADE_UP}{index}_"
        name = self.text[start : start + LONGEST_NAME]
        if name.startswith(b"'"):
            return name[: name.find(b"'", 1) + 1 or None].decode(errors="replace")
        return name.translate(NAME_ENDS).partition(b" ")[0].decode(errors="replace")

    def is_introduced(self, index: i32) -> bool:
        """Whether it is `var_is_introduced`, or has a name that MiniZinc made up.

        The elements of the modeller's arrays have such names too; `user_name` tells them apart.
        """
        is_marked: bint = self.variable(index).is_introduced
        return is_marked or self.variable_name(index).startswith(MADE_UP)

    def is_marked_introduced(self, index: i32) -> bool:
        """Whether it is `var_is_introduced`."""
        return self.variable(index).is_introduced != 0

    def is_defined(self, index: i32) -> bool:
        """Whether it is `is_defined_var`."""
        return self.variable(index).is_defined != 0

    def user_name(self, index: i32) -> str | None:
        """What the modeller calls a variable, such as `total` or `x[2,5]`, if anything."""
        name = self.variable_name(index)
        if not name.startswith(MADE_UP):
            return name
        if self.user_names is None:
            from fzn_tree.model.names import element_names

            self.user_names = element_names(self.holders())
        return self.user_names.get(index)

    def holders(self) -> list[tuple[str, Argument, Shape | None]]:
        """The outputs and then the arrays of variables, of those that the modeller named."""
        arrays = [(self.unpack(a.name), self.unpack(a.elements), None) for a in self.arrays]
        return [entry for entry in self.outputs + arrays if not entry[0].startswith(MADE_UP)]

    def count_by_type(self) -> list[int]:
        counts = [0] * 4
        for variable in self.variables:
            counts[variable.type] += 1
        return counts

    def variables_of_type(self, name: str) -> list[int]:
        wanted: i32 = TYPE_NAMES.index(name)
        return [i for i in range(self.variables.size()) if self.variables[i].type == wanted]

    def decision_variables(self) -> list[int]:
        """The integers and Booleans that the modeller declared, or else all the integers."""
        discrete = [i for i in range(self.variables.size()) if self.variables[i].type <= BOOL]
        own = [
            i
            for i in discrete
            if not (self.variable(i).is_introduced or self.variable(i).is_defined)
        ]
        return own or self.variables_of_type("int")

    def types_of(self, variables: Iterable[int]) -> set[str]:
        return {TYPE_NAMES[self.variables[index].type] for index in variables}

    # Constraints.

    def constraint_count(self) -> int:
        return self.constraints.size()

    def constraint(self, number: i64) -> tuple[str, list[Argument]]:
        """Its name and its arguments."""
        constraint = self.numbered(number)
        arguments = self.unpack(Value(ARRAY, constraint.arity, constraint.first))
        return self.names[constraint.name], arguments

    def constraints_named(self, names: Iterable[str]) -> list[int]:
        """The numbers of the constraints with one of the names."""
        wanted = set(names)
        is_wanted: bytes = bytes([name in wanted for name in self.names])
        return [i for i in range(self.constraints.size()) if is_wanted[self.constraints[i].name]]

    def constraint_place(self, number: i64) -> str:
        return self.place(self.numbered(number).offset)

    def constraint_strength(self, number: i64) -> str:
        """The propagation that it asks for: one of STRENGTHS."""
        return STRENGTHS[self.numbered(number).strength]

    def constraint_labels(self, number: i64) -> dict[str, str]:
        """The string of each of the LABELS that it is annotated with, escapes left as written."""
        first = self.numbered(number).labels
        return {
            LABELS[kind]: self.unpack(self.labels[first + kind])
            for kind in range(0 if first == NOWHERE else LABEL_COUNT)
            if self.labels[first + kind].kind == STRING
        }

    def defined_variable(self, number: i64) -> int | None:
        """The variable of its `defines_var`."""
        variable = self.numbered(number).defines
        return None if variable == NOWHERE else variable

    def shared_constraints(self) -> list[tuple[str, list[Argument]]]:
        """(name, arguments) of all. An array that several of them name is one and the same list."""
        arrays: dict[tuple[int, int], object] = {}
        found = []
        for constraint in self.constraints:
            arguments = []
            for at in range(constraint.first, constraint.first + constraint.arity):
                value = self.values[at]
                if value.kind == ARRAY and value.size > 2:
                    key = value.data, value.size
                    if key not in arrays:
                        arrays[key] = self.unpack(value)
                    arguments.append(arrays[key])
                else:
                    arguments.append(self.unpack(value))
            found.append((self.names[constraint.name], arguments))
        return found

    def constraints_mentioning(self, variables: Iterable[int]) -> list[int]:
        is_wanted = vector[bint](self.variables.size())
        for index in variables:
            is_wanted[self.variable(index) - self.variables.data()] = True
        found = []
        for number in range(self.constraints.size()):
            constraint = self.constraints[number]
            mentions: bint = False
            for at in range(constraint.first, constraint.first + constraint.arity):
                array = self.values[at] if self.values[at].kind == ARRAY else Value(ARRAY, 1, at)
                for item in range(array.data, array.data + array.size):
                    if self.values[item].kind == VARIABLE and is_wanted[self.values[item].data]:
                        mentions = True
            if mentions:
                found.append(number)
        return found

    # Building and editing. Types are checked against signatures when the model is compiled.

    def add_variable(
        self,
        kind: str,
        domain: Ranges | None = None,
        name: str = "",
        is_introduced: bint = False,
    ) -> Reference:
        """`kind` is "int", "bool", "float" or "set of int", whose domain is its universe."""
        if kind not in TYPE_NAMES[:FLOAT_SET]:
            raise ValueError(f"{kind!r} is not a type of variable")
        code: i32 = TYPE_NAMES.index(kind)
        variable = Variable(self.pack_domain(code, domain), NOWHERE, code, is_introduced, False)
        if name:
            self.given_names[self.variables.size()] = name
        self.variables.push_back(variable)
        return Reference(self.variables.size() - 1)

    def set_domain(self, index: i32, domain: Ranges | None) -> None:
        variable = self.variable(index)
        variable.domain = self.pack_domain(variable.type, domain)

    def add_constraint(
        self,
        name: str,
        arguments: Iterable[Argument],
        strength: str = "",
        defines: Reference | None = None,
    ) -> int:
        """Returns its number."""
        if strength not in STRENGTHS:
            raise ValueError(f"{strength!r} is not a strength of propagation")
        constraint = self.pack_constraint(name, list(arguments))
        constraint.strength = STRENGTHS.index(strength)
        if defines is not None:
            self.variable(defines.number).is_defined = True
            constraint.defines = defines.number
        self.constraints.push_back(constraint)
        return self.constraints.size() - 1

    def replace_constraint(self, number: i64, name: str, arguments: Iterable[Argument]) -> None:
        """The new constraint keeps the number, place, labels and strength, and defines nothing."""
        old = self.numbered(number)
        new = self.pack_constraint(name, list(arguments))
        new.offset, new.labels, new.strength = old.offset, old.labels, old.strength
        old[0] = new

    def remove_constraints(self, numbers: Iterable[int]) -> None:
        """The others keep their order, and are numbered anew."""
        is_removed = vector[bint](self.constraints.size())
        for number in numbers:
            is_removed[self.numbered(number) - self.constraints.data()] = True
        kept: i64 = 0
        for index in range(self.constraints.size()):
            if not is_removed[index]:
                self.constraints[kept] = self.constraints[index]
                kept += 1
        self.constraints.resize(kept)

    def add_output(self, name: str, value: Argument, shape: Shape | None = None) -> None:
        """An array is indexed from 1, unless `shape` gives its index ranges."""
        value = self.unpack(self.pack(value, True))
        if isinstance(value, list):
            shape = [(1, len(value))] if shape is None else [(low, high) for low, high in shape]
        if shape is not None and not (isinstance(value, list) and covers(shape, len(value))):
            raise ValueError(f"the ranges {shape} do not cover the output '{name}'")
        self.outputs.append((name, value, shape))
        self.user_names = None

    def set_goal(self, method: str, objective: Reference | float | None = None) -> None:
        if method not in METHODS:
            raise ValueError(f"{method!r} is not satisfy, minimize or maximize")
        if (objective is None) != (method == "satisfy"):
            raise ValueError(f"{method} takes {'an' if objective is None else 'no'} objective")
        if objective is not None and self.type_of(self.pack(objective, False)) > FLOAT:
            raise ValueError("the objective must be a number")
        self.method, self.objective = method, objective

    def copy(self) -> FlatModel:
        """An edit to either model leaves the other as it is."""
        other = FlatModel(self.path, self.text)
        other.values, other.bounds = self.values, self.bounds
        other.variables, other.constraints = self.variables, self.constraints
        other.labels, other.arrays = self.labels, self.arrays
        other.given_names, other.name_numbers = dict(self.given_names), dict(self.name_numbers)
        other.places, other.names = list(self.places), list(self.names)
        other.outputs, other.annotations = list(self.outputs), list(self.annotations)
        other.method, other.objective = self.method, self.objective
        return other

    def name_number(self, name: str) -> i32:
        if name not in self.name_numbers:
            self.name_numbers[name] = len(self.names)
            self.names.append(name)
        return self.name_numbers[name]

    def pack_constraint(self, name: str, arguments: list[Argument]) -> Constraint:
        if len(arguments) > MAX_ARITY:
            raise ValueError(f"a constraint takes at most {MAX_ARITY} arguments")
        packed = vector[Value]()
        for argument in arguments:
            packed.push_back(self.pack(argument, True))
        first: i64 = self.values.size()
        self.values.insert(self.values.end(), packed.begin(), packed.end())
        number = self.name_number(name)
        return Constraint(first, NOWHERE, number, packed.size(), ANY_STRENGTH, NOWHERE, NOWHERE)

    def pack_domain(self, type: i32, domain: Ranges | None) -> Value:
        if domain is None:
            return Value(ABSENT, 0, 0)
        if type == BOOL or not isinstance(domain, Ranges):
            raise TypeError(f"a variable of type {TYPE_NAMES[type]} cannot range over {domain!r}")
        return self.pack_ranges(domain, type == FLOAT)

    def pack(self, item: Argument, may_be_array: bint) -> Value:
        if isinstance(item, Reference):
            self.variable(item.number)
            return Value(VARIABLE, 0, item.number)
        if isinstance(item, int):
            return Value(BOOL if isinstance(item, bool) else INT, 0, item)
        if isinstance(item, float) and item == item:
            return Value(FLOAT, 0, code_of(item))
        if isinstance(item, Ranges):
            ends = [end for pair in item.pairs for end in pair]
            return self.pack_ranges(item, float in map(type, ends))
        if not (may_be_array and isinstance(item, (list, tuple, range))):
            raise TypeError(f"{item!r} is not a FlatZinc value here")
        array = Value(ARRAY, len(item), self.values.size())
        for element in item:
            self.values.push_back(self.pack(element, False))
        return array

    def pack_ranges(self, ranges: Ranges, as_floats: bint) -> Value:
        packed = Value(FLOAT_SET if as_floats else SET, len(ranges.pairs), self.bounds.size())
        for pair in ranges.pairs:
            if not as_floats and not (isinstance(pair[0], int) and isinstance(pair[1], int)):
                raise TypeError(f"{ranges!r} is not a set of integers")
            low: i64 = code_of(pair[0]) if as_floats else cast(i64, pair[0])
            high: i64 = code_of(pair[1]) if as_floats else cast(i64, pair[1])
            is_first: bint = cast(i64, self.bounds.size()) == packed.data
            is_apart: bint = is_first or (low > self.bounds.back() and low - 1 > self.bounds.back())
            if not (pair[0] <= pair[1] and is_apart):
                raise ValueError(f"{ranges!r} is not ascending ranges with gaps between them")
            self.bounds.push_back(low)
            self.bounds.push_back(high)
        return packed


def covers(shape: Shape, length: int) -> bool:
    """Whether index ranges have as many elements as an array."""
    count: int = 1
    for low, high in shape:
        count *= max(high - low + 1, 0)
    return bool(shape) and count == length
